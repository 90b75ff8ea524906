//! Xilinx coefficient files: one vector of words, without addresses.

use crate::base::diagnostic::Diagnostic;
use crate::codec::options::{BYTE_ORDER, FILL, LINE_END, RANGE, WORD_BITS};
use crate::codec::words::WordForm;
use crate::codec::{Encoder, Format, Group, Job, Output};

pub static FORMAT: Format = Format {
    id: "coe",
    name: "Xilinx COE",
    group: Group::Fpga,
    extensions: &["coe"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[WORD_BITS.spec, BYTE_ORDER.spec, RANGE.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output)?;
    let range = job.dense_range(form.bytes as u64, output)?;
    let depth = (range.end - range.start) / form.bytes as u64;
    output.line(&format!("; depth {depth}, width {}", form.bits));
    output.line("memory_initialization_radix = 16;\nmemory_initialization_vector =");
    job.rows(&range, form.row_bytes(), &mut |address, row| {
        form.write(output, row, 16, ", ");
        output.line(if address + row.len() as u64 == range.end { ";" } else { "," });
    });
    Ok(())
}
