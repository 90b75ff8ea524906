//! The engine's two doors to JavaScript: the worker, and the functions of the library.

pub mod api;
mod stream;
pub mod worker;
