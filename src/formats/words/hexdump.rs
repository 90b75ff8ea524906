//! Dumps as `xxd`, `hexdump -C` and `srec_cat` print them: an offset, bytes in hex, and the same as text.

use crate::base::address::hex_address;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::number::{self, count, parse_digits};
use crate::base::options::{Opt, choices};
use crate::codec::options::{INPUT_BYTE_ORDER, LINE_END};
use crate::codec::words;
use crate::codec::words::{Lexer, Lexicon, Look};
use crate::codec::{Decoder, Encoder, Field, Format, Group, Job, Output, Reader, Source};
use crate::text::hex;

/// The text column can hold any comment mark.
const LEXICON: Lexicon = Lexicon { line_comments: &[], block_comment: None, ..Lexicon::PLAIN };

choices! {
    enum Style {
        Xxd = "xxd" as "xxd",
        Canonical = "canonical" as "hexdump -C",
    }
}

const STYLE: Opt<Style> = Opt::new("style", "Style", Style::Xxd.word());

pub static FORMAT: Format = Format {
    id: "hexdump",
    name: "Hex dump",
    group: Group::Generated,
    extensions: &["dump", "xxd"],
    decoder: Some(Decoder::new(Source::Text { vote, read }, &[INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(&[STYLE.spec, LINE_END.spec], write)),
};

/// What a line of a dump holds.
struct Row {
    offset: u64,
    /// Whether it is `xxd`'s, with a colon after the offset.
    has_colon: bool,
    /// How many tokens after the offset are data.
    groups: usize,
    bytes: Vec<u8>,
    /// Whether the text column, if there is one, shows these bytes.
    agrees: bool,
    is_from_srec_cat: bool,
    /// Each byte's distance from the offset, if the row leaves some places blank.
    places: Vec<u64>,
}

impl Row {
    fn start(&self) -> u64 {
        self.offset.saturating_add(self.places.first().copied().unwrap_or(0))
    }

    fn end(&self) -> u64 {
        self.offset.saturating_add(self.places.last().map_or(self.bytes.len() as u64, |last| last + 1))
    }

    fn load(&self, reader: &mut Reader, span: &Span) {
        if self.places.is_empty() {
            return reader.load(self.offset, &self.bytes, span);
        }
        for (&place, &byte) in self.places.iter().zip(&self.bytes) {
            reader.load(self.offset.saturating_add(place), &[byte], span);
        }
    }
}

fn shown(byte: u8) -> u8 {
    if (b' '..=b'~').contains(&byte) { byte } else { b'.' }
}

/// Whether `tokens` begin with the text column of `bytes`. Blanks do not count, as mail drops them.
/// If it must be `whole`, nothing may follow it.
fn shows(text: &[u8], tokens: &[Span], bytes: &[u8], barred: bool, whole: bool) -> bool {
    let bar = || barred.then_some(b'|');
    let mut expected = bar()
        .into_iter()
        .chain(bytes.iter().map(|&byte| shown(byte)))
        .chain(bar())
        .filter(|&c| c != b' ')
        .peekable();
    for token in tokens {
        if expected.peek().is_none() && !whole {
            break;
        }
        if !text[token.clone()].iter().all(|&c| expected.next() == Some(c)) {
            return false;
        }
    }
    expected.peek().is_none()
}

/// A row as `srec_cat` writes it: single bytes in fixed places, of which some may be blank, then `#`
/// and the text of their low seven bits. `sound` tokens after the offset are hex digits.
fn srec_cat_row(text: &[u8], tokens: &[Span], offset: u64, sound: usize) -> Option<Row> {
    let (data, column) = tokens[1..].split_at(sound);
    if sound == 0 || data.iter().any(|token| token.len() != 2) || text[column.first()?.start] != b'#' {
        return None;
    }
    let bytes: Vec<u8> = data.iter().flat_map(|token| hex::bytes(&text[token.clone()])).collect();
    let shown: Vec<u8> = [b'#'].into_iter().chain(bytes.iter().map(|byte| byte & 0x7F)).collect();
    let indent = |token: &Span| token.start.saturating_sub(tokens[0].end + 1);
    let is_in_columns = data.iter().all(|token| indent(token) % 3 == 0) && indent(&column[0]) % 3 == 1;
    let has_blanks = is_in_columns && indent(&data[sound - 1]) / 3 >= sound;
    let places = data.iter().filter(|_| has_blanks).map(|token| indent(token) as u64 / 3).collect();
    let agrees = shows(text, column, &shown, false, true);
    (agrees || is_in_columns).then_some(Row {
        offset,
        has_colon: true,
        groups: sound,
        bytes,
        agrees,
        is_from_srec_cat: true,
        places,
    })
}

/// Reads a line, whose groups are `reversed` if it is `xxd -e`'s. `Ok(None)` is other text, and `Err` the token that spoils a row.
fn parse(text: &[u8], tokens: &[Span], reversed: bool) -> Result<Option<Row>, Span> {
    let Some((first, rest)) = tokens.split_first() else { return Ok(None) };
    let is_remark = |token: &Span| matches!(text[token.clone()], [b'#' | b';', ..] | [b'/', b'/', ..]);
    let rest = if rest.first().is_some_and(is_remark) { &[] } else { rest };
    let digits = text[first.clone()].strip_suffix(b":");
    let (has_colon, digits) = (digits.is_some(), digits.unwrap_or(&text[first.clone()]));
    let is_group = |token: &Span| {
        hex::run(&text[token.clone()]) == token.len()
            && if has_colon { token.len().is_multiple_of(2) } else { token.len() == 2 }
    };
    let sound = rest.iter().take_while(|token| is_group(token)).count();
    let Some(offset) = parse_digits(digits, 16).filter(|_| {
        if has_colon { digits.len() >= 6 || (digits.len() >= 4 && sound > 0) } else { digits.len() >= 8 }
    }) else {
        let is_row = rest
            .iter()
            .take(8)
            .filter(|token| hex::run(&text[(*token).clone()]) == token.len() && token.len() > 1)
            .count()
            >= 4;
        let is_offset = (7..=17).contains(&digits.len())
            && words::look(digits, 8) != Look::Prose
            && digits.contains(&b'0')
            && (sound > 0 || rest.is_empty());
        let is_joined = hex::run(digits) >= 7 && digits.get(hex::run(digits)) == Some(&b':');
        return if (is_row && !is_remark(first)) || is_offset || is_joined {
            Err(first.clone())
        } else {
            Ok(None)
        };
    };

    let srec_cat = match has_colon.then(|| srec_cat_row(text, tokens, offset, sound)).flatten() {
        Some(row) if row.agrees => return Ok(Some(row)),
        doubtful => doubtful,
    };

    // By the layout, the data ends at a bar or at a wider gap.
    let is_column = |index: usize| match has_colon {
        true => {
            index > 0
                && rest[index].start > rest[index - 1].end + 1
                && !(rest[index].len() == 2 && index == 8 && sound >= 16)
        }
        false => text[rest[index].start] == b'|',
    };
    let laid_out = (0..rest.len()).find(|&index| is_column(index)).unwrap_or(rest.len());
    let row = |groups: usize| {
        let mut bytes = Vec::new();
        for token in &rest[..groups] {
            let at = bytes.len();
            bytes.extend(hex::bytes(&text[token.clone()]));
            if reversed {
                bytes[at..].reverse();
            }
        }
        // What looks like data is only taken for text if that explains the whole line.
        let is_doubtful = groups < sound && (groups != laid_out || bytes.iter().all(|&byte| byte == b' '));
        let agrees = shows(text, &rest[groups..], &bytes, !has_colon, is_doubtful);
        Row { offset, has_colon, groups, bytes, agrees, is_from_srec_cat: false, places: Vec::new() }
    };
    // Where the spacing was changed, the text column tells.
    let tries = [laid_out].into_iter().chain((1..=sound.min(32)).rev());
    if let Some(row) = tries.filter(|&groups| groups <= sound).map(row).find(|row| row.agrees) {
        return Ok(Some(row).filter(|row| row.groups > 0 || rest.is_empty()));
    }
    if srec_cat.is_some() {
        return Ok(srec_cat);
    }
    match rest.get(sound).filter(|_| sound < laid_out) {
        Some(token) if sound == 0 && words::look(&text[token.clone()], 2) == Look::Prose => Ok(None),
        Some(token) => Err(token.clone()),
        None => Ok(Some(Row { agrees: laid_out == rest.len(), ..row(laid_out) })),
    }
}

fn vote(text: &[u8]) -> u32 {
    let (mut lexer, mut rows) = (Lexer::new(&text[..text.len().min(64 << 10)], &LEXICON), 0);
    while lexer.advance() {
        // A lone row of numbers could be anything; a colon or a text column makes it a dump.
        let is_dump = |row: &Row| {
            row.groups > 0
                && lexer.tokens[0].len() > 6
                && (row.has_colon || lexer.tokens.len() > row.groups + 1 || row.groups == 16)
        };
        rows +=
            u32::from(parse(text, &lexer.tokens, false).is_ok_and(|row| row.as_ref().is_some_and(is_dump)));
    }
    rows * 9
}

/// Whether the groups are low byte first. The first row whose text column fits only one order decides.
fn is_reversed(reader: &mut Reader) -> bool {
    let (mut lexer, mut has_words) = (Lexer::new(reader.text, &LEXICON), false);
    while !reader.options.is_given(&INPUT_BYTE_ORDER) && lexer.advance() {
        let width = lexer.tokens.get(1).map_or(0, Span::len);
        let agrees = |reversed| matches!(parse(reader.text, &lexer.tokens, reversed), Ok(Some(row)) if row.groups > 0 && row.agrees);
        match [false, true].map(|reversed| width > 2 && agrees(reversed)) {
            [plain, reversed] if plain != reversed => return reversed,
            // Plain xxd groups two bytes, and -e four.
            [plain, _] => has_words |= plain && width > 4,
        }
    }
    words::reads_little_endian(reader, if has_words { 4 } else { 1 })
}

fn read(reader: &mut Reader) {
    let (text, reversed, mut has_columns) = (reader.text, is_reversed(reader), false);
    let mut lexer = Lexer::new(text, &LEXICON);
    let (mut last, mut star, mut may_end): (Option<Row>, Option<Span>, _) = (None, None, true);
    while lexer.read_line(reader) {
        let tokens = &lexer.tokens;
        if matches!(&tokens[..], [only] if &text[only.clone()] == b"*") && last.is_some() {
            reader.mark(tokens[0].clone(), Field::Keyword);
            star = Some(tokens[0].clone());
            continue;
        }
        let row = match parse(text, tokens, reversed) {
            Ok(Some(row)) if row.groups > 0 || last.is_some() => row,
            Ok(_) => {
                tokens.iter().for_each(|token| reader.skip(token.clone()));
                continue;
            }
            Err(token) => {
                let message = "This is not an offset or bytes in hex, as xxd and hexdump -C write them.";
                reader.damage(Code::Digit, token, None, &|| message.to_owned());
                (last, star) = (None, None);
                continue;
            }
        };
        if let Some(last) = &last {
            bridge(reader, last, &row, star.take(), &tokens[0]);
        }
        reader.mark(tokens[0].clone(), Field::Address);
        if row.groups > 0 {
            let (data, column) = (
                tokens[1].start..tokens[row.groups].end,
                tokens[row.groups].end..tokens[tokens.len() - 1].end,
            );
            reader.mark(data.clone(), Field::Data);
            reader.mark(column.clone(), Field::Symbol);
            row.load(reader, &data);
            if !row.agrees {
                reader.warn(Code::Doubtful, column, &|| {
                    "The text column does not show these bytes. The hex digits count.".into()
                });
            }
        }
        let has_column = tokens.len() > row.groups + 1 || row.bytes.iter().all(|&byte| byte == b' ');
        may_end = row.groups == 0 || (row.has_colon && (has_column || !has_columns));
        has_columns |= tokens.len() > row.groups + 1;
        last = Some(row).filter(|row| row.groups > 0);
    }
    if let Some(star) = star {
        reader.damage(Code::Syntax, star, None, &|| {
            "No offset follows, so nothing says how often the line repeats.".into()
        });
    } else if !may_end {
        reader.missing_end("closing offset, or text column in the last row");
    }
}

/// Accounts for the addresses between two rows: repeats of the first after a star, otherwise none.
fn bridge(reader: &mut Reader, last: &Row, row: &Row, star: Option<Span>, offset: &Span) {
    let end = last.end();
    match (star, row.start().checked_sub(end)) {
        (Some(star), Some(length)) if length % last.bytes.len() as u64 == 0 => {
            reader.load_repeated(end, &last.bytes, length, &star)
        }
        (Some(star), _) => reader.damage(Code::Syntax, star, None, &|| {
            "The next offset is no whole number of repeats away.".into()
        }),
        (None, Some(0)) => {}
        (None, _)
            if !row.is_from_srec_cat
                && parse_digits(number::hex(row.offset, 1).as_bytes(), 10) == Some(end) =>
        {
            reader.damage(Code::Syntax, offset.clone(), None, &|| {
                "The offsets are decimal. Make the dump with offsets in hex.".into()
            });
        }
        (None, gap) => reader.warn(Code::Gap, offset.clone(), &|| match gap {
            Some(gap) => {
                format!("The dump has no line for the {} at {}.", count(gap, "byte"), hex_address(end))
            }
            None => format!("The offset goes back from {}.", hex_address(end)),
        }),
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let is_xxd = job.options.get(&STYLE) == Style::Xxd;
    let lower = |byte: u8| hex::pair(byte).map(|digit| digit | 0x20);
    let mut line = Vec::new();
    for segment in job.image.segments() {
        let (mut previous, mut repeats) = (None, false);
        for (row, address) in segment.bytes.chunks(16).zip(segment.range().step_by(16)) {
            if !is_xxd && previous.replace(row) == Some(row) {
                if !std::mem::replace(&mut repeats, true) {
                    output.line("*");
                }
                continue;
            }
            repeats = false;
            line.clear();
            line.extend((address as u32).to_be_bytes().into_iter().flat_map(lower));
            line.push(if is_xxd { b':' } else { b' ' });
            for index in 0..16 {
                let blanks = if is_xxd { 1 - index % 2 } else { 1 + usize::from(index == 8) };
                line.resize(line.len() + blanks, b' ');
                line.extend(row.get(index).map_or(*b"  ", |&byte| lower(byte)));
            }
            line.extend(if is_xxd { &b"  "[..] } else { b"  |" });
            line.extend(row.iter().map(|&byte| shown(byte)).chain((!is_xxd).then_some(b'|')));
            output.bytes(&line);
            output.end_line();
        }
        if !is_xxd {
            output.line(&number::hex(segment.range().end, 8).to_ascii_lowercase());
        }
    }
    Ok(())
}
