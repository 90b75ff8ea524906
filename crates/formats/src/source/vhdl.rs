//! A VHDL package with a constant array of words, indexed by word address.

use hexdrop_core::diagnostic::Diagnostic;

use super::sanitise::{NAME, escape_comment, sanitise_identifier};
use crate::codec::options::{BYTE_ORDER, FILL, LINE_END, WORD_BITS};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{Encoder, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "vhdl",
    name: "VHDL package",
    group: FormatGroup::Text,
    extensions: &["vhd", "vhdl"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[NAME.spec, WORD_BITS.spec, BYTE_ORDER.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

/// One more than the highest index that a VHDL integer is guaranteed to represent.
const INDEX_LIMIT: u64 = 1 << 31;

fn write_literal(output: &mut Output, form: &WordFormat, word: &[u8]) {
    let is_hex = form.bits.is_multiple_of(4);
    output.text(if is_hex { "x\"" } else { "\"" });
    form.write(output, word, if is_hex { 16 } else { 2 }, WordSeparator::SPACE);
    output.text("\"");
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let form = WordFormat::from_options(context, output)?;
    let word = form.bytes as u64;
    context.check_address_limit("A VHDL array's index", INDEX_LIMIT * word)?;
    let ranges = context.padded_blocks(word, "to complete the words", output)?;
    let extent = context.image.extent();
    let (first, last) = (extent.start / word, (extent.end - 1) / word);
    let gaps = (last + 1 - first) * word - ranges.iter().map(|range| range.end - range.start).sum::<u64>();
    context.note_padding(gaps, "to fill the gaps", output);

    // A VHDL identifier must not contain consecutive underscores.
    let name = sanitise_identifier(&context.options.get(&NAME));
    let name = name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    if let Some(header) = context.header_to_write(usize::MAX, output) {
        output.line(&format!("-- Header: {}", escape_comment(header, b"")));
    }
    output.line(&format!("library ieee;\nuse ieee.std_logic_1164.all;\n\npackage {name}_pack is"));
    output.line(&format!(
        "  type {name}_array is array ({first} to {last}) of std_logic_vector({} downto 0);",
        form.bits - 1
    ));
    output.line(&format!("  constant {name}_rom : {name}_array := ("));
    for range in &ranges {
        context.rows(range, form.bytes, &mut |address, bytes| {
            output.text(&format!("    {} => ", address / word));
            write_literal(output, &form, bytes);
            output.line(",");
        });
    }
    output.text("    others => ");
    write_literal(output, &form, &vec![context.fill(); form.bytes]);
    output.line(&format!("\n  );\nend package {name}_pack;"));
    Ok(())
}
