//! The prefix: the size of a DfuSe file and the number of its targets.

use hexdrop_core::code::Code;
use hexdrop_core::number::{count, grouped};

use super::suffix::{self, Suffix};
use crate::codec::frames::{Frame, Item};
use crate::codec::options::ByteOrder;

pub const LENGTH: usize = 11;
pub const SIGNATURE: &[u8] = b"DfuSe";
pub const VERSION: &[u8] = &[1];

pub struct Prefix<'a> {
    pub frame: Frame<'a>,
    size: Item<u64>,
    pub targets: Item<u64>,
}

impl<'a> Prefix<'a> {
    pub fn parse(file: &'a [u8]) -> Self {
        let mut frame = Frame::new(file, 0, "prefix", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        frame.constant("version", VERSION);
        let size = frame.count("size", 4);
        let targets = frame.count("targets", 1);
        Self { frame, size, targets }
    }

    /// The suffix where the size puts it, so that bytes after it do not hide it; or else at the file's end.
    pub fn find_suffix(&self, file: &'a [u8]) -> Option<Suffix<'a>> {
        let ends = [self.size.value + suffix::LENGTH as u64, self.size.value, file.len() as u64];
        let ending_at = |end: u64| Suffix::ending(file.get(..usize::try_from(end).ok()?)?);
        ends.into_iter().filter_map(ending_at).find(|suffix| suffix.start >= LENGTH)
    }

    /// ST's tools leave the suffix out of the size, and `dfuse-pack` counts it.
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

    pub fn check_targets(&mut self, found: usize) {
        if self.targets.value != found as u64 {
            let stated = count(self.targets.value, "target");
            let message = format!("The prefix claims {stated}, but the file ends after {found}.");
            self.frame.reject(self.targets, Code::RecordCount, message);
        }
    }
}

/// The prefix of a file with one target, and `size` bytes before its suffix.
pub fn encode(size: u32) -> Vec<u8> {
    const TARGETS: u8 = 1;
    [SIGNATURE, VERSION, &size.to_le_bytes(), &[TARGETS]].concat()
}
