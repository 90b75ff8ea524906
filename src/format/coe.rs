//! Xilinx coefficient files: one vector of words, without addresses.

use super::output::Output;
use super::words::{self, WordForm};
use super::write::{FILL, Job, LINE_END, RANGE};
use super::{Format, Group, Source, Writer};
use crate::base::diagnostic::Diagnostic;

pub static FORMAT: Format = Format {
    id: "coe",
    name: "Xilinx COE",
    group: Group::Generated,
    extensions: &["coe"],
    source: Source::None,
    read_options: &[],
    writer: Some(Writer {
        options: &[words::WORD_BITS, words::BYTE_ORDER, RANGE, FILL, LINE_END],
        presets: &[],
        write,
    }),
};

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output);
    let range = job.dense_range(form.bytes as u64, output)?;
    let depth = (range.end - range.start) / form.bytes as u64;
    output.line(&format!("; depth {depth}, width {}", form.bytes * 8));
    output.line("memory_initialization_radix = 16;\nmemory_initialization_vector =");
    job.rows(&range, 16, &mut |address, row| {
        form.write(output, row, ", ");
        output.line(if address + row.len() as u64 == range.end { ";" } else { "," });
    });
    Ok(())
}
