//! Requests and responses for memory, symbols and strings.

use std::ops::Range;

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::limits::MAX_FETCHED_ROWS;
use hexdrop_jobs::search::{MaskedByte, SearchFrom};

use super::inputs::JobSpec;
use super::responses::Page;

/// The usual number of bytes in a row.
pub const COLUMNS: u64 = 16;

messages! {
    /// A job's image, laid out in rows.
    pub struct Grid {
        pub job: JobSpec,
        pub columns: u64,
        /// The first address of the cursor's row, which is shown even if it has no data.
        pub cursor_row: Option<u64>,
    }

    pub struct GridSizeOf(pub Grid);

    pub struct GridSize {
        pub rows: u32,
        /// The index of the cursor's row.
        pub cursor: Option<u32>,
    }

    pub struct MemoryRows {
        pub grid: Grid,
        pub rows: Range<u32>,
    }

    pub enum MemoryRow {
        Bytes {
            address: Address,
            /// The row's bytes in each image that is shown.
            sides: Vec<Vec<Option<u8>>>,
            /// A bit mask of the columns that the steps changed. Bit 0 is the first column.
            changed: u32,
            /// The names of the first few symbols that begin in the row, separated by commas.
            symbols: String,
        },
        Gap(AddressRange),
    }

    pub struct Seek {
        pub job: JobSpec,
        pub target: SeekTarget,
        /// Selects one of several symbols that have the same name.
        pub from: SearchFrom,
    }

    pub enum SeekTarget {
        /// An address, a range, or a symbol with an optional offset, as the user typed it.
        Place(String),
        /// A symbol with an optional offset. The response is `None` if there is no such symbol.
        Symbol(String),
        /// The first data byte at or after this address.
        Data(u64),
    }

    pub struct Find {
        pub job: JobSpec,
        pub pattern: Vec<MaskedByte>,
        pub from: SearchFrom,
    }

    pub struct Inspect {
        pub job: JobSpec,
        pub address: u64,
        pub is_little_endian: bool,
    }

    pub struct Inspection {
        /// Up to eight bytes from the address, stopping at the next gap.
        pub bytes: Vec<u8>,
        pub section: Option<String>,
        /// The symbol and the offset into it, such as `main+0x1C`.
        pub symbol: Option<String>,
        pub pointer: Option<Pointer>,
    }

    /// The address that the inspected bytes point to. Only given if the image has data there.
    pub struct Pointer {
        pub target: u64,
        pub symbol: Option<String>,
    }

    /// Writes a range as a separate file.
    pub struct Extract {
        pub job: JobSpec,
        pub range: AddressRange,
        pub format: ExtractFormat,
    }

    #[derive(Copy)]
    pub enum ExtractFormat {
        Hex,
        Text,
        CArray,
        Binary,
        /// Addresses are relative to the start of the range. This is the only format that allows gaps.
        IntelHex,
    }

    pub struct Extraction {
        /// The number of non-printable bytes that were replaced with dots in the text.
        pub dots: u64,
    }

    /// A page of a filtered list.
    pub struct FilteredPage<T> {
        pub page: Page<T>,
        /// The number of items that match the filter.
        pub total: u32,
    }

    pub struct SymbolRows {
        pub job: JobSpec,
        pub filter: String,
        pub order: SymbolOrder,
        pub rows: Range<u32>,
    }

    #[derive(Copy, Default)]
    pub enum SymbolOrder {
        #[default]
        Address,
        /// The largest first.
        Size,
        Name,
        /// Only symbols that have data, with the best match for the filter first.
        Suggestion,
    }

    pub struct SymbolRow {
        /// The demangled name.
        pub name: String,
        pub value: Address,
        /// The size in bytes, or 0 if the file does not give one.
        pub size: u64,
        /// The symbol's section, or its module if it is not in a section.
        pub section: String,
        /// The addresses of the symbol's bytes, if the image contains them.
        pub range: Option<AddressRange>,
    }

    pub struct StringRows {
        pub job: JobSpec,
        pub filter: String,
        pub shortest: usize,
        pub rows: Range<u32>,
    }

    pub struct StringRow {
        pub range: AddressRange,
        /// The text, truncated if it is long.
        pub text: String,
    }
}

impl Grid {
    pub fn new(job: JobSpec) -> Self {
        Self { job, columns: COLUMNS, cursor_row: None }
    }
}

impl Inspect {
    pub fn order(&self) -> ByteOrder {
        if self.is_little_endian { ByteOrder::Little } else { ByteOrder::Big }
    }
}

impl<T> FilteredPage<T> {
    /// Returns the requested `rows` of a list that has one row for each of `items`.
    pub fn of<Item>(items: &[Item], rows: &Range<u32>, row: impl FnMut(&Item) -> T) -> Self {
        let shown = items.iter().skip(rows.start as usize).take(rows.len().min(MAX_FETCHED_ROWS));
        Self { page: Page { first: rows.start, rows: shown.map(row).collect() }, total: items.len() as u32 }
    }
}
