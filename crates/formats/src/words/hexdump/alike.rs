//! The fast path for dumps: rows that are laid out like the last, go on where it stops, and show their own bytes.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::copy;
use hexdrop_core::text::line_end;

use super::row::{Row, Tool, shown};
use crate::codec::options::ByteOrder;
use crate::codec::words::{Lexer, Model, Pattern};
use crate::codec::{Field, Reader};

/// The text column of a row.
struct Column {
    /// Where the bytes are shown, counted from the first group.
    place: Span,
    /// The bar after it, if there is one.
    closing: usize,
    /// The bits of a byte that it shows.
    mask: u8,
}

impl Column {
    /// If it is just as the row's tool prints it.
    fn of(text: &[u8], row: &Row, data: &Span) -> Option<Self> {
        let (opening, closing, mask) = match row.tool {
            Tool::Xxd => ("  ", "", 0xFF),
            Tool::Hexdump => (" |", "|", 0xFF),
            Tool::SrecCat => (" #", "", 0x7F),
        };
        let rest = text[data.end..line_end(text, data.end)].strip_suffix(closing.as_bytes())?;
        let (before, _) = rest.split_at_checked(rest.len().checked_sub(row.bytes.len())?)?;
        before.strip_suffix(opening.as_bytes()).filter(|blanks| blanks.iter().all(|&c| c == b' '))?;
        let start = data.len() + before.len();
        let column = Self { place: start..start + row.bytes.len(), closing: closing.len(), mask };
        column.shows(&text[data.start..], &row.bytes).then_some(column)
    }

    #[inline(always)]
    fn shows(&self, from_first_group: &[u8], bytes: &[u8]) -> bool {
        let mut differing = 0;
        for (&character, &byte) in from_first_group[self.place.clone()].iter().zip(bytes) {
            differing |= character ^ shown(byte & self.mask);
        }
        differing == 0
    }

    /// From the end of the `data` to the last character that is no blank.
    fn span(&self, text: &[u8], data: &Span) -> Span {
        data.end..data.end + text[data.end..data.start + self.place.end + self.closing].trim_ascii_end().len()
    }
}

/// Loads the rows that are like `last`, which was read from the current line, and makes it the last of those.
pub fn load_alike(reader: &mut Reader, lexer: &mut Lexer, last: &mut Row, order: ByteOrder) {
    let (text, words) = (reader.text, &lexer.tokens[1..=last.groups]);
    let data = words[0].start..words[words.len() - 1].end;
    let Some(column) = Column::of(text, last, &data).filter(|_| last.places.is_empty()) else { return };
    let unchecked = data.start + column.place.start..data.start + column.place.end;
    let model = Model { order, unchecked, ..Model::new(Some(lexer.tokens[0].clone()), words) };
    let Some(pattern) = Pattern::of(lexer, reader, &model) else { return };
    pattern.follow(lexer, |row| {
        let (address, data) = (last.end(), row.data());
        let is_sound = row.address == Some(address)
            && column.shows(&text[data.start..], row.bytes)
            && reader.has_room(address, row.bytes.len() as u64);
        if !is_sound {
            return false;
        }
        if reader.wanted.marks {
            row.mark_address(reader);
            reader.mark(data.clone(), Field::Data);
            reader.mark(column.span(text, &data), Field::Text);
        }
        reader.load_fitting(address, row.bytes, data.start);
        last.offset = address;
        copy(row.bytes, &mut last.bytes);
        true
    });
}
