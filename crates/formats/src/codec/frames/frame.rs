//! Takes the fields of one frame from a file, and keeps the first thing that is wrong with them.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, hex, hex_bytes};

use super::cell::{Cell, Contents};
use crate::codec::listing::FieldKind;
use crate::codec::options::ByteOrder;

/// A cursor that never fails: past the end of the file it notes a fault, and gives zeros and no bytes.
/// It changes nothing until it is listed or loaded, so it can also be used to look ahead.
pub struct Frame<'a> {
    file: &'a [u8],
    order: ByteOrder,
    at: usize,
    is_cut_short: bool,
    pub(super) title: &'static str,
    pub(super) start: usize,
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) fault: Option<Fault>,
    pub(super) trust: Trust,
    pub(super) is_dimmed: bool,
}

/// A field's value, by which the field can also be rejected.
#[derive(Clone, Copy)]
pub struct Item<T> {
    pub value: T,
    cell: usize,
}

pub(super) struct Fault {
    pub cell: usize,
    pub diagnostic: Diagnostic,
    /// Whether it stays an error under "export anyway".
    pub is_fatal: bool,
}

/// What a frame's data is worth, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    Sound,
    /// Only a checksum fails, so the user may take it as it stands.
    Unchecked,
    Unusable,
}

impl<'a> Frame<'a> {
    /// The frame at offset `start`. Its `title` is a noun, such as "block".
    pub fn new(file: &'a [u8], start: usize, title: &'static str, order: ByteOrder) -> Self {
        Self {
            file,
            order,
            at: start,
            is_cut_short: false,
            title,
            start,
            cells: Vec::new(),
            fault: None,
            trust: Trust::Sound,
            is_dimmed: false,
        }
    }

    /// The offset after the last field that was taken.
    pub fn end(&self) -> usize {
        self.at
    }

