//! The meaning of a record, independent of how a format writes it.

use hexdrop_core::address::AddressRange;
use hexdrop_core::code::Code;
use hexdrop_core::image::{FarAddress, Symbol};

use super::addresses::BaseKind;
use super::record_count::RecordCount;
use crate::codec::digits::Digits;
use crate::codec::listing::FieldKind;

/// The meaning of a record, or of one field of a record that has several.
///
/// A statement does not contain the field's bytes. The parser passes them to the loader with the statement, so they
/// are only decoded if they are loaded.
pub enum Statement {
    /// The field's bytes are data. Without an `address`, they go where the previous statement left off.
    Data {
        address: Option<u64>,
    },
    /// This number of zero bytes, where the previous statement left off.
    Zeros(u64),
    /// The address of the next data.
    Address(u64),
    /// A base address, which is added to the addresses of the following data.
    Base {
        address: u32,
        kind: BaseKind,
    },
    /// The following records belong to the part with this id, or to no part.
    Part(Option<u32>),

    /// The program's start address.
    Start(u64),
    FarStart(FarAddress),
    /// The current address is the start address, if it was given after the last data.
    Run,
    /// The field's bytes are the file's header.
    Header,
    /// The field's bytes are the name of a symbol at the current address.
    Symbol,
    Symbols(Vec<Symbol>),
    /// The bounds of a section.
    Section {
        name: String,
        range: AddressRange,
        may_be_symbol: bool,
    },

    /// The number of data records so far.
    Count(RecordCount),
    /// The size of the file's data is `units` (modulo 65,536) units of `unit` bytes.
    Size {
        units: u64,
        unit: u64,
    },
    /// The address range that contains all the data.
    Bounds(AddressRange),
    /// The stated sum of the data since the sum was last cleared, and the digits that it is written in.
    Sum(u64, &'static Digits),
    ClearSum,

    /// The start of the file.
    Begin,
    /// This record continues on the next line.
    Continued,
    /// A record without data, which ends the file if nothing follows it.
    Empty,
    /// An end record, which may also have the start address or the number of data records.
    End {
        start: Option<u64>,
        count: Option<RecordCount>,
    },

    Padding,
    /// The field's bytes are not for memory, and are not loaded.
    Attachment,
    /// The field's bytes are a piece of the file's signature, and are not loaded.
    Signature,
    Warning(&'static str),
    /// The checksum is valid, but the format does not allow the value in this field.
    Invalid(FieldKind, Code, String),
}

impl Statement {
    /// An end record that states nothing else.
    pub const END: Self = Self::End { start: None, count: None };

    pub fn data_at(address: u64) -> Self {
        Self::Data { address: Some(address) }
    }

    /// Creates an end record for a format in which the value `none` means that there is no start address.
    pub fn end_with_start(start: u64, none: u64) -> Self {
        Self::End { start: (start != none).then_some(start), count: None }
    }
}
