//! Writes the header, then a word a line.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use crate::codec::options::{HEX_OR_BINARY, Radix};
use crate::codec::words::{Separator, WordForm};
use crate::codec::{Job, Output};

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

pub const MAKER: Opt<Maker> = Opt::new("style", "Header", Maker::Lattice.word());
pub const ADDRESSES: Opt<Addresses> = Opt::new("addresses", "Addresses", Addresses::None.word());

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output)?;
    let (word, radix) = (form.bytes as u64, job.options.get(&HEX_OR_BINARY));
    let has_addresses = job.options.get(&ADDRESSES) == Addresses::Words;
    let unaddressed = ADDRESSES.set_to(Addresses::None);
    if has_addresses && radix == Radix::Binary {
        let refusal = Diagnostic::usage("With addresses, the words are in hex.".to_owned());
        return Err(refusal.with_remedy("Write no addresses", unaddressed));
    }
    let ranges = match has_addresses {
        true => job.addressed_words(word, unaddressed, output)?,
        false => vec![job.dense_range(word, output)?],
    };
    let whole = if has_addresses { 0..job.image.extent().end } else { ranges[0].clone() };
    let depth = form.depth(job, &whole, output)?;
    form.note_unset(depth, &ranges, output);

    let (bits, format) = (form.bits, format_name(radix, has_addresses));
    match job.options.get(&MAKER) {
        Maker::Lattice => {
            // 3 has Lattice's editor show numbers in hex.
            output.line(&format!(
                "#Format={format}\n#Depth={depth}\n#Width={bits}\n#AddrRadix=3\n#DataRadix=3\n#Data"
            ));
        }
        Maker::Gowin => {
            output.line(&format!("#File_format={format}\n#Address_depth={depth}\n#Data_width={bits}"));
            output.remarks.extension = Some("mi");
        }
    }
    for range in &ranges {
        job.rows(range, form.bytes, &mut |address, row| {
            if has_addresses {
                output.text(&hex(address / word, 1));
                output.text(":");
            }
            form.write(output, row, radix.base(), Separator::BLANK);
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
