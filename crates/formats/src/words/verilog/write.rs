//! Writes blocks of words after their addresses, or one word a line.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};

use crate::codec::options::{HEX_OR_BINARY, Radix};
use crate::codec::words::{Separator, WordForm};
use crate::codec::{Job, Output};

choices! {
    pub enum Addresses {
        Words = "words" as "Count words",
        Bytes = "bytes" as "Count bytes (UpdateMEM)",
        None = "none" as "None: a word a line",
    }
}

pub const ADDRESSES: Opt<Addresses> = Opt::new("addresses", "Addresses", Addresses::Words.word());

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let form = WordForm::of(job, output)?;
    let (word, radix, addresses) =
        (form.bytes as u64, job.options.get(&HEX_OR_BINARY), job.options.get(&ADDRESSES));
    let ranges = match addresses {
        Addresses::None => vec![job.dense_range(word, output)?],
        _ => job.addressed_words(word, ADDRESSES.set_to(Addresses::None), output)?,
    };
    if addresses == Addresses::Bytes && word > 1 {
        output.note(
            Code::Assumed,
            "The addresses count bytes. $readmemh would take them to count words.".to_owned(),
        );
    }
    let has_one_a_line = addresses == Addresses::None || radix == Radix::Binary;
    for range in ranges {
        if addresses != Addresses::None {
            output.text("@");
            output.number(if addresses == Addresses::Bytes { range.start } else { range.start / word }, 8);
            output.end_line();
        }
        job.rows(&range, if has_one_a_line { form.bytes } else { form.row_bytes() }, &mut |_, row| {
            form.write(output, row, radix.base(), Separator::BLANK);
            output.end_line();
        });
    }
    Ok(())
}
