//! Checksums that are under way.

use sha2::Digest;

use crate::byte_order::ByteOrder;
use crate::text::hex;

pub trait Accumulator {
    fn update(&mut self, bytes: &[u8]);

    /// The value of the bytes so far, high byte first. More may follow.
    fn value(&self) -> Vec<u8>;
}

/// Is lent an accumulator, which may itself borrow a table.
pub type Borrower<'a> = &'a mut dyn FnMut(&mut dyn Accumulator);

/// What is made of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    Plain,
    TwosComplement,
    OnesComplement,
}

/// A sum of `size` bytes.
pub struct Sum {
    pub total: u32,
    pub size: usize,
    pub finish: Finish,
    /// With an order it adds words of its own size, which must come whole. Otherwise it adds bytes.
    pub words: Option<ByteOrder>,
}

fn sum_of<const SIZE: usize>(bytes: &[u8], value: impl Fn([u8; SIZE]) -> u32) -> u32 {
    bytes.as_chunks().0.iter().fold(0, |sum, &word| sum.wrapping_add(value(word)))
}

impl Accumulator for Sum {
    fn update(&mut self, bytes: &[u8]) {
        self.total = self.total.wrapping_add(match (self.words, self.size) {
            (None, _) => hex::sum(bytes),
            (Some(ByteOrder::Little), 2) => sum_of(bytes, |word| u16::from_le_bytes(word).into()),
            (Some(ByteOrder::Big), 2) => sum_of(bytes, |word| u16::from_be_bytes(word).into()),
            (Some(ByteOrder::Little), _) => sum_of(bytes, u32::from_le_bytes),
            (Some(ByteOrder::Big), _) => sum_of(bytes, u32::from_be_bytes),
        });
    }

    fn value(&self) -> Vec<u8> {
        let value = match self.finish {
            Finish::Plain => self.total,
            Finish::TwosComplement => self.total.wrapping_neg(),
            Finish::OnesComplement => !self.total,
        };
        value.to_be_bytes()[4 - self.size..].to_vec()
    }
}

pub struct Xor(pub u8);

impl Accumulator for Xor {
    fn update(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |value, byte| value ^ byte);
    }

    fn value(&self) -> Vec<u8> {
        vec![self.0]
    }
}

/// Holds back a part of a word until the rest comes.
pub struct WholeWords<A> {
    inner: A,
    size: usize,
    pending: Vec<u8>,
}

impl<A> WholeWords<A> {
    pub fn new(size: usize, inner: A) -> Self {
        Self { inner, size, pending: Vec::new() }
    }
}

impl<A: Accumulator> Accumulator for WholeWords<A> {
    fn update(&mut self, mut bytes: &[u8]) {
        if !self.pending.is_empty() {
            let (missing, rest) = bytes.split_at(bytes.len().min(self.size - self.pending.len()));
            self.pending.extend_from_slice(missing);
            if self.pending.len() < self.size {
                return;
            }
            self.inner.update(&self.pending);
            bytes = rest;
        }
        let (whole, rest) = bytes.split_at(bytes.len() / self.size * self.size);
        self.inner.update(whole);
        self.pending = rest.to_vec();
    }

    fn value(&self) -> Vec<u8> {
        self.inner.value()
    }
}

/// Passes on each whole 32-bit word with its bytes reversed.
pub struct ReversedWords<'a>(pub &'a mut dyn Accumulator);

impl Accumulator for ReversedWords<'_> {
    fn update(&mut self, bytes: &[u8]) {
        let mut buffer = [[0; 4]; 1024];
        for words in bytes.as_chunks().0.chunks(buffer.len()) {
            for (reversed, &word) in buffer.iter_mut().zip(words) {
                *reversed = u32::from_le_bytes(word).to_be_bytes();
            }
            self.0.update(buffer[..words.len()].as_flattened());
        }
    }

    fn value(&self) -> Vec<u8> {
        self.0.value()
    }
}

pub struct Hash<D>(pub D);

impl<D: Digest + Clone> Accumulator for Hash<D> {
    fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn value(&self) -> Vec<u8> {
        self.0.clone().finalize().to_vec()
    }
}

impl Accumulator for adler2::Adler32 {
    fn update(&mut self, bytes: &[u8]) {
        self.write_slice(bytes);
    }

    fn value(&self) -> Vec<u8> {
        self.checksum().to_be_bytes().to_vec()
    }
}

impl Accumulator for fletcher::Fletcher16 {
    fn update(&mut self, bytes: &[u8]) {
        Self::update(self, bytes);
    }

    fn value(&self) -> Vec<u8> {
        Self::value(self).to_be_bytes().to_vec()
    }
}

/// Fletcher-32 as it is published: over 16-bit words, low byte first. An odd last byte is a word.
#[derive(Default)]
pub struct FletcherOfWords {
    sums: fletcher::Fletcher32,
    odd: Option<u8>,
}

impl Accumulator for FletcherOfWords {
    fn update(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(4096) {
            let joined = [self.odd.as_slice(), piece].concat();
            let (pairs, rest) = joined.as_chunks();
            self.sums.update(&pairs.iter().map(|&pair| u16::from_le_bytes(pair)).collect::<Vec<_>>());
            self.odd = rest.first().copied();
        }
    }

    fn value(&self) -> Vec<u8> {
        let mut sums = self.sums;
        sums.update(self.odd.map(u16::from).as_slice());
        sums.value().to_be_bytes().to_vec()
    }
}

/// Fletcher-32 with each byte for a word, as SRecord has it: a sum of zero is given as FFFF.
#[derive(Default)]
pub struct FletcherOfBytes(fletcher::Fletcher32);

impl Accumulator for FletcherOfBytes {
    fn update(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(4096) {
            self.0.update(&piece.iter().map(|&byte| byte.into()).collect::<Vec<_>>());
        }
    }

    fn value(&self) -> Vec<u8> {
        let sums = [(self.0.value() >> 16) as u16, self.0.value() as u16];
        sums.into_iter().flat_map(|sum| if sum == 0 { u16::MAX } else { sum }.to_be_bytes()).collect()
    }
}
