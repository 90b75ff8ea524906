//! The parts of the page around the active tab.

mod banner;
mod closing;
mod dialogs;
mod error_badge;
mod events;
mod keeping;
mod notices;
mod progress;
mod reference;
mod tab_bar;
mod top_bar;
mod welcome;

pub use dialogs::Dialogs;
pub use events::listen;
pub use notices::Notices;
pub use progress::Progress;
pub use tab_bar::TabBar;
pub use top_bar::TopBar;
pub use welcome::Welcome;
