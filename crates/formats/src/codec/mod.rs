//! The code that all formats share. The registry of formats is passed in.

mod archive;
pub mod archive_format;
mod conflicts;
mod detect;
mod evidence;
mod file;
mod format;
pub mod frames;
pub mod lines;
mod listing;
pub mod options;
mod outline;
mod output;
pub mod parts;
mod read;
mod reader;
pub mod records;
mod registry;
mod type_digit;
pub mod words;
mod write;
mod write_context;
mod zip;

pub use evidence::{Evidence, LayoutMarkers, Proportion};
pub use file::{edit, read};
pub use format::{Decoder, Encoder, FileStructure, Format, FormatGroup, Preset};
pub use listing::{FieldKind, FileFact, ListingMark};
pub use output::{ByteTemplate, Output, RecordHead, Sink};
pub use read::{ReadResult, read_fragment};
pub use reader::{AddressSource, DamagedRange, ReadMode, Reader, SectionRecord};
pub use registry::{Registry, Signature, UnsupportedFormat};
pub use write::{WriteResult, write};
pub use write_context::WriteContext;
pub use zip::ZipBuilder;
