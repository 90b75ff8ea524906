//! The questions about memory, its symbols and its strings, and their answers.

use std::ops::Range;

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::limits::MAX_FETCHED_ROWS;
use hexdrop_jobs::search::{MaskedByte, SearchFrom};

use super::answers::Page;
use super::inputs::Work;

/// The bytes in a row, unless the user chooses twice as many.
pub const COLUMNS: u64 = 16;

messages! {
    /// An image in rows.
    pub struct Grid {
        pub work: Work,
        pub columns: u64,
        /// The first address of a row that is there even if it has no data.
        pub cursor_row: Option<u64>,
    }

    pub struct ShapeOf(pub Grid);

    pub struct Shape {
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
            /// The row in each image that is shown.
            sides: Vec<Vec<Option<u8>>>,
            /// A bit for each column that the steps have changed, from the lowest up.
            changed: u32,
        },
        Gap(AddressRange),
    }

    pub struct Seek {
        pub work: Work,
        pub sought: Sought,
    }

    pub enum Sought {
        /// An address, a range or a symbol, as the user typed it.
        Place(String),
        /// The first byte of data from here on.
        Data(u64),
    }

    pub struct Find {
        pub work: Work,
        pub pattern: Vec<MaskedByte>,
        pub from: SearchFrom,
    }

    pub struct Inspect {
        pub work: Work,
        pub address: u64,
        pub is_little_endian: bool,
    }

    pub struct Inspection {
        /// Up to eight, from the address to the next gap.
        pub bytes: Vec<u8>,
        pub section: Option<String>,
        /// With the distance into it.
        pub symbol: Option<String>,
        pub pointer: Option<Pointer>,
    }

    /// Where the bytes point to, if there is data.
    pub struct Pointer {
        pub target: u64,
        pub symbol: Option<String>,
    }

    /// Writes a range as a file of its own.
    pub struct Extract {
        pub work: Work,
        pub range: AddressRange,
        pub form: Extracted,
    }

    #[derive(Copy)]
    pub enum Extracted {
        Hex,
        Text,
        CArray,
        Binary,
        /// Intel HEX whose addresses count from the start of the range. Only this may have gaps.
        Memory,
    }

    pub struct Extraction {
        /// How many bytes are not text, and became dots in it.
        pub dots: u64,
    }

    /// Some rows of a list that is filtered.
    pub struct Listed<T> {
        pub page: Page<T>,
        /// How many pass the filter.
        pub total: u32,
    }

    pub struct SymbolRows {
        pub work: Work,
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
        /// Only those with data, the closest_name to the filter first, and each name once.
        Suggestion,
    }

    pub struct SymbolRow {
        /// Demangled.
        pub name: String,
        pub value: Address,
        /// 0 if the file does not say.
        pub size: u64,
        /// Or its module.
        pub section: String,
        /// Where its bytes are, if the image has them.
        pub range: Option<AddressRange>,
    }

    pub struct StringRows {
        pub work: Work,
        pub filter: String,
        pub shortest: usize,
        pub rows: Range<u32>,
    }

    pub struct StringRow {
        pub range: AddressRange,
        /// A long one is cut.
        pub text: String,
    }
}

impl Grid {
    pub fn new(work: Work) -> Self {
        Self { work, columns: COLUMNS, cursor_row: None }
    }
}

impl Inspect {
    pub fn order(&self) -> ByteOrder {
        if self.is_little_endian { ByteOrder::Little } else { ByteOrder::Big }
    }
}

impl<T> Listed<T> {
    /// The `rows` of a list that has a row for each of `items`.
    pub fn of<Item>(items: &[Item], rows: &Range<u32>, row: impl FnMut(&Item) -> T) -> Self {
        let shown = items.iter().skip(rows.start as usize).take(rows.len().min(MAX_FETCHED_ROWS));
        Self { page: Page { first: rows.start, rows: shown.map(row).collect() }, total: items.len() as u32 }
    }
}
