//! The DfuSe prefix, which contains the file size and the number of targets.

use hexdrop_core::code::Code;
use hexdrop_core::number::{count, grouped};

use super::suffix::{self, Suffix};
use crate::codec::frames::{FieldValue, Frame};
use crate::codec::options::ByteOrder;

pub const LENGTH: usize = 11;
pub const SIGNATURE: &[u8] = b"DfuSe";
pub const VERSION: &[u8] = &[1];

/// The parsed DfuSe prefix.
pub struct Prefix<'a> {
    pub frame: Frame<'a>,
    size: FieldValue<u64>,
    pub target_count: FieldValue<u64>,
}

impl<'a> Prefix<'a> {
    pub fn parse(file: &'a [u8]) -> Self {
        let mut frame = Frame::new(file, 0, "prefix", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        frame.constant("version", VERSION);
        let size = frame.count("size", 4);
        let targets = frame.count("targets", 1);
        Self { frame, size, target_count: targets }
    }

    /// Looks for the suffix at the position given by the size field, and then at the end of the file. This order finds
    /// a suffix that is followed by extra bytes.
    pub fn find_suffix(&self, file: &'a [u8]) -> Option<Suffix<'a>> {
        let ends = [self.size.value + suffix::LENGTH as u64, self.size.value, file.len() as u64];
        let ending_at = |end: u64| Suffix::parse_at_end(file.get(..usize::try_from(end).ok()?)?);
        ends.into_iter().filter_map(ending_at).find(|suffix| suffix.start >= LENGTH)
    }

    /// Checks the size field. ST's tools exclude the suffix from the size and `dfuse-pack` includes it, so both are
    /// valid.
    pub fn check_size(&mut self, suffix: &Suffix) {
        let (without, with) = (suffix.start as u64, suffix.end() as u64);
        if ![without, with].contains(&self.size.value) {
            let message = format!(
                "The prefix claims {}, but there are {} before the suffix and {} with it.",
                count(self.size.value, "byte"),
                grouped(without),
                grouped(with)
            );
            self.frame.reject(self.size, Code::Length, message);
        }
    }

    pub fn check_target_count(&mut self, found: usize) {
        if self.target_count.value != found as u64 {
            let stated = count(self.target_count.value, "target");
            let message = format!("The prefix claims {stated}, but the file ends after {found}.");
            self.frame.reject(self.target_count, Code::RecordCount, message);
        }
    }
}

/// Encodes the prefix of a file that has one target and `size` bytes before its suffix.
pub fn encode(size: u32) -> Vec<u8> {
    const TARGETS: u8 = 1;
    [SIGNATURE, VERSION, &size.to_le_bytes(), &[TARGETS]].concat()
}
