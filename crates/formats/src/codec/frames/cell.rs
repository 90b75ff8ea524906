//! One field of a frame, as the listing shows it.

use hexdrop_core::number::{count, grouped, hex, hex_bytes};
use hexdrop_core::printable::printable;

use crate::codec::listing::FieldKind;

pub struct Cell<'a> {
    pub name: &'static str,
    pub field: FieldKind,
    /// The offset of the field in the file.
    pub offset: usize,
    pub contents: Contents<'a>,
}

/// A field's value. It is only formatted if its row is shown.
pub enum Contents<'a> {
    Decimal(u64),
    Hex {
        value: u64,
        size: usize,
    },
    Named {
        value: u64,
        name: fn(u64) -> String,
    },
    Text(&'a [u8]),
    Data {
        length: usize,
    },
    /// Magic bytes or padding, which are only shown if they have an error.
    Hidden(&'a [u8]),
    /// The file ends before the field does.
    Missing,
    Note(String),
}

impl Cell<'_> {
    pub fn is_shown(&self) -> bool {
        !matches!(self.contents, Contents::Hidden(_))
    }

    /// Returns the label to show before the value.
    pub fn label(&self) -> Option<&'static str> {
        let is_self_explanatory = matches!(self.contents, Contents::Data { .. } | Contents::Note(_));
        (!is_self_explanatory).then_some(self.name)
    }

    pub fn value(&self) -> String {
        match &self.contents {
            Contents::Decimal(value) => grouped(*value),
            Contents::Hex { value, size } => format!("0x{}", hex(*value, 2 * size)),
            Contents::Named { value, name } => printable(name(*value).as_bytes()),
            Contents::Text(text) => format!("“{}”", printable(text)),
            Contents::Data { length } => count(*length as u64, "byte"),
            Contents::Hidden(bytes) => hex_bytes(bytes),
            Contents::Missing => "cut short".to_owned(),
            Contents::Note(note) => printable(note.as_bytes()),
        }
    }
}
