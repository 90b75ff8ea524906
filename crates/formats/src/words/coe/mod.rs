//! Xilinx coefficient files: a radix, and one vector of words without addresses.

mod read;

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::options::{
    BYTE_ORDER, FILL, INPUT_BYTE_ORDER, INPUT_RADIX, INPUT_WORD_BITS, LINE_END, RADIX, RANGE, WORD_BITS,
};
use crate::codec::words::{Separator, WordForm};
use crate::codec::{Decoder, Encoder, Format, Group, Job, Output, Source};

pub static FORMAT: Format = Format {
    id: "coe",
    name: "COE (Xilinx)",
    group: Group::Fpga,
    extensions: &["coe"],
    decoder: Some(Decoder::new(
        Source::Text { recognise: read::recognise, read: read::read },
        &[INPUT_WORD_BITS.prominent().spec, INPUT_BYTE_ORDER.spec, INPUT_RADIX.spec],
    )),
    encoder: Some(Encoder::new(
        &[WORD_BITS.spec, BYTE_ORDER.spec, RADIX.spec, RANGE.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let (form, base) = (WordForm::of(job, output)?, job.options.get(&RADIX).base());
    let range = job.dense_range(form.bytes as u64, output)?;
    let depth = (range.end - range.start) / form.bytes as u64;
    output.line(&format!("; depth {depth}, width {}", form.bits));
    output.line(&format!("memory_initialization_radix = {base};\nmemory_initialization_vector ="));
    job.rows(&range, form.row_bytes(), &mut |address, row| {
        form.write(output, row, base, Separator::COMMA);
        output.line(if address + row.len() as u64 == range.end { ";" } else { "," });
    });
    Ok(())
}
