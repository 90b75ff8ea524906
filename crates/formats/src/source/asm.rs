//! Data lines for an assembler, with an origin and a label for each range.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use super::sanitise::{NAME, escape_comment, sanitise_identifier};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::{ByteTemplate, Encoder, Format, FormatGroup, Output, WriteContext};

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
    group: FormatGroup::Text,
    extensions: &["asm", "inc"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[STYLE.spec, ORIGINS.spec, NAME.spec, record_bytes(255, "8"), LINE_END.spec],
        write,
    )),
};

/// The syntax of one assembler dialect.
struct Syntax {
    origin: &'static str,
    bytes: &'static str,
    /// The prefix and suffix of a number.
    number: [&'static str; 2],
    /// The prefix and suffix of a comment.
    comment: [&'static str; 2],
}

impl Syntax {
    fn of(style: Style) -> Self {
        match style {
            Style::Intel => Self { origin: "ORG", bytes: "DB", number: ["0", "h"], comment: ["; ", ""] },
            // The line comment character of GNU as depends on the processor, so use block comments.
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

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let (syntax, name) =
        (Syntax::of(context.options.get(&STYLE)), sanitise_identifier(&context.options.get(&NAME)));
    let (has_origins, [prefix, suffix]) = (context.options.get(&ORIGINS), syntax.number);
    if let Some(header) = context.header_to_write(usize::MAX, output) {
        // CP/M's assembler begins a new statement at an exclamation mark, even in a comment.
        output.line(&syntax.comment.join(&format!("Header: {}", escape_comment(header, b"*!"))));
    }
    if let Some(start) = context.start_for_comment(output) {
        output.line(&syntax.comment.join(&format!("Start address: {}", syntax.address(start))));
    }
    let cell = ByteTemplate::new(prefix, &format!("{suffix}, "));
    for (index, segment) in context.image.segments().enumerate() {
        let address = syntax.address(segment.address);
        match has_origins {
            true => output.line(&format!("        {} {address}", syntax.origin)),
            false => output.line(&syntax.comment.join(&format!("At {address}"))),
        }
        output.line(&format!("{name}_{index}:"));
        for row in segment.bytes.chunks(context.record_bytes()) {
            output.text(&format!("        {} ", syntax.bytes));
            output.hex_bytes(row, &cell);
            output.line(suffix);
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
