//! Writes dumps character for character as `xxd` and `hexdump -C` do.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex;

use super::row::{ROW_BYTES, text_column_char};
use crate::codec::{Output, WriteContext};

choices! {
    pub enum Style {
        Xxd = "xxd" as "xxd",
        Canonical = "canonical" as "hexdump -C",
    }
}

pub const STYLE: Opt<Style> = Opt::new("style", "Style", Style::Xxd.word());

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let style = context.options.get(&STYLE);
    let mut line = Vec::new();
    for segment in context.image.segments() {
        let (mut previous, mut is_repeating) = (None, false);
        for (row, address) in segment.bytes.chunks(ROW_BYTES).zip(segment.range().step_by(ROW_BYTES)) {
            let repeats = style == Style::Canonical && previous.replace(row) == Some(row);
            if !repeats {
                format_row(&mut line, style, address as u32, row);
                output.bytes(&line);
                output.end_line();
            } else if !is_repeating {
                output.line("*");
            }
            is_repeating = repeats;
        }
        if style == Style::Canonical {
            output.line(&format!("{:08x}", segment.range().end));
        }
    }
    Ok(())
}

fn format_row(line: &mut Vec<u8>, style: Style, address: u32, row: &[u8]) {
    // Decimal digits have this bit already.
    const LOWER_CASE: u8 = 0x20;
    let digits = |byte: u8| hex::pair(byte).map(|digit| digit | LOWER_CASE);
    let (after_offset, bar) = match style {
        Style::Xxd => (b':', None),
        Style::Canonical => (b' ', Some(b'|')),
    };
    line.clear();
    line.extend(address.to_be_bytes().into_iter().flat_map(digits));
    line.push(after_offset);
    for index in 0..ROW_BYTES {
        let spaces = match style {
            Style::Xxd if index % 2 == 1 => 0,
            Style::Canonical if index == ROW_BYTES / 2 => 2,
            _ => 1,
        };
        line.resize(line.len() + spaces, b' ');
        line.extend(row.get(index).map_or(*b"  ", |&byte| digits(byte)));
    }
    line.extend(b"  ");
    line.extend(bar);
    line.extend(row.iter().copied().map(text_column_char));
    line.extend(bar);
}
