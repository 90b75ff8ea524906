//! Verilog memory files, as `$readmemh` loads them: words in hex, and `@` before a word's address.

use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::codec::options::{BYTE_ORDER, FILL, INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, WORD_BITS};
use crate::codec::words::{self, Cursor, Lexer, Lexicon, Look, WordForm};
use crate::codec::{Decoder, Encoder, Field, Format, Group, Job, Output, Reader, Source};
use crate::text::hex;

const WIDEST: usize = 32;

pub static FORMAT: Format = Format {
    id: "verilog",
    name: "Verilog memory",
    group: Group::Generated,
    extensions: &["vmem", "mem", "vh"],
    decoder: Some(Decoder::new(Source::Text { vote, read }, &[INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(&[WORD_BITS.spec, BYTE_ORDER.spec, FILL.spec, LINE_END.spec], write)),
};

/// How many digits a token has, if it is a number. Verilog allows underscores between them.
fn digits(token: &[u8]) -> Option<usize> {
    let digits = token.iter().filter(|c| c.is_ascii_hexdigit()).count();
    (token[0] != b'_' && token.iter().all(|&c| c.is_ascii_hexdigit() || c == b'_')).then_some(digits)
}

fn is_unknown(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| b"xXzZ_".contains(c))
}

/// Whether `$readmemh` would take the token for a word, however much it looks like English.
fn is_word(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| c.is_ascii_hexdigit() || b"xXzZ_".contains(c))
}

fn is_address(token: &[u8]) -> bool {
    token.len() > 1
        && token[0] == b'@'
        && words::look(&token[1..], token.len() - 1) != Look::Prose
        && token.iter().any(u8::is_ascii_hexdigit)
}

/// The number of digits in a word, and how many numbers that is based on. It is the commonest
/// width, unless the numbers are written without leading zeros.
fn word_digits(text: &[u8]) -> (usize, usize) {
    let (mut lexer, mut widths) =
        (Lexer::new(&text[..text.len().min(256 << 10)], &Lexicon::PLAIN), [0; WIDEST + 1]);
    while lexer.advance() {
        if lexer.words().all(|token| token[0] == b'@' || is_word(token)) {
            lexer
                .words()
                .filter_map(digits)
                .filter(|&width| width <= WIDEST)
                .for_each(|width| widths[width] += 1);
        }
    }
    let total: usize = widths.iter().sum();
    let commonest = (1..=WIDEST)
        .max_by_key(|&width| widths[width])
        .filter(|&width| widths[width] * 4 >= total * 3 && total > 0);
    let width = commonest.or((1..=WIDEST).rfind(|&width| widths[width] > 0)).unwrap_or(2);
    (width, widths[width])
}

fn look(token: &[u8], width: usize) -> Look {
    let is_number = digits(token)
        .is_some_and(|digits| digits <= width && (digits == width || token.iter().any(u8::is_ascii_digit)));
    if is_address(token) {
        Look::Command
    } else if is_unknown(token) || (is_number && token.len() != width) {
        Look::Data
    } else {
        words::look(token, width)
    }
}

fn vote(text: &[u8]) -> u32 {
    let (width, numbers) = word_digits(text);
    let is_marked = |token: &[u8]| token[0] == b'@' && token.len() > 1 && digits(&token[1..]).is_some();
    let (data, lines, has_address) =
        words::survey(text, &Lexicon::PLAIN, &|token| look(token, width), &is_marked);
    // Without an address, nothing but regularity sets it apart from any other list of numbers.
    let is_regular = numbers >= 4 && width.is_power_of_two() && width > 1 && data * 4 >= lines * 3;
    if numbers > 0 && (has_address || is_regular) { data } else { 0 }
}

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, Cursor::new(Some(0)));
    let given = reader.options.get(&INPUT_WORD_BITS).map(|bits| bits as usize / 4);
    let width = given.unwrap_or_else(|| word_digits(text).0);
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
