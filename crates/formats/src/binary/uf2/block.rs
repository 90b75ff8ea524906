//! Parses and writes a UF2 block.

use hexdrop_core::code::Code;

use super::family::Family;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;
use crate::codec::{Evidence, Output};

pub const BLOCK_SIZE: usize = 512;
/// The payload size of the blocks that Hexdrop writes. Every bootloader accepts this size.
pub const PAYLOAD_SIZE: usize = 256;
const MAX_PAYLOAD_SIZE: usize = 476;
const MAGIC_START: &[u8] = b"UF2\n\x57\x51\x5D\x9E";
const MAGIC_END: &[u8] = b"\x30\x6F\xB1\x0A";
const NOT_MAIN_FLASH: u32 = 0x0001;
const FILE_CONTAINER: u32 = 0x1000;
const FAMILY_ID_PRESENT: u32 = 0x2000;
const MD5_PRESENT: u32 = 0x4000;
const EXTENSION_TAGS_PRESENT: u32 = 0x8000;
/// The data area of a block with [`MD5_PRESENT`] ends with a region's address, length and MD5 checksum.
const MD5_FIELDS_SIZE: usize = 24;

/// picotool's workaround for erratum RP2350-E10: a chip with a partition table only accepts a download that begins with
/// a block of the absolute family. The block's extension tag tells later chips to ignore it.
pub const DUMMY: Block = Block {
    flags: FAMILY_ID_PRESENT | EXTENSION_TAGS_PRESENT,
    address: 0x10FF_FF00,
    number: 0,
    block_count: 2,
    family: Family::ABSOLUTE,
    payload: &[0xEF; PAYLOAD_SIZE],
    tags: b"\x04\xE3\x57\x99",
    md5: None,
};

/// Also checks the second block, so that a file with a damaged first block is not read as raw binary.
pub fn recognise(file: &[u8]) -> Option<Evidence> {
    let has_second_block = file.len().is_multiple_of(BLOCK_SIZE)
        && file.get(BLOCK_SIZE..).is_some_and(|rest| rest.starts_with(MAGIC_START));
    if file.starts_with(MAGIC_START) || has_second_block {
        return Some(Evidence::SIGNATURE);
    }
    // A block that is not at a multiple of 512 has been shifted by lost or added bytes.
    let file_start = &file[..file.len().min(2 * BLOCK_SIZE)];
    let has_shifted_block = memchr::memchr_iter(MAGIC_START[0], file_start)
        .any(|at| file[at..].starts_with(MAGIC_START) && Block::parse_valid(file, at).is_some());
    has_shifted_block
        .then(|| Evidence::resemblance("It has whole UF2 blocks, but bytes before them were lost or added."))
}

/// A parsed 512-byte UF2 block.
pub struct Block<'a> {
    flags: u32,
    pub address: u32,
    pub number: u32,
    pub block_count: u32,
    pub family: Family,
    pub payload: &'a [u8],
    tags: &'a [u8],
    pub md5: Option<RegionMd5>,
}

/// The MD5 checksum that a block specifies for a region of flash. The region may span several blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RegionMd5 {
    pub start: u32,
    pub length: u32,
    pub digest: [u8; 16],
}

impl RegionMd5 {
    fn parse(fields: &[u8; MD5_FIELDS_SIZE]) -> Option<Self> {
        let (start, rest) = fields.split_first_chunk()?;
        let (length, digest) = rest.split_first_chunk()?;
        Some(Self {
            start: u32::from_le_bytes(*start),
            length: u32::from_le_bytes(*length),
            digest: digest.try_into().ok()?,
        })
    }
}

