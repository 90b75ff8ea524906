//! Writes the settings, then sixteen bytes to a line.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::Opt;

use super::radix::Radix;
use crate::codec::words::{Separator, WordForm, spell};
use crate::codec::{Job, Output};

/// Addresses get at least the digits that this many bits need.
const ADDRESS_BITS: u32 = 16;

pub const ADDRESS_RADIX: Opt<Radix> = Opt::new("address-radix", "Address radix", Radix::Hex.word());
pub const DATA_RADIX: Opt<Radix> = Opt::new("data-radix", "Data radix", Radix::Hex.word());

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output)?;
    let word = form.bytes as u64;
    let depth = form.depth(job, &(0..job.image.extent().end), output)?;
    let ranges = job.padded_blocks(word, "to complete the words", output)?;
    form.note_unset(depth, &ranges, output);

    let (address_radix, data_radix) = (job.options.get(&ADDRESS_RADIX), job.options.get(&DATA_RADIX));
    output.line(&format!("DEPTH = {depth};"));
    output.line(&format!("WIDTH = {};", form.bits));
    output.line(&format!("ADDRESS_RADIX = {};", address_radix.name()));
    output.line(&format!("DATA_RADIX = {};", data_radix.name()));
    output.line("CONTENT BEGIN");
    let mut digits = Vec::new();
    for range in &ranges {
        job.rows(range, form.row_bytes(), &mut |address, row| {
            digits.clear();
            spell(&mut (address / word).to_le_bytes(), address_radix.base(), ADDRESS_BITS, &mut digits);
            output.bytes(&digits);
            output.text(" : ");
            match data_radix {
                Radix::Signed => form.write_signed(output, row, Separator::BLANK),
                _ => form.write(output, row, data_radix.base(), Separator::BLANK),
            }
            output.line(";");
        });
    }
    output.line("END;");
    Ok(())
}
