//! Text formats that describe their records with a grammar.

pub mod b_record;
pub mod cosmac;
pub mod emon52;
pub mod fairchild;
pub mod fastload;
pub mod four_packed_code;
pub mod mips_flash;
pub mod ohio_scientific;
pub mod spectrum;
pub mod stag_ppx;
pub mod ti_tagged;
pub mod wilson;
pub mod word_pairs;
