//! What the Apple 1's and Apple II's monitors take and print: `0300: A9 00`, `: 8D 10`, and `0300R` to run.

mod line;
mod read;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};

use self::line::ADDRESS_END;
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::{Cell, Decoder, Encoder, Format, Group, Job, Output, Source};

choices! {
    enum Monitor {
        Apple1 = "apple-1" as "Apple 1 (R runs)",
        Apple2 = "apple-2" as "Apple II (G runs)",
    }
}

const MONITOR: Opt<Monitor> = Opt::new("style", "Monitor", Monitor::Apple1.word());

/// As many as fit the 127 characters that the Apple 1 takes in a line.
const MOST_BYTES: u32 = 40;

pub static FORMAT: Format = Format {
    id: "wozmon",
    name: "Apple monitor (Wozmon)",
    group: Group::Classic,
    extensions: &["mon"],
    decoder: Some(Decoder::new(Source::Text { recognise: read::recognise, read: read::read }, &[])),
    encoder: Some(Encoder::new(
        &[MONITOR.spec, record_bytes(MOST_BYTES, "8"), START.spec, LINE_END.spec],
        write,
    )),
};

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_reach("The monitor", ADDRESS_END)?;
    for segment in job.image.segments() {
        let length = job.record_bytes();
        for (row, address) in segment.bytes.chunks(length).zip(segment.range().step_by(length)) {
            output.number(address, 4);
            output.text(": ");
            output.spaced(row, &Cell::SPACED);
            output.end_line();
        }
    }
    if let Some(start) = job.start.filter(|start| start.get() < ADDRESS_END) {
        output.remarks.carries_start = true;
        output.number(start.get(), 4);
        output.line(if job.options.get(&MONITOR) == Monitor::Apple1 { "R" } else { "G" });
    }
    Ok(())
}
