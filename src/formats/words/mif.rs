//! Memory Initialization Files for Altera and Intel FPGAs: a few settings, then `address : words;`.

use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::number::{count, grouped, parse_digits};
use crate::base::options::{Kind, Opt, choices};
use crate::base::printable::printable;
use crate::codec::options::{BYTE_ORDER, FILL, INPUT_BYTE_ORDER, LINE_END, WORD_BITS};
use crate::codec::words::{self, Lexer, Lexicon, Look, WordForm};
use crate::codec::{Decoder, Encoder, Field, Format, Group, Job, Output, Reader, Source};

const LEXICON: Lexicon = Lexicon {
    line_comments: &["--", "//", "#"],
    block_comment: Some(["%", "%"]),
    separators: b"",
    punctuation: b"=;:[].",
};
const WIDEST: u64 = 1024;

choices! {
    enum Radix {
        Hex = "hex" as "Hexadecimal",
        Unsigned = "uns" as "Unsigned decimal",
        Signed = "dec" as "Signed decimal",
        Octal = "oct" as "Octal",
        Binary = "bin" as "Binary",
    }
}

const DEPTH: Opt<Option<u32>> =
    Opt::optional("depth", "Depth in words", "As needed").narrowed(Kind::count(1, u32::MAX)).per_file();
const ADDRESS_RADIX: Opt<Radix> = Opt::new("address-radix", "Address radix", Radix::Hex.word());
const DATA_RADIX: Opt<Radix> = Opt::new("data-radix", "Data radix", Radix::Hex.word());

