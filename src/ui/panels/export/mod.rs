//! The export panel: the output format and its options, a preview of the file, and the download.

mod batch;
mod download;
mod job_form;
mod notes;
mod panel;
mod recipe;
mod settings;
mod units;

pub use panel::ExportPanel;
