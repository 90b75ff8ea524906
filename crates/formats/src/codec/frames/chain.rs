//! What a binary format says about its records, when a file is nothing but a row of them.

use std::borrow::Cow;

use hexdrop_core::address::{ADDRESS_END, AddressRange};

use super::frame::{Frame, Trust};

/// Most formats' records have a few fields and up to 256 bytes.
const USUAL_RECORD: usize = 320;
/// What looking at a place costs beyond its bytes.
const COST_OF_A_TRY: usize = 64;

pub struct Chain {
    /// Takes the record at an offset, which may be anywhere in any file.
    pub link: fn(file: &[u8], at: usize) -> Link,
    /// Whether these bytes could begin a record. It must be quick, and should turn down most others.
    pub begins: fn(&[u8]) -> bool,
    /// What files begin with, if anything.
    pub signatures: &'static [&'static [u8]],
    /// Whether its records without the signature are another format's, or nobody's.
    pub needs_signature: bool,
    pub has_checksums: bool,
    /// Whether a record begins with a letter and a digit that gives its address width, which no checksum covers.
    pub has_type_digit: bool,
    /// Whether a record can begin with a byte that is otherwise filler.
    pub may_begin_blank: bool,
    /// How long a record is as a rule. Detection looks this far for a second one, if the first is damaged.
    pub usual_record: usize,
    /// One past the last address that the format's loaders reach.
    pub address_end: u64,
    /// Names the end record in a message.
    pub end_record: &'static str,
}

pub struct Link<'a> {
    pub frame: Frame<'a>,
    pub says: Says<'a>,
}

pub enum Says<'a> {
    Data {
        address: u64,
        bytes: Cow<'a, [u8]>,
    },
    /// The file's only record, whose data has no address.
    Everything(&'a [u8]),
    Header(&'a [u8]),
    /// All data lies here.
    Bounds(AddressRange),
    /// The number of data records so far, modulo a power of two.
    Count {
        records: u64,
        modulus: u64,
    },
    End {
        start: Option<u64>,
    },
    /// Nothing for memory.
    Aside,
    /// The same, but the user should know.
    Doubt(&'static str),
}

impl<'a> Says<'a> {
    pub fn data(address: u64, bytes: &'a [u8]) -> Self {
        Self::Data { address, bytes: Cow::Borrowed(bytes) }
    }

    /// The end, in a format where `none` stands for no start address.
    pub fn end(start: u64, none: u64) -> Self {
        Self::End { start: (start != none).then_some(start) }
    }

    pub(super) fn is_last(&self) -> bool {
        matches!(self, Self::End { .. } | Self::Everything(_))
    }
}

impl Chain {
    /// For records with checksums, no signature, and any filler between them.
    pub const fn new(
        link: fn(&[u8], usize) -> Link,
        begins: fn(&[u8]) -> bool,
        end_record: &'static str,
    ) -> Self {
        Self {
            link,
            begins,
            signatures: &[],
            needs_signature: false,
            has_checksums: true,
            has_type_digit: false,
            may_begin_blank: false,
            usual_record: USUAL_RECORD,
            address_end: ADDRESS_END,
            end_record,
        }
    }

    pub(super) fn is_signed(&self, bytes: &[u8]) -> bool {
        self.signatures.iter().any(|signature| bytes.starts_with(signature))
    }

    /// Where the record after `at` begins, given the end of the filler there.
    pub(super) fn next(&self, file: &[u8], at: usize, after_filler: usize) -> usize {
        if self.may_begin_blank && !self.is_signed(&file[after_filler..]) { at } else { after_filler }
    }

    /// The first sound record that begins within `places`. Each try is paid for from a `budget` of bytes,
    /// since a file could otherwise have every place claim all that follows.
    pub(super) fn find(
        &self,
        file: &[u8],
        places: std::ops::Range<usize>,
        budget: &mut usize,
    ) -> Option<usize> {
        for at in places.filter(|&at| self.has_checksums && (self.begins)(&file[at..])) {
            let frame = (self.link)(file, at).frame;
            if frame.trust == Trust::Sound {
                return Some(at);
            }
            let read = if frame.trust == Trust::Unchecked { frame.taken().len() } else { 0 };
            *budget = budget.checked_sub(read + COST_OF_A_TRY)?;
        }
        None
    }
}
