//! Reads the fields of one frame from a file, and keeps the first error.

use std::borrow::Cow;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, hex, hex_bytes};

use super::cell::{Cell, Contents};
use crate::codec::listing::FieldKind;
use crate::codec::options::ByteOrder;

/// A cursor that never fails: past the end of the file it records an error, and returns zeros and empty slices. It
/// has no side effects until it is listed or loaded, so it can also be used to look ahead.
pub struct Frame<'a> {
    file: &'a [u8],
    order: ByteOrder,
    at: usize,
    is_cut_short: bool,
    /// The bytes of the last data or text field.
    pub payload: Cow<'a, [u8]>,
    pub(super) title: &'static str,
    pub(super) start: usize,
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) error: Option<FrameError>,
    pub(super) validity: Validity,
    pub(super) is_dimmed: bool,
}

/// A field's value, with a handle that [`Frame::reject`] uses to identify the field.
#[derive(Clone, Copy)]
pub struct FieldValue<T> {
    pub value: T,
    cell: usize,
}

pub(super) struct FrameError {
    pub cell: usize,
    pub diagnostic: Diagnostic,
    /// Whether the error remains an error under "export anyway".
    pub is_fatal: bool,
}

/// How reliable a frame's data is, ordered from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Validity {
    Valid,
    /// The only error is an invalid checksum, so the user may choose to load the data anyway.
    ChecksumFailed,
    Unusable,
}

impl<'a> Frame<'a> {
    /// Creates a frame at offset `start`. `title` is a noun, such as "block".
    pub fn new(file: &'a [u8], start: usize, title: &'static str, order: ByteOrder) -> Self {
        Self {
            file,
            order,
            at: start,
            is_cut_short: false,
            payload: Cow::Borrowed(&[]),
            title,
            start,
            cells: Vec::new(),
            error: None,
            validity: Validity::Valid,
            is_dimmed: false,
        }
    }

    /// Returns the offset after the last field that was read.
    pub fn end(&self) -> usize {
        self.at
    }

