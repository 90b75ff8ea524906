//! Source code that holds the data, and what is pasted from it.

pub mod c_array;
mod element;
pub mod hex_list;
mod quoted;
