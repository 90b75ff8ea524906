//! UF2: numbered blocks of 512 bytes, for bootloaders that show up as a USB drive.

mod block;
mod family;
mod md5;
mod read;
mod register;
mod series;
mod write;

use crate::codec::options::FILL;
use crate::codec::{Decoder, Encoder, Format, Group, Source};

pub static FORMAT: Format = Format {
    id: "uf2",
    name: "UF2",
    group: Group::Common,
    extensions: &["uf2"],
    decoder: Some(Decoder {
        finish: read::check_image,
        ..Decoder::new(
            Source::Binary { recognise: block::recognise, read: read::read },
            &[read::INPUT_FAMILY.spec],
        )
    }),
    // A board reboots on the last block, before a file could be renamed.
    encoder: Some(Encoder {
        drive_marker: Some("INFO_UF2.TXT"),
        ..Encoder::new(&[write::FAMILY.spec, FILL.spec, write::DUMMY_BLOCK.spec], write::write)
    }),
};
