//! The description of a format's record syntax, and access to the fields of a record.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::listing::FieldKind;
use crate::codec::loader::{RecordCount, Statement};

/// The kind of a data record in a format that has only one type of data record.
pub const ONLY_DATA_KIND: u8 = 1;

/// The syntax of one format's records. The "body" of a record is the text after its start character.
pub struct Syntax {
    /// The start character, in upper case if it is a letter.
    pub start_char: u8,
    /// Returns the layout of the record body at the start of `text`. The text may be damaged or truncated.
    pub layout: fn(text: &[u8]) -> RecordLayout,
    /// Computes the expected value of a checksum field. Only the low digits that fit in the field are used.
    pub checksum: fn(&Record, FieldKind) -> u32,
    /// Interprets a record. For a damaged record, returns the most likely interpretation.
    pub statement: fn(&Record) -> Statement,
    /// One past the highest address that a record can specify.
    pub address_end: u64,
    /// The description of the end record, for messages.
    pub end_record: &'static str,
    /// The number of bytes in a word. Counts and addresses are in words, and each word is stored low byte first.
    pub word_bytes: usize,
}

/// The layout of a record's body, in characters.
#[derive(Clone, Copy)]
pub struct RecordLayout {
    /// The fields before the data, with their widths. Unused entries have width 0.
    pub head: [(FieldKind, usize); 5],
    /// The width of the checksum after the data.
    pub checksum_width: usize,
    /// The body length that the count field specifies, or `None` if the count is unreadable.
    pub length: Option<usize>,
    /// The number of characters per unit of the count field.
    pub count_unit: usize,
    /// Whether the data may contain characters other than hex digits.
    pub is_text: bool,
}

impl RecordLayout {
    /// Creates the layout of a record whose body has two digits per counted byte, plus `uncounted` digits.
    pub fn new(text: &[u8], fields: &[(FieldKind, usize)], checksum_width: usize, uncounted: usize) -> Self {
        let mut head = [(FieldKind::Plain, 0); 5];
        head[..fields.len()].copy_from_slice(fields);
        let layout = Self { head, checksum_width, length: None, count_unit: 2, is_text: false };
        let count = layout.head_span(FieldKind::Count).and_then(|span| parse_digits(text.get(span)?, 16));
        Self { length: count.map(|count| 2 * count as usize + uncounted), ..layout }
    }

    /// Creates the layout of a record with two checksums: one after the address and count, and one after the data. An
    /// end record has a count of zero, and may stop after the count or after the first checksum.
    pub fn with_two_checksums(text: &[u8]) -> Self {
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

    /// Returns the checksum fields of this layout.
    pub(super) fn checksums(&self) -> impl Iterator<Item = FieldKind> {
        let has = |field: FieldKind| {
            self.head_span(field).is_some() || (field == FieldKind::Checksum && self.checksum_width > 0)
        };
        [FieldKind::AddressChecksum, FieldKind::Checksum].into_iter().filter(move |&field| has(field))
    }
}

/// A record's body and its layout.
pub struct Record<'a> {
    pub body: &'a [u8],
    pub layout: RecordLayout,
    pub is_damaged: bool,
}

