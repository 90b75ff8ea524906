//! The DFU suffix, which identifies the USB device and contains a CRC of the file.

use crc::{CRC_32_JAMCRC, Crc, Digest};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::image::UsbDevice;
use hexdrop_core::number::count;

use super::id::UsbId;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;
use crate::codec::{FileFact, Output, Reader};

/// The length of the standard fields. In a longer suffix, the extra bytes come before these fields.
pub const LENGTH: usize = 16;
/// The `bcdDFU` value that identifies DfuSe.
pub const DFUSE_VERSION: u16 = 0x011A;
const KNOWN_VERSIONS: [u16; 4] = [0x0100, 0x0101, 0x0110, DFUSE_VERSION];
const SIGNATURE: &[u8] = b"UFD";
const CRC_SIZE: usize = 4;

/// The standard CRC-32 without the final inversion.
pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_JAMCRC);

/// A parsed DFU suffix.
pub struct Suffix<'a> {
    frame: Frame<'a>,
    /// The file up to the suffix's end.
    file: &'a [u8],
    /// The file offset of the suffix, including any extra bytes.
    pub start: usize,
    pub device: UsbDevice,
    pub dfu_version: u16,
}

impl<'a> Suffix<'a> {
    /// Parses the suffix at the end of `file`. The suffix may be invalid: see [`Self::is_valid`].
    pub fn parse_at_end(file: &'a [u8]) -> Option<Self> {
        let fields_start = file.len().checked_sub(LENGTH)?;
        let mut frame = Frame::new(file, fields_start, "suffix", ByteOrder::Little);
        let device = UsbDevice {
            version: frame.code("device version", 2).value as u16,
            product: frame.code("product", 2).value as u16,
            vendor: frame.code("vendor", 2).value as u16,
        };
        let version = frame.code("DFU version", 2).value as u16;
        frame.constant("signature", SIGNATURE);
        if !frame.is_valid() {
            return None;
        }
        let length = frame.count("length", 1);
        let start = file.len().checked_sub(length.value as usize).filter(|&start| start <= fields_start);
        if start.is_none() {
            let stated = count(length.value, "byte");
            let message =
                format!("The suffix claims {stated}, but must have at least {LENGTH} and fit in the file.");
            frame.reject(length, Code::Length, message);
        }
        frame.checksum("CRC", CRC_SIZE, CRC.checksum(&file[..file.len() - CRC_SIZE]).into());

        // The three-byte signature could match by chance, so require more evidence.
        let is_likely =
            frame.is_valid() || length.value == LENGTH as u64 || KNOWN_VERSIONS.contains(&version);
        is_likely.then_some(Self {
            frame,
            file,
            start: start.unwrap_or(fields_start),
            device,
            dfu_version: version,
        })
    }

    pub fn end(&self) -> usize {
        self.file.len()
    }

    /// Whether the length and the CRC are valid.
    pub fn is_valid(&self) -> bool {
        self.frame.is_valid()
    }

    /// Adds the suffix to the listing, records the device IDs as facts, and returns the span of the suffix's row.
    pub fn list(self, reader: &mut Reader) -> Span {
        if let extra @ 1.. = (self.end() - LENGTH - self.start) as u64 {
            let mut frame = Frame::new(self.file, self.start, "suffix extension", ByteOrder::Little);
            frame.data(extra);
            frame.dim();
            let row = frame.list(reader);
            let extra = count(extra, "byte");
            let message = format!("Left out {extra} that the suffix has beyond its standard fields.");
            reader.log.push(Diagnostic::warning(Code::LeftOut, message).at(row));
        }
        reader.facts.extend([
            FileFact::new("Vendor", UsbId(self.device.vendor).to_string()),
            FileFact::new("Product", UsbId(self.device.product).to_string()),
            FileFact::new("Version", UsbId(self.device.version).to_string()),
        ]);
        self.frame.list(reader)
    }
}

/// Writes the suffix. `digest` must already include all earlier bytes of the file.
pub fn write(device: UsbDevice, mut digest: Digest<u32>, output: &mut Output) {
    let numbers = [device.version, device.product, device.vendor, DFUSE_VERSION].map(u16::to_le_bytes);
    let fields = [numbers.as_flattened(), SIGNATURE, &[LENGTH as u8]].concat();
    digest.update(&fields);
    output.bytes(&fields);
    output.bytes(&digest.finalize().to_le_bytes());
}
