//! Formats that store data as source code, or as fragments pasted from source code.

pub mod asm;
pub mod basic;
pub mod c_array;
mod element;
pub mod forth;
pub mod hex_list;
mod quoted;
mod sanitise;
pub mod vhdl;
