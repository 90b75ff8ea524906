//! The layout of one block.

use hexdrop_core::code::Code;

use super::family::Family;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;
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
const HAS_MD5: u32 = 0x4000;
const HAS_TAGS: u32 = 0x8000;
/// The data area of a block with [`HAS_MD5`] ends with an address, a length and the MD5 of that region.
const MD5_FIELDS: usize = 24;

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
    md5: None,
};

/// One damaged block must not turn the file into raw binary.
pub fn recognise(file: &[u8]) -> Option<Evidence> {
    let has_second =
        file.len().is_multiple_of(BLOCK) && file.get(BLOCK..).is_some_and(|rest| rest.starts_with(OPENING));
    if file.starts_with(OPENING) || has_second {
        return Some(Evidence::SIGNATURE);
    }
    // A block that is not at a multiple of 512 has been shifted by lost or added bytes.
    let near = &file[..file.len().min(2 * BLOCK)];
    let has_shifted_block = memchr::memchr_iter(OPENING[0], near)
        .any(|at| file[at..].starts_with(OPENING) && Block::at(file, at).is_some());
    has_shifted_block
        .then(|| Evidence::likeness("It has whole UF2 blocks, but bytes before them were lost or added."))
}

pub struct Block<'a> {
    flags: u32,
    pub address: u32,
    pub number: u32,
    pub total: u32,
    pub family: Family,
    pub payload: &'a [u8],
    tags: &'a [u8],
    pub md5: Option<RegionMd5>,
}

/// The MD5 that a block states for a region of flash, which may span several blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RegionMd5 {
    pub start: u32,
    pub length: u32,
    pub digest: [u8; 16],
}

impl RegionMd5 {
    fn parse(fields: &[u8; MD5_FIELDS]) -> Option<Self> {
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
pub struct Tag<'a> {
    pub kind: u32,
    pub contents: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn new(address: u32, number: u32, total: u32, family: Family, payload: &'a [u8]) -> Self {
        let flags = if family == Family::NONE { 0 } else { HAS_FAMILY };
        Self { flags, address, number, total, family, payload, tags: &[], md5: None }
    }

    /// The frame at `offset`, and the block unless the fields before its data are damaged.
    pub fn parse(file: &'a [u8], offset: usize) -> (Frame<'a>, Option<Self>) {
        let mut frame = Frame::new(file, offset, "block", ByteOrder::Little);
        frame.constant("opening magic", OPENING);
        let flags = frame.code("flags", 4).value as u32;
        let address = frame.address("address", 4).value as u32;
        let size = frame.count("size", 4);
        let number = frame.count("number", 4);
        let total = frame.count("total", 4).value as u32;
        let family = if flags & HAS_FAMILY != 0 {
            Family(frame.named("family", 4, |id| Family(id as u32).to_string()).value as u32)
        } else {
            frame.skip("file size", 4);
            Family::NONE
        };
        if size.value > MOST_PAYLOAD as u64 {
            frame.reject(size, Code::Syntax, "This block claims more than 476 bytes of data.");
        }
        if number.value >= total.into() {
            frame.reject(number, Code::Syntax, "This block's number is not below the number of blocks.");
        }
        let has_sound_header = frame.is_sound();
        let payload = frame.counted_data(size.value.min(MOST_PAYLOAD as u64)).value;
        let padding = frame.skip("padding", (MOST_PAYLOAD - payload.len()) as u64).value;
        frame.constant("closing magic", CLOSING);

        let unaligned = payload.len().next_multiple_of(4) - payload.len();
        let tags = padding.get(unaligned..).filter(|_| flags & HAS_TAGS != 0).unwrap_or(&[]);
        let md5 = padding.last_chunk().filter(|_| flags & HAS_MD5 != 0).and_then(RegionMd5::parse);
        let block = Self { flags, address, number: number.value as u32, total, family, payload, tags, md5 };
        (frame, has_sound_header.then_some(block))
    }

    /// The block at `offset`, unless it is damaged.
    pub fn at(file: &'a [u8], offset: usize) -> Option<Self> {
        let (frame, block) = Self::parse(file, offset);
        block.filter(|_| frame.is_sound())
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

    /// Whether the block that `bytes` begin with has the MD5 flag. This is much faster than parsing the block.
    pub fn has_md5(bytes: &[u8]) -> bool {
        let flags = bytes.get(OPENING.len()..).and_then(<[u8]>::first_chunk);
        flags.is_some_and(|&flags| u32::from_le_bytes(flags) & HAS_MD5 != 0)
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

    pub fn tags(&self) -> impl Iterator<Item = Tag<'a>> + use<'a> {
        let mut rest = self.tags;
        std::iter::from_fn(move || {
            let head = u32::from_le_bytes(*rest.first_chunk()?);
            let size = usize::from(head as u8);
            let contents = rest.get(4..size)?;
            rest = &rest[size.next_multiple_of(4)..];
            Some(Tag { kind: head >> 8, contents })
        })
    }
}
