//! Xilinx coefficient files: a radix, and one vector of words without addresses.

mod read;

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::options::{
    BYTE_ORDER, FILL, INPUT_BYTE_ORDER, INPUT_RADIX, INPUT_WORD_BITS, LINE_END, RADIX, RANGE, WORD_BITS,
};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "coe",
    name: "COE (Xilinx)",
    group: FormatGroup::Fpga,
    extensions: &["coe"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: read::recognise, read: read::read },
        &[INPUT_WORD_BITS.prominent().spec, INPUT_BYTE_ORDER.spec, INPUT_RADIX.spec],
    )),
    encoder: Some(Encoder::new(
        &[WORD_BITS.spec, BYTE_ORDER.spec, RADIX.spec, RANGE.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let (word_format, base) =
        (WordFormat::from_options(context, output)?, context.options.get(&RADIX).base());
    let range = context.contiguous_range(word_format.bytes as u64, output)?;
    let depth = (range.end - range.start) / word_format.bytes as u64;
    output.line(&format!("; depth {depth}, width {}", word_format.bits));
    output.line(&format!("memory_initialization_radix = {base};\nmemory_initialization_vector ="));
    context.rows(&range, word_format.row_bytes(), &mut |address, row| {
        word_format.write(output, row, base, WordSeparator::COMMA);
        output.line(if address + row.len() as u64 == range.end { ";" } else { "," });
    });
    Ok(())
}
