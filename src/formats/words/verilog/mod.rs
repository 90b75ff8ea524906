//! Verilog memory files, as `$readmemh` loads them: words in hex, and `@` before a word's address.

mod recognise;
mod token;

use self::recognise::recognise;
use self::token::{digits, is_address, is_unknown, is_word, look, word_width};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::codec::options::{BYTE_ORDER, FILL, INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, WORD_BITS};
use crate::codec::words::{self, Cursor, Lexer, Lexicon, Look, WordForm};
use crate::codec::{Decoder, Encoder, Field, Format, Group, Job, Output, Reader, Source};
use crate::text::hex;

pub static FORMAT: Format = Format {
    id: "verilog",
    name: "Verilog memory",
    group: Group::Fpga,
    extensions: &["vmem", "mem", "vh"],
    decoder: Some(Decoder::new(
        Source::Text { recognise, read },
        &[INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(&[WORD_BITS.spec, BYTE_ORDER.spec, FILL.spec, LINE_END.spec], write)),
};

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, Cursor::new(Some(0)));
    let given = reader.options.get(&INPUT_WORD_BITS).map(|bits| bits as usize / 4);
    let width = given.unwrap_or_else(|| word_width(text).digits);
    let word = width.div_ceil(2);
    let is_little_endian = words::reads_little_endian(reader, word);
    let (mut lexer, mut all_digits) = (Lexer::new(text, &Lexicon::PLAIN), 0);
    while lexer.read_line(reader) {
        let is_all_data = lexer.words().all(|token| is_word(token) || is_address(token));
        let look = |token: &[u8]| if is_all_data { Look::Data } else { look(token, width) };
        for token in cursor.select(reader, &lexer.tokens, &look) {
            let found = &text[token.clone()];
            let length = digits(found).filter(|&length| length <= 2 * word);
            if let Some(address) = found.strip_prefix(b"@") {
                let address: Vec<u8> = address.iter().copied().filter(|&c| c != b'_').collect();
                cursor.seek(reader, token, &address, word);
            } else if let Some(length) = length {
                let values = || found.iter().map(|&c| hex::value(c)).filter(|&value| value < 16);
                all_digits = values().fold(all_digits, |all, value| all | value);
                let mut bytes =
                    values().fold(0u128, |number, value| number << 4 | u128::from(value)).to_be_bytes();
                if is_little_endian {
                    bytes[16 - word..].reverse();
                }
                cursor.load(reader, token, &bytes[16 - word..]);
                if length < width && given.is_none() {
                    warn_short(reader, token, width);
                }
            } else if is_unknown(found) {
                reader.mark(token.clone(), Field::Skipped);
                cursor.address = cursor.address.map(|address| address + word as u64);
            } else {
                cursor.reject(reader, token, word);
            }
        }
    }
    if all_digits == 1 && width >= 8 && given.is_none() {
        let message =
            "Every digit is 0 or 1. They are read as hex, which is wrong if the file is for $readmemb.";
        reader.log.push(Diagnostic::warning(Code::Doubtful, message));
    }
}

fn warn_short(reader: &mut Reader, token: &Span, width: usize) {
    reader.warn(Code::Length, token.clone(), &|| {
        format!("This word has fewer than the {width} digits of the others. It gets leading zeros, as in $readmemh, though objcopy means a partial word by it.")
    });
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let form = WordForm::of(job, output);
    for range in job.padded_blocks(form.bytes as u64, "to complete the words", output)? {
        output.text("@");
        output.number(range.start / form.bytes as u64, 8);
        output.end_line();
        job.rows(&range, 16, &mut |_, row| {
            form.write(output, row, " ");
            output.end_line();
        });
    }
    Ok(())
}
