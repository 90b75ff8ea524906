//! Source code that holds the data, and what is pasted from it.

pub mod c_array;
