//! What formats stand on. Nothing here names one: the table of them is passed in.

mod archive;
mod conflicts;
mod detect;
mod evidence;
mod file;
mod format;
pub mod frames;
mod job;
pub mod lines;
mod listing;
pub mod options;
mod outline;
mod output;
pub mod packing;
pub mod parts;
mod read;
mod reader;
pub mod records;
mod table;
mod type_digit;
pub mod words;
mod write;
mod zip;

pub use evidence::{Evidence, Marks, Share};
pub use file::{edit, read};
pub use format::{Decoder, Encoder, Format, Group, Preset, Source};
pub use job::Job;
pub use listing::{Fact, Field, Mark};
pub use output::{Cell, Head, Output, Sink};
pub use read::{Reading, read_fragment};
pub use reader::{Affected, Placement, Reader, Section, Wanted};
pub use table::{Signature, Table, Unread};
pub use write::{Written, write};
pub use zip::Zip;
