//! Sparse memory with its metadata: made from records, merged and compared.

mod blank;
mod builder;
mod compare;
mod memory;
mod merge;
mod meta;
mod order;
mod origins;
mod pairs;
mod ranges;

pub use blank::{ERASED, blank_value, is_all};
pub use builder::{Builder, Built, Conflict, copy};
pub use compare::{Comparison, compare, erased_byte};
pub use memory::{BYTES_PER_RUN, EVERYWHERE, Image, Segment};
pub use merge::{MERGE_OPTIONS, Named, START_FROM, WINNER, merge};
pub use meta::{
    FarAddress, Meta, NamedRange, Original, Processor, Section, Symbol, SymbolKind, UsbDevice, UsbTarget,
};
pub use origins::{Origin, Origins};
pub use pairs::{Pair, pairs_within};
pub use ranges::{joined, moved, outside, shared, united};
