//! The options that several formats share.

use hexdrop_core::address::{Address, Addresses};
pub use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::notation::{NONE, Notation};
use hexdrop_core::options::{Alternative, Kind, Opt, Spec, Value, choices};

choices! {
    /// What becomes of two values for one address.
    pub enum Conflicts {
        Refuse = "refuse" as "Are an error",
        First = "first" as "The first wins",
        Last = "last" as "The last wins",
    }
}

choices! {
    /// What becomes of damaged records.
    pub enum OnDamage {
        Refuse = "refuse" as "Block export",
        Omit = "omit" as "Are left out",
        Keep = "keep" as "Are taken as they stand",
    }
}

choices! {
    pub enum LineEnd {
        Lf = "lf" as "LF",
        CrLf = "crlf" as "CR LF",
        Cr = "cr" as "CR",
    }
}

choices! {
    /// What the addresses in a file count.
    pub enum AddressMeaning {
        Auto = "auto" as "As the processor's",
        Bytes = "bytes" as "Count bytes",
        Words = "words" as "Count words",
        Physical = "physical" as "Physical (PIC32)",
    }
}

/// A start address, or the choice to have none.
pub struct Start(pub Option<Address>);

impl Value for Start {
    const KIND: Kind = Kind::Written(Notation::AddressOrNone);

    fn parse(text: &str) -> Option<Self> {
        if text == NONE { Some(Self(None)) } else { Address::parse(text).map(Some).map(Self) }
    }

    fn text(&self) -> String {
        self.0.map_or(NONE.to_owned(), |address| address.to_string())
    }
}

choices! {
    pub enum Radix {
        Hex = "hex" as "Hexadecimal",
        Binary = "bin" as "Binary",
        Decimal = "dec" as "Decimal",
    }
}

impl Radix {
    pub fn base(self) -> u32 {
        match self {
            Self::Hex => 16,
            Self::Binary => 2,
            Self::Decimal => 10,
        }
    }
}

/// The most bits in a word.
pub const WIDEST_WORD: u32 = 1024;

const UNITS: Kind = Kind::count(1, WIDEST_WORD / 8);
const WORD_SIZES: Kind = Kind::count(1, WIDEST_WORD);
const POWERS_OF_TWO: Kind = Kind::Choice(&[
    Alternative::new(Radix::Hex.word(), "Hexadecimal"),
    Alternative::new(Radix::Binary.word(), "Binary"),
]);

// Reading

/// The id of the format to read, in place of detection.
pub const FROM: Opt<Option<String>> = Opt::optional("from", "Input format", "");
pub const CONFLICTS: Opt<Conflicts> =
    Opt::new("conflicts", "Two values for one address", Conflicts::Refuse.word());
pub const DAMAGED: Opt<OnDamage> = Opt::new("damaged", "Damaged records", OnDamage::Refuse.word());

/// One of the images in a file, by its number from 1 or its name.
pub const PART: Opt<Option<String>> = Opt::optional("part", "Part of the file, by number or name", "");

/// Those that every format has.
pub const READ_OPTIONS: [Spec; 4] = [FROM.spec, PART.spec, CONFLICTS.spec, DAMAGED.spec];

pub const LOAD_ADDRESS: Opt<Address> = Opt::new("load-address", "Load address", "0").per_file();
pub const INPUT_ADDRESSES: Opt<AddressMeaning> =
    Opt::new("input-addresses", "Addresses", AddressMeaning::Auto.word());
pub const INPUT_UNIT: Opt<u32> =
    Opt::new("input-bytes-per-address", "Bytes per address", "1").narrowed(UNITS);
pub const INPUT_WORD_BITS: Opt<Option<u32>> =
    Opt::optional("input-word-bits", "Bits per word", "As detected").narrowed(WORD_SIZES);
pub const INPUT_BYTE_ORDER: Opt<Option<ByteOrder>> =
    Opt::optional("input-byte-order", "Byte order", "Not stated");
pub const INPUT_RADIX: Opt<Option<Radix>> = Opt::optional("input-radix", "Radix", "As detected");

// Writing

pub const LINE_END: Opt<LineEnd> = Opt::new("line-end", "Line end", LineEnd::Lf.word());
pub const FILL: Opt<u8> = Opt::new("fill", "Fill byte", "0xFF");
pub const RANGE: Opt<Option<Addresses>> = Opt::optional("range", "Address range", "All the data").per_file();
pub const START: Opt<Option<Start>> = Opt::optional("start", "Start address", "As in the file").per_file();
pub const SYMBOLS: Opt<bool> = Opt::new("symbols", "Symbols", "no");
pub const UNIT: Opt<u32> = Opt::new("bytes-per-address", "Bytes per address", "1").narrowed(UNITS).per_file();
pub const WORD_BITS: Opt<u32> =
    Opt::new("word-bits", "Bits per word", "8").narrowed(WORD_SIZES).per_download();
pub const BYTE_ORDER: Opt<Option<ByteOrder>> =
    Opt::optional("byte-order", "Byte order", "The input's, or big-endian").per_download();
pub const RADIX: Opt<Radix> = Opt::new("radix", "Radix", Radix::Hex.word());
/// The same for a format that has no decimal.
pub const HEX_OR_BINARY: Opt<Radix> = RADIX.narrowed(POWERS_OF_TWO);
pub const DEPTH: Opt<Option<u32>> =
    Opt::optional("depth", "Depth in words", "As needed").narrowed(Kind::count(1, u32::MAX)).per_file();

/// The most data bytes on a line. A format declares it with [`record_bytes`].
pub const RECORD_BYTES: Opt<u32> = Opt::new("record-bytes", "Bytes per record", "16");

pub const fn record_bytes(most: u32, default: &'static str) -> Spec {
    Spec { kind: Kind::count(1, most), default, ..RECORD_BYTES.spec }
}
