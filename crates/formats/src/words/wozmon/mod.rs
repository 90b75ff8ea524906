//! Input and output of the Apple 1 and Apple II monitors: `0300: A9 00`, `: 8D 10`, and `0300R` to run.

mod line;
mod read;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};

use self::line::ADDRESS_END;
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::{
    ByteTemplate, Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext,
};

choices! {
    enum Monitor {
        Apple1 = "apple-1" as "Apple 1 (R runs)",
        Apple2 = "apple-2" as "Apple II (G runs)",
    }
}

const MONITOR: Opt<Monitor> = Opt::new("style", "Monitor", Monitor::Apple1.word());

/// The Apple 1 accepts lines of up to 127 characters, which is enough for this many bytes.
const MAX_BYTES_PER_LINE: u32 = 40;

pub static FORMAT: Format = Format {
    id: "wozmon",
    name: "Apple monitor (Wozmon)",
    group: FormatGroup::Classic,
    extensions: &["mon"],
    decoder: Some(Decoder::new(FileStructure::Text { recognise: read::recognise, read: read::read }, &[])),
    encoder: Some(Encoder::new(
        &[MONITOR.spec, record_bytes(MAX_BYTES_PER_LINE, "8"), START.spec, LINE_END.spec],
        write,
    )),
};

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_address_limit("The monitor", ADDRESS_END)?;
    for segment in context.image.segments() {
        let length = context.record_bytes();
        for (row, address) in segment.bytes.chunks(length).zip(segment.range().step_by(length)) {
            output.number(address, 4);
            output.text(": ");
            output.hex_bytes(row, &ByteTemplate::SPACED);
            output.end_line();
        }
    }
    if let Some(start) = context.start.filter(|start| start.get() < ADDRESS_END) {
        output.info.has_start = true;
        output.number(start.get(), 4);
        output.line(if context.options.get(&MONITOR) == Monitor::Apple1 { "R" } else { "G" });
    }
    Ok(())
}