    /// The bytes of the fields that were taken.
    pub fn taken(&self) -> &'a [u8] {
        &self.file[self.start.min(self.at)..self.at]
    }

    /// Whether nothing is wrong with it so far.
    pub fn is_sound(&self) -> bool {
        self.trust == Trust::Sound
    }

    /// A number of `size` bytes that is shown in decimal, such as a length.
    pub fn count(&mut self, name: &'static str, size: usize) -> Item<u64> {
        self.number(name, FieldKind::Count, size, Contents::Decimal)
    }

    /// An address or an offset.
    pub fn address(&mut self, name: &'static str, size: usize) -> Item<u64> {
        self.number(name, FieldKind::Address, size, |value| Contents::Hex { value, size })
    }

    /// Any other number, such as a type, an id or flags.
    pub fn code(&mut self, name: &'static str, size: usize) -> Item<u64> {
        self.number(name, FieldKind::Type, size, |value| Contents::Hex { value, size })
    }

    /// A code that is shown by the name which `spell` gives it.
    pub fn named(&mut self, name: &'static str, size: usize, spell: fn(u64) -> String) -> Item<u64> {
        self.number(name, FieldKind::Type, size, |value| Contents::Named { value, name: spell })
    }

    /// The text before the first NUL in a field of `length` bytes.
    pub fn text(&mut self, name: &'static str, length: u64) -> Item<&'a [u8]> {
        let before_nul = |bytes: &'a [u8]| &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())];
        let item = self.take(name, FieldKind::Text, length, |bytes| Contents::Text(before_nul(bytes)));
        Item { value: before_nul(item.value), ..item }
    }

    /// Bytes for memory.
    pub fn data(&mut self, length: u64) -> Item<&'a [u8]> {
        self.take("data", FieldKind::Data, length, |bytes| Contents::Data { length: bytes.len() })
    }

    /// The same, where a field has stated their length, so that the row need not repeat it.
    pub fn counted_data(&mut self, length: u64) -> Item<&'a [u8]> {
        self.take("data", FieldKind::Data, length, Contents::Unremarkable)
    }

    /// Bytes that the listing leaves out, such as padding.
    pub fn skip(&mut self, name: &'static str, length: u64) -> Item<&'a [u8]> {
        self.take(name, FieldKind::Keyword, length, Contents::Unremarkable)
    }

    /// Bytes that must be `expected`, such as a signature.
    pub fn constant(&mut self, name: &'static str, expected: &[u8]) {
        let item = self.skip(name, expected.len() as u64);
        if item.value != expected {
            let (found, expected) = (hex_bytes(item.value), hex_bytes(expected));
            let message = format!("This {}'s {name} is {found}, but must be {expected}.", self.title);
            let diagnostic = Diagnostic::error(Code::Syntax, message).with_mismatch(found, expected);
            self.fail(Fault { cell: item.cell, diagnostic, is_fatal: false }, Trust::Unusable);
        }
    }

    /// A checksum or CRC that must be `expected`.
    pub fn checksum(&mut self, name: &'static str, size: usize, expected: u64) {
        let item = self.number(name, FieldKind::Checksum, size, |value| Contents::Hex { value, size });
        if item.value != expected {
            let (found, expected) = (hex(item.value, 2 * size), hex(expected, 2 * size));
            let message = format!(
                "The {name} is {found}, but the bytes that it covers give {expected}. The damage may be anywhere in them."
            );
            let diagnostic = Diagnostic::error(Code::Checksum, message).with_mismatch(found, expected);
            self.fail(Fault { cell: item.cell, diagnostic, is_fatal: false }, Trust::Unchecked);
        }
    }

    /// Adds words to the row that are no field of the file.
    pub fn note(&mut self, note: String) {
        self.cells.push(Cell {
            name: "",
            field: FieldKind::Plain,
            offset: self.at,
            contents: Contents::Note(note),
        });
    }

    /// Finds a field damaged. The user may still export the rest of the file.
    pub fn reject<T>(&mut self, item: Item<T>, code: Code, message: impl Into<String>) {
        let diagnostic = Diagnostic::error(code, message);
        self.fail(Fault { cell: item.cell, diagnostic, is_fatal: false }, Trust::Unusable);
    }

    /// Finds that a field leaves nothing of the file to export.
    pub fn refuse<T>(&mut self, item: Item<T>, code: Code, message: impl Into<String>) {
        self.reject(item, code, message);
        self.make_fatal();
    }

    /// Makes its fault, if it has one so far, leave nothing of the file to export.
    pub fn make_fatal(&mut self) {
        if let Some(fault) = &mut self.fault {
            fault.is_fatal = true;
        }
    }

    /// Says that another frame's checksum, which covers this one's data, fails.
    pub fn doubt(&mut self) {
        self.trust = self.trust.max(Trust::Unchecked);
    }

    /// Shows it as no part of what is read.
    pub fn dim(&mut self) {
        self.is_dimmed = true;
    }

    /// One fault, one message: what follows the first is likely to be its doing.
    fn fail(&mut self, fault: Fault, trust: Trust) {
        self.fault.get_or_insert(fault);
        self.trust = self.trust.max(trust);
    }

    fn number(
        &mut self,
        name: &'static str,
        field: FieldKind,
        size: usize,
        contents: impl FnOnce(u64) -> Contents<'a>,
    ) -> Item<u64> {
        let order = self.order;
        let value_of = |bytes: &[u8]| {
            let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
            match order {
                ByteOrder::Big => bytes.iter().fold(0, append),
                ByteOrder::Little => bytes.iter().rev().fold(0, append),
            }
        };
        let item = self.take(name, field, size as u64, |bytes| contents(value_of(bytes)));
        Item { value: value_of(item.value), cell: item.cell }
    }

    fn take(
        &mut self,
        name: &'static str,
        field: FieldKind,
        length: u64,
        contents: impl FnOnce(&'a [u8]) -> Contents<'a>,
    ) -> Item<&'a [u8]> {
        let (offset, cell) = (self.at.min(self.file.len()), self.cells.len());
        let rest = &self.file[offset..];
        if self.is_cut_short {
            return Item { value: &[], cell };
        }
        if let Some(bytes) = usize::try_from(length).ok().and_then(|length| rest.get(..length)) {
            self.cells.push(Cell { name, field, offset, contents: contents(bytes) });
            self.at = offset + bytes.len();
            return Item { value: bytes, cell };
        }
        let (needed, left) = (count(length, "byte"), count(rest.len() as u64, "byte"));
        let message =
            format!("This {} is cut short: its {name} takes {needed}, with {left} left.", self.title);
        self.cells.push(Cell { name, field, offset, contents: Contents::Missing });
        (self.at, self.is_cut_short) = (self.file.len(), true);
        let diagnostic = Diagnostic::error(Code::Syntax, message);
        self.fail(Fault { cell, diagnostic, is_fatal: false }, Trust::Unusable);
        Item { value: &[], cell }
    }
}