/// An extension tag.
#[derive(PartialEq, Eq)]
pub struct ExtensionTag<'a> {
    pub kind: u32,
    pub contents: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn new(address: u32, number: u32, total: u32, family: Family, payload: &'a [u8]) -> Self {
        let flags = if family == Family::NONE { 0 } else { FAMILY_ID_PRESENT };
        Self { flags, address, number, block_count: total, family, payload, tags: &[], md5: None }
    }

    /// Parses the block at `offset`. Always returns the frame, and returns the block if its header is valid.
    pub fn parse(file: &'a [u8], offset: usize) -> (Frame<'a>, Option<Self>) {
        let mut frame = Frame::new(file, offset, "block", ByteOrder::Little);
        frame.constant("opening magic", MAGIC_START);
        let flags = frame.code("flags", 4).value as u32;
        let address = frame.address("address", 4).value as u32;
        let size = frame.count("size", 4);
        let number = frame.count("number", 4);
        let total = frame.count("total", 4).value as u32;
        let family = if flags & FAMILY_ID_PRESENT != 0 {
            Family(frame.named("family", 4, |id| Family(id as u32).to_string()).value as u32)
        } else {
            frame.skip("file size", 4);
            Family::NONE
        };
        if size.value > MAX_PAYLOAD_SIZE as u64 {
            frame.reject(size, Code::Syntax, "This block claims more than 476 bytes of data.");
        }
        if number.value >= total.into() {
            frame.reject(number, Code::Syntax, "The block number must be less than the number of blocks.");
        }
        let has_valid_header = frame.is_valid();
        let payload = frame.counted_data(size.value.min(MAX_PAYLOAD_SIZE as u64)).value;
        let padding = frame.skip("padding", (MAX_PAYLOAD_SIZE - payload.len()) as u64).value;
        frame.constant("closing magic", MAGIC_END);

        let unaligned = payload.len().next_multiple_of(4) - payload.len();
        let tags = padding.get(unaligned..).filter(|_| flags & EXTENSION_TAGS_PRESENT != 0).unwrap_or(&[]);
        let md5 = padding.last_chunk().filter(|_| flags & MD5_PRESENT != 0).and_then(RegionMd5::parse);
        let block = Self {
            flags,
            address,
            number: number.value as u32,
            block_count: total,
            family,
            payload,
            tags,
            md5,
        };
        (frame, has_valid_header.then_some(block))
    }

    /// Returns the block at `offset`, or `None` if any part of the block is invalid.
    pub fn parse_valid(file: &'a [u8], offset: usize) -> Option<Self> {
        let (frame, block) = Self::parse(file, offset);
        block.filter(|_| frame.is_valid())
    }

    pub fn write(&self, output: &mut Output) {
        let fields = [
            self.flags,
            self.address,
            self.payload.len() as u32,
            self.number,
            self.block_count,
            self.family.0,
        ];
        let rest = &[0; MAX_PAYLOAD_SIZE][self.payload.len() + self.tags.len()..];
        for part in [
            MAGIC_START,
            fields.map(u32::to_le_bytes).as_flattened(),
            self.payload,
            self.tags,
            rest,
            MAGIC_END,
        ] {
            output.bytes(part);
        }
    }

    /// Whether the block at the start of `bytes` has the MD5 flag. This is much faster than parsing the block.
    pub fn has_md5(bytes: &[u8]) -> bool {
        let flags = bytes.get(MAGIC_START.len()..).and_then(<[u8]>::first_chunk);
        flags.is_some_and(|&flags| u32::from_le_bytes(flags) & MD5_PRESENT != 0)
    }

    pub fn is_for_flash(&self) -> bool {
        self.flags & (NOT_MAIN_FLASH | FILE_CONTAINER) == 0
    }

    /// Whether picotool's `check_abs_block` would treat this block as [`DUMMY`]. The address is ignored, and the
    /// extension tag is optional.
    pub fn is_dummy(&self) -> bool {
        let key_fields = |block: &Block| {
            (block.flags | EXTENSION_TAGS_PRESENT, block.number, block.block_count, block.family)
        };
        key_fields(self) == key_fields(&DUMMY)
            && self.payload == DUMMY.payload
            && (self.tags.is_empty() || self.tags.starts_with(DUMMY.tags))
    }

    pub fn tags(&self) -> impl Iterator<Item = ExtensionTag<'a>> + use<'a> {
        let mut rest = self.tags;
        std::iter::from_fn(move || {
            let head = u32::from_le_bytes(*rest.first_chunk()?);
            let size = usize::from(head as u8);
            let contents = rest.get(4..size)?;
            rest = &rest[size.next_multiple_of(4)..];
            Some(ExtensionTag { kind: head >> 8, contents })
        })
    }
}
