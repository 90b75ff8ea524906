//! The blocks that state one family and one total, and so were one file.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::sort::sort_by_number;

use super::block::Block;
use super::family::Family;
use crate::codec::Reader;

pub struct Series {
    pub family: Family,
    total: u32,
    blocks: Vec<Numbered>,
    /// Bytes of data for flash.
    pub size: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Numbered {
    number: u32,
    address: u32,
}

impl Series {
    pub fn of(block: &Block) -> Self {
        Self { family: block.family, total: block.total, blocks: Vec::new(), size: 0 }
    }

    pub fn suits(&self, block: &Block) -> bool {
        self.family == block.family && self.total == block.total
    }

    pub fn add(&mut self, block: &Block) {
        self.blocks.push(Numbered { number: block.number, address: block.address });
        if block.is_for_flash() {
            self.size += block.payload.len() as u64;
        }
    }

    /// `damaged` blocks, which have their own messages, may be among the missing.
    pub fn report_missing(mut self, reader: &mut Reader, damaged: u64) {
        sort_by_number(&mut self.blocks, |block| u64::from(block.number) << 32 | u64::from(block.address));
        self.blocks.dedup();
        // Joined files of one size have each number several times.
        let numbers = || self.blocks.chunk_by(|block, next| block.number == next.number);
        let files = numbers().map(<[_]>::len).max().unwrap_or(1);
        let total = u64::from(self.total) * files as u64;
        let missing = total - self.blocks.len() as u64;
        if missing > damaged && reader.count_damage() {
            let is_complete =
                |(same, number): &(&[Numbered], u32)| same[0].number == *number && same.len() == files;
            let first = numbers().zip(0..).take_while(is_complete).count();
            let (missing, total) = (grouped(missing), count(total, "block"));
            let message =
                format!("The file lacks {missing} of its {total}. The first of them has the number {first}.");
            reader.list_damage(Diagnostic::error(Code::MissingBlocks, message), None);
        }
    }
}
