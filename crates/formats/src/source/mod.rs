//! Source code that holds the data, and what is pasted from it.

pub mod asm;
pub mod basic;
pub mod c_array;
mod element;
pub mod forth;
pub mod hex_list;
mod quoted;
mod safe;
pub mod vhdl;
