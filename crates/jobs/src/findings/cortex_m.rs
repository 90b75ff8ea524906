//! The vector table of an Arm Cortex-M program: the top of the stack, then the handlers.

use std::ops::RangeInclusive;

use hexdrop_core::image::Image;
use hexdrop_core::number::hex;
use hexdrop_core::sort::sort_by_number;
use object::elf::EM_ARM;

use super::finding::{Finding, Kind};
use super::places::{places, u32_at};

/// The stack and the architecture's own exceptions. The chip's interrupts follow.
const SYSTEM_WORDS: usize = 16;
const MOST_WORDS: usize = 256;
/// More tell nothing new of where the program belongs.
const MOST_HANDLERS: usize = 32;
const NMI: usize = 2;
const HARD_FAULT: usize = 3;
/// Chip makers keep checksums, lengths and signatures in these.
const RESERVED: [usize; 5] = [7, 8, 9, 10, 13];
const UNUSED: [u32; 2] = [0, u32::MAX];

/// The SRAM region, and what NXP and ST put just below it.
const RAM: RangeInclusive<u32> = 0x1000_0000..=0x3FFF_FFFF;
/// Devices and the system's registers lie from here on.
const END_OF_CODE: u32 = 0xA000_0000;
/// Addresses that agree above this many bits are taken to be in one memory.
const MEMORY_BITS: u32 = 24;
/// The usual sizes of a header before the table, such as RP2040's boot block or MCUboot's.
const HEADER_SIZES: [u64; 7] = [0, 0x20, 0x80, 0x100, 0x200, 0x400, 0x800];

pub struct Table {
    pub address: u64,
    /// In bytes, up to its last handler.
    pub size: u64,
    pub stack: u32,
    /// As it is stored, with the Thumb bit.
    pub reset: u32,
    /// Where the different handlers in the reset handler's memory begin.
    pub handlers: Vec<u64>,
}

/// The lowest address of the memory that `address` is in.
pub fn memory_of(address: u32) -> u32 {
    address >> MEMORY_BITS << MEMORY_BITS
}

impl Table {
    /// The table that `bytes`, which lie at `address`, begin with.
    pub fn parse(bytes: &[u8], address: u64) -> Option<Self> {
        let (stack, reset) = (u32_at(bytes, 0)?, u32_at(bytes, 4)?);
        if !RAM.contains(&stack) || !stack.is_multiple_of(4) || reset >= END_OF_CODE {
            return None;
        }
        let is_in = |word: u32, other: u32| word % 2 == 1 && memory_of(word) == memory_of(other);
        // A handler may also be copied to RAM. The stack's top may lie just past that.
        let is_handler = |word: u32| is_in(word, reset) || is_in(word, stack - 1);
        let fits = |&(index, word): &(usize, u32)| match index {
            1 | NMI | HARD_FAULT => is_handler(word),
            _ => is_handler(word) || UNUSED.contains(&word) || RESERVED.contains(&index),
        };
        let words = (1..MOST_WORDS).map_while(|index| Some((index, u32_at(bytes, 4 * index)?)));
        let vectors: Vec<(usize, u32)> = words.take_while(fits).collect();
        if vectors.last()?.0 + 1 < SYSTEM_WORDS {
            return None;
        }
        let own = vectors.iter().filter(|(index, word)| !RESERVED.contains(index) && is_in(*word, reset));
        let size = 4 * (own.clone().next_back()?.0 + 1).max(SYSTEM_WORDS) as u64;
        let mut handlers: Vec<u64> = own.map(|(_, word)| u64::from(word - 1)).collect();
        sort_by_number(&mut handlers, |&handler| handler);
        handlers.dedup();
        handlers.truncate(MOST_HANDLERS);
        Some(Self { address, size, stack, reset, handlers })
    }

    /// The table at `place`, or behind a header there.
    pub fn near(image: &Image, place: u64) -> Option<Self> {
        HEADER_SIZES.iter().find_map(|size| Self::parse(image.bytes_from(place + size), place + size))
    }

    /// Where the reset handler begins.
    pub fn entry(&self) -> u64 {
        u64::from(self.reset - 1)
    }
}

/// Whether the image is for an Arm processor, by its file or its vectors.
pub fn has_thumb_code(image: &Image) -> bool {
    image.meta.processor.is_some_and(|processor| processor.machine == EM_ARM.0)
        || Table::near(image, image.extent().start).is_some()
}

pub fn find(image: &Image) -> impl Iterator<Item = Finding> {
    // A header and its table may be two ranges, and then both lead to it.
    let mut last = None;
    let tables = places(image).filter_map(|place| Table::near(image, place));
    tables.filter(move |table| last.replace(table.address) != Some(table.address)).map(|table| {
        let word = |name: &str, value: u32| format!("{name} 0x{}", hex(value.into(), 8));
        let facts = ["Cortex-M program".to_owned(), word("stack", table.stack), word("reset", table.reset)];
        Finding::new(Kind::CortexM, table.address, &facts)
    })
}
