//! Writes words with all their digits, so that the file shows their width.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};

use crate::codec::words::{Separator, WordForm};
use crate::codec::{Job, Output};

choices! {
    pub enum Style {
        Raw = "raw" as "v2.0 raw",
        Plain = "plain" as "v3.0 plain",
        Addressed = "addressed" as "v3.0 addressed",
    }
}

pub const STYLE: Opt<Style> = Opt::new("style", "Style", Style::Raw.word());

/// From this many equal words on, they are written as a run.
const SHORTEST_RUN: u64 = 4;
const ITEMS_PER_LINE: u64 = 8;
const WIDEST_IN_LOGISIM: u32 = 64;

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let (form, style) = (WordForm::of(job, output)?, job.options.get(&STYLE));
    let word = form.bytes as u64;
    if form.bits > WIDEST_IN_LOGISIM {
        output.say(Diagnostic::warning(Code::Doubtful, "Logisim's memories have words of at most 64 bits."));
    }
    let ranges = match style {
        Style::Raw | Style::Plain => vec![job.dense_range(word, output)?],
        Style::Addressed => job.addressed_words(word, STYLE.set_to(Style::Plain), output)?,
    };
    if style == Style::Raw {
        // SRecord insists on the empty line.
        output.line("v2.0 raw\n");
        let mut runs = Runs { form, word: Vec::new(), times: 0, items: 0 };
        job.rows(&ranges[0], form.bytes, &mut |_, word| runs.add(word, output));
        runs.flush(output);
        output.end_line();
        return Ok(());
    }
    output.line(&format!("v3.0 hex words {}", style.word()));
    for range in &ranges {
        job.rows(range, form.row_bytes(), &mut |address, row| {
            if style == Style::Addressed {
                output.text(&format!("{}: ", hex(address / word, 4)));
            }
            form.write(output, row, 16, Separator::BLANK);
            output.end_line();
        });
    }
    Ok(())
}

/// The word that is being repeated, and how much has been written.
struct Runs {
    form: WordForm,
    word: Vec<u8>,
    times: u64,
    items: u64,
}

impl Runs {
    fn add(&mut self, word: &[u8], output: &mut Output) {
        if self.word != word {
            self.flush(output);
            word.clone_into(&mut self.word);
        }
        self.times += 1;
    }

    fn flush(&mut self, output: &mut Output) {
        let times = std::mem::take(&mut self.times);
        for _ in 0..if times < SHORTEST_RUN { times } else { 1 } {
            match self.items {
                0 => {}
                items if items.is_multiple_of(ITEMS_PER_LINE) => output.end_line(),
                _ => output.text(" "),
            }
            if times >= SHORTEST_RUN {
                output.text(&format!("{times}*"));
            }
            self.form.write(output, &self.word, 16, Separator::BLANK);
            self.items += 1;
        }
    }
}
