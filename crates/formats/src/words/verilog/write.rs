//! Writes blocks of words after their addresses, or one word per line without addresses.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};

use crate::codec::options::{HEX_OR_BINARY, Radix};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{Output, WriteContext};

choices! {
    pub enum Addresses {
        Words = "words" as "Count words",
        Bytes = "bytes" as "Count bytes (UpdateMEM)",
        None = "none" as "None: one word per line",
    }
}

pub const ADDRESSES: Opt<Addresses> = Opt::new("addresses", "Addresses", Addresses::Words.word());

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let word_format = WordFormat::from_options(context, output)?;
    let (word, radix, addresses) =
        (word_format.bytes as u64, context.options.get(&HEX_OR_BINARY), context.options.get(&ADDRESSES));
    let ranges = match addresses {
        Addresses::None => vec![context.contiguous_range(word, output)?],
        _ => context.addressed_words(word, ADDRESSES.set_to(Addresses::None), output)?,
    };
    if addresses == Addresses::Bytes && word > 1 {
        output.note(
            Code::Assumed,
            "The addresses count bytes. $readmemh would read them as word addresses.".to_owned(),
        );
    }
    let has_one_word_per_line = addresses == Addresses::None || radix == Radix::Binary;
    for range in ranges {
        if addresses != Addresses::None {
            output.text("@");
            output.number(if addresses == Addresses::Bytes { range.start } else { range.start / word }, 8);
            output.end_line();
        }
        context.rows(
            &range,
            if has_one_word_per_line { word_format.bytes } else { word_format.row_bytes() },
            &mut |_, row| {
                word_format.write(output, row, radix.base(), WordSeparator::SPACE);
                output.end_line();
            },
        );
    }
    Ok(())
}
