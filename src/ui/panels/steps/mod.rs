//! The steps of a tab.

mod card;
mod list;
mod panel;
mod variables;

pub use panel::StepsPanel;
