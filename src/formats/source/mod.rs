//! Source code that holds the data, and what is pasted from it.

pub mod c_array;
pub mod hex_list;
mod quoted;
