//! Text formats that list numbers without a checksum on each line.

pub mod ascii_hex;
pub mod coe;
pub mod hexdump;
pub mod lattice_mem;
pub mod logisim;
pub mod mif;
pub mod ti_txt;
pub mod verilog;
pub mod wozmon;
