//! What the page asks of the engine, and what it gets back. Both ends are always of one build.

/// Gives each of the items the traits that a message needs.
macro_rules! messages {
    ($($item:item)*) => {
        $(#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)] $item)*
    };
}

mod answers;
mod catalog;
mod inputs;
mod memory;
mod questions;

pub use answers::*;
pub use catalog::*;
pub use inputs::*;
pub use memory::*;
pub use questions::*;

pub use hexdrop_formats::codec::parts::DefaultParts;
pub use hexdrop_formats::codec::{DamagedRange, FieldKind, FileFact};
pub use hexdrop_jobs::batch::Roster;
pub use hexdrop_jobs::checksum_search::{Known, Match, Matches};
pub use hexdrop_jobs::findings::{ContentKind, Finding, SuggestedAction};
pub use hexdrop_jobs::pipeline::Stage;
pub use hexdrop_jobs::repair::Repair;
pub use hexdrop_jobs::search::{Hit, MaskedByte, SearchFrom};
