//! The sums, CRCs and hashes that are computed over an image.

use sha2::Digest;

use super::accumulator::{
    Borrower, Finish, FletcherOfBytes, FletcherOfWords, Hash, ReversedWords, Sum, WholeWords, Xor,
};
use super::catalogue;
use super::crc::{Crc, parameter};
use crate::byte_order::ByteOrder;
use crate::notation::folded;

/// Passes the bytes to be summed, in pieces, to the function that it is given.
pub type Feed<'a> = &'a dyn Fn(&mut dyn FnMut(&[u8]));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// The sum of the bytes, in this many bytes.
    Sum(usize, Finish),
    /// The sum of words of this many bytes.
    WordSum(usize, Finish, ByteOrder),
    Xor,
    /// The STM32 CRC unit: CRC-32/MPEG-2 over 32-bit words that are stored low byte first.
    Stm32,
    Adler32,
    Fletcher16,
    Fletcher32,
    Fletcher32OfBytes,
    Md5,
    Sha1,
    Sha256,
    Sha512,
    Crc(Crc),
}

const OWN: [(&str, Algorithm); 25] = [
    ("sum8", Algorithm::Sum(1, Finish::Plain)),
    ("sum16", Algorithm::Sum(2, Finish::Plain)),
    ("sum32", Algorithm::Sum(4, Finish::Plain)),
    ("neg-sum8", Algorithm::Sum(1, Finish::TwosComplement)),
    ("neg-sum16", Algorithm::Sum(2, Finish::TwosComplement)),
    ("neg-sum32", Algorithm::Sum(4, Finish::TwosComplement)),
    ("not-sum8", Algorithm::Sum(1, Finish::OnesComplement)),
    ("not-sum16", Algorithm::Sum(2, Finish::OnesComplement)),
    ("not-sum32", Algorithm::Sum(4, Finish::OnesComplement)),
    ("wordsum16", Algorithm::WordSum(2, Finish::Plain, ByteOrder::Little)),
    ("wordsum32", Algorithm::WordSum(4, Finish::Plain, ByteOrder::Little)),
    ("neg-wordsum16", Algorithm::WordSum(2, Finish::TwosComplement, ByteOrder::Little)),
    ("neg-wordsum32", Algorithm::WordSum(4, Finish::TwosComplement, ByteOrder::Little)),
    ("not-wordsum16", Algorithm::WordSum(2, Finish::OnesComplement, ByteOrder::Little)),
    ("not-wordsum32", Algorithm::WordSum(4, Finish::OnesComplement, ByteOrder::Little)),
    ("xor8", Algorithm::Xor),
    ("stm32", Algorithm::Stm32),
    ("adler32", Algorithm::Adler32),
    ("fletcher16", Algorithm::Fletcher16),
    ("fletcher32", Algorithm::Fletcher32),
    ("fletcher32-bytes", Algorithm::Fletcher32OfBytes),
    ("md5", Algorithm::Md5),
    ("sha1", Algorithm::Sha1),
    ("sha256", Algorithm::Sha256),
    ("sha512", Algorithm::Sha512),
];

impl Algorithm {
    /// Where an algorithm has two, the commoner comes first.
    pub fn names() -> Vec<String> {
        let aliases = catalogue::ALIASES.map(|(alias, _)| alias).into_iter();
        let more_aliases = catalogue::CATALOGUE_ALIASES.iter().map(|&(alias, _)| alias.to_owned());
        aliases
            .chain(OWN.map(|(name, _)| name))
            .map(str::to_owned)
            .chain(catalogue::names())
            .chain(more_aliases)
            .collect()
    }

    /// Reads a name, or a CRC's parameters.
    pub fn find(name: &str) -> Result<Self, String> {
        if let Some(parameters) = name.strip_prefix(parameter::OPENING) {
            return Crc::custom(parameters).map(Self::Crc);
        }
        let own = OWN.iter().find(|(own, _)| folded(own) == folded(name)).map(|&(_, algorithm)| algorithm);
        own.or_else(|| Crc::named(name).map(Self::Crc)).ok_or_else(|| {
            format!("“{name}” is not a checksum. Use crc32, stm32, sum8, sum16, sum32, sha256, or a catalogue name like crc-16/xmodem.")
        })
    }

