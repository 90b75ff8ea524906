//! The fast path for hex dumps. It reads rows that have the same layout as the previous row, continue at its end
//! address, and have a matching text column.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::fast_copy;
use hexdrop_core::text::line_end;

use super::row::{DumpRow, DumpTool, text_column_char};
use crate::codec::options::ByteOrder;
use crate::codec::words::{Lexer, LinePattern, LineTemplate};
use crate::codec::{FieldKind, Reader};

/// The text column of a row.
struct TextColumn {
    /// The position of the column's characters, relative to the first group.
    range: Span,
    /// The length of the closing bar, or 0 if there is none.
    suffix_length: usize,
    /// The bits of each byte that the column shows.
    mask: u8,
}

impl TextColumn {
    /// Returns the row's text column, if it is exactly as the row's tool prints it.
    fn locate(text: &[u8], row: &DumpRow, data: &Span) -> Option<Self> {
        let (prefix, suffix, mask) = match row.tool {
            DumpTool::Xxd => ("  ", "", 0xFF),
            DumpTool::Hexdump => (" |", "|", 0xFF),
            DumpTool::SrecCat => (" #", "", 0x7F),
        };
        let rest = text[data.end..line_end(text, data.end)].strip_suffix(suffix.as_bytes())?;
        let (before, _) = rest.split_at_checked(rest.len().checked_sub(row.bytes.len())?)?;
        before.strip_suffix(prefix.as_bytes()).filter(|padding| padding.iter().all(|&c| c == b' '))?;
        let start = data.len() + before.len();
        let column = Self { range: start..start + row.bytes.len(), suffix_length: suffix.len(), mask };
        column.matches(&text[data.start..], &row.bytes).then_some(column)
    }

    #[inline(always)]
    fn matches(&self, from_first_group: &[u8], bytes: &[u8]) -> bool {
        let mut differing = 0;
        for (&character, &byte) in from_first_group[self.range.clone()].iter().zip(bytes) {
            differing |= character ^ text_column_char(byte & self.mask);
        }
        differing == 0
    }

    /// Returns the span from the end of `data` to the last character of the column that is not whitespace.
    fn span(&self, text: &[u8], data: &Span) -> Span {
        data.end
            ..data.end
                + text[data.end..data.start + self.range.end + self.suffix_length].trim_ascii_end().len()
    }
}

/// Loads the rows with the same layout as `last`, which is the current line. Updates `last` to the last row loaded.
pub fn load_matching_rows(reader: &mut Reader, lexer: &mut Lexer, last: &mut DumpRow, order: ByteOrder) {
    let (text, words) = (reader.text, &lexer.tokens[1..=last.groups]);
    let data = words[0].start..words[words.len() - 1].end;
    let Some(column) = TextColumn::locate(text, last, &data).filter(|_| last.byte_offsets.is_empty()) else {
        return;
    };
    let unchecked = data.start + column.range.start..data.start + column.range.end;
    let model = LineTemplate { order, unchecked, ..LineTemplate::new(Some(lexer.tokens[0].clone()), words) };
    let Some(pattern) = LinePattern::from_template(lexer, reader, &model) else { return };
    pattern.read_matching_lines(lexer, |row| {
        let (address, data) = (last.end(), row.data());
        let is_valid = row.address == Some(address)
            && column.matches(&text[data.start..], row.bytes)
            && reader.has_room(address, row.bytes.len() as u64);
        if !is_valid {
            return false;
        }
        if reader.mode.marks {
            row.mark_address(reader);
            reader.mark(data.clone(), FieldKind::Data);
            reader.mark(column.span(text, &data), FieldKind::Text);
        }
        reader.load_prechecked(address, row.bytes, data.start);
        last.offset = address;
        fast_copy(row.bytes, &mut last.bytes);
        true
    });
}
