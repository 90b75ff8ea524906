//! ST's DfuSe format: a prefix, targets that contain image elements, and a USB Device Firmware Upgrade (DFU) suffix.
//! This module also reads plain binaries that end with a DFU suffix.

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
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "dfuse",
    name: "DfuSe",
    group: FormatGroup::Vendor,
    extensions: &["dfu"],
    decoder: Some(Decoder::new(
        FileStructure::Binary { recognise: read::recognise, read: read::read },
        &[LOAD_ADDRESS.spec],
    )),
    encoder: Some(Encoder::new(
        &[VENDOR.spec, PRODUCT.spec, DEVICE_VERSION.spec, TARGET.spec, TARGET_NAME.spec],
        write::write,
    )),
};
