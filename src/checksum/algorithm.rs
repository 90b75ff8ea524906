//! The sums, CRCs and hashes that are computed over an image.

use sha2::{Digest, Sha256};

use super::crc::{self, Feed, NamedCrc};
use crate::base::notation::folded;
use crate::text::hex;

/// What is made of a sum of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    Plain,
    TwosComplement,
    OnesComplement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// The sum of the bytes, in this many bytes.
    Sum(usize, Finish),
    Xor,
    /// The STM32 CRC unit: CRC-32/MPEG-2 over 32-bit words that are stored low byte first.
    Stm32,
    Sha256,
    Crc(NamedCrc),
}

const OWN: [(&str, Algorithm); 12] = [
    ("sum8", Algorithm::Sum(1, Finish::Plain)),
    ("sum16", Algorithm::Sum(2, Finish::Plain)),
    ("sum32", Algorithm::Sum(4, Finish::Plain)),
    ("neg-sum8", Algorithm::Sum(1, Finish::TwosComplement)),
    ("neg-sum16", Algorithm::Sum(2, Finish::TwosComplement)),
    ("neg-sum32", Algorithm::Sum(4, Finish::TwosComplement)),
    ("not-sum8", Algorithm::Sum(1, Finish::OnesComplement)),
    ("not-sum16", Algorithm::Sum(2, Finish::OnesComplement)),
    ("not-sum32", Algorithm::Sum(4, Finish::OnesComplement)),
    ("xor8", Algorithm::Xor),
    ("stm32", Algorithm::Stm32),
    ("sha256", Algorithm::Sha256),
];

impl Algorithm {
    pub fn names() -> Vec<String> {
        crc::ALIASES
            .map(|(alias, _)| alias)
            .into_iter()
            .chain(OWN.map(|(name, _)| name))
            .map(str::to_owned)
            .chain(crc::names())
            .collect()
    }

    pub fn find(name: &str) -> Result<Self, String> {
        let own = OWN.iter().find(|(own, _)| folded(own) == folded(name)).map(|&(_, algorithm)| algorithm);
        own.or(NamedCrc::find(name).map(Self::Crc)).ok_or_else(|| {
            format!("“{name}” is not a checksum. Use crc32, stm32, sum8, sum16, sum32, sha256, or a catalogue name like crc-16/xmodem.")
        })
    }

    /// What it is called in a sentence.
    pub fn label(self) -> String {
        match self {
            Self::Sum(size, Finish::Plain) => format!("{}-bit sum", 8 * size),
            Self::Sum(size, Finish::TwosComplement) => format!("Negated {}-bit sum", 8 * size),
            Self::Sum(size, Finish::OnesComplement) => format!("Inverted {}-bit sum", 8 * size),
            Self::Xor => "XOR".to_owned(),
            Self::Stm32 => "STM32 CRC".to_owned(),
            Self::Sha256 => "SHA-256".to_owned(),
            Self::Crc(crc) => crc.label(),
        }
    }

    /// How many bytes its value has.
    pub fn size(self) -> usize {
        self.compute(&|_| {}).len()
    }

    /// Whether its value is a number of several bytes.
    pub fn needs_byte_order(self) -> bool {
        self != Self::Sha256 && self.size() > 1
    }

    /// Refuses a number of bytes that it cannot take.
    pub fn check_length(self, length: u64) -> Result<(), String> {
        match self == Self::Stm32 && !length.is_multiple_of(4) {
            true => Err("The STM32 CRC takes whole 32-bit words.".to_owned()),
            false => Ok(()),
        }
    }

    /// The value, high byte first.
    pub fn compute(self, feed: Feed) -> Vec<u8> {
        match self {
            Self::Sum(size, finish) => {
                let mut sum = 0u32;
                feed(&mut |bytes| sum = sum.wrapping_add(hex::sum(bytes)));
                let value = match finish {
                    Finish::Plain => sum,
                    Finish::TwosComplement => sum.wrapping_neg(),
                    Finish::OnesComplement => !sum,
                };
                value.to_be_bytes()[4 - size..].to_vec()
            }
            Self::Xor => {
                let mut value = 0;
                feed(&mut |bytes| value = bytes.iter().fold(value, |value, byte| value ^ byte));
                vec![value]
            }
            Self::Stm32 => NamedCrc::find("crc-32/mpeg-2")
                .map_or(Vec::new(), |crc| crc.compute(&|take| reverse_words(feed, take))),
            Self::Sha256 => {
                let mut hash = Sha256::new();
                feed(&mut |bytes| hash.update(bytes));
                hash.finalize().to_vec()
            }
            Self::Crc(crc) => crc.compute(feed),
        }
    }
}

fn reverse_words(feed: Feed, take: &mut dyn FnMut(&[u8])) {
    let mut pending = Vec::new();
    feed(&mut |bytes| {
        for piece in bytes.chunks(4096) {
            pending.extend_from_slice(piece);
            let words = pending.as_chunks_mut::<4>().0;
            words.iter_mut().for_each(|word| *word = u32::from_le_bytes(*word).to_be_bytes());
            let whole = words.len() * 4;
            take(&pending[..whole]);
            pending.drain(..whole);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::hex_bytes;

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
    }

    #[test]
    fn a_name_that_could_mean_many_things_is_refused() {
        assert!(Algorithm::find("crc16").is_err());
    }
}
