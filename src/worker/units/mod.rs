//! A file for each unit: the same steps, with other values for their variables.

mod archive;
mod counter;
mod list;
mod production;
mod roster;
mod table;
#[cfg(test)]
mod tests;

pub use archive::{export, plan};
pub use counter::Counter;
pub use list::List;
pub use production::Production;
pub use roster::{LIST_NAME, MOST_UNITS, Unit, enrol, for_name, is_identity};
