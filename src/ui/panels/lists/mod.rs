//! The lists of symbols and strings. Each row links to its bytes in memory.

mod address_list;
mod strings;
mod symbols;

pub use strings::StringsView;
pub use symbols::SymbolsView;
