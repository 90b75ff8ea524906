//! Selects the parts of a file (windows) that detection examines.

use hexdrop_core::text::{BYTE_ORDER_MARK, Encoding, is_line_end};

/// The size of each window: enough records for a reliable result, but few enough to be fast.
const WINDOW_SIZE: usize = 4 << 10;
/// A file up to this size is examined completely.
const SMALL_FILE_SIZE: usize = 8 * WINDOW_SIZE;
/// The size of each window in the second pass, which runs if the first pass is not decisive.
const LONG_WINDOW_SIZE: usize = 256 << 10;
/// The first line of a window may be incomplete. It is dropped only if it is shorter than this.
const MAX_PARTIAL_LINE_LENGTH: usize = WINDOW_SIZE / 8;
/// The size of the largest code unit of any encoding. Windows begin at multiples of this size.
const MAX_CODE_UNIT_SIZE: usize = 4;
/// The maximum number of NULs that count as a tape leader when binary data follows the records.
const MAX_LEADER_LENGTH: usize = 256;
/// Text has at most one control character in this many.
const CHARACTERS_PER_CONTROL: usize = 200;
/// A text of at least this length may have one corrupted character.
const MIN_GARBLED_TEXT_LENGTH: usize = 16;
/// Text with parity has the top bit set in half of its characters. If fewer than one character in this many has that
/// bit set, those characters are more likely to be accented letters.
const CHARACTERS_PER_ACCENT: usize = 5;

/// Half of all random bytes are invalid as UTF-8. In a text, at most one byte in this many is invalid.
const CHARACTERS_PER_CODE_PAGE_LETTER: usize = 3;

/// The windows of a file that detection examines, in file order.
pub struct SampleWindows<'a> {
    all: Vec<&'a [u8]>,
    /// The possible encodings of the windows, the most likely first.
    encodings: Vec<Encoding>,
    /// Whether the windows cover the whole file.
    pub is_whole: bool,
}

/// The complete lines of a file's windows, decoded with one possible encoding.
pub struct Sample {
    pub encoding: Encoding,
    pub text: Vec<u8>,
    /// The number of characters in `text` that are not whitespace or filler.
    pub significant_characters: usize,
    /// Whether the sample is text, ignoring filler.
    pub is_text: bool,
    /// Whether the encoding is so unlikely that only a valid checksum could confirm it.
    pub is_unlikely_encoding: bool,
}

impl<'a> SampleWindows<'a> {
    fn whole(file: &'a [u8]) -> Self {
        Self { is_whole: true, ..Self::parts(vec![file]) }
    }

    fn parts(all: Vec<&'a [u8]>) -> Self {
        Self { encodings: Encoding::candidates(&all), all, is_whole: false }
    }

    /// Returns windows at the start, middle and end of a file, excluding any tape leader and padding.
    pub fn of(file: &'a [u8]) -> Self {
        if file.len() <= SMALL_FILE_SIZE {
            return Self::whole(file);
        }
        let is_content = |byte: &u8| !matches!(byte & 0x7F, 0 | 0x1A | 0x7F);
        let start = file.iter().position(is_content).unwrap_or(0);
        let end = file.iter().rposition(is_content).unwrap_or(0);
        let last = (end + 2 * MAX_CODE_UNIT_SIZE).saturating_sub(WINDOW_SIZE);
        let window = |at: usize| &file[aligned(at)..file.len().min(aligned(at) + WINDOW_SIZE)];
        Self::parts([start, start.midpoint(end), last].map(window).to_vec())
    }

    /// Returns much larger windows at the start and end of a file.
    pub fn long(file: &'a [u8]) -> Self {
        if file.len() <= 2 * LONG_WINDOW_SIZE {
            return Self::whole(file);
        }
        Self::parts(vec![&file[..LONG_WINDOW_SIZE], &file[aligned(file.len() - LONG_WINDOW_SIZE)..]])
    }

    /// Returns one window with the plain text at the start of a file.
    pub fn text_prefix(file: &'a [u8]) -> Self {
        let is_plain = |c: &&u8| c.is_ascii_graphic() || c.is_ascii_whitespace() || matches!(c, 2 | 3);
        let file = file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file);
        let leader = file.iter().take(MAX_LEADER_LENGTH).take_while(|&&c| c == 0).count();
        let length = file[leader..].iter().take(WINDOW_SIZE).take_while(is_plain).count();
        Self::parts(vec![&file[leader..leader + length]])
    }

    /// Returns the first window and the last window separately.
    pub fn ends(&self) -> [Self; 2] {
        [0, self.all.len() - 1].map(|index| Self::parts(vec![self.all[index]]))
    }

    pub fn first(&self) -> &'a [u8] {
        self.all[0]
    }

    /// Returns the most likely encoding in which the windows are ordinary text, without filler or parity bits.
    pub fn document_encoding(&self) -> Option<Encoding> {
        let is_document =
            |encoding: Encoding| self.all.iter().all(|window| is_text(&encoding.decode(window)));
        self.encodings.iter().copied().find(|&encoding| encoding != Encoding::Parity && is_document(encoding))
    }

    /// Returns one sample for each possible encoding, the most likely first.
    pub fn samples(&self) -> Vec<Sample> {
        self.encodings.iter().map(|&encoding| self.sample(encoding)).collect()
    }

    fn sample(&self, encoding: Encoding) -> Sample {
        let (mut text, mut is_all_text) = (Vec::new(), true);
        for (index, window) in self.all.iter().enumerate() {
            let decoded = encoding.decode(window);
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
        Sample {
            encoding,
            text,
            significant_characters: substance,
            is_text: is_all_text,
            is_unlikely_encoding: is_far_fetched,
        }
    }
}

fn aligned(at: usize) -> usize {
    at - at % MAX_CODE_UNIT_SIZE
}

fn without_first_line(text: &[u8]) -> &[u8] {
    let end = text.iter().take(MAX_PARTIAL_LINE_LENGTH).position(|&c| is_line_end(c));
    &text[end.unwrap_or(0)..]
}

fn without_last_line(text: &[u8]) -> &[u8] {
    let end = text.iter().rposition(|&c| is_line_end(c)).filter(|&end| end > text.len() / 2);
    &text[..end.unwrap_or(text.len())]
}

pub fn without_filler(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|c| !matches!(c, 0 | 2..=4 | 0x11 | 0x13 | 0x1A | 0x7F)).collect()
}

/// Whether `bytes` could be the text of a document.
pub fn is_text(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_suffix(b"\x1A").filter(|rest| !rest.is_empty()).unwrap_or(bytes);
    let controls = bytes.iter().filter(|&&c| c.is_ascii_control() && !matches!(c, 7..=13 | 0x1B)).count();
    let may_be_garbled = bytes.len() >= MIN_GARBLED_TEXT_LENGTH && bytes.is_ascii() && bytes.contains(&b'\n');
    let max_controls = bytes.len() / CHARACTERS_PER_CONTROL + usize::from(may_be_garbled);
    if controls > max_controls || bytes.contains(&0) {
        return false;
    }
    let in_code_page: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let is_readable = |c: &u8| c.is_ascii_graphic() || c.is_ascii_whitespace();
    let has_words = bytes.len() <= 2 || bytes == BYTE_ORDER_MARK || bytes.iter().any(is_readable);
    in_code_page * CHARACTERS_PER_CODE_PAGE_LETTER <= bytes.len() && has_words
}
