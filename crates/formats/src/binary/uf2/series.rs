//! Groups UF2 blocks by their original file, to find missing blocks. UF2 files can be concatenated.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::sort::sort_by_number;

use super::block::Block;
use super::family::Family;
use crate::codec::Reader;

/// The blocks that have the same family ID and block count, and so are assumed to come from the same file.
pub struct BlockSequence {
    pub family: Family,
    total: u32,
    blocks: Vec<BlockId>,
    /// The number of payload bytes for the main flash.
    pub size: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct BlockId {
    number: u32,
    address: u32,
}

impl BlockSequence {
    pub fn for_block(block: &Block) -> Self {
        Self { family: block.family, total: block.block_count, blocks: Vec::new(), size: 0 }
    }

    pub fn matches(&self, block: &Block) -> bool {
        self.family == block.family && self.total == block.block_count
    }

    pub fn add(&mut self, block: &Block) {
        self.blocks.push(BlockId { number: block.number, address: block.address });
        if block.is_for_flash() {
            self.size += block.payload.len() as u64;
        }
    }

    /// Reports missing blocks, unless the `damaged` blocks explain them. Damaged blocks are reported separately.
    pub fn report_missing(mut self, reader: &mut Reader, damaged: u64) {
        sort_by_number(&mut self.blocks, |block| u64::from(block.number) << 32 | u64::from(block.address));
        self.blocks.dedup();
        // If files with the same block count were concatenated, each block number occurs several times.
        let numbers = || self.blocks.chunk_by(|block, next| block.number == next.number);
        let files = numbers().map(<[_]>::len).max().unwrap_or(1);
        let total = u64::from(self.total) * files as u64;
        let missing = total - self.blocks.len() as u64;
        if missing > damaged && reader.count_damage() {
            let is_complete =
                |(same, number): &(&[BlockId], u32)| same[0].number == *number && same.len() == files;
            let first = numbers().zip(0..).take_while(is_complete).count();
            let (missing, total) = (grouped(missing), count(total, "block"));
            let message = format!(
                "The file lacks {missing} of its {total}. The first missing block is number {first}."
            );
            reader.list_damage(Diagnostic::error(Code::MissingBlocks, message), None);
        }
    }
}
