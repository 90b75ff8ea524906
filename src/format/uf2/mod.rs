//! UF2: numbered blocks of 512 bytes, for bootloaders that show up as a USB drive.

mod block;
mod family;
mod read;
mod write;

pub use family::check_memories;

use super::write::FILL;
use super::{Format, Group, Source, Writer};
use crate::base::options::{Kind, Spec};

pub static FORMAT: Format = Format {
    id: "uf2",
    name: "UF2",
    group: Group::Common,
    extensions: &["uf2"],
    source: Source::Binary { magic: block::magic, read: read::read },
    read_options: &[Spec::new("input-family", "Family to read", family::KIND, "").when_unset("The only one")],
    writer: Some(Writer {
        options: &[
            Spec::new("family", "Family", family::KIND, "").when_unset("Search by chip").prominent(),
            FILL,
            Spec::new("dummy-block", "Dummy block for an RP2350", Kind::Switch, "yes"),
        ],
        presets: &[],
        write: write::write,
    }),
};
