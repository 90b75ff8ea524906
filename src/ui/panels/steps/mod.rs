//! The steps of a tab.

mod card;
mod list;
mod panel;

pub use panel::StepsPanel;
