//! TI-TXT, for the MSP430: `@address`, bytes in hex, and `q` at the end.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;

use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::words::{self, Cursor, Lexer, Lexicon, Look, Model, Pattern, Survey};
use crate::codec::{
    Cell, Decoder, Encoder, Evidence, Field, Format, Group, Job, Marks, Output, Reader, Source,
};

/// The MSP430's addresses have 16 or 20 bits.
const ADDRESS_DIGITS: [usize; 2] = [4, 5];

/// An address, bytes and the `q`, each on a line of its own, are no chance in however long a text.
const TELLING_LINES: usize = 3;

pub static FORMAT: Format = Format {
    id: "ti-txt",
    name: "TI-TXT",
    group: Group::Vendor,
    extensions: &["txt"],
    decoder: Some(Decoder::new(Source::Text { recognise, read }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec], write)),
};

fn is_end(token: &[u8]) -> bool {
    token.eq_ignore_ascii_case(b"q")
}

fn look(token: &[u8]) -> Look {
    if is_end(token) || (token[0] == b'@' && token.len() > 1 && words::look(&token[1..], 4) != Look::Prose) {
        Look::Command
    } else {
        words::look(token, 2)
    }
}

/// Verilog memory files look much the same, but have no `q` and, as a rule, longer addresses.
fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut has_end, mut has_bytes, mut address_digits) = (false, false, None);
    let survey = Survey::of(text, &Lexicon::PLAIN, &look, &mut |tokens| {
        for token in tokens {
            has_end |= is_end(token);
            has_bytes |= words::look(token, 2) == Look::Data;
            address_digits = address_digits.or(token.strip_prefix(b"@").map(<[u8]>::len));
        }
    });
    let has_comment = || text.windows(2).any(|pair| pair == b"//" || pair == b"/*");
    let is_it = match address_digits {
        Some(_) if has_end => {
            survey.is_mostly_data()
                || (has_bytes && (survey.is_one_block() || survey.data_lines >= TELLING_LINES))
        }
        Some(digits) => {
            has_bytes && ADDRESS_DIGITS.contains(&digits) && survey.is_one_block() && !has_comment()
        }
        None => has_end && has_bytes && survey.is_mostly_data(),
    };
    is_it.then(|| Evidence::layout(Marks::Own, survey.characters))
}

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, Cursor::new(None));
    let mut lexer = Lexer::new(text, &Lexicon::PLAIN);
    let (mut ended, mut has_address) = (false, false);
    while lexer.read_line(reader) {
        for token in cursor.select(reader, &lexer.tokens, &look) {
            let word = &text[token.clone()];
            if std::mem::replace(&mut ended, is_end(word)) && !ended {
                reader.after_end(token.clone());
            }
            if ended {
                reader.mark(token.clone(), Field::Keyword);
                (cursor.address, cursor.inside, has_address) = (None, false, false);
            } else if let Some(digits) = word.strip_prefix(b"@") {
                cursor.seek(reader, token, digits, 1);
                has_address = true;
            } else if !std::mem::replace(&mut has_address, true) {
                reader.damage(Code::Syntax, token.clone(), None, &|| {
                    "There is no @address before this data.".into()
                });
            } else {
                cursor.byte(reader, token);
            }
        }
        if let Some(pattern) = Pattern::of(&lexer, reader, &Model::new(None, &lexer.tokens)) {
            pattern.follow(&mut lexer, |row| cursor.load_row(reader, row, 1));
        }
    }
    if !ended {
        reader.missing_end("q at the end");
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    for segment in job.image.segments() {
        output.line(&format!("@{}", hex(segment.address.get(), 4)));
        for row in segment.bytes.chunks(job.record_bytes()) {
            output.spaced(row, &Cell::SPACED);
            output.end_line();
        }
    }
    output.line("q");
    Ok(())
}