impl Record<'_> {
    /// Returns the position of a field in the body, clamped to the length of the body.
    pub fn span(&self, field: FieldKind) -> Span {
        let (length, head) = (self.body.len(), self.layout.head_length());
        let is_truncated =
            self.layout.length.is_some_and(|expected_length| expected_length > length + 4 && length % 2 == 1);
        let data_end =
            if is_truncated { length } else { length.saturating_sub(self.layout.checksum_width) }.max(head);
        let span = self.layout.head_span(field).unwrap_or(match field {
            FieldKind::Data => head..data_end,
            FieldKind::Checksum => data_end..length,
            _ => 0..0,
        });
        span.start.min(length)..span.end.min(length)
    }

    pub fn digits(&self, field: FieldKind) -> &[u8] {
        &self.body[self.span(field)]
    }

    /// Returns the value of a field, or `None` if it is not a hex number that fits in 32 bits.
    pub fn value(&self, field: FieldKind) -> Option<u32> {
        parse_digits(self.digits(field), 16)?.try_into().ok()
    }

    pub fn data_length(&self) -> usize {
        self.span(FieldKind::Data).len() / 2
    }

    /// Returns the bytes from the start of the field `first` to the end of the field `last`.
    pub fn bytes(&self, first: FieldKind, last: FieldKind) -> impl Iterator<Item = u8> {
        hex::bytes(&self.body[self.span(first).start..self.span(last).end])
    }

    /// Returns the bytes that `checksum` covers in a [`RecordLayout::with_two_checksums`] record.
    pub fn covered_by(&self, checksum: FieldKind) -> impl Iterator<Item = u8> {
        match checksum {
            FieldKind::AddressChecksum => self.bytes(FieldKind::Address, FieldKind::Count),
            _ => self.bytes(FieldKind::Data, FieldKind::Data),
        }
    }

    /// Returns the sum of [`Self::bytes`].
    pub fn sum(&self, first: FieldKind, last: FieldKind) -> u32 {
        self.bytes(first, last).map(u32::from).sum()
    }

    pub fn address(&self) -> Option<u64> {
        self.value(FieldKind::Address).map(u64::from)
    }

    /// Interprets this record as a data record.
    pub fn data(&self) -> Statement {
        Statement::Data { address: self.address() }
    }

    /// Interprets this record as an end record whose address field is the start address, unless it is zero.
    pub fn end_with_start(&self) -> Statement {
        Statement::end_with_start(self.address().unwrap_or(0), 0)
    }

    /// Interprets the address field as a number of data records.
    pub fn record_count(&self) -> RecordCount {
        RecordCount {
            records: self.address().unwrap_or(0),
            bits: 4 * self.span(FieldKind::Address).len() as u32,
        }
    }

    /// Returns the type digit if the record begins with one, and otherwise [`ONLY_DATA_KIND`].
    pub(super) fn data_kind(&self) -> u8 {
        match (self.layout.head[0], self.body) {
            ((FieldKind::Type, _), &[digit, ..]) => digit,
            _ => ONLY_DATA_KIND,
        }
    }
}

impl Syntax {
    pub fn is_start_char(&self, c: u8) -> bool {
        c.to_ascii_uppercase() == self.start_char
    }

    /// Treats all of `body` as one record, regardless of its count field.
    pub fn record<'a>(&self, body: &'a [u8], is_damaged: bool) -> Record<'a> {
        Record { body, layout: (self.layout)(body), is_damaged }
    }

    /// Returns the expected value of the checksum `field`.
    pub(super) fn expected_checksum(&self, record: &Record, field: FieldKind) -> u32 {
        (self.checksum)(record, field) & ((1 << (4 * record.span(field).len())) - 1)
    }

    /// Returns the first checksum field of `record` that does not match.
    pub(super) fn failed_checksum(&self, record: &Record) -> Option<FieldKind> {
        record
            .layout
            .checksums()
            .find(|&field| record.value(field) != Some(self.expected_checksum(record, field)))
    }

    /// Returns the record whose body is at the start of `text`, if its length matches its count field.
    pub(super) fn complete_record<'a>(&self, text: &'a [u8]) -> Option<Record<'a>> {
        let layout = (self.layout)(text);
        let length =
            layout.length.filter(|&length| length >= layout.head_length() + layout.checksum_width)?;
        let body = text.get(..length)?;
        let is_complete = match layout.is_text {
            true => {
                body.iter().all(u8::is_ascii_graphic) && !text.get(length).is_some_and(u8::is_ascii_hexdigit)
            }
            false => hex::count_digits(&text[..text.len().min(length + 1)]) == length,
        };
        is_complete.then_some(Record { body, layout, is_damaged: false })
    }

    /// Like [`Self::complete_record`], but also requires the checksums to match.
    pub(super) fn checked_record<'a>(&self, text: &'a [u8]) -> Option<Record<'a>> {
        self.complete_record(text).filter(|record| self.failed_checksum(record).is_none())
    }

    /// Returns whether `body` is exactly one valid record.
    pub(super) fn is_valid(&self, body: &[u8]) -> bool {
        let record = self.checked_record(body).filter(|record| record.body.len() == body.len());
        record.is_some_and(|record| !matches!((self.statement)(&record), Statement::Invalid(..)))
    }

    /// Splits `text`, which is one record, into its fields for a listing.
    pub fn fields(&self, text: &[u8]) -> Vec<(Span, FieldKind)> {
        let start =
            usize::from(text.first().is_some_and(|&c| self.is_start_char(c) || !c.is_ascii_hexdigit()));
        let record = self.record(&text[start..], false);
        let checksum = (record.layout.checksum_width > 0).then_some(FieldKind::Checksum);
        let fields =
            record.layout.head.iter().map(|&(field, _)| field).chain([FieldKind::Data]).chain(checksum);
        let spans = fields.map(|field| (record.span(field), field)).filter(|(span, _)| !span.is_empty());
        let moved = spans.map(|(span, field)| (span.start + start..span.end + start, field));
        std::iter::once((0..start, FieldKind::Start)).chain(moved).collect()
    }
}
