//! Dumps as `xxd`, `hexdump -C` and `srec_cat` print them: an offset, bytes in hex, and the same as text.
//! Debuggers print words instead.

mod alike;
mod debugger;
mod read;
mod row;
mod write;

use crate::codec::options::{INPUT_BYTE_ORDER, LINE_END};
use crate::codec::{Decoder, Encoder, Evidence, Format, Group, Reader, Source};

pub static FORMAT: Format = Format {
    id: "hexdump",
    name: "Hex dump",
    group: Group::Text,
    extensions: &["dump", "xxd"],
    decoder: Some(Decoder::new(Source::Text { recognise, read }, &[INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(&[write::STYLE.spec, LINE_END.spec], write::write)),
};

/// How much of a file's start tells which kind of dump it is.
const SAMPLE: usize = 64 << 10;

fn recognise(text: &[u8]) -> Option<Evidence> {
    debugger::recognise(text).or_else(|| read::recognise(text))
}

fn read(reader: &mut Reader) {
    let text = reader.text;
    let first = text.iter().position(u8::is_ascii_graphic).unwrap_or(0);
    let start = &text[first..text.len().min(first + SAMPLE)];
    // Rows amid much other text are still a debugger's, if there are none of the other kind.
    let is_debugger = debugger::recognise(start).is_some()
        || (read::recognise(start).is_none() && debugger::occurs_in(text));
    if is_debugger { debugger::read(reader) } else { read::read(reader) }
}
