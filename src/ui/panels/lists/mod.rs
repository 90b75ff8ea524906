//! The lists of things in memory, each of which leads to its bytes.

mod places;
mod strings;
mod symbols;

pub use strings::StringsView;
pub use symbols::SymbolsView;