    /// A word sum reads its words in the order in which it is stored.
    pub fn stored_in(self, order: ByteOrder) -> Self {
        match self {
            Self::WordSum(size, finish, _) => Self::WordSum(size, finish, order),
            other => other,
        }
    }

    pub fn word_order(self) -> Option<ByteOrder> {
        if let Self::WordSum(.., order) = self { Some(order) } else { None }
    }

    /// A word sum in both orders, and any other algorithm as it is.
    pub fn variants(self) -> Vec<Self> {
        let mut variants = ByteOrder::BOTH.map(|order| self.stored_in(order)).to_vec();
        variants.dedup();
        variants
    }

    /// What it is called at the start of a sentence.
    pub fn label(self) -> String {
        let finished = |finish: Finish| match finish {
            Finish::Plain => "",
            Finish::TwosComplement => "Negated ",
            Finish::OnesComplement => "Inverted ",
        };
        match self {
            Self::Sum(size, finish) => format!("{}{}-bit sum", finished(finish), 8 * size),
            Self::WordSum(size, finish, _) => format!("{}{}-bit word sum", finished(finish), 8 * size),
            Self::Xor => "XOR".to_owned(),
            Self::Stm32 => "STM32 CRC".to_owned(),
            Self::Adler32 => "Adler-32".to_owned(),
            Self::Fletcher16 => "Fletcher-16".to_owned(),
            Self::Fletcher32 => "Fletcher-32".to_owned(),
            Self::Fletcher32OfBytes => "Fletcher-32 of bytes".to_owned(),
            Self::Md5 => "MD5".to_owned(),
            Self::Sha1 => "SHA-1".to_owned(),
            Self::Sha256 => "SHA-256".to_owned(),
            Self::Sha512 => "SHA-512".to_owned(),
            Self::Crc(crc) => crc.label(),
        }
    }

    /// How many bits its value has.
    pub fn width(self) -> u32 {
        match self {
            Self::Sum(size, _) | Self::WordSum(size, ..) => 8 * size as u32,
            Self::Xor => 8,
            Self::Fletcher16 => 16,
            Self::Stm32 | Self::Adler32 | Self::Fletcher32 | Self::Fletcher32OfBytes => 32,
            Self::Md5 => 128,
            Self::Sha1 => 160,
            Self::Sha256 => 256,
            Self::Sha512 => 512,
            Self::Crc(crc) => crc.width(),
        }
    }

    /// How many bytes its value takes.
    pub fn size(self) -> usize {
        self.width().div_ceil(8) as usize
    }

    /// Whether its value is a row of bytes rather than a number.
    pub fn is_hash(self) -> bool {
        matches!(self, Self::Md5 | Self::Sha1 | Self::Sha256 | Self::Sha512)
    }

    /// In how many bits the values for `length` bytes can differ. A sum of few bytes never reaches its upper bits.
    pub fn telling_bits(self, length: u64) -> u32 {
        match self {
            Self::Sum(..) => self.width().min((length * u64::from(u8::MAX)).max(1).ilog2()),
            _ => self.width(),
        }
    }

    pub fn needs_byte_order(self) -> bool {
        !self.is_hash() && self.size() > 1
    }

    /// Refuses a number of bytes that it cannot take.
    pub fn check_length(self, length: u64) -> Result<(), String> {
        let subject = match self {
            Self::Stm32 => "The STM32 CRC",
            Self::WordSum(..) => "A word sum",
            _ => return Ok(()),
        };
        match length.is_multiple_of(self.size() as u64) {
            true => Ok(()),
            false => Err(format!("{subject} takes whole {}-bit words.", self.width())),
        }
    }

