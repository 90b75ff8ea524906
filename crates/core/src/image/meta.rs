//! What a load file says besides its data.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::address::{Address, Addresses};
use crate::byte_order::ByteOrder;
use crate::printable::printable;

/// A named address.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symbol {
    pub name: String,
    pub value: Address,
    /// The module or section that it belongs to; may be empty.
    pub module: String,
    #[serde(skip)]
    pub kind: SymbolKind,
    /// In bytes; 0 if the file does not say.
    #[serde(skip)]
    pub size: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SymbolKind {
    /// Its bytes lie at its value.
    #[default]
    Plain,
    /// Its bytes lie this far from its value: a variable runs in RAM but is loaded into flash,
    /// and a Thumb function's value has its lowest bit set.
    Displaced(i64),
    /// The linker gave it as a number, which may be an address or a size.
    Absolute,
    /// An absolute one that was moved as if it were an address.
    MovedAbsolute,
}

impl Symbol {
    /// Longer names are cut, since many symbols can share one long string in a file.
    const LONGEST_NAME: usize = 512;

    /// The name that `text` begins with, which ends at a NUL or at the greatest length.
    pub fn terminated_name(text: &[u8]) -> &[u8] {
        text[..text.len().min(Self::LONGEST_NAME)].split(|&c| c == 0).next().unwrap_or_default()
    }

    pub fn new(name: &[u8], value: Address, module: &[u8]) -> Self {
        let text = |bytes: &[u8], most: usize| printable(&bytes[..bytes.len().min(most)]);
        Self {
            name: text(name, Self::LONGEST_NAME),
            value,
            module: text(module, 64),
            kind: SymbolKind::Plain,
            size: 0,
        }
    }

    /// Where its bytes are in the image.
    pub fn place(&self) -> u64 {
        match self.kind {
            SymbolKind::Displaced(by) => self.value.get().wrapping_add_signed(by),
            _ => self.value.get(),
        }
    }
}

/// A section of a linked program, where it is loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedRange {
    pub name: String,
    pub range: Addresses,
}

/// What a load file says besides its data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Meta {
    pub start: Option<Address>,
    pub header: Option<Vec<u8>>,
    pub symbols: Vec<Symbol>,
    pub sections: Vec<NamedRange>,
    /// An 8086's start address as the file gave it. It only counts while it equals `start`.
    pub far_start: Option<FarAddress>,
    /// The number of the family of chips that the data is for.
    pub family: Option<u32>,
    /// Where the data was to go over USB: an entry for each target that was read.
    pub usb_targets: Vec<UsbTarget>,
    pub processor: Option<Processor>,
    /// The width of the words that the file listed, if it had words.
    pub word_bits: Option<u32>,
    /// The order in which the bytes of those words were put in memory, unless a step has reversed them since.
    pub word_order: Option<ByteOrder>,
    /// The number of words in the memory that the file describes, if it states that.
    pub depth: Option<u64>,
    /// Set if the file states that words have their low byte first.
    pub is_little_endian: bool,
    /// The size of the words whose bytes a step has reversed since.
    pub swapped: Option<u64>,
    pub original: Option<Arc<Original>>,
}

impl Meta {
    /// The size in bytes and the byte order of the input's words, if it had words of more than one byte.
    pub fn words(&self) -> Option<(usize, ByteOrder)> {
        let size = self.word_bits?.div_ceil(8) as usize;
        Some((size, self.word_order?)).filter(|_| size > 1)
    }
}

/// A linked program as it was read, into which changed bytes can be put back.
#[derive(Debug, PartialEq, Eq)]
pub struct Original {
    pub file: Vec<u8>,
    pub sections: Vec<Section>,
    pub start: Option<Address>,
}

/// Addresses that are loaded from one place in an [`Original`].
#[derive(Debug, PartialEq, Eq)]
pub struct Section {
    pub range: Addresses,
    pub offset: usize,
}

/// What a program is for, in ELF's terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Processor {
    pub machine: u16,
    pub flags: u32,
    /// Whether its addresses have 64 bits.
    pub is_wide: bool,
}

/// The numbers by which a USB device is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UsbDevice {
    pub vendor: u16,
    pub product: u16,
    pub version: u16,
}

/// One memory of a USB device, as far as a file states it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UsbTarget {
    pub device: Option<UsbDevice>,
    /// The alternate setting that selects it.
    pub setting: Option<u8>,
    /// May be empty.
    pub name: Vec<u8>,
}

/// A segment and an offset, CS:IP. Many of them name the same byte, but a program depends on which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FarAddress {
    pub segment: u16,
    pub offset: u16,
}

impl FarAddress {
    pub fn linear(self) -> Address {
        Address::from((u32::from(self.segment) << 4) + u32::from(self.offset))
    }
}
