//! The layout of one block.

use super::family::Family;
use crate::codec::{Evidence, Output};

pub const BLOCK: usize = 512;
/// The payload that is written, which every bootloader takes.
pub const PAGE: usize = 256;
const MOST_PAYLOAD: usize = 476;
const OPENING: &[u8] = b"UF2\n\x57\x51\x5D\x9E";
const CLOSING: &[u8] = b"\x30\x6F\xB1\x0A";
const NOT_FOR_FLASH: u32 = 0x0001;
const FILE_CONTAINER: u32 = 0x1000;
const HAS_FAMILY: u32 = 0x2000;
const HAS_TAGS: u32 = 0x8000;

/// Under erratum RP2350-E10, a chip with a partition table only takes a download that begins with
/// a block of the absolute family. This is picotool's; its tag lets later chips ignore it.
pub const DUMMY: Block = Block {
    flags: HAS_FAMILY | HAS_TAGS,
    address: 0x10FF_FF00,
    number: 0,
    total: 2,
    family: Family::ABSOLUTE,
    payload: &[0xEF; PAGE],
    tags: b"\x04\xE3\x57\x99",
};

/// One damaged block must not turn the file into raw binary.
pub fn recognise(file: &[u8]) -> Option<Evidence> {
    let has_second =
        file.len().is_multiple_of(BLOCK) && file.get(BLOCK..).is_some_and(|rest| rest.starts_with(OPENING));
    (file.starts_with(OPENING) || has_second).then_some(Evidence::SIGNATURE)
}

pub struct Block<'a> {
    flags: u32,
    pub address: u32,
    pub number: u32,
    pub total: u32,
    pub family: Family,
    pub payload: &'a [u8],
    tags: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn new(address: u32, number: u32, total: u32, family: Family, payload: &'a [u8]) -> Self {
        let flags = if family == Family::NONE { 0 } else { HAS_FAMILY };
        Self { flags, address, number, total, family, payload, tags: &[] }
    }

    pub fn parse(bytes: &'a [u8]) -> Result<Self, &'static str> {
        if bytes.len() < BLOCK {
            return Err("The file ends inside this block.");
        }
        if !bytes.starts_with(OPENING) || !bytes.ends_with(CLOSING) {
            return Err("This block lacks UF2's magic numbers.");
        }
        let [flags, address, size, number, total, family] =
            [2, 3, 4, 5, 6, 7].map(|index| u32::from_le_bytes(bytes.as_chunks().0[index]));
        let data = &bytes[32..32 + MOST_PAYLOAD];
        let payload = data.get(..size as usize).ok_or("This block claims more than 476 bytes of data.")?;
        if number >= total {
            return Err("This block's number is not below the number of blocks.");
        }
        let family = if flags & HAS_FAMILY != 0 { Family(family) } else { Family::NONE };
        let tags = if flags & HAS_TAGS != 0 { &data[payload.len().next_multiple_of(4)..] } else { &[] };
        Ok(Self { flags, address, number, total, family, payload, tags })
    }

    pub fn write(&self, output: &mut Output) {
        let fields =
            [self.flags, self.address, self.payload.len() as u32, self.number, self.total, self.family.0];
        let rest = &[0; MOST_PAYLOAD][self.payload.len() + self.tags.len()..];
        for part in
            [OPENING, fields.map(u32::to_le_bytes).as_flattened(), self.payload, self.tags, rest, CLOSING]
        {
            output.bytes(part);
        }
    }

    pub fn is_for_flash(&self) -> bool {
        self.flags & (NOT_FOR_FLASH | FILE_CONTAINER) == 0
    }

    /// Whether picotool's `check_abs_block` would take it for [`DUMMY`]: at any address, with or without the tag.
    pub fn is_dummy(&self) -> bool {
        let marks = |block: &Block| (block.flags | HAS_TAGS, block.number, block.total, block.family);
        marks(self) == marks(&DUMMY)
            && self.payload == DUMMY.payload
            && (self.tags.is_empty() || self.tags.starts_with(DUMMY.tags))
    }

    /// The type and the contents of each extension tag.
    pub fn tags(&self) -> impl Iterator<Item = (u32, &'a [u8])> {
        let mut rest = self.tags;
        std::iter::from_fn(move || {
            let head = u32::from_le_bytes(*rest.first_chunk()?);
            let size = usize::from(head as u8);
            let contents = rest.get(4..size)?;
            rest = &rest[size.next_multiple_of(4)..];
            Some((head >> 8, contents))
        })
    }
}
