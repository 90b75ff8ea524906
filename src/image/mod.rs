//! Sparse memory with its metadata: made from records, merged and compared.

mod builder;
mod compare;
mod memory;
mod merge;
mod meta;
mod order;
mod origins;
mod pairs;

pub use builder::{Builder, Built, Conflict, copy};
pub use compare::{Comparison, compare};
pub use memory::{EVERYWHERE, Image, Segment, joined};
pub use merge::{MERGE_OPTIONS, Named, START_FROM, WINNER, merge};
pub use meta::{FarAddress, Meta, Processor, Symbol, UsbDevice, UsbTarget};
pub use origins::{Origin, Origins};
