//! Read, each file's own steps, the merge, the steps for the whole, write.
//!
//! The library, the command and the page all take this one way, which is why a recipe gives the
//! same bytes in each. They differ only in how they get files and tell of problems.

mod placement;
mod read;
mod route;
mod seals;
mod stage;
mod stamps;
mod trail;
mod values;

pub use read::read;
pub use route::{Input, Joining, Route, Shaped};
pub use stage::{Effect, Remark, Stage};
pub use stamps::Held;
