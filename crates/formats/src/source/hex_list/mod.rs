//! Pasted lists of bytes: `0x12, 0x34`, `\x12\x34`, or plain hex digits as printed by `xxd -p`.

mod escaped;
mod line;
mod numbers;
mod string;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex;

use crate::codec::options::{
    FILL, INPUT_BYTE_ORDER, INPUT_RADIX, INPUT_WORD_BITS, LINE_END, LOAD_ADDRESS, RANGE,
};
use crate::codec::words::is_python;
use crate::codec::{
    ByteTemplate, Decoder, Encoder, Evidence, FileStructure, Format, FormatGroup, Output, Reader,
    WriteContext,
};

choices! {
    enum ByteNotation {
        Commas = "commas" as "0x12, 0x34",
        Escapes = "escapes" as "\\x12\\x34",
        String = "string" as "1234 on one line",
        Plain = "plain" as "xxd -p",
    }
}

const STYLE: Opt<ByteNotation> = Opt::new("style", "Style", ByteNotation::Commas.word());

/// The number of bytes at the start of a file that are examined to detect its style.
const SAMPLE_SIZE: usize = 256 << 10;
const BYTES_PER_ROW: usize = 16;

pub static FORMAT: Format = Format {
    id: "hex-list",
    name: "Hex list",
    group: FormatGroup::Text,
    extensions: &["txt"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise, read },
        &[LOAD_ADDRESS.prominent().spec, INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec, INPUT_RADIX.spec],
    )),
    encoder: Some(Encoder::new(&[STYLE.spec, RANGE.spec, FILL.spec, LINE_END.spec], write)),
};

fn recognise(text: &[u8]) -> Option<Evidence> {
    let evidence =
        escaped::recognise(text).or_else(|| string::recognise(text)).or_else(|| numbers::recognise(text))?;
    Some(if is_python(text) {
        Evidence::resemblance("It is a program with numbers in it.")
    } else {
        evidence
    })
}

fn read(reader: &mut Reader) {
    let (text, address) = (reader.text, reader.load_address().get());
    let first = text.iter().position(u8::is_ascii_graphic).unwrap_or(0);
    let sample = &text[first..text.len().min(first + SAMPLE_SIZE)];
    let has_word_options = reader.options.is_given(&INPUT_WORD_BITS) || reader.options.is_given(&INPUT_RADIX);
    if escaped::recognise(sample).is_some() {
        escaped::read(reader, address);
    } else if !has_word_options && string::is_mostly_hex_strings(sample) {
        string::read(reader, address);
    } else {
        numbers::read(reader, address);
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let (range, style) = (context.contiguous_range(1, output)?, context.options.get(&STYLE));
    let length = if style == ByteNotation::Plain { string::XXD_DIGITS / 2 } else { BYTES_PER_ROW };
    context.rows(&range, length, &mut |address, row| {
        let is_last = address + row.len() as u64 == range.end;
        match style {
            ByteNotation::Commas => output.hex_bytes(row, &ByteTemplate::C_LIST),
            ByteNotation::Escapes => output.hex_bytes(row, &const { ByteTemplate::new("\\x", "") }),
            ByteNotation::String => output.hex_bytes(row, &ByteTemplate::BARE),
            ByteNotation::Plain => output.block(2 * row.len(), |digits| {
                hex::encode(row, digits);
                digits[..2 * row.len()].make_ascii_lowercase();
            }),
        }
        match style {
            ByteNotation::Commas if !is_last => output.line(","),
            ByteNotation::Escapes | ByteNotation::String if !is_last => {}
            _ => output.end_line(),
        }
    });
    Ok(())
}
