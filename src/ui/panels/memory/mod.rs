//! The memory view of the processed image: the hex editor, search, and checksums.

mod checksums;
mod controls;
mod finder;
mod grid;
mod inspector;
mod keys;
mod row;
mod search;
mod selection;
mod status;
mod typing;
mod view;

pub use row::{BytesRow, addresses_in_view};
pub use search::go_to;
pub use selection::save;
pub use view::MemoryView;