pub static FORMAT: Format = Format {
    id: "mif",
    name: "MIF",
    group: Group::Generated,
    extensions: &["mif"],
    decoder: Some(Decoder::new(Source::Text { vote, read }, &[INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(
        &[
            WORD_BITS.spec,
            BYTE_ORDER.spec,
            DEPTH.spec,
            ADDRESS_RADIX.spec,
            DATA_RADIX.spec,
            FILL.spec,
            LINE_END.spec,
        ],
        write,
    )),
};

fn is(token: &[u8], keyword: &str) -> bool {
    token.eq_ignore_ascii_case(keyword.as_bytes())
}

fn radix(name: &[u8]) -> Option<u32> {
    [("hex", 16), ("uns", 10), ("dec", 10), ("oct", 8), ("bin", 2)]
        .iter()
        .find(|radix| is(name, radix.0))
        .map(|radix| radix.1)
}

fn vote(text: &[u8]) -> u32 {
    let has = |keyword: &str| words::survey(text, &LEXICON, &|_| Look::Prose, &|token| is(token, keyword)).2;
    if text.contains(&b'=') && has("width") && has("content") && has("begin") { 10_000 } else { 0 }
}

#[derive(Default)]
struct Parser {
    width: Option<u64>,
    depth: Option<u64>,
    address_radix: Option<u32>,
    data_radix: Option<u32>,
    /// Set between `BEGIN` and `END`, to whether words are low byte first.
    content: Option<bool>,
    ended: bool,
    statement: Vec<Span>,
    data: Vec<u8>,
}

fn read(reader: &mut Reader) {
    // A range followed by exceptions to it is how these files are meant to be written.
    reader.overwrites = true;
    let (mut lexer, mut parser) = (Lexer::new(reader.text, &LEXICON), Parser::default());
    while lexer.read_line(reader) {
        let mut tokens = &lexer.tokens[..];
        while !tokens.is_empty() {
            let taken = if parser.content.is_some() {
                parser.content(reader, tokens)
            } else {
                parser.setting(reader, tokens)
            };
            tokens = &tokens[taken..];
        }
    }
    parser.drop_unfinished(reader);
    if !parser.ended {
        reader.missing_end("END");
    }
}

fn syntax_error(reader: &mut Reader, span: &Span, message: &str) {
    reader.damage(Code::Syntax, span.clone(), None, &|| message.to_owned());
}

impl Parser {
    /// Takes the first of a line's remaining tokens outside the content, and says how many.
    fn setting(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let word = |index: usize| tokens.get(index).map_or(&b""[..], |token| &reader.text[token.clone()]);
        let (key, value) = (word(0), word(2));
        let is_setting = word(1) == b"="
            && ["width", "depth", "address_radix", "data_radix"].iter().any(|name| is(key, name));
        if is_setting && tokens.len() > 2 {
            let number = parse_digits(value, 10);
            let is_valid = match key.len() {
                5 if is(key, "width") => {
                    number.filter(|width| (1..=WIDEST).contains(width)).map(|width| self.width = Some(width))
                }
                5 => number.map(|depth| self.depth = Some(depth)),
                10 => radix(value).map(|radix| self.data_radix = Some(radix)),
                _ => radix(value).map(|radix| self.address_radix = Some(radix)),
            };
            reader.mark(tokens[0].start..tokens[2].end, Field::Keyword);
            if is_valid.is_none() {
                let message =
                    "WIDTH is 1 to 1024, DEPTH a decimal number, and a radix HEX, UNS, DEC, OCT or BIN.";
                reader.log.push(Diagnostic::error(Code::Syntax, message).at(tokens[2].clone()));
            }
            return 3;
        }
        if is(key, "begin") {
            if std::mem::take(&mut self.ended) {
                reader.after_end(tokens[0].clone());
            }
            if self.width.is_none() {
                reader.log.push(
                    Diagnostic::error(Code::Syntax, "There is no WIDTH before the content.")
                        .at(tokens[0].clone()),
                );
            }
            self.content = Some(words::reads_little_endian(reader, self.word_bytes()));
        } else if word(1) == b":"
            && parse_digits(key, 16).is_some()
            && tokens.last().is_some_and(|last| reader.text[last.start] == b';')
        {
            syntax_error(reader, &tokens[0], "This data is outside CONTENT BEGIN and END.");
            return tokens.len();
        } else if is_setting
            || key.to_ascii_lowercase().ends_with(b"_radix")
            || (word(1) == b"=" && word(3) == b";")
        {
            syntax_error(
                reader,
                &tokens[0],
                "A setting is WIDTH, DEPTH, ADDRESS_RADIX or DATA_RADIX, then = and its value, on one line.",
            );
        } else if key != b";" && !is(key, "content") {
            reader.skip(tokens[0].clone());
            return 1;
        }
        reader.mark(tokens[0].clone(), Field::Keyword);
        1
    }

    fn word_bytes(&self) -> usize {
        self.width.unwrap_or(8).div_ceil(8) as usize
    }

    /// The same, inside the content.
    fn content(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let text = reader.text;
        let first = &text[tokens[0].clone()];
        let close = tokens.iter().position(|token| text[token.start] == b';');
        if is(first, "end") {
            self.drop_unfinished(reader);
            (self.content, self.ended) = (None, true);
            reader.mark(tokens[0].clone(), Field::Keyword);
            return 1;
        }
        if self.statement.is_empty()
            && close.is_none()
            && first != b"["
            && !first[0].is_ascii_digit()
            && words::look(first, 2) == Look::Prose
        {
            tokens.iter().for_each(|token| reader.skip(token.clone()));
            return tokens.len();
        }
        let part = &tokens[..close.unwrap_or(tokens.len())];
        let has_colon = |tokens: &[Span]| tokens.iter().take(8).any(|token| text[token.start] == b':');
        if has_colon(part) && has_colon(&self.statement) {
            self.drop_unfinished(reader);
        }
        self.statement.extend_from_slice(part);
        if close.is_some() {
            let mut statement = std::mem::take(&mut self.statement);
            if let Err((span, message)) = self.assign(reader, &statement) {
                syntax_error(reader, &span, &message);
            }
            statement.clear();
            self.statement = statement;
        }
        close.map_or(tokens.len(), |close| close + 1)
    }

    fn drop_unfinished(&mut self, reader: &mut Reader) {
        if let Some(last) = self.statement.last() {
            syntax_error(reader, last, "There is no semicolon after this data.");
        }
        self.statement.clear();
    }

    /// Loads `A : words` or `[A..B] : words`.
    fn assign(&mut self, reader: &mut Reader, statement: &[Span]) -> Result<(), (Span, String)> {
        let (text, word) = (reader.text, self.word_bytes());
        let has = |token: &Span, mark: u8| text[token.start] == mark;
        let address = |token: &Span| {
            let address = parse_digits(&text[token.clone()], self.address_radix.unwrap_or(16))
                .filter(|&address| address >> 40 == 0);
            address
                .ok_or_else(|| (token.clone(), "This is no address in the file's ADDRESS_RADIX.".to_owned()))
        };
        let (first, last, values) = match statement {
            [] => return Ok(()),
            [first, colon, values @ ..] if has(colon, b':') && !values.is_empty() => {
                (address(first)?, None, values)
            }
            [open, first, dot, second_dot, last, close, colon, values @ ..]
                if has(open, b'[')
                    && has(dot, b'.')
                    && has(second_dot, b'.')
                    && has(close, b']')
                    && has(colon, b':')
                    && !values.is_empty() =>
            {
                (address(first)?, Some(address(last)?), values)
            }
            [first, ..] => {
                return Err((
                    first.clone(),
                    "Data is written as “address : words;” or “[first..last] : words;”.".to_owned(),
                ));
            }
        };
        let place = statement[0].start..statement[statement.len() - values.len() - 1].end;
        let words = last.map_or(Some(values.len() as u64), |last| {
            (last + 1).checked_sub(first).filter(|&words| words >= values.len() as u64)
        });
        let words = words.ok_or_else(|| {
            (place.clone(), "The range is backwards, or has fewer addresses than words.".to_owned())
        })?;
        reader.mark(place.clone(), Field::Address);

        self.data.clear();
        for token in values {
            let at = self.data.len();
            self.data.resize(at + word, 0);
            let width = self.width.unwrap_or(8);
            parse_word(&text[token.clone()], self.data_radix.unwrap_or(16), width, &mut self.data[at..])
                .ok_or_else(|| {
                    let found = printable(&text[token.start..token.end.min(token.start + 40)]);
                    (
                        token.clone(),
                        format!(
                            "“{found}” is no number of {} in the file's DATA_RADIX.",
                            count(width, "bit")
                        ),
                    )
                })?;
            if self.content == Some(false) {
                self.data[at..].reverse();
            }
            reader.mark(token.clone(), Field::Data);
        }
        reader.load_repeated(first * word as u64, &self.data, words * word as u64, &values[0]);
        if let Some(depth) = self.depth.filter(|&depth| first + words > depth) {
            reader.warn(Code::AddressRange, place, &|| {
                format!("This goes past the DEPTH of {}. It is loaded all the same.", count(depth, "word"))
            });
        }
        Ok(())
    }
}

/// Reads a number of `width` bits into `word`, which is zero, low byte first.
fn parse_word(token: &[u8], radix: u32, width: u64, word: &mut [u8]) -> Option<()> {
    let digits = token.strip_prefix(b"-").filter(|digits| radix == 10 && !digits.is_empty());
    for &digit in digits.unwrap_or(token) {
        let carry = word.iter_mut().fold(char::from(digit).to_digit(radix)?, |carry, byte| {
            let product = u32::from(*byte) * radix + carry;
            *byte = product as u8;
            product >> 8
        });
        (carry == 0).then_some(())?;
    }
    let (top, mask) = (word.len() - 1, 0xFF >> (width.next_multiple_of(8) - width));
    (word[top] & !mask == 0).then_some(())?;
    if digits.is_some() && word.iter().any(|&byte| byte != 0) {
        let mut carry = true;
        for byte in word.iter_mut() {
            (*byte, carry) = (!*byte).overflowing_add(carry.into());
        }
        word[top] &= mask;
        (word[top] > mask >> 1).then_some(())?;
    }
    Some(())
}

/// Writes `value` in `radix`, with at least the digits that `bits` need unless it is decimal.
fn put_number(output: &mut Output, mut value: u128, radix: u32, bits: usize) {
    let least = if radix == 10 { 1 } else { bits.div_ceil(radix.ilog2() as usize) };
    let (mut digits, mut at) = ([0; 128], 128);
    while value > 0 || 128 - at < least {
        at -= 1;
        digits[at] = b"0123456789ABCDEF"[(value % u128::from(radix)) as usize];
        value /= u128::from(radix);
    }
    output.bytes(&digits[at..]);
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let form = WordForm::of(job, output);
    let (word, bits) = (form.bytes as u64, form.bytes * 8);
    let depth = job.options.get(&DEPTH).map_or(job.image.extent().end.div_ceil(word), u64::from);
    job.check_reach(&format!("A depth of {}", grouped(depth)), depth * word)?;
    let ranges = job.padded_blocks(word, "to complete the words", output)?;
    let unset = depth - ranges.iter().map(|range| (range.end - range.start) / word).sum::<u64>();
    if unset > 0 {
        output.note(
            Code::Gap,
            format!(
                "The file gives no value for {} of its depth. FPGA tools set those to zero.",
                count(unset, "word")
            ),
        );
    }

    let names =
        [ADDRESS_RADIX, DATA_RADIX].map(|option| job.options.get(&option).word().to_ascii_uppercase());
    let [address_radix, data_radix] = [0, 1].map(|index| radix(names[index].as_bytes()).unwrap_or(16));
    output.line(&format!(
        "DEPTH = {depth};\nWIDTH = {bits};\nADDRESS_RADIX = {};\nDATA_RADIX = {};\nCONTENT BEGIN",
        names[0], names[1]
    ));
    for range in &ranges {
        job.rows(range, 16, &mut |address, row| {
            put_number(output, (address / word).into(), address_radix, 16);
            output.text(" :");
            if data_radix == 16 {
                output.text(" ");
                form.write(output, row, " ");
            }
            for word in row.chunks(form.bytes).filter(|_| data_radix != 16) {
                let value = form
                    .significant(word, &mut [0; 16])
                    .iter()
                    .fold(0, |value, &byte| value << 8 | u128::from(byte));
                let is_negative = names[1] == "DEC" && value >> (bits - 1) == 1;
                output.text(if is_negative { " -" } else { " " });
                put_number(
                    output,
                    if is_negative { value.wrapping_neg() & u128::MAX >> (128 - bits) } else { value },
                    data_radix,
                    bits,
                );
            }
            output.line(";");
        });
    }
    output.line("END;");
    Ok(())
}
