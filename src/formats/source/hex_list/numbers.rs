//! Numbers with `0x` or `$` before them or `h` after them, or with commas between them.

use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::codec::options::{INPUT_RADIX, Radix};
use crate::codec::words::{
    FirstColumn, Lexer, Lexicon, Look, Number, Padding, Widths, WordList, look_at_any_width,
};
use crate::codec::{Evidence, Marks, Reader, Share};
use crate::text::margin_of_code;

const LEXICON: Lexicon = Lexicon {
    line_comments: &["//", "#"],
    separators: b",{}[]()",
    punctuation: b";=",
    margin: margin_of_code,
    ..Lexicon::PLAIN
};

/// The digits of a token that is marked as hex.
fn marked_digits(token: &[u8]) -> Option<&[u8]> {
    let digits = match token {
        [b'0', b'x' | b'X', digits @ ..] => return Some(digits).filter(|digits| !digits.is_empty()),
        [b'$', digits @ ..] => digits,
        // Assemblers need the zero to tell a number from a name.
        [b'0', digits @ .., b'h' | b'H'] if digits.len().is_multiple_of(2) && !digits.is_empty() => digits,
        [digits @ .., b'h' | b'H'] if token[0].is_ascii_digit() || digits.len() == 2 => digits,
        _ => return None,
    };
    Some(digits).filter(|digits| !digits.is_empty() && look_at_any_width(digits) == Look::Data)
}

fn look(token: &[u8]) -> Look {
    match marked_digits(token).map(look_at_any_width) {
        Some(Look::Data) => Look::Data,
        Some(_) => Look::Damaged,
        None => {
            look_at_any_width(token.strip_prefix(b"-").filter(|digits| !digits.is_empty()).unwrap_or(token))
        }
    }
}

/// A line's tokens, by what they are for.
struct Line<'a> {
    /// Such as `data =` before a bracket.
    name: &'a [Span],
    values: Vec<Span>,
    /// From a semicolon on, unless it only stands between numbers.
    remark: &'a [Span],
}

impl<'a> Line<'a> {
    fn of(text: &[u8], tokens: &'a [Span]) -> Self {
        let is = |token: &Span, mark: u8| text[token.start] == mark;
        let opens_list = |token: &Span| {
            let rest = text[token.end..].trim_ascii_start();
            is(token, b'=')
                && rest.iter().take(32).take_while(|c| !c.is_ascii_digit()).any(|c| b"{[(".contains(c))
        };
        let (name, rest) = tokens.split_at(tokens.iter().position(opens_list).map_or(0, |equals| equals + 1));
        let is_listed = |token: &Span| is(token, b';') || look(&text[token.clone()]) == Look::Data;
        let semicolon = rest.iter().position(|token| is(token, b';'));
        let remark = semicolon.filter(|&at| at == 0 || !rest[at..].iter().all(is_listed));
        let (values, remark) = rest.split_at(remark.unwrap_or(rest.len()));
        // What stands between `=` and the numbers, such as `bytes`, is part of the name.
        let is_name = |token: &&Span| {
            !name.is_empty()
                && !text[(*token).clone()].iter().any(u8::is_ascii_digit)
                && look(&text[(*token).clone()]) != Look::Data
        };
        let named = name.len() + values.iter().take_while(is_name).count();
        let values = tokens[named..name.len() + values.len()]
            .iter()
            .filter(|token| !is(token, b';'))
            .cloned()
            .collect();
        Self { name: &tokens[..named], values, remark }
    }
}

/// What the lines of nothing but numbers have in common.
#[derive(Default)]
struct Numbers {
    marked: usize,
    bare: usize,
    /// Whether a bare one has a letter or a leading zero, and so is not decimal.
    has_hex_look: bool,
    has_comma: bool,
    widths: Widths,
    column: FirstColumn,
    fitting: usize,
    /// The characters of all lines, names and comments aside.
    characters: usize,
}

