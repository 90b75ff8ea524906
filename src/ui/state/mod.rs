//! Everything that the user has set, as plain data from which every question is made.
//!
//! It changes only by an [`Action`] given to [`reduce`]. Nothing here knows a browser.

mod action;
mod config;
mod cursor;
mod entry;
mod formulas;
mod history;
mod literals;
mod model;
mod name;
mod output;
mod overtyping;
mod patches;
mod reducer;
mod rom_set;
mod search;
mod settings;
mod setup;
mod spelling;
mod step;
mod step_words;
mod tab;
#[cfg(test)]
mod tests;
mod units;
mod values;
mod work;

pub use action::{Action, Edit, Look, OpenedFile, OpenedPart};
pub use config::{Config, Place};
pub use cursor::{Column, Cursor, Editor, Motion, Surroundings, Words};
pub use entry::{Entries, Entry};
pub use model::{Dialog, Notice, State};
pub use output::Output;
pub use overtyping::{Stroke, filling};
pub use reducer::reduce;
pub use search::SearchMode;
pub use settings::Settings;
pub use setup::{Direction, FieldId, StartFrom};
pub use spelling::{meaning, placeholder, suggestions};
pub use step::{Prefill, Step, StepId, StepList, TabId};
pub use tab::{Draft, Focus, Jump, Tab, View};
pub use units::{TableFile, UnitsForm};
pub use values::values;
