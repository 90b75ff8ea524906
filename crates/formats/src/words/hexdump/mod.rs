//! Hex dumps from `xxd`, `hexdump -C` and `srec_cat`: an offset, bytes in hex, and the same bytes as text.
//! Memory dumps from debuggers, which print words instead, are also read.

mod debugger;
mod fast_path;
mod read;
mod row;
mod write;

use crate::codec::options::{INPUT_BYTE_ORDER, LINE_END};
use crate::codec::{Decoder, Encoder, Evidence, FileStructure, Format, FormatGroup, Reader};

pub static FORMAT: Format = Format {
    id: "hexdump",
    name: "Hex dump",
    group: FormatGroup::Text,
    extensions: &["dump", "xxd"],
    decoder: Some(Decoder::new(FileStructure::Text { recognise, read }, &[INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(&[write::STYLE.spec, LINE_END.spec], write::write)),
};

/// How many bytes at the start of a file are examined to determine the kind of dump.
const SAMPLE_BYTES: usize = 64 << 10;

fn recognise(text: &[u8]) -> Option<Evidence> {
    debugger::recognise(text).or_else(|| read::recognise(text))
}

fn read(reader: &mut Reader) {
    let text = reader.text;
    let first = text.iter().position(u8::is_ascii_graphic).unwrap_or(0);
    let start = &text[first..text.len().min(first + SAMPLE_BYTES)];
    // Debugger rows among much other text still count, if the sample is not recognised as an ordinary dump.
    let is_debugger = debugger::recognise(start).is_some()
        || (read::recognise(start).is_none() && debugger::has_any_row(text));
    if is_debugger { debugger::read(reader) } else { read::read(reader) }
}
