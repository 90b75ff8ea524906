//! UF2: numbered blocks of 512 bytes, for bootloaders that show up as a USB drive.

mod block;
mod family;
mod read;
mod register;
mod write;

pub use family::{Family, check_memories};

use super::options::FILL;
use super::{Format, Group, Source, Writer};

pub static FORMAT: Format = Format {
    id: "uf2",
    name: "UF2",
    group: Group::Common,
    extensions: &["uf2"],
    source: Source::Binary { magic: block::magic, read: read::read },
    read_options: &[read::INPUT_FAMILY.spec],
    writer: Some(Writer {
        options: &[write::FAMILY.spec, FILL.spec, write::DUMMY_BLOCK.spec],
        presets: &[],
        write: write::write,
    }),
};
