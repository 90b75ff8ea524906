//! Steps: the edits that a job makes to an image.
//!
//! A [`Form`] declares the syntax of one kind of step, and parses its arguments into an [`Operation`].
//! A [`Step`] is one parsed line. There is a file for each family of steps, and [`FAMILIES`] lists them.

mod arguments;
mod bits;
mod checksum;
mod fill;
mod form;
mod lines;
mod meta;
mod operation;
mod overwrite;
mod ranges;
mod registry;
mod repeat;
mod step;
mod words;
mod write;

pub use arguments::{Argument, Call, Initial, split_arguments};
pub use checksum::CHECKSUM;
pub use form::Form;
pub use operation::{
    Operation, Overwrite, PatchedRange, StepContext, StepOutput, StoredChecksum, StoredValue, Trace,
};
pub use registry::{FAMILIES, forms};
pub use step::{Step, variables_of};
pub use words::{SPLIT, SWAP};
pub use write::{PATCH, REPLACE, STORE};
