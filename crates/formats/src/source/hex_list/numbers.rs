//! Numbers with `0x` or `$` before them or `h` after them, or with commas between them.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};

use super::line::{LEXICON, Line, binary_digits, hex_digits, look, unsigned};
use crate::codec::options::{INPUT_RADIX, Radix};
use crate::codec::words::{FirstColumn, Lexer, Look, Number, Padding, Widths, WordList};
use crate::codec::{Evidence, Marks, Reader, Share};
use crate::source::element::{Element, element_named};

/// Fewer bare numbers than this are no list.
const FEWEST_BARE: usize = 4;

/// What the lines of numbers have in common.
#[derive(Default)]
struct Numbers {
    marked: usize,
    binary: usize,
    /// Those of neither kind, apart from zeros.
    bare: usize,
    has_bare_letter: bool,
    has_comma: bool,
    /// Whether a line of commas begins with a word that has none, as `DB 12, 34` does.
    has_mnemonic: bool,
    /// Whether a line sets an assembler's origin.
    has_origin: bool,
    /// The cells of the line before the numbers, and whether the first line of numbers has as many.
    heading_cells: usize,
    has_heading: bool,
    /// The lines of numbers, and those of them that also have names.
    lines: usize,
    lines_with_names: usize,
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
            numbers.add_line(text, &Line::of(text, &lexer.tokens));
        }
        numbers
    }

    fn add_line(&mut self, text: &[u8], line: &Line) {
        let (words, commas) = (line.values.iter().map(|token| &text[token.clone()]), line.commas(text));
        self.characters += words.clone().map(<[u8]>::len).sum::<usize>();
        self.has_origin |= words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(b".org"));
        let sound: Vec<&[u8]> = words.filter(|word| look(word) == Look::Data).collect();
        if Share::of(sound.len(), line.values.len()) < Share::Most {
            self.heading_cells = if commas > 0 && sound.is_empty() { commas + 1 } else { 0 };
            return;
        }
        self.has_heading |= self.fitting == 0 && self.heading_cells == sound.len() && commas < sound.len();
        self.lines += 1;
        self.lines_with_names += usize::from(
            commas == 0 && line.values.iter().any(|token| look(&text[token.clone()]) == Look::Prose),
        );
        self.has_comma |= commas > 0;
        self.has_mnemonic |= commas > 0
            && sound[0].iter().all(u8::is_ascii_alphabetic)
            && text.get(line.values[0].end) != Some(&b',');
        sound.iter().for_each(|word| self.add(word));
        self.column.add_line(&sound.iter().map(|word| hex_digits(word).unwrap_or(word)).collect::<Vec<_>>());
    }

    fn add(&mut self, word: &[u8]) {
        self.fitting += word.len();
        self.widths.add(Number::new(word, 16));
        if hex_digits(word).is_some() {
            self.marked += 1;
        } else if binary_digits(word).is_some() {
            self.binary += 1;
        } else if word != b"0" {
            self.bare += 1;
            self.has_bare_letter |= word.iter().any(u8::is_ascii_alphabetic);
        }
    }

    /// Among marked numbers a bare one is decimal, as in source code.
    fn radix_of_bare(&self) -> Radix {
        if self.marked == 0 && self.has_bare_letter { Radix::Hex } else { Radix::Decimal }
    }

    fn are_marked(&self) -> bool {
        self.marked + self.binary >= self.bare.max(1)
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let numbers = Numbers::of(text);
    if Share::of(numbers.fitting, numbers.characters) < Share::Most
        || !(numbers.are_marked() || numbers.has_comma)
    {
        return None;
    }
    let is_bare_hex = numbers.radix_of_bare() == Radix::Hex && numbers.widths.widest().is_padded;
    Some(if numbers.column.is_addresses() || numbers.column.is_index() || numbers.has_heading {
        Evidence::likeness(
            "It looks like a table with an address or an index in each line. A hex list would take that for data.",
        )
    } else if numbers.lines > 1 && Share::of(numbers.lines_with_names, numbers.lines) >= Share::Most {
        Evidence::likeness(
            "They stand beside names, as in a linker's map. A hex list would take them for data.",
        )
    } else if numbers.has_mnemonic {
        Evidence::likeness(
            "Its lines begin with a word such as DB, which a hex list would take for a number.",
        )
    } else if numbers.has_origin {
        Evidence::likeness("It has an assembler's .org lines, whose addresses a hex list would ignore.")
    } else if numbers.are_marked() && numbers.marked + numbers.binary > 1 {
        Evidence::layout(Marks::Shared, numbers.fitting)
    } else if is_bare_hex && numbers.bare >= FEWEST_BARE {
        Evidence::layout(Marks::None, numbers.fitting)
    } else {
        Evidence::likeness("They may be a list of bytes or words, or a table of something else.")
    })
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, numbers) = (reader.text, Numbers::of(reader.text));
    let given = reader.options.get(&INPUT_RADIX);
    if given.is_none() && !numbers.are_marked() && numbers.bare > 0 && !numbers.has_bare_letter {
        let warning =
            Diagnostic::warning(Code::Assumed, "No digit is above 9, so the numbers are read as decimal.");
        reader.log.push(warning.with_remedy("Read as hex", INPUT_RADIX.set_to(Some(Radix::Hex))));
    }
    let radix = given.unwrap_or(numbers.radix_of_bare());
    WordList::read(reader, address, Padding::Usual, &|reader, list| {
        let mut lexer = Lexer::new(text, &LEXICON);
        while lexer.read_line(reader) {
            let line = Line::of(text, &lexer.tokens);
            take_name(reader, list, line.name);
            take_values(reader, list, &line.values, radix);
            take_remark(reader, list, &line);
        }
    });
}

