//! Steps on images, and the recipes that keep them with the output options.

mod arguments;
mod file;
mod form;
mod stamp;
mod step;
mod steps;

pub use arguments::{Argument, Call, Initial, split_arguments};
pub use file::{Line, Recipe};
pub use form::Form;
pub use stamp::Stamp;
pub use step::{Changed, Patch, Scene, Step, StoredValue, Trace};
pub use steps::{
    CHECKSUM, FAMILIES, PATCH, REPLACE, SPLIT, STORE, SWAP, byte_variables, doubts, forms, parse_step,
};
