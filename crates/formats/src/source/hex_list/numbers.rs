//! Reads lists of numbers that have a `0x` or `$` prefix or an `h` suffix, or that are separated by commas.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};

use super::line::{LEXICON, ListLine, binary_digits, classify_token, hex_digits, strip_minus};
use crate::codec::options::{INPUT_RADIX, Radix};
use crate::codec::words::{
    FirstColumnStats, Lexer, NumberToken, TokenClass, WidthStats, WordListLoader, ZeroPadding,
};
use crate::codec::{Evidence, LayoutMarkers, Proportion, Reader};
use crate::source::element::{ElementType, parse_element_type};

/// The minimum number of values needed to recognise a list that has no prefixes or suffixes.
const MIN_BARE_NUMBERS: usize = 4;

/// Statistics about the lines of numbers, used to detect the format and the radix.
#[derive(Default)]
struct NumberStats {
    /// The count of numbers with a hex prefix or suffix.
    marked_hex: usize,
    binary: usize,
    /// The count of bare numbers (without a hex or binary prefix or suffix), excluding `0`.
    bare: usize,
    has_bare_letter: bool,
    has_comma: bool,
    /// Whether a line with commas begins with a word that no comma follows, as in `DB 12, 34`.
    has_mnemonic: bool,
    /// Whether a line sets an assembler's origin.
    has_origin: bool,
    /// The number of cells in the line before the numbers, which may be a table heading.
    heading_cells: usize,
    /// Whether the first line of numbers has `heading_cells` cells.
    has_heading: bool,
    /// The number of lines that consist mostly of numbers.
    lines: usize,
    /// The number of those lines that also contain names.
    lines_with_names: usize,
    widths: WidthStats,
    column: FirstColumnStats,
    matching_length: usize,
    /// The number of characters in all lines, excluding declarations and comments.
    characters: usize,
}

impl NumberStats {
    fn of(text: &[u8]) -> Self {
        let (mut lexer, mut numbers) = (Lexer::new(text, &LEXICON), Self::default());
        while lexer.advance() {
            numbers.add_line(text, &ListLine::parse(text, &lexer.tokens));
        }
        numbers
    }

    fn add_line(&mut self, text: &[u8], line: &ListLine) {
        let (words, commas) = (line.values.iter().map(|token| &text[token.clone()]), line.comma_count(text));
        self.characters += words.clone().map(<[u8]>::len).sum::<usize>();
        self.has_origin |= words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(b".org"));
        let valid: Vec<&[u8]> = words.filter(|word| classify_token(word) == TokenClass::Data).collect();
        if Proportion::of(valid.len(), line.values.len()) < Proportion::Most {
            self.heading_cells = if commas > 0 && valid.is_empty() { commas + 1 } else { 0 };
            return;
        }
        self.has_heading |=
            self.matching_length == 0 && self.heading_cells == valid.len() && commas < valid.len();
        self.lines += 1;
        self.lines_with_names += usize::from(
            commas == 0
                && line.values.iter().any(|token| classify_token(&text[token.clone()]) == TokenClass::Text),
        );
        self.has_comma |= commas > 0;
        self.has_mnemonic |= commas > 0
            && valid[0].iter().all(u8::is_ascii_alphabetic)
            && text.get(line.values[0].end) != Some(&b',');
        valid.iter().for_each(|word| self.add(word));
        self.column.add_line(&valid.iter().map(|word| hex_digits(word).unwrap_or(word)).collect::<Vec<_>>());
    }

    fn add(&mut self, word: &[u8]) {
        self.matching_length += word.len();
        self.widths.add(NumberToken::new(word, 16));
        if hex_digits(word).is_some() {
            self.marked_hex += 1;
        } else if binary_digits(word).is_some() {
            self.binary += 1;
        } else if word != b"0" {
            self.bare += 1;
            self.has_bare_letter |= word.iter().any(u8::is_ascii_alphabetic);
        }
    }

    /// Returns the radix of bare numbers. If other numbers are marked as hex, bare numbers are decimal, as in source
    /// code.
    fn radix_of_bare(&self) -> Radix {
        if self.marked_hex == 0 && self.has_bare_letter { Radix::Hex } else { Radix::Decimal }
    }

    fn are_mostly_marked(&self) -> bool {
        self.marked_hex + self.binary >= self.bare.max(1)
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let numbers = NumberStats::of(text);
    if Proportion::of(numbers.matching_length, numbers.characters) < Proportion::Most
        || !(numbers.are_mostly_marked() || numbers.has_comma)
    {
        return None;
    }
    let is_bare_hex = numbers.radix_of_bare() == Radix::Hex && numbers.widths.widest().is_padded;
    Some(if numbers.column.is_addresses() || numbers.column.is_index() || numbers.has_heading {
        Evidence::resemblance(
            "It looks like a table with an address or an index in each line. A hex list would read that as data.",
        )
    } else if numbers.lines > 1 && Proportion::of(numbers.lines_with_names, numbers.lines) >= Proportion::Most
    {
        Evidence::resemblance(
            "The numbers are next to names, as in a linker map. A hex list would read them as data.",
        )
    } else if numbers.has_mnemonic {
        Evidence::resemblance(
            "Its lines begin with a word such as DB, which a hex list would read as a number.",
        )
    } else if numbers.has_origin {
        Evidence::resemblance("It has an assembler's .org lines, whose addresses a hex list would ignore.")
    } else if numbers.are_mostly_marked() && numbers.marked_hex + numbers.binary > 1 {
        Evidence::layout(LayoutMarkers::Shared, numbers.matching_length)
    } else if is_bare_hex && numbers.bare >= MIN_BARE_NUMBERS {
        Evidence::layout(LayoutMarkers::None, numbers.matching_length)
    } else {
        Evidence::resemblance("The numbers may be a list of bytes or words, or a table of something else.")
    })
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, numbers) = (reader.text, NumberStats::of(reader.text));
    let chosen_radix = reader.options.get(&INPUT_RADIX);
    if chosen_radix.is_none() && !numbers.are_mostly_marked() && numbers.bare > 0 && !numbers.has_bare_letter
    {
        let warning =
            Diagnostic::warning(Code::Assumed, "No digit is above 9, so the numbers are read as decimal.");
        reader.log.push(warning.with_remedy("Read as hex", INPUT_RADIX.set_to(Some(Radix::Hex))));
    }
    let radix = chosen_radix.unwrap_or(numbers.radix_of_bare());
    WordListLoader::read(reader, address, ZeroPadding::Usual, &|reader, list| {
        let mut lexer = Lexer::new(text, &LEXICON);
        while lexer.read_line(reader) {
            let line = ListLine::parse(text, &lexer.tokens);
            read_declaration(reader, list, line.declaration);
            read_values(reader, list, &line.values, radix);
            read_comment(reader, list, &line);
        }
    });
}

