//! Generates one file for each production unit. Every unit runs the same steps with its own variable values.

mod counter;
mod list;
mod production;
mod spreadsheet;
mod table;
#[cfg(test)]
mod tests;
mod units;

pub use counter::Counter;
pub use list::UnitList;
pub(crate) use production::check_length;
pub use production::{BatchJob, UnitOutput};
pub(crate) use spreadsheet::Spreadsheet;
pub use table::headings;
pub use units::{
    ExpandedUnits, LIST_NAME, MAX_UNITS, Unit, UnitSource, expand_units, is_unit_identifier,
    same_contents_warning, sanitise_for_file_name,
};
pub(crate) use units::{canonical_forms, is_serial_number};
