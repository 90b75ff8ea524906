//! The width and byte order of words.

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::codec::job::Job;
use crate::codec::options::{BYTE_ORDER, ByteOrder, INPUT_BYTE_ORDER, WORD_BITS};
use crate::codec::output::Output;
use crate::codec::reader::Reader;

/// Whether words of more than a byte are read low byte first. Says so if that had to be assumed.
pub fn reads_little_endian(reader: &mut Reader, word: usize) -> bool {
    let order = reader.options.get(&INPUT_BYTE_ORDER);
    if word > 1 && order.is_none() {
        let message = "The file does not state its byte order. Each word is read as big-endian.";
        reader.log.push(
            Diagnostic::note(Code::Assumed, message)
                .or("Read as little-endian", INPUT_BYTE_ORDER.set_to(Some(ByteOrder::Little))),
        );
    }
    order == Some(ByteOrder::Little)
}

/// The word size and byte order that an output was asked for.
#[derive(Clone, Copy)]
pub struct WordForm {
    pub bytes: usize,
    is_little_endian: bool,
}

impl WordForm {
    /// Warns if the default order turns the program's words round.
    pub fn of(job: &Job, output: &mut Output) -> Self {
        let bytes = job.options.get(&WORD_BITS) as usize / 8;
        let meta = &job.image.meta;
        let is_low_first = meta.is_little_endian && meta.swapped != Some(bytes as u64);
        if bytes > 1 && is_low_first && !job.options.is_given(&BYTE_ORDER) {
            let message = "The program is little-endian, but its bytes are made into big-endian words. \
                Its processor would find the bytes of each word reversed.";
            let warning = Diagnostic::warning(Code::Doubtful, message);
            output.say(warning.or("Make them little-endian", BYTE_ORDER.set_to(ByteOrder::Little)));
        }
        Self { bytes, is_little_endian: job.options.get(&BYTE_ORDER) == ByteOrder::Little }
    }

    /// The bytes of `word` with the most significant first.
    fn significant<'a>(&self, word: &[u8], buffer: &'a mut [u8; 16]) -> &'a [u8] {
        let ordered = &mut buffer[..word.len()];
        ordered.copy_from_slice(word);
        if self.is_little_endian {
            ordered.reverse();
        }
        ordered
    }

    pub fn value(&self, word: &[u8]) -> u128 {
        self.significant(word, &mut [0; 16]).iter().fold(0, |value, &byte| value << 8 | u128::from(byte))
    }

    /// Writes whole words in hex, with `separator` between them.
    pub fn write(&self, output: &mut Output, row: &[u8], separator: &str) {
        if self.bytes == 1 {
            return output.spaced(row, ["", separator]);
        }
        for (index, word) in row.chunks(self.bytes).enumerate() {
            output.text(if index > 0 { separator } else { "" });
            output.spaced(self.significant(word, &mut [0; 16]), ["", ""]);
        }
    }
}
