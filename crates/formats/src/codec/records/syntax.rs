//! What a format says about its records, and a record as that describes it.

use hexdrop_core::address::AddressRange;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::{FarAddress, Symbol};
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::listing::FieldKind;

/// What is particular to one format's records. A record's "body" is what follows its start character.
pub struct Syntax {
    /// The start character, in upper case if it is a letter.
    pub mark: u8,
    /// The layout of the record whose body `text` begins with. The text may be damaged or short.
    pub shape: fn(text: &[u8]) -> Shape,
    /// The value that a checksum field should have. Only the low digits count.
    pub checksum: fn(&Record, FieldKind) -> u32,
    /// What a record says; for a damaged one, what it most likely said.
    pub meaning: fn(&Record) -> Meaning,
    /// One past the last address that a record can give.
    pub address_end: u64,
    /// Names the end record in a message.
    pub end_record: &'static str,
    /// The bytes in a word. Counts and addresses are in words, and memory has each word's low byte first.
    pub word: usize,
}

/// The layout of a record's body, in characters.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The fields before the data, with their widths. Unused places have no width.
    pub head: [(FieldKind, usize); 5],
    /// The width of the checksum after the data.
    pub tail: usize,
    /// The length that the count calls for, if it can be read.
    pub length: Option<usize>,
    /// How many characters each unit of the count stands for.
    pub count_unit: usize,
    /// Whether the data may be other characters than hex digits.
    pub is_text: bool,
}

impl Shape {
    /// The shape of a record whose count is the number of bytes in it, less `uncounted` digits.
    pub fn new(text: &[u8], fields: &[(FieldKind, usize)], tail: usize, uncounted: usize) -> Self {
        let mut head = [(FieldKind::Plain, 0); 5];
        head[..fields.len()].copy_from_slice(fields);
        let shape = Self { head, tail, length: None, count_unit: 2, is_text: false };
        let count = shape.head_span(FieldKind::Count).and_then(|span| parse_digits(text.get(span)?, 16));
        Self { length: count.map(|count| 2 * count as usize + uncounted), ..shape }
    }

    /// Address, count and their checksum, then data and its checksum. An end record, whose count
    /// is zero, may stop after the count or after the first checksum.
    pub fn twice_checked(text: &[u8]) -> Self {
        let head = [(FieldKind::Address, 4), (FieldKind::Count, 2), (FieldKind::AddressChecksum, 2)];
        match (text.get(4..6), hex::count_digits(&text[..text.len().min(10)])) {
            (Some(b"00"), ..=6) => Self::new(text, &head[..2], 0, 6),
            (Some(b"00"), ..=9) => Self::new(text, &head, 0, 8),
            _ => Self::new(text, &head, 2, 10),
        }
    }

    fn head_span(&self, field: FieldKind) -> Option<Span> {
        let mut at = 0;
        self.head.iter().find_map(|&(candidate, width)| {
            at += width;
            (candidate == field).then_some(at - width..at)
        })
    }

    pub(super) fn head_length(&self) -> usize {
        self.head.iter().map(|(_, width)| width).sum()
    }

    /// The checksum fields that it has.
    pub(super) fn checksums(&self) -> impl Iterator<Item = FieldKind> {
        let has = |field: FieldKind| {
            self.head_span(field).is_some() || (field == FieldKind::Checksum && self.tail > 0)
        };
        [FieldKind::AddressChecksum, FieldKind::Checksum].into_iter().filter(move |&field| has(field))
    }
}

/// A record's body and its layout.
pub struct Record<'a> {
    pub body: &'a [u8],
    pub shape: Shape,
    pub is_damaged: bool,
}

impl Record<'_> {
    /// Where a field lies in the body, as far as the body has it.
    pub fn span(&self, field: FieldKind) -> Span {
        let (length, head) = (self.body.len(), self.shape.head_length());
        let is_cut = self.shape.length.is_some_and(|wanted| wanted > length + 4 && length % 2 == 1);
        let data_end = if is_cut { length } else { length.saturating_sub(self.shape.tail) }.max(head);
        let span = self.shape.head_span(field).unwrap_or(match field {
            FieldKind::Data => head..data_end,
            FieldKind::Checksum => data_end..length,
            _ => 0..0,
        });
        span.start.min(length)..span.end.min(length)
    }

    pub fn digits(&self, field: FieldKind) -> &[u8] {
        &self.body[self.span(field)]
    }

    /// A field's value, if it has one to eight digits and nothing else.
    pub fn value(&self, field: FieldKind) -> Option<u32> {
        parse_digits(self.digits(field), 16)?.try_into().ok()
    }

    pub fn data_length(&self) -> usize {
        self.span(FieldKind::Data).len() / 2
    }

    /// The bytes of the body from its field `first` up to the end of its field `last`.
    pub fn bytes(&self, first: FieldKind, last: FieldKind) -> impl Iterator<Item = u8> {
        hex::bytes(&self.body[self.span(first).start..self.span(last).end])
    }

    /// The bytes that one checksum of a [`Shape::twice_checked`] record covers.
    pub fn covered_by(&self, checksum: FieldKind) -> impl Iterator<Item = u8> {
        match checksum {
            FieldKind::AddressChecksum => self.bytes(FieldKind::Address, FieldKind::Count),
            _ => self.bytes(FieldKind::Data, FieldKind::Data),
        }
    }

    /// The sum of [`Self::bytes`].
    pub fn sum(&self, first: FieldKind, last: FieldKind) -> u32 {
        self.bytes(first, last).map(u32::from).sum()
    }

    /// The meaning of a data record of this `kind`.
    pub fn data(&self, kind: u8) -> Meaning {
        Meaning::Data { offset: self.value(FieldKind::Address), kind }
    }
}

