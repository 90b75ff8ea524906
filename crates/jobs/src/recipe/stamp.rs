//! A checksum in an image.

use hexdrop_core::address::Addresses;

#[derive(Clone)]
pub struct Stamp {
    /// The algorithm's.
    pub label: String,
    /// In hex, high byte first.
    pub value: String,
    pub stored: Addresses,
    pub covered: Vec<Addresses>,
}
