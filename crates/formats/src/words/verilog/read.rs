//! Reads the words of a Verilog memory file, and infers their radix and width.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::line_end;

use super::numbers::NumberStats;
use super::token::{classify, is_unknown, is_word, looks_like_address};
use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES, INPUT_RADIX, INPUT_WORD_BITS, Radix};
use crate::codec::words::{
    Lexer, LexerRules, MatchedRow, NumberToken, TokenClass, WordListLoader, ZeroPadding,
};

/// How many bytes of a file are scanned to find the word width, if the words are clearly hex.
const SAMPLE_BYTES: usize = 256 << 10;

/// Tracks whether any `@` address continues the previous block, when addresses count words or count bytes.
#[derive(Default)]
struct BlockTracker {
    /// The latest address, and the number of words read after it.
    latest: Option<(u64, u64)>,
    contiguous_in_bytes: bool,
    contiguous_in_words: bool,
}

impl BlockTracker {
    fn begin(&mut self, address: Option<u64>, word: u64) {
        if let Some((distance, words)) =
            self.latest.and_then(|(last, words)| Some((address?.checked_sub(last)?, words)))
        {
            self.contiguous_in_words |= distance == words;
            self.contiguous_in_bytes |= distance == words * word;
        }
        self.latest = address.map(|address| (address, 0));
    }

    fn add_words(&mut self, added: usize) {
        self.latest.iter_mut().for_each(|(_, words)| *words += added as u64);
    }

    #[inline(always)]
    fn add_row(&mut self, row: &MatchedRow) {
        if row.address.is_some() {
            self.begin(row.address, row.word_bytes() as u64);
        }
        self.add_words(row.word_count());
    }
}

pub fn read(reader: &mut Reader) {
    let (text, stated) = (reader.text, reader.options.get(&INPUT_RADIX));
    let sample = NumberStats::scan(&text[..line_end(text, text.len().min(SAMPLE_BYTES))], stated);
    let numbers = if sample.is_clearly_hex() || text.len() <= SAMPLE_BYTES {
        sample
    } else {
        NumberStats::scan(text, stated)
    };
    let base = stated.unwrap_or_else(|| assume_radix(reader, &numbers)).base();
    let given = reader.options.get(&INPUT_WORD_BITS);
    let mut list = match given {
        Some(bits) => WordListLoader::with_known_width(reader, 0, bits),
        None => WordListLoader::with_inferred_width(reader, 0, &numbers.widths, base, ZeroPadding::Usual),
    };
    let width = given.map_or(numbers.width().digits, |bits| bits.div_ceil(base.ilog2()) as usize);
    let (word, meaning) = (list.word_bytes(), reader.options.get(&INPUT_ADDRESSES));
    let unit = if meaning == AddressMeaning::Bytes { 1 } else { word };

    let (mut lexer, mut blocks) = (Lexer::new(text, &LexerRules::PLAIN), BlockTracker::default());
    while lexer.read_line(reader) {
        let is_all_data = lexer.words().all(|token| is_word(token) || looks_like_address(token));
        let classify_word =
            |token: &[u8]| if is_all_data { TokenClass::Data } else { classify(token, width) };
        for token in list.cursor.select_data(reader, &lexer.tokens, &classify_word) {
            let found = &text[token.clone()];
            if let Some(address) = found.strip_prefix(b"@") {
                let address: Vec<u8> = address.iter().copied().filter(|&c| c != b'_').collect();
                list.cursor.seek(reader, token, &address, unit);
                blocks.begin(parse_digits(&address, 16), word as u64);
                continue;
            }
            blocks.add_words(1);
            if is_unknown(found) {
                list.skip_word(reader, token);
            } else {
                list.load(reader, token, NumberToken::new(found, base), 1);
            }
        }
        let (address, words) = match &lexer.tokens[..] {
            [first, words @ ..] if text[first.start] == b'@' => (Some(first.clone()), words),
            words => (None, words),
        };
        if base == 16
            && let Some(pattern) = list.pattern(&lexer, reader, address, words)
        {
            pattern.read_matching_lines(&mut lexer, |row| {
                let is_loaded = list.load_row(reader, row, unit);
                if is_loaded {
                    blocks.add_row(row);
                }
                is_loaded
            });
        }
    }
    if blocks.contiguous_in_bytes && !blocks.contiguous_in_words && meaning == AddressMeaning::Auto {
        let message = "The addresses are read as counting words, as $readmemh does. \
            But the blocks are contiguous if the addresses count bytes, as in files for Xilinx's UpdateMEM.";
        let warning = Diagnostic::warning(Code::Doubtful, message);
        reader
            .log
            .push(warning.with_remedy("They count bytes", INPUT_ADDRESSES.set_to(AddressMeaning::Bytes)));
    }
}

/// Returns the radix that the digits suggest. Warns if another radix is possible.
fn assume_radix(reader: &mut Reader, numbers: &NumberStats) -> Radix {
    let (radix, message, label, other) = if numbers.is_binary() {
        (
            Radix::Binary,
            "Every digit is 0 or 1, so the words are read as binary, as by $readmemb.",
            "Read as hex",
            Radix::Hex,
        )
    } else if numbers.may_be_binary() || numbers.may_be_sparse_binary() {
        let message =
            "Every digit is 0 or 1. The words are read as hex, which is wrong if the file is for $readmemb.";
        (Radix::Hex, message, "Read as binary", Radix::Binary)
    } else if numbers.may_be_decimal() {
        (Radix::Hex, "No digit is above 9, but the words are read as hex.", "Read as decimal", Radix::Decimal)
    } else {
        return Radix::Hex;
    };
    reader.log.push(
        Diagnostic::warning(Code::Doubtful, message).with_remedy(label, INPUT_RADIX.set_to(Some(other))),
    );
    radix
}
