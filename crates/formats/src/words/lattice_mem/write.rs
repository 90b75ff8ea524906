//! Writes the header, then one word per line.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use crate::codec::options::{HEX_OR_BINARY, Radix};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{Output, WriteContext};

choices! {
    pub enum Maker {
        Lattice = "lattice" as "Lattice",
        Gowin = "gowin" as "Gowin",
    }
}

choices! {
    pub enum Addresses {
        None = "none" as "None",
        Words = "words" as "Before each word (AddrHex)",
    }
}

pub const VENDOR: Opt<Maker> = Opt::new("style", "Header", Maker::Lattice.word());
pub const ADDRESSES: Opt<Addresses> = Opt::new("addresses", "Addresses", Addresses::None.word());

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let word_format = WordFormat::from_options(context, output)?;
    let (word, radix) = (word_format.bytes as u64, context.options.get(&HEX_OR_BINARY));
    let has_addresses = context.options.get(&ADDRESSES) == Addresses::Words;
    let unaddressed = ADDRESSES.set_to(Addresses::None);
    if has_addresses && radix == Radix::Binary {
        let error = Diagnostic::usage("With addresses, the words must be in hex.".to_owned());
        return Err(error.with_remedy("Write no addresses", unaddressed));
    }
    let ranges = match has_addresses {
        true => context.addressed_words(word, unaddressed, output)?,
        false => vec![context.contiguous_range(word, output)?],
    };
    let whole = if has_addresses { 0..context.image.extent().end } else { ranges[0].clone() };
    let depth = word_format.depth(context, &whole, output)?;
    word_format.note_unset_words(depth, &ranges, output);

    let (bits, format) = (word_format.bits, format_name(radix, has_addresses));
    match context.options.get(&VENDOR) {
        Maker::Lattice => {
            // A radix of 3 makes Lattice's editor show numbers in hex.
            output.line(&format!(
                "#Format={format}\n#Depth={depth}\n#Width={bits}\n#AddrRadix=3\n#DataRadix=3\n#Data"
            ));
        }
        Maker::Gowin => {
            output.line(&format!("#File_format={format}\n#Address_depth={depth}\n#Data_width={bits}"));
            output.info.extension = Some("mi");
        }
    }
    for range in &ranges {
        context.rows(range, word_format.bytes, &mut |address, row| {
            if has_addresses {
                output.text(&hex(address / word, 1));
                output.text(":");
            }
            word_format.write(output, row, radix.base(), WordSeparator::SPACE);
            output.end_line();
        });
    }
    Ok(())
}

fn format_name(radix: Radix, has_addresses: bool) -> &'static str {
    match (radix, has_addresses) {
        (_, true) => "AddrHex",
        (Radix::Binary, _) => "Bin",
        _ => "Hex",
    }
}
