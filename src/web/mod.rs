//! The engine's two JavaScript entry points: the worker and the library functions.

pub mod api;
mod stream;
pub mod worker;
