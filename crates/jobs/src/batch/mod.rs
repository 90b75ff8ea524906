//! Generates one file for each production unit. Every unit runs the same steps with its own variable values.

mod counter;
mod list;
mod production;
mod table;
#[cfg(test)]
mod tests;
mod units;

pub use counter::Counter;
pub use list::UnitList;
pub use production::BatchJob;
pub use table::headings;
pub use units::{
    ExpandedUnits, LIST_NAME, MAX_UNITS, Unit, UnitSource, expand_units, is_unit_identifier,
    sanitise_for_file_name,
};
