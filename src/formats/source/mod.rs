//! Source code that holds the data.

pub mod c_array;