impl Numbers {
    fn of(text: &[u8]) -> Self {
        let (mut lexer, mut numbers) = (Lexer::new(text, &LEXICON), Self::default());
        while lexer.advance() {
            let values = Line::of(text, &lexer.tokens).values;
            let words = || values.iter().map(|token| &text[token.clone()]);
            numbers.characters += words().map(<[u8]>::len).sum::<usize>();
            let sound = words().filter(|word| look(word) == Look::Data).count();
            if Share::of(sound, values.len()) < Share::Most {
                continue;
            }
            for word in words().filter(|word| look(word) == Look::Data) {
                if marked_digits(word).is_some() {
                    numbers.marked += 1;
                } else {
                    numbers.bare += 1;
                    numbers.has_hex_look |=
                        matches!(word, [b'0', _, ..]) || word.iter().any(u8::is_ascii_alphabetic);
                }
                numbers.fitting += word.len();
                numbers.widths.add(Number::new(word, 16));
            }
            numbers.has_comma |= values.iter().any(|token| text.get(token.end) == Some(&b','));
            numbers
                .column
                .add_line(&words().map(|word| marked_digits(word).unwrap_or(word)).collect::<Vec<_>>());
        }
        numbers
    }

    /// Among marked numbers a bare one is decimal, as in source code.
    fn radix_of_bare(&self) -> Radix {
        if self.marked == 0 && self.has_hex_look { Radix::Hex } else { Radix::Decimal }
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    /// Fewer bare numbers than this are no list.
    const FEWEST_BARE: usize = 4;
    let numbers = Numbers::of(text);
    let is_marked = numbers.marked > 0 && numbers.marked >= numbers.bare;
    if Share::of(numbers.fitting, numbers.characters) < Share::Most || !(is_marked || numbers.has_comma) {
        return None;
    }
    Some(if numbers.column.is_addresses() {
        Evidence::likeness(
            "The first number of each line looks like an address. A hex list would take it for data.",
        )
    } else if is_marked && numbers.marked > 1 {
        Evidence::layout(Marks::Shared, numbers.fitting)
    } else if numbers.radix_of_bare() == Radix::Hex
        && numbers.bare >= FEWEST_BARE
        && numbers.widths.widest().is_padded
    {
        Evidence::layout(Marks::None, numbers.fitting)
    } else {
        Evidence::likeness("They may be a list of bytes or words, or a table of something else.")
    })
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, numbers) = (reader.text, Numbers::of(reader.text));
    let radix = reader.options.get(&INPUT_RADIX).unwrap_or_else(|| {
        if numbers.marked == 0 && numbers.bare > 0 && !numbers.has_hex_look {
            let warning = Diagnostic::warning(
                Code::Assumed,
                "No digit is above 9, so the numbers are read as decimal.",
            );
            reader.log.push(warning.or("Read as hex", INPUT_RADIX.set_to(Some(Radix::Hex))));
        }
        numbers.radix_of_bare()
    });
    WordList::read(reader, address, Padding::Usual, &|reader, list| {
        let mut lexer = Lexer::new(text, &LEXICON);
        while lexer.read_line(reader) {
            let Line { name, values, remark } = Line::of(text, &lexer.tokens);
            if let Some(first) = name.first().filter(|_| list.cursor.inside) {
                reader.damage(Code::Syntax, first.clone(), None, &|| {
                    "A second list begins here. Keep one, or read the file as a C array, whose arrays are parts.".into()
                });
            }
            name.iter().for_each(|token| reader.skip(token.clone()));
            let data = list.cursor.select(reader, &values, &look);
            for token in data {
                let word = &text[token.clone()];
                let number = marked_digits(word)
                    .map_or(Number::signed(word, radix.base()), |digits| Number::new(digits, 16));
                list.load(reader, token, number, 1);
            }
            let loaded = data.first().zip(data.last()).map_or(0..0, |(first, last)| first.start..last.end);
            let mut unread = values.iter().filter(|token| !loaded.contains(&token.start));
            if let Some(token) = unread.find(|token| marked_digits(&text[(*token).clone()]).is_some()) {
                reader.warn(Code::Doubtful, token.clone(), &|| {
                    "This number stands among words, so it is not loaded.".into()
                });
            }
            remark.iter().for_each(|token| reader.skip(token.clone()));
        }
    });
}
