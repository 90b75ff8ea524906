//! The suffix: the device that a file is for, and a CRC of all before it.

use crc::{CRC_32_JAMCRC, Crc, Digest};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::image::UsbDevice;
use hexdrop_core::number::count;

use super::id::Id;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;
use crate::codec::{Fact, Output, Reader};

/// The standard fields. A longer suffix has its further bytes before them.
pub const LENGTH: usize = 16;
/// The DFU version by which tools know DfuSe.
pub const DFUSE_VERSION: u16 = 0x011A;
const KNOWN_VERSIONS: [u16; 4] = [0x0100, 0x0101, 0x0110, DFUSE_VERSION];
const SIGNATURE: &[u8] = b"UFD";
const CRC_SIZE: usize = 4;

/// The usual CRC-32 without its last inversion.
pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_JAMCRC);

pub struct Suffix<'a> {
    frame: Frame<'a>,
    /// The file up to the suffix's end.
    file: &'a [u8],
    /// Where it begins, with any further bytes.
    pub start: usize,
    pub device: UsbDevice,
    pub version: u16,
}

impl<'a> Suffix<'a> {
    /// The suffix with which `file` ends, sound or not.
    pub fn ending(file: &'a [u8]) -> Option<Self> {
        let fields_start = file.len().checked_sub(LENGTH)?;
        let mut frame = Frame::new(file, fields_start, "suffix", ByteOrder::Little);
        let device = UsbDevice {
            version: frame.code("device version", 2).value as u16,
            product: frame.code("product", 2).value as u16,
            vendor: frame.code("vendor", 2).value as u16,
        };
        let version = frame.code("DFU version", 2).value as u16;
        frame.constant("signature", SIGNATURE);
        if !frame.is_sound() {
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

        // Three letters alone could be chance.
        let is_likely =
            frame.is_sound() || length.value == LENGTH as u64 || KNOWN_VERSIONS.contains(&version);
        is_likely.then_some(Self { frame, file, start: start.unwrap_or(fields_start), device, version })
    }

    pub fn end(&self) -> usize {
        self.file.len()
    }

    /// Whether it vouches for the bytes before it.
    pub fn is_sound(&self) -> bool {
        self.frame.is_sound()
    }

    /// Lists it, shows what it states, and gives its row.
    pub fn list(self, reader: &mut Reader) -> Span {
        if let further @ 1.. = (self.end() - LENGTH - self.start) as u64 {
            let mut frame = Frame::new(self.file, self.start, "suffix extension", ByteOrder::Little);
            frame.data(further);
            frame.dim();
            let row = frame.list(reader);
            let further = count(further, "byte");
            let message = format!("Left out {further} that the suffix has beyond its standard fields.");
            reader.log.push(Diagnostic::warning(Code::LeftOut, message).at(row));
        }
        reader.facts.extend([
            Fact::new("Vendor", Id(self.device.vendor).to_string()),
            Fact::new("Product", Id(self.device.product).to_string()),
            Fact::new("Version", Id(self.device.version).to_string()),
        ]);
        self.frame.list(reader)
    }
}

/// Ends a DfuSe file, all of which so far has gone into `digest`.
pub fn write(device: UsbDevice, mut digest: Digest<u32>, output: &mut Output) {
    let numbers = [device.version, device.product, device.vendor, DFUSE_VERSION].map(u16::to_le_bytes);
    let fields = [numbers.as_flattened(), SIGNATURE, &[LENGTH as u8]].concat();
    digest.update(&fields);
    output.bytes(&fields);
    output.bytes(&digest.finalize().to_le_bytes());
}
