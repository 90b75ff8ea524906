//! UF2: numbered blocks of 512 bytes, for bootloaders that show up as a USB drive.

mod block;
mod family;
mod md5;
mod read;
mod registry;
mod series;
mod write;

use crate::codec::options::FILL;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "uf2",
    name: "UF2",
    group: FormatGroup::Common,
    extensions: &["uf2"],
    decoder: Some(Decoder {
        finish: read::check_image,
        ..Decoder::new(
            FileStructure::Binary { recognise: block::recognise, read: read::read },
            &[read::INPUT_FAMILY.spec],
        )
    }),
    // A board reboots when it receives the last block, so there is no time to rename a temporary file.
    encoder: Some(Encoder {
        drive_marker: Some("INFO_UF2.TXT"),
        ..Encoder::new(&[write::FAMILY.spec, FILL.spec, write::DUMMY_BLOCK.spec], write::write)
    }),
};
