//! Forth source code that stores each byte at its address.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use super::sanitise::escape_comment;
use crate::codec::options::LINE_END;
use crate::codec::records::Chunks;
use crate::codec::{Encoder, Format, FormatGroup, Output, WriteContext};

choices! {
    enum Memory {
        Ram = "ram" as "RAM (C!)",
        Eeprom = "eeprom" as "EEPROM (EEC!)",
    }
}

const MEMORY: Opt<Memory> = Opt::new("style", "Memory", Memory::Ram.word());

pub static FORMAT: Format = Format {
    id: "forth",
    name: "Forth",
    group: FormatGroup::Text,
    extensions: &["fth", "4th"],
    decoder: None,
    encoder: Some(Encoder::new(&[MEMORY.spec, LINE_END.spec], write)),
};

/// Formats a hex number with a leading digit. A number that begins with a letter could be the name of a Forth word, and
/// the interpreter would run that word.
fn number(value: u64, width: usize) -> String {
    let digits = hex(value, width);
    if digits.starts_with(|c: char| c.is_ascii_digit()) { digits } else { format!("0{digits}") }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    /// An interpreter may split a longer line and run the remainder as code.
    const MAX_COMMENT_LENGTH: usize = 64;
    let store = if context.options.get(&MEMORY) == Memory::Ram { "C!" } else { "EEC!" };
    output.line("HEX");
    if let Some(header) = context.header_to_write(usize::MAX, output) {
        for piece in escape_comment(header, b"()").as_bytes().chunks(MAX_COMMENT_LENGTH) {
            output.line(&format!("( Header: {} )", String::from_utf8_lossy(piece)));
        }
    }
    Chunks::with_record_length(context.image, 1).for_each(|address, byte| {
        output.line(&format!("{} {} {store}", number(byte[0].into(), 2), number(address.into(), 4)));
    });
    output.line("DECIMAL");
    Ok(())
}