    /// Returns the bytes of the fields that were read.
    pub fn consumed(&self) -> &'a [u8] {
        &self.file[self.start.min(self.at)..self.at]
    }

    /// Returns whether the frame has no error so far.
    pub fn is_valid(&self) -> bool {
        self.validity == Validity::Valid
    }

    /// Reads a number of `size` bytes that is shown in decimal, such as a length.
    pub fn count(&mut self, name: &'static str, size: usize) -> FieldValue<u64> {
        self.number(name, FieldKind::Count, size, Contents::Decimal)
    }

    /// Reads an address or an offset.
    pub fn address(&mut self, name: &'static str, size: usize) -> FieldValue<u64> {
        self.number(name, FieldKind::Address, size, |value| Contents::Hex { value, size })
    }

    /// Reads any other number, such as a type, an id or flags.
    pub fn code(&mut self, name: &'static str, size: usize) -> FieldValue<u64> {
        self.number(name, FieldKind::Type, size, |value| Contents::Hex { value, size })
    }

    /// Reads a number that is shown as the name that `name_of` returns for it.
    pub fn named(&mut self, name: &'static str, size: usize, name_of: fn(u64) -> String) -> FieldValue<u64> {
        self.number(name, FieldKind::Type, size, |value| Contents::Named { value, name: name_of })
    }

    /// Reads a field of `length` bytes, and returns the text before the first NUL.
    pub fn text(&mut self, name: &'static str, length: u64) -> FieldValue<&'a [u8]> {
        let before_nul = |bytes: &'a [u8]| &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())];
        let item = self.take(name, FieldKind::Text, length, |bytes| Contents::Text(before_nul(bytes)));
        self.set_payload(FieldValue { value: before_nul(item.value), ..item })
    }

    /// Reads data bytes that are to be loaded into memory.
    pub fn data(&mut self, length: u64) -> FieldValue<&'a [u8]> {
        let item = self.take("data", FieldKind::Data, length, |bytes| Contents::Data { length: bytes.len() });
        self.set_payload(item)
    }

    /// Like [`Self::data`], but the row does not show the length, because another field states it.
    pub fn counted_data(&mut self, length: u64) -> FieldValue<&'a [u8]> {
        let item = self.take("data", FieldKind::Data, length, Contents::Hidden);
        self.set_payload(item)
    }

    /// Reads bytes that the listing omits, such as padding.
    pub fn skip(&mut self, name: &'static str, length: u64) -> FieldValue<&'a [u8]> {
        self.take(name, FieldKind::Keyword, length, Contents::Hidden)
    }

    /// Reads bytes that must equal `expected`, such as a signature.
    pub fn constant(&mut self, name: &'static str, expected: &[u8]) {
        let item = self.skip(name, expected.len() as u64);
        if item.value != expected {
            let (found, expected) = (hex_bytes(item.value), hex_bytes(expected));
            let message = format!("This {}'s {name} is {found}, but must be {expected}.", self.title);
            let diagnostic = Diagnostic::error(Code::Syntax, message).with_mismatch(found, expected);
            self.fail(FrameError { cell: item.cell, diagnostic, is_fatal: false }, Validity::Unusable);
        }
    }

    /// Reads a checksum or CRC that must equal `expected`.
    pub fn checksum(&mut self, name: &'static str, size: usize, expected: u64) {
        let item = self.number(name, FieldKind::Checksum, size, |value| Contents::Hex { value, size });
        if item.value != expected {
            let (found, expected) = (hex(item.value, 2 * size), hex(expected, 2 * size));
            let message = format!(
                "The {name} is {found}, but the bytes that it covers give {expected}. The damage may be anywhere in them."
            );
            let diagnostic = Diagnostic::error(Code::Checksum, message).with_mismatch(found, expected);
            self.fail(FrameError { cell: item.cell, diagnostic, is_fatal: false }, Validity::ChecksumFailed);
        }
    }

    /// Adds text to the row that is not a field of the file.
    pub fn note(&mut self, note: String) {
        self.cells.push(Cell {
            name: "",
            field: FieldKind::Plain,
            offset: self.at,
            contents: Contents::Note(note),
        });
    }

    /// Marks a field as damaged. The user may still export the rest of the file.
    pub fn reject<T>(&mut self, item: FieldValue<T>, code: Code, message: impl Into<String>) {
        let diagnostic = Diagnostic::error(code, message);
        self.fail(FrameError { cell: item.cell, diagnostic, is_fatal: false }, Validity::Unusable);
    }

    /// Like [`Self::reject`], but the error prevents the export of the whole file.
    pub fn reject_fatal<T>(&mut self, item: FieldValue<T>, code: Code, message: impl Into<String>) {
        self.reject(item, code, message);
        self.make_fatal();
    }

    /// Makes the frame's error, if it has one so far, prevent the export of the whole file.
    pub fn make_fatal(&mut self) {
        if let Some(error) = &mut self.error {
            error.is_fatal = true;
        }
    }

    /// Records that this frame's data is covered by an invalid checksum in another frame.
    pub fn mark_checksum_failed(&mut self) {
        self.validity = self.validity.max(Validity::ChecksumFailed);
    }

    /// Shows the frame as skipped in the listing.
    pub fn dim(&mut self) {
        self.is_dimmed = true;
    }

    fn set_payload(&mut self, item: FieldValue<&'a [u8]>) -> FieldValue<&'a [u8]> {
        self.payload = Cow::Borrowed(item.value);
        item
    }

    /// Keeps only the first error, because later errors are probably caused by it.
    fn fail(&mut self, error: FrameError, validity: Validity) {
        self.error.get_or_insert(error);
        self.validity = self.validity.max(validity);
    }

    fn number(
        &mut self,
        name: &'static str,
        field: FieldKind,
        size: usize,
        contents: impl FnOnce(u64) -> Contents<'a>,
    ) -> FieldValue<u64> {
        let order = self.order;
        let value_of = |bytes: &[u8]| {
            let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
            match order {
                ByteOrder::Big => bytes.iter().fold(0, append),
                ByteOrder::Little => bytes.iter().rev().fold(0, append),
            }
        };
        let item = self.take(name, field, size as u64, |bytes| contents(value_of(bytes)));
        FieldValue { value: value_of(item.value), cell: item.cell }
    }

    fn take(
        &mut self,
        name: &'static str,
        field: FieldKind,
        length: u64,
        contents: impl FnOnce(&'a [u8]) -> Contents<'a>,
    ) -> FieldValue<&'a [u8]> {
        let (offset, cell) = (self.at.min(self.file.len()), self.cells.len());
        let rest = &self.file[offset..];
        if self.is_cut_short {
            return FieldValue { value: &[], cell };
        }
        if let Some(bytes) = usize::try_from(length).ok().and_then(|length| rest.get(..length)) {
            self.cells.push(Cell { name, field, offset, contents: contents(bytes) });
            self.at = offset + bytes.len();
            return FieldValue { value: bytes, cell };
        }
        let (needed, left) = (count(length, "byte"), count(rest.len() as u64, "byte"));
        let message =
            format!("This {} is cut short: its {name} takes {needed}, with {left} left.", self.title);
        self.cells.push(Cell { name, field, offset, contents: Contents::Missing });
        (self.at, self.is_cut_short) = (self.file.len(), true);
        let diagnostic = Diagnostic::error(Code::Syntax, message);
        self.fail(FrameError { cell, diagnostic, is_fatal: false }, Validity::Unusable);
        FieldValue { value: &[], cell }
    }
}
