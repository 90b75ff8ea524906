//! ST's DfuSe: a prefix, targets with elements of data, and the suffix of USB's Device Firmware Upgrade.
//! That suffix is also found on plain binaries, which are read here too.

mod destination;
mod id;
mod plain;
mod prefix;
mod read;
mod suffix;
mod target;
mod write;

use self::destination::{DEVICE_VERSION, PRODUCT, TARGET, TARGET_NAME, VENDOR};
use crate::codec::options::LOAD_ADDRESS;
use crate::codec::{Decoder, Encoder, Format, Group, Source};

pub static FORMAT: Format = Format {
    id: "dfuse",
    name: "DfuSe",
    group: Group::Vendor,
    extensions: &["dfu"],
    decoder: Some(Decoder::new(
        Source::Binary { recognise: read::recognise, read: read::read },
        &[LOAD_ADDRESS.spec],
    )),
    encoder: Some(Encoder::new(
        &[VENDOR.spec, PRODUCT.spec, DEVICE_VERSION.spec, TARGET.spec, TARGET_NAME.spec],
        write::write,
    )),
};
