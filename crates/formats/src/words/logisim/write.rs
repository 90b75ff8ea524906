//! Writes words padded with leading zeros, so that the file shows their width.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{Output, WriteContext};

choices! {
    pub enum Style {
        Raw = "raw" as "v2.0 raw",
        Plain = "plain" as "v3.0 plain",
        Addressed = "addressed" as "v3.0 addressed",
    }
}

pub const STYLE: Opt<Style> = Opt::new("style", "Style", Style::Raw.word());

/// At least this many equal words are written as a run.
const MIN_RUN_LENGTH: u64 = 4;
const ITEMS_PER_LINE: u64 = 8;
const MAX_WORD_BITS: u32 = 64;

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let (word_format, style) = (WordFormat::from_options(context, output)?, context.options.get(&STYLE));
    let word = word_format.bytes as u64;
    if word_format.bits > MAX_WORD_BITS {
        output
            .report(Diagnostic::warning(Code::Doubtful, "Logisim's memories have words of at most 64 bits."));
    }
    let ranges = match style {
        Style::Raw | Style::Plain => vec![context.contiguous_range(word, output)?],
        Style::Addressed => context.addressed_words(word, STYLE.set_to(Style::Plain), output)?,
    };
    if style == Style::Raw {
        // SRecord requires the empty line.
        output.line("v2.0 raw\n");
        let mut runs = RunEncoder { word_format, word: Vec::new(), times: 0, items: 0 };
        context.rows(&ranges[0], word_format.bytes, &mut |_, word| runs.add(word, output));
        runs.flush(output);
        output.end_line();
        return Ok(());
    }
    output.line(&format!("v3.0 hex words {}", style.word()));
    for range in &ranges {
        context.rows(range, word_format.row_bytes(), &mut |address, row| {
            if style == Style::Addressed {
                output.text(&format!("{}: ", hex(address / word, 4)));
            }
            word_format.write(output, row, 16, WordSeparator::SPACE);
            output.end_line();
        });
    }
    Ok(())
}

/// A run-length encoder. It has the current word, its repeat count, and the number of items written so far.
struct RunEncoder {
    word_format: WordFormat,
    word: Vec<u8>,
    times: u64,
    items: u64,
}

impl RunEncoder {
    fn add(&mut self, word: &[u8], output: &mut Output) {
        if self.word != word {
            self.flush(output);
            word.clone_into(&mut self.word);
        }
        self.times += 1;
    }

    fn flush(&mut self, output: &mut Output) {
        let times = std::mem::take(&mut self.times);
        for _ in 0..if times < MIN_RUN_LENGTH { times } else { 1 } {
            match self.items {
                0 => {}
                items if items.is_multiple_of(ITEMS_PER_LINE) => output.end_line(),
                _ => output.text(" "),
            }
            if times >= MIN_RUN_LENGTH {
                output.text(&format!("{times}*"));
            }
            self.word_format.write(output, &self.word, 16, WordSeparator::SPACE);
            self.items += 1;
        }
    }
}
