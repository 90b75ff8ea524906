//! A VHDL package with a constant array of words, whose indices are their addresses.

use hexdrop_core::diagnostic::Diagnostic;

use super::safe::{NAME, comment, identifier};
use crate::codec::options::{BYTE_ORDER, FILL, LINE_END, WORD_BITS};
use crate::codec::words::{Separator, WordForm};
use crate::codec::{Encoder, Format, Group, Job, Output};

pub static FORMAT: Format = Format {
    id: "vhdl",
    name: "VHDL package",
    group: Group::Text,
    extensions: &["vhd", "vhdl"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[NAME.spec, WORD_BITS.spec, BYTE_ORDER.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

/// One past the highest index that an integer is sure to hold.
const INDICES: u64 = 1 << 31;

fn literal(output: &mut Output, form: &WordForm, word: &[u8]) {
    let is_hex = form.bits.is_multiple_of(4);
    output.text(if is_hex { "x\"" } else { "\"" });
    form.write(output, word, if is_hex { 16 } else { 2 }, Separator::BLANK);
    output.text("\"");
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output)?;
    let word = form.bytes as u64;
    job.check_reach("A VHDL array's index", INDICES * word)?;
    let ranges = job.padded_blocks(word, "to complete the words", output)?;
    let extent = job.image.extent();
    let (first, last) = (extent.start / word, (extent.end - 1) / word);
    let gaps = (last + 1 - first) * word - ranges.iter().map(|range| range.end - range.start).sum::<u64>();
    job.note_padding(gaps, "to fill the gaps", output);

    // An identifier has no two underscores in a row.
    let name = identifier(&job.options.get(&NAME));
    let name = name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    if let Some(header) = job.carried_header(usize::MAX, output) {
        output.line(&format!("-- Header: {}", comment(header, b"")));
    }
    output.line(&format!("library ieee;\nuse ieee.std_logic_1164.all;\n\npackage {name}_pack is"));
    output.line(&format!(
        "  type {name}_array is array ({first} to {last}) of std_logic_vector({} downto 0);",
        form.bits - 1
    ));
    output.line(&format!("  constant {name}_rom : {name}_array := ("));
    for range in &ranges {
        job.rows(range, form.bytes, &mut |address, bytes| {
            output.text(&format!("    {} => ", address / word));
            literal(output, &form, bytes);
            output.line(",");
        });
    }
    output.text("    others => ");
    literal(output, &form, &vec![job.fill(); form.bytes]);
    output.line(&format!("\n  );\nend package {name}_pack;"));
    Ok(())
}