fn take_name(reader: &mut Reader, list: &mut WordList, name: &[Span]) {
    let Some(span) = name.first().zip(name.last()).map(|(first, last)| first.start..last.end) else { return };
    if list.cursor.inside {
        reader.damage(Code::Syntax, span.clone(), None, &|| {
            "A second list begins here. Keep one, or read the file as a C array, whose arrays are parts."
                .into()
        });
    }
    let mut words = reader.text[span.clone()].split(|&c| !c.is_ascii_alphanumeric() && c != b'_');
    if let Some(Element::Bits(bits)) =
        words.find_map(|word| element_named(word).filter(|element| matches!(element, Element::Bits(_))))
    {
        list.state_width(bits);
    }
    reader.skip(span);
}

fn take_values(reader: &mut Reader, list: &mut WordList, values: &[Span], radix: Radix) {
    let text = reader.text;
    let data = list.cursor.select(reader, values, &look);
    for token in data {
        let word = &text[token.clone()];
        let number = match (hex_digits(word), binary_digits(word).filter(|_| radix != Radix::Hex)) {
            (Some(digits), _) => Number::new(digits, 16),
            (None, Some(digits)) => Number::new(digits, 2),
            (None, None) => Number::new(unsigned(word), radix.base()),
        };
        list.load(
            reader,
            token,
            if unsigned(word).len() < word.len() { number.negated() } else { number },
            1,
        );
    }
    let loaded = data.first().zip(data.last()).map_or(0..0, |(first, last)| first.start..last.end);
    let mut unread = values.iter().filter(|token| !loaded.contains(&token.start));
    if let Some(token) = unread.find(|token| hex_digits(&text[(*token).clone()]).is_some()) {
        reader.warn(Code::Doubtful, token.clone(), &|| {
            "This number stands among words, so it is not loaded.".into()
        });
    }
}

fn take_remark(reader: &mut Reader, list: &WordList, line: &Line) {
    const DIRECTIVES: [&[u8]; 7] = [b"if", b"ifdef", b"ifndef", b"elif", b"else", b"include", b"embed"];
    let (text, Some((mark, words))) = (reader.text, line.remark.split_first()) else { return };
    let span = mark.start..words.last().unwrap_or(mark).end;
    let numbers = words.iter().filter(|token| look(&text[(*token).clone()]) == Look::Data).count();
    let is_directive =
        words.first().is_some_and(|name| name.start == mark.end && DIRECTIVES.contains(&&text[name.clone()]));
    if text[mark.start] == b'#' && is_directive && list.cursor.inside {
        reader.damage(Code::Syntax, span.clone(), None, &|| {
            "What this line does to the list is not worked out. Run the file through the preprocessor first.".into()
        });
    } else if text[mark.start] == b';'
        && !line.values.is_empty()
        && Share::of(numbers, words.len()) >= Share::Most
    {
        reader.warn(Code::CommentedOut, span.clone(), &|| {
            "These numbers are behind a semicolon, so they are not loaded.".into()
        });
    }
    reader.skip(span);
}
