//! Formats whose files are a sequence of binary records.

pub mod aomf;
pub mod binary_srec;
pub mod dec_binary;
pub mod formatted_binary;
pub mod msbin;
pub mod stag_ppb;
pub mod trs80;