    /// Lends out a fresh accumulator.
    pub fn lend(self, borrower: Borrower) {
        match self {
            Self::Sum(size, finish) => borrower(&mut Sum { total: 0, size, finish, words: None }),
            Self::WordSum(size, finish, order) => {
                borrower(&mut WholeWords::new(size, Sum { total: 0, size, finish, words: Some(order) }));
            }
            Self::Xor => borrower(&mut Xor(0)),
            Self::Stm32 => Crc::named("crc-32/mpeg-2")
                .expect("the catalogue has it")
                .lend(&mut |crc| borrower(&mut WholeWords::new(4, ReversedWords(crc)))),
            Self::Adler32 => borrower(&mut adler2::Adler32::new()),
            Self::Fletcher16 => borrower(&mut fletcher::Fletcher16::new()),
            Self::Fletcher32 => borrower(&mut FletcherOfWords::default()),
            Self::Fletcher32OfBytes => borrower(&mut FletcherOfBytes::default()),
            Self::Md5 => borrower(&mut Hash(md5::Md5::new())),
            Self::Sha1 => borrower(&mut Hash(sha1::Sha1::new())),
            Self::Sha256 => borrower(&mut Hash(sha2::Sha256::new())),
            Self::Sha512 => borrower(&mut Hash(sha2::Sha512::new())),
            Self::Crc(crc) => crc.lend(borrower),
        }
    }

    /// The value, high byte first.
    pub fn compute(self, feed: Feed) -> Vec<u8> {
        let mut value = Vec::new();
        self.lend(&mut |accumulator| {
            feed(&mut |bytes| accumulator.update(bytes));
            value = accumulator.value();
        });
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::hex_bytes;

    fn of(name: &str, bytes: &[u8]) -> String {
        hex_bytes(&Algorithm::find(name).unwrap().compute(&|take| bytes.chunks(3).for_each(take)))
    }

    #[test]
    fn published_values_come_out() {
        assert_eq!(of("crc32", b"123456789"), "CBF43926");
        assert_eq!(of("CRC-16/XMODEM", b"123456789"), "31C3");
        assert_eq!(of("crc-16/ccitt-false", b"123456789"), "29B1");
        assert_eq!(of("stm32", &0x1234_5678u32.to_le_bytes()), "DF8A8A2B");
        assert_eq!(of("sha256", b"abc"), "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD");
        assert_eq!(of("sum16", b"123456789"), "01DD");
        assert_eq!(of("xor8", b"123456789"), "31");
        assert_eq!(of("adler32", b"Wikipedia"), "11E60398");
        assert_eq!([of("fletcher16", b"abcde"), of("fletcher16", b"abcdefgh")], ["C8F0", "0627"]);
        assert_eq!([of("fletcher32", b"abcde"), of("fletcher32", b"abcdefgh")], ["F04FC729", "EBE19591"]);
        assert_eq!(of("md5", b"abc"), "900150983CD24FB0D6963F7D28E17F72");
        assert_eq!(of("sha1", b"abc"), "A9993E364706816ABA3E25717850C26C9CD0D89D");
    }

    #[test]
    fn a_value_has_its_size_however_the_bytes_are_cut_up() {
        let bytes: Vec<u8> = (0..9000u32).map(|index| (index * index / 5) as u8).collect();
        for algorithm in OWN.into_iter().flat_map(|(_, algorithm)| algorithm.variants()) {
            let whole = algorithm.compute(&|take| take(&bytes));
            assert_eq!(whole.len(), algorithm.size(), "{algorithm:?}");
            for piece in [1, 3, 4097] {
                assert_eq!(
                    algorithm.compute(&|take| bytes.chunks(piece).for_each(take)),
                    whole,
                    "{algorithm:?}"
                );
            }
        }
    }

    #[test]
    fn a_name_that_could_mean_many_things_is_refused() {
        assert!(Algorithm::find("crc16").is_err());
    }
}