/// What a record says.
pub enum Meaning {
    /// `kind` tells the data record types of one format apart.
    Data {
        offset: Option<u32>,
        kind: u8,
    },
    Header,
    /// The number of data records so far, modulo 2 to the power of the field's bits.
    Count,
    /// `counts` if its address field is such a number.
    End {
        start: Option<u32>,
        counts: bool,
    },
    /// Ends the file if nothing follows.
    Empty,
    /// Added to the offsets that follow.
    Base {
        address: u32,
        kind: BaseKind,
    },
    Start(u32),
    FarStart(FarAddress),
    Symbols(Vec<Symbol>),
    /// A section's bounds.
    Section {
        name: String,
        range: AddressRange,
        may_be_symbol: bool,
    },
    /// The records that follow belong to the part with this id, or to none.
    Part(Option<u32>),
    Padding,
    /// Its data is not for memory.
    Attachment,
    /// Its data is part of a signature of the file, and is not for memory.
    Signature,
    /// Its checksum holds, but the format has no such record.
    Invalid(FieldKind, Code, String),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BaseKind {
    #[default]
    Linear,
    /// Offsets wrap at 64 KiB.
    Segment,
}

impl Syntax {
    pub fn is_mark(&self, c: u8) -> bool {
        c.to_ascii_uppercase() == self.mark
    }

    /// All of `body` as a record, whatever its count says.
    pub fn record<'a>(&self, body: &'a [u8], is_damaged: bool) -> Record<'a> {
        Record { body, shape: (self.shape)(body), is_damaged }
    }

    /// The checksum that `field` should hold.
    pub(super) fn expected(&self, record: &Record, field: FieldKind) -> u32 {
        (self.checksum)(record, field) & ((1 << (4 * record.span(field).len())) - 1)
    }

    /// The first checksum of a record that does not match.
    pub(super) fn failed_checksum(&self, record: &Record) -> Option<FieldKind> {
        record.shape.checksums().find(|&field| record.value(field) != Some(self.expected(record, field)))
    }

    /// The record whose body `text` begins with, if it has the length that its count calls for.
    pub(super) fn whole<'a>(&self, text: &'a [u8]) -> Option<Record<'a>> {
        let shape = (self.shape)(text);
        let length = shape.length.filter(|&length| length >= shape.head_length() + shape.tail)?;
        let body = text.get(..length)?;
        let is_whole = match shape.is_text {
            true => {
                body.iter().all(u8::is_ascii_graphic) && !text.get(length).is_some_and(u8::is_ascii_hexdigit)
            }
            false => hex::count_digits(&text[..text.len().min(length + 1)]) == length,
        };
        is_whole.then_some(Record { body, shape, is_damaged: false })
    }

    /// The same, if its checksums match too.
    pub(super) fn checked<'a>(&self, text: &'a [u8]) -> Option<Record<'a>> {
        self.whole(text).filter(|record| self.failed_checksum(record).is_none())
    }

    /// Whether all of `body` is a record with nothing wrong.
    pub(super) fn is_sound(&self, body: &[u8]) -> bool {
        let record = self.checked(body).filter(|record| record.body.len() == body.len());
        record.is_some_and(|record| !matches!((self.meaning)(&record), Meaning::Invalid(..)))
    }

    /// The fields of the record that is all of `text`, for a listing.
    pub fn fields(&self, text: &[u8]) -> Vec<(Span, FieldKind)> {
        let start = usize::from(text.first().is_some_and(|&c| self.is_mark(c) || !c.is_ascii_hexdigit()));
        let record = self.record(&text[start..], false);
        let tail = (record.shape.tail > 0).then_some(FieldKind::Checksum);
        let fields = record.shape.head.iter().map(|&(field, _)| field).chain([FieldKind::Data]).chain(tail);
        let spans = fields.map(|field| (record.span(field), field)).filter(|(span, _)| !span.is_empty());
        let moved = spans.map(|(span, field)| (span.start + start..span.end + start, field));
        std::iter::once((0..start, FieldKind::Start)).chain(moved).collect()
    }
}
