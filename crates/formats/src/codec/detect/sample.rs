//! The stretches of a file that detection looks at.

use hexdrop_core::text::{BYTE_ORDER_MARK, Encoding, is_line_end};

/// The size of each stretch: enough records to be sure, and few enough to cost nothing.
const STRETCH: usize = 4 << 10;
/// A file up to this size is looked at whole.
const SMALL_FILE: usize = 8 * STRETCH;
/// The size of each stretch at the second look, if the first decides nothing.
const LONG_STRETCH: usize = 256 << 10;
/// A stretch's first line is only dropped as partial if it is shorter than this.
const LONGEST_PARTIAL_LINE: usize = STRETCH / 8;
/// Stretches begin at multiples of the widest encoding's unit.
const WIDEST_UNIT: usize = 4;
/// The most NULs that are taken for a tape's leader when binary data follows the records.
const LONGEST_LEADER: usize = 256;
/// Text has at most one control character in this many.
const CHARACTERS_PER_CONTROL: usize = 200;
/// From this length on, a text may have one garbled character.
const SHORTEST_GARBLED_TEXT: usize = 16;
/// Half of all characters have a parity bit. Fewer than one in this many are accented letters.
const CHARACTERS_PER_ACCENT: usize = 5;

/// Half of all random bytes are not UTF-8. In a text, at most one in this many is.
const CHARACTERS_PER_CODE_PAGE_LETTER: usize = 3;

/// Stretches of a file, in order.
pub struct Stretches<'a> {
    all: Vec<&'a [u8]>,
    /// Those that they could have, the likeliest first.
    encodings: Vec<Encoding>,
    /// Whether they are the whole file.
    pub is_whole: bool,
}

/// The whole lines of some stretches, in one of the encodings that they could have.
pub struct Sample {
    pub encoding: Encoding,
    pub text: Vec<u8>,
    /// How many of its characters are not blank or filler.
    pub substance: usize,
    /// Whether it is text, apart from filler.
    pub is_text: bool,
    /// Whether nothing but a checksum could show that the encoding is right.
    pub is_far_fetched: bool,
}

impl<'a> Stretches<'a> {
    fn whole(file: &'a [u8]) -> Self {
        Self { is_whole: true, ..Self::parts(vec![file]) }
    }

    fn parts(all: Vec<&'a [u8]>) -> Self {
        Self { encodings: Encoding::candidates(&all), all, is_whole: false }
    }

    /// The start, the middle and the end of a file, less any tape leader and padding.
    pub fn of(file: &'a [u8]) -> Self {
        if file.len() <= SMALL_FILE {
            return Self::whole(file);
        }
        let matters = |byte: &u8| !matches!(byte & 0x7F, 0 | 0x1A | 0x7F);
        let start = file.iter().position(matters).unwrap_or(0);
        let end = file.iter().rposition(matters).unwrap_or(0);
        let last = (end + 2 * WIDEST_UNIT).saturating_sub(STRETCH);
        let stretch = |at: usize| &file[aligned(at)..file.len().min(aligned(at) + STRETCH)];
        Self::parts([start, start.midpoint(end), last].map(stretch).to_vec())
    }

    /// Much more of the start and the end.
    pub fn long(file: &'a [u8]) -> Self {
        if file.len() <= 2 * LONG_STRETCH {
            return Self::whole(file);
        }
        Self::parts(vec![&file[..LONG_STRETCH], &file[aligned(file.len() - LONG_STRETCH)..]])
    }

    /// The plain text with which a file begins.
    pub fn opening(file: &'a [u8]) -> Self {
        let is_plain = |c: &&u8| c.is_ascii_graphic() || c.is_ascii_whitespace() || matches!(c, 2 | 3);
        let file = file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file);
        let leader = file.iter().take(LONGEST_LEADER).take_while(|&&c| c == 0).count();
        let length = file[leader..].iter().take(STRETCH).take_while(is_plain).count();
        Self::parts(vec![&file[leader..leader + length]])
    }

    /// The first and the last, each by itself.
    pub fn ends(&self) -> [Self; 2] {
        [0, self.all.len() - 1].map(|index| Self::parts(vec![self.all[index]]))
    }

    pub fn first(&self) -> &'a [u8] {
        self.all[0]
    }

    /// The likeliest encoding in which they are a document, with no filler and no parity bits.
    pub fn document_encoding(&self) -> Option<Encoding> {
        let is_document =
            |encoding: Encoding| self.all.iter().all(|stretch| is_text(&encoding.decode(stretch)));
        self.encodings.iter().copied().find(|&encoding| encoding != Encoding::Parity && is_document(encoding))
    }

    /// One for each encoding, the likeliest first.
    pub fn samples(&self) -> Vec<Sample> {
        self.encodings.iter().map(|&encoding| self.sample(encoding)).collect()
    }

    fn sample(&self, encoding: Encoding) -> Sample {
        let (mut text, mut is_all_text) = (Vec::new(), true);
        for (index, stretch) in self.all.iter().enumerate() {
            let decoded = encoding.decode(stretch);
            let mut lines = &decoded[..];
            if index + 1 < self.all.len() {
                lines = without_last_line(lines);
            }
            if index > 0 {
                lines = without_first_line(lines);
                text.push(b'\n');
            }
            is_all_text &= is_text(&without_filler(lines));
            text.extend_from_slice(lines);
        }
        let substance = text.iter().filter(|&&c| c > b' ' && c & 0x7F != 0x7F).count();
        let high_bytes = || self.all.iter().copied().flatten().filter(|c| !c.is_ascii()).count();
        let is_far_fetched = encoding == Encoding::Parity && high_bytes() * CHARACTERS_PER_ACCENT < substance;
        Sample { encoding, text, substance, is_text: is_all_text, is_far_fetched }
    }
}

fn aligned(at: usize) -> usize {
    at - at % WIDEST_UNIT
}

fn without_first_line(text: &[u8]) -> &[u8] {
    let end = text.iter().take(LONGEST_PARTIAL_LINE).position(|&c| is_line_end(c));
    &text[end.unwrap_or(0)..]
}

fn without_last_line(text: &[u8]) -> &[u8] {
    let end = text.iter().rposition(|&c| is_line_end(c)).filter(|&end| end > text.len() / 2);
    &text[..end.unwrap_or(text.len())]
}

pub fn without_filler(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|c| !matches!(c, 0 | 2..=4 | 0x11 | 0x13 | 0x1A | 0x7F)).collect()
}

/// Whether these could be the characters of a document.
pub fn is_text(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_suffix(b"\x1A").filter(|rest| !rest.is_empty()).unwrap_or(bytes);
    let controls = bytes.iter().filter(|&&c| c.is_ascii_control() && !matches!(c, 7..=13 | 0x1B)).count();
    let may_be_garbled = bytes.len() >= SHORTEST_GARBLED_TEXT && bytes.is_ascii() && bytes.contains(&b'\n');
    let most_controls = bytes.len() / CHARACTERS_PER_CONTROL + usize::from(may_be_garbled);
    if controls > most_controls || bytes.contains(&0) {
        return false;
    }
    let in_code_page: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let is_readable = |c: &u8| c.is_ascii_graphic() || c.is_ascii_whitespace();
    let has_words = bytes.len() <= 2 || bytes == BYTE_ORDER_MARK || bytes.iter().any(is_readable);
    in_code_page * CHARACTERS_PER_CODE_PAGE_LETTER <= bytes.len() && has_words
}