fn read_declaration(reader: &mut Reader, list: &mut WordListLoader, name: &[Span]) {
    let Some(span) = name.first().zip(name.last()).map(|(first, last)| first.start..last.end) else { return };
    if list.cursor.in_data {
        reader.report_damage(Code::Syntax, span.clone(), None, &|| {
            "A second list begins here. Keep one, or read the file as a C array, whose arrays are parts."
                .into()
        });
    }
    let mut words = reader.text[span.clone()].split(|&c| !c.is_ascii_alphanumeric() && c != b'_');
    if let Some(ElementType::Bits(bits)) = words
        .find_map(|word| parse_element_type(word).filter(|element| matches!(element, ElementType::Bits(_))))
    {
        list.set_stated_width(bits);
    }
    reader.skip(span);
}

fn read_values(reader: &mut Reader, list: &mut WordListLoader, values: &[Span], radix: Radix) {
    let text = reader.text;
    let data = list.cursor.select_data(reader, values, &classify_token);
    for token in data {
        let word = &text[token.clone()];
        let number = match (hex_digits(word), binary_digits(word).filter(|_| radix != Radix::Hex)) {
            (Some(digits), _) => NumberToken::new(digits, 16),
            (None, Some(digits)) => NumberToken::new(digits, 2),
            (None, None) => NumberToken::new(strip_minus(word), radix.base()),
        };
        list.load(
            reader,
            token,
            if strip_minus(word).len() < word.len() { number.negated() } else { number },
            1,
        );
    }
    let loaded = data.first().zip(data.last()).map_or(0..0, |(first, last)| first.start..last.end);
    let mut unread = values.iter().filter(|token| !loaded.contains(&token.start));
    if let Some(token) = unread.find(|token| hex_digits(&text[(*token).clone()]).is_some()) {
        reader.warn(Code::Doubtful, token.clone(), &|| {
            "This number is surrounded by text, so it is not loaded.".into()
        });
    }
}

fn read_comment(reader: &mut Reader, list: &WordListLoader, line: &ListLine) {
    const DIRECTIVES: [&[u8]; 7] = [b"if", b"ifdef", b"ifndef", b"elif", b"else", b"include", b"embed"];
    let (text, Some((mark, words))) = (reader.text, line.comment.split_first()) else { return };
    let span = mark.start..words.last().unwrap_or(mark).end;
    let numbers =
        words.iter().filter(|token| classify_token(&text[(*token).clone()]) == TokenClass::Data).count();
    let is_directive =
        words.first().is_some_and(|name| name.start == mark.end && DIRECTIVES.contains(&&text[name.clone()]));
    if text[mark.start] == b'#' && is_directive && list.cursor.in_data {
        reader.report_damage(Code::Syntax, span.clone(), None, &|| {
            "This directive is not evaluated. Run the file through the preprocessor first.".into()
        });
    } else if text[mark.start] == b';'
        && !line.values.is_empty()
        && Proportion::of(numbers, words.len()) >= Proportion::Most
    {
        reader.warn(Code::CommentedOut, span.clone(), &|| {
            "These numbers follow a semicolon, so they are not loaded.".into()
        });
    }
    reader.skip(span);
}
