//! TI-TXT, for the MSP430: `@address`, bytes in hex, and `q` at the end.

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::hex;
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::words::{self, Cursor, Lexer, Lexicon, Look};
use crate::codec::{Decoder, Encoder, Field, Format, Group, Job, Output, Reader, Source};

pub static FORMAT: Format = Format {
    id: "ti-txt",
    name: "TI-TXT",
    group: Group::Common,
    extensions: &["txt"],
    decoder: Some(Decoder::new(Source::Text { vote, read }, &[])),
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
fn vote(text: &[u8]) -> u32 {
    let (lines, _, has_end) = words::survey(text, &Lexicon::PLAIN, &look, &is_end);
    let (_, _, has_address) = words::survey(text, &Lexicon::PLAIN, &look, &|token| {
        token[0] == b'@' && matches!(token.len(), 5 | 6)
    });
    let (bytes, ..) = words::survey(text, &Lexicon::PLAIN, &|token| words::look(token, 2), &|_| false);
    let has_comment = text.windows(2).any(|pair| pair == b"//" || pair == b"/*");
    if (has_end && (bytes > 0 || has_address)) || (has_address && bytes > 0 && !has_comment) {
        lines * 4
    } else {
        0
    }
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
    }
    if !ended {
        reader.missing_end("q at the end");
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    for segment in job.image.segments() {
        output.line(&format!("@{}", hex(segment.address.get(), 4)));
        for row in segment.bytes.chunks(job.record_bytes()) {
            output.spaced(row, ["", " "]);
            output.end_line();
        }
    }
    output.line("q");
    Ok(())
}
