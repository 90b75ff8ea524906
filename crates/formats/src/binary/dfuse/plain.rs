//! Reads a plain binary that ends with a DFU suffix.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::UsbTarget;
use hexdrop_core::number::count;

use super::id::UsbId;
use super::suffix::{DFUSE_VERSION, Suffix};
use crate::codec::Reader;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;

pub fn read(reader: &mut Reader, suffix: Suffix) {
    let address = reader.load_address();
    let mut frame = Frame::new(reader.text, 0, "binary", ByteOrder::Little);
    let data = frame.data(suffix.start as u64).value;
    frame.note(format!("at {address}"));
    if !suffix.is_valid() {
        frame.mark_checksum_failed();
    }
    frame.load(reader, address.get(), data);

    let (device, version) = (suffix.device, suffix.dfu_version);
    let length = count((suffix.end() - suffix.start) as u64, "byte");
    let row = suffix.list(reader);
    let message = format!(
        "This is a plain binary with a DFU suffix for vendor {}, product {}. \
         The suffix's {length} are not loaded. The data has no addresses, and is loaded at {address}.",
        UsbId(device.vendor),
        UsbId(device.product)
    );
    reader.log.push(Diagnostic::note(Code::Skipped, message).at(row.clone()));
    if version == DFUSE_VERSION {
        let message = "The suffix has DfuSe's version, but the file has no DfuSe prefix.";
        reader.log.push(Diagnostic::warning(Code::Doubtful, message).at(row));
    }
    reader.meta.usb_targets.push(UsbTarget { device: Some(device), setting: None, name: Vec::new() });
}
