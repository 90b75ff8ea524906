//! Sums, CRCs and hashes.

mod algorithm;
mod crc;

pub use self::algorithm::Algorithm;
pub use self::crc::crc32;
