//! The options that several formats share.

use hexdrop_core::address::{Address, AddressRange};
pub use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::notation::{NONE, Notation};
use hexdrop_core::options::{ChoiceItem, Opt, OptionSpec, OptionValue, ValueKind, choices};

choices! {
    /// How to handle two different values for one address.
    pub enum Conflicts {
        Refuse = "refuse" as "Report an error",
        First = "first" as "Keep the first value",
        Last = "last" as "Keep the last value",
    }
}

choices! {
    /// How to handle damaged records.
    pub enum OnDamage {
        Refuse = "refuse" as "Block export",
        Omit = "omit" as "Leave out",
        Keep = "keep" as "Keep unchecked",
    }
}

choices! {
    /// The line ending of a text output.
    pub enum LineEnd {
        Lf = "lf" as "LF",
        CrLf = "crlf" as "CR LF",
        Cr = "cr" as "CR",
    }
}

choices! {
    /// How to interpret the addresses in a file.
    pub enum AddressMeaning {
        Auto = "auto" as "As the processor's",
        Bytes = "bytes" as "Count bytes",
        Words = "words" as "Count words",
        Physical = "physical" as "Physical (PIC32)",
    }
}

/// A start address, or the choice to have none.
pub struct StartOption(pub Option<Address>);

impl OptionValue for StartOption {
    const KIND: ValueKind = ValueKind::Literal(Notation::AddressOrNone);

    fn parse(text: &str) -> Option<Self> {
        if text == NONE { Some(Self(None)) } else { Address::parse(text).map(Some).map(Self) }
    }

    fn text(&self) -> String {
        self.0.map_or(NONE.to_owned(), |address| address.to_string())
    }
}

choices! {
    /// The base in which a text format writes numbers.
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

/// The maximum number of bits in a word.
pub const MAX_WORD_BITS: u32 = 1024;

const UNITS: ValueKind = ValueKind::count(1, MAX_WORD_BITS / 8);
const WORD_SIZES: ValueKind = ValueKind::count(1, MAX_WORD_BITS);
const POWERS_OF_TWO: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new(Radix::Hex.word(), "Hexadecimal"),
    ChoiceItem::new(Radix::Binary.word(), "Binary"),
]);

// Reading

/// The id of the format to read, in place of detection.
pub const FROM: Opt<Option<String>> = Opt::optional("from", "Input format", "");
pub const CONFLICTS: Opt<Conflicts> =
    Opt::new("conflicts", "Two values for one address", Conflicts::Refuse.word());
pub const DAMAGED: Opt<OnDamage> = Opt::new("damaged", "Damaged records", OnDamage::Refuse.word());

/// Selects one of the images in a file, by name or by number (starting at 1).
pub const PART: Opt<Option<String>> = Opt::optional("part", "Part of the file, by number or name", "");

/// The read options that every format has.
pub const READ_OPTIONS: [OptionSpec; 4] = [FROM.spec, PART.spec, CONFLICTS.spec, DAMAGED.spec];

pub const LOAD_ADDRESS: Opt<Address> = Opt::new("load-address", "Load address", "0").per_file();
pub const INPUT_ADDRESSES: Opt<AddressMeaning> =
    Opt::new("input-addresses", "Addresses", AddressMeaning::Auto.word());
pub const INPUT_UNIT: Opt<u32> =
    Opt::new("input-bytes-per-address", "Bytes per address", "1").restricted_to(UNITS);
pub const INPUT_WORD_BITS: Opt<Option<u32>> =
    Opt::optional("input-word-bits", "Bits per word", "As detected").restricted_to(WORD_SIZES);
pub const INPUT_BYTE_ORDER: Opt<Option<ByteOrder>> =
    Opt::optional("input-byte-order", "Byte order", "Not stated");
pub const INPUT_RADIX: Opt<Option<Radix>> = Opt::optional("input-radix", "Radix", "As detected");

// Writing

pub const LINE_END: Opt<LineEnd> = Opt::new("line-end", "Line end", LineEnd::Lf.word());
pub const FILL: Opt<u8> = Opt::new("fill", "Fill byte", "0xFF");
pub const RANGE: Opt<Option<AddressRange>> =
    Opt::optional("range", "Address range", "All the data").per_file();
pub const START: Opt<Option<StartOption>> =
    Opt::optional("start", "Start address", "As in the file").per_file();
pub const SYMBOLS: Opt<bool> = Opt::new("symbols", "Symbols", "no");
pub const UNIT: Opt<u32> =
    Opt::new("bytes-per-address", "Bytes per address", "1").restricted_to(UNITS).per_file();
pub const WORD_BITS: Opt<u32> =
    Opt::new("word-bits", "Bits per word", "8").restricted_to(WORD_SIZES).per_download();
pub const BYTE_ORDER: Opt<Option<ByteOrder>> =
    Opt::optional("byte-order", "Byte order", "The input's, or big-endian").per_download();
pub const RADIX: Opt<Radix> = Opt::new("radix", "Radix", Radix::Hex.word());
/// The radix option for a format that does not support decimal.
pub const HEX_OR_BINARY: Opt<Radix> = RADIX.restricted_to(POWERS_OF_TWO);
pub const DEPTH: Opt<Option<u32>> = Opt::optional("depth", "Depth in words", "As needed")
    .restricted_to(ValueKind::count(1, u32::MAX))
    .per_file();

/// The maximum number of data bytes on a line. A format declares this option with [`record_bytes`].
pub const RECORD_BYTES: Opt<u32> = Opt::new("record-bytes", "Bytes per record", "16");

/// Declares [`RECORD_BYTES`] for a format whose records hold up to `max` bytes.
pub const fn record_bytes(max: u32, default: &'static str) -> OptionSpec {
    OptionSpec { kind: ValueKind::count(1, max), default, ..RECORD_BYTES.spec }
}
