//! A file for each unit: the same steps, with other values for their variables.

mod counter;
mod list;
mod production;
mod table;
#[cfg(test)]
mod tests;
mod units;

pub use counter::Counter;
pub use list::List;
pub use production::Production;
pub use units::{Enrolled, LIST_NAME, MOST_UNITS, Roster, Unit, enrol, for_name, is_identity};
