//! The description of a kind of archive.

use std::fmt::Display;
use std::io::Read;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::limits::MAX_BYTES;

pub struct Packing {
    /// Completes "This is".
    pub name: &'static str,
    /// Its files begin with one of these.
    pub signatures: &'static [&'static [u8]],
    pub open: Open,
}

type Open = for<'a> fn(&'a [u8]) -> Result<Box<dyn Archive + 'a>, Obstacle>;

/// Gives the archive `file` with other `contents` for the member at `index`.
/// It is no part of a [`Packing`], so that a module which only reads need not carry the writers.
pub type Repack = fn(file: &[u8], index: usize, contents: &[u8]) -> Result<Vec<u8>, Obstacle>;

pub trait Archive {
    /// Its files, without its folders.
    fn members(&self) -> &[Member];

    /// Gives [`Obstacle::TooLarge`] rather than more than `most` bytes.
    fn unpack(&mut self, index: usize, most: u64) -> Result<Vec<u8>, Obstacle>;
}

pub struct Member {
    /// May be empty.
    pub name: Vec<u8>,
    /// As the archive claims.
    pub size: u64,
}

/// Why an archive or a member is not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Damaged(String),
    Encrypted,
    /// It is compressed in a way that is not read.
    Method(String),
    /// It is this kind of archive itself.
    Nested(&'static str),
    /// It is this kind of firmware, which is not read.
    Foreign(&'static str),
    TooLarge,
}

impl Obstacle {
    pub fn damaged(why: impl Display) -> Self {
        Self::Damaged(why.to_string())
    }

    /// `subject` begins the sentence.
    pub fn refusal(&self, subject: &str) -> Diagnostic {
        const UNPACK: &str = "Unpack it and open the file inside.";
        let (code, predicate) = match self {
            Self::Damaged(why) => (Code::Archive, format!("is damaged or cut short: {why}.")),
            Self::Encrypted => (Code::Archive, "is encrypted. Unpack it with its password first.".to_owned()),
            Self::Method(method) => (
                Code::Archive,
                format!("is compressed by {method}, and only Deflate is read. Unpack it first."),
            ),
            Self::Nested(kind) => {
                (Code::Archive, format!("is {kind}, and an archive in an archive is not opened. {UNPACK}"))
            }
            Self::Foreign(kind) => (Code::UnknownFormat, format!("is {kind}, which Hexdrop does not read.")),
            Self::TooLarge => (Code::Limit, "unpacks to more than the limit of 512 MiB.".to_owned()),
        };
        Diagnostic::error(code, format!("{subject} {predicate}"))
    }
}

impl Packing {
    pub fn begins(&self, file: &[u8]) -> bool {
        self.signatures.iter().any(|signature| file.starts_with(signature))
    }
}

/// Adds all of `source` to `bytes`, unless that makes them more than `most`.
pub fn read_at_most(source: impl Read, most: u64, bytes: &mut Vec<u8>) -> Result<(), Obstacle> {
    let room = most.min(MAX_BYTES).saturating_sub(bytes.len() as u64);
    let mut source = source.take(room);
    source.read_to_end(bytes).map_err(Obstacle::damaged)?;
    // Reading on to the end is also what checks the CRC.
    match source.into_inner().read(&mut [0]).map_err(Obstacle::damaged)? {
        0 => Ok(()),
        _ => Err(Obstacle::TooLarge),
    }
}
