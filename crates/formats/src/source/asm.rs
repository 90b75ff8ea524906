//! Data lines for an assembler, with an origin and a label for each range.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use super::safe::{NAME, comment, identifier};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::{Cell, Encoder, Format, Group, Job, Output};

choices! {
    enum Style {
        Intel = "intel" as "DB 0ABh (Intel, Zilog)",
        Gnu = "gnu" as ".byte 0xAB (GNU as)",
        Mos = "6502" as ".byte $AB (6502, ca65)",
    }
}

const STYLE: Opt<Style> = Opt::new("style", "Style", Style::Intel.word());
const ORIGINS: Opt<bool> = Opt::new("origins", "Origin lines", "yes");

pub static FORMAT: Format = Format {
    id: "asm",
    name: "Assembler data lines",
    group: Group::Text,
    extensions: &["asm", "inc"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[STYLE.spec, ORIGINS.spec, NAME.spec, record_bytes(255, "8"), LINE_END.spec],
        write,
    )),
};

/// How one kind of assembler spells things.
struct Spelling {
    origin: &'static str,
    bytes: &'static str,
    /// What stands before and after a number's digits, and around a comment.
    number: [&'static str; 2],
    comment: [&'static str; 2],
}

impl Spelling {
    fn of(style: Style) -> Self {
        match style {
            Style::Intel => Self { origin: "ORG", bytes: "DB", number: ["0", "h"], comment: ["; ", ""] },
            // Its other comment marks differ from one processor to the next.
            Style::Gnu => {
                Self { origin: ".org", bytes: ".byte", number: ["0x", ""], comment: ["/* ", " */"] }
            }
            Style::Mos => Self { origin: ".org", bytes: ".byte", number: ["$", ""], comment: ["; ", ""] },
        }
    }

    fn address(&self, address: Address) -> String {
        self.number.join(&hex(address.get(), 4))
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let (spelling, name) = (Spelling::of(job.options.get(&STYLE)), identifier(&job.options.get(&NAME)));
    let (has_origins, [before, after]) = (job.options.get(&ORIGINS), spelling.number);
    if let Some(header) = job.carried_header(usize::MAX, output) {
        // CP/M's assembler begins a new statement at an exclamation mark, even in a comment.
        output.line(&spelling.comment.join(&format!("Header: {}", comment(header, b"*!"))));
    }
    if let Some(start) = job.commented_start(output) {
        output.line(&spelling.comment.join(&format!("Start address: {}", spelling.address(start))));
    }
    let cell = Cell::new(before, &format!("{after}, "));
    for (index, segment) in job.image.segments().enumerate() {
        let address = spelling.address(segment.address);
        match has_origins {
            true => output.line(&format!("        {} {address}", spelling.origin)),
            false => output.line(&spelling.comment.join(&format!("At {address}"))),
        }
        output.line(&format!("{name}_{index}:"));
        for row in segment.bytes.chunks(job.record_bytes()) {
            output.text(&format!("        {} ", spelling.bytes));
            output.spaced(row, &cell);
            output.line(after);
        }
    }
    if !has_origins {
        output.note(
            Code::NotCarried,
            "Without origin lines, only comments say where each range belongs.".to_owned(),
        );
    }
    Ok(())
}
