//! The memory view of the processed image: the hex editor, its search box and its inspector.

mod controls;
mod grid;
mod inspector;
mod keys;
mod row;
mod search;
mod search_box;
mod selection;
mod status;
mod typing;
mod view;
mod view_menu;

pub use row::{BytesRow, addresses_in_view};
pub use search::go_to;
pub use selection::save;
pub use view::MemoryView;
