//! Writes the settings, then sixteen bytes to a line.

use super::radix::Radix;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{count, grouped};
use crate::base::options::{Kind, Opt};
use crate::codec::words::WordForm;
use crate::codec::{Job, Output};

const ROW: usize = 16;
/// Addresses get at least the digits that this many bits need.
const ADDRESS_BITS: usize = 16;

pub const DEPTH: Opt<Option<u32>> =
    Opt::optional("depth", "Depth in words", "As needed").narrowed(Kind::count(1, u32::MAX)).per_file();
pub const ADDRESS_RADIX: Opt<Radix> = Opt::new("address-radix", "Address radix", Radix::Hex.word());
pub const DATA_RADIX: Opt<Radix> = Opt::new("data-radix", "Data radix", Radix::Hex.word());

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output);
    let word = form.bytes as u64;
    let depth = job.options.get(&DEPTH).map_or(job.image.extent().end.div_ceil(word), u64::from);
    job.check_reach(&format!("A depth of {}", grouped(depth)), depth * word)?;
    let ranges = job.padded_blocks(word, "to complete the words", output)?;
    let given: u64 = ranges.iter().map(|range| (range.end - range.start) / word).sum();
    if given < depth {
        let unset = count(depth - given, "word");
        let message =
            format!("The file gives no value for {unset} of its depth. FPGA tools set those to zero.");
        output.note(Code::Gap, message);
    }

    let (address_radix, data_radix) = (job.options.get(&ADDRESS_RADIX), job.options.get(&DATA_RADIX));
    output.line(&format!("DEPTH = {depth};"));
    output.line(&format!("WIDTH = {};", 8 * word));
    output.line(&format!("ADDRESS_RADIX = {};", address_radix.name()));
    output.line(&format!("DATA_RADIX = {};", data_radix.name()));
    output.line("CONTENT BEGIN");
    for range in &ranges {
        job.rows(range, ROW, &mut |address, row| {
            address_radix.write(output, (address / word).into(), ADDRESS_BITS);
            output.text(" :");
            write_words(output, row, form, data_radix);
            output.line(";");
        });
    }
    output.line("END;");
    Ok(())
}

/// Writes each word of `row` after a blank.
fn write_words(output: &mut Output, row: &[u8], form: WordForm, radix: Radix) {
    if radix == Radix::Hex {
        output.text(" ");
        return form.write(output, row, " ");
    }
    let bits = 8 * form.bytes;
    for word in row.chunks(form.bytes) {
        let mut value = form.value(word);
        output.text(" ");
        if radix == Radix::Signed && value >> (bits - 1) == 1 {
            output.text("-");
            value = value.wrapping_neg() & (u128::MAX >> (u128::BITS as usize - bits));
        }
        radix.write(output, value, bits);
    }
}
