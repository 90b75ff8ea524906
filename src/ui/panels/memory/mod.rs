//! The image after its steps: its bytes, the ways to find things in it, its checksums and its map.

mod checksums;
mod finder;
mod map;
mod row;
mod search;
mod view;

pub use map::Map;
pub use row::BytesRow;
pub use search::go_to;
pub use view::MemoryView;
