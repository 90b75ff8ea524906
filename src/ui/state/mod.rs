//! Everything that the user has set, as plain data from which every question is made.
//!
//! It changes only by an [`Action`] given to [`reduce`]. Nothing here knows a browser.

mod action;
mod config;
mod entry;
mod formulas;
mod history;
mod literals;
mod model;
mod name;
mod output;
mod reducer;
mod rom_set;
mod settings;
mod setup;
mod spelling;
mod step;
mod step_words;
mod tab;
#[cfg(test)]
mod tests;
mod units;
mod work;

pub use action::{Action, Edit, Look, OpenedFile, OpenedPart};
pub use config::{Config, Place};
pub use entry::{Entries, Entry};
pub use model::{Dialog, Notice, State};
pub use output::Output;
pub use reducer::reduce;
pub use settings::Settings;
pub use setup::{Direction, FieldId, StartFrom};
pub use spelling::{meaning, placeholder, suggestions};
pub use step::{Prefill, Step, StepId, StepList, TabId};
pub use tab::{Draft, Jump, Tab, View};
pub use units::{TableFile, UnitsForm};
