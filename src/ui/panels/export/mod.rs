//! The export of a tab: its format and options, what the file will be, and the download.

mod batch;
mod deliver;
mod notes;
mod panel;
mod recipe;
mod settings;
mod units;

pub use panel::ExportPanel;
