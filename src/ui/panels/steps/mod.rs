//! The steps of a tab.

mod card;
mod list;
mod panel;
mod picker;
mod variables;

pub use panel::StepsPanel;
pub use variables::Variables;
