//! Steps on images, and the recipes that keep them with the output options.

mod file;
mod form;
mod steps;

pub use file::{Line, Recipe};
pub use form::{Argument, Changed, Form, Initial, first_word};
pub use steps::{FORMS, SPLIT, doubts, parse_step};
