//! Writes the settings, then up to sixteen bytes (or one larger word) per line.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::Opt;

use super::radix::Radix;
use crate::codec::words::{WordFormat, WordSeparator, append_digits};
use crate::codec::{Output, WriteContext};

/// Except in decimal, addresses are padded to the digits that this many bits need.
const ADDRESS_BITS: u32 = 16;

pub const ADDRESS_RADIX: Opt<Radix> = Opt::new("address-radix", "Address radix", Radix::Hex.word());
pub const DATA_RADIX: Opt<Radix> = Opt::new("data-radix", "Data radix", Radix::Hex.word());

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let word_format = WordFormat::from_options(context, output)?;
    let word = word_format.bytes as u64;
    let depth = word_format.depth(context, &(0..context.image.extent().end), output)?;
    let ranges = context.padded_blocks(word, "to complete the words", output)?;
    word_format.note_unset_words(depth, &ranges, output);

    let (address_radix, data_radix) = (context.options.get(&ADDRESS_RADIX), context.options.get(&DATA_RADIX));
    output.line(&format!("DEPTH = {depth};"));
    output.line(&format!("WIDTH = {};", word_format.bits));
    output.line(&format!("ADDRESS_RADIX = {};", address_radix.name()));
    output.line(&format!("DATA_RADIX = {};", data_radix.name()));
    output.line("CONTENT BEGIN");
    let mut digits = Vec::new();
    for range in &ranges {
        context.rows(range, word_format.row_bytes(), &mut |address, row| {
            digits.clear();
            append_digits(
                &mut (address / word).to_le_bytes(),
                address_radix.base(),
                ADDRESS_BITS,
                &mut digits,
            );
            output.bytes(&digits);
            output.text(" : ");
            match data_radix {
                Radix::Signed => word_format.write_signed(output, row, WordSeparator::SPACE),
                _ => word_format.write(output, row, data_radix.base(), WordSeparator::SPACE),
            }
            output.line(";");
        });
    }
    output.line("END;");
    Ok(())
}
