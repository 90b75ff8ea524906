//! Everything that the user has set, as plain data. Every request to the worker is built from this state.
//!
//! The state changes only when an [`Action`] is passed to [`reduce`]. This module uses no browser APIs.

mod action;
mod config;
mod cursor;
mod entry;
mod field_text;
mod formulas;
mod history;
mod job;
mod labels;
mod layout;
mod literals;
mod model;
mod name;
mod output;
mod overtyping;
mod patches;
mod reducer;
mod rom_set;
mod samples;
mod search;
mod search_box;
mod settings;
mod setup;
mod step;
mod step_words;
mod tab;
#[cfg(test)]
mod tests;
mod units;
mod values;

pub use action::{Action, Edit, OpenedFile, OpenedPart, ViewChange};
pub use config::{Config, HostKind};
pub use cursor::{Column, Cursor, CursorMotion, MemoryEditor, MemoryViewLayout, WordLayout};
pub use entry::{FieldEntries, FieldEntry};
pub use field_text::{meaning, placeholder, suggestions};
pub use layout::DEFAULT_SIDE_WIDTH;
pub use model::{Dialog, Notice, State};
pub use output::Output;
pub use overtyping::{EditInput, fill_edit};
pub use reducer::reduce;
pub use samples::{SAMPLE_TASKS, SampleTask};
pub use search::SearchMode;
pub use search_box::{SearchBox, SearchPreference};
pub use settings::Settings;
pub use setup::{Direction, FieldId, StartFrom};
pub use step::{Prefill, Step, StepId, StepList, TabId};
pub use tab::{Focus, FoundChecksum, LineDraft, RowJump, SideTool, Tab, View};
pub use units::{TableFile, UnitsForm};
pub use values::ValueType;
