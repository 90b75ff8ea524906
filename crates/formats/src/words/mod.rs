//! Text that lists numbers, with no checksum for each line.

pub mod ascii_hex;
pub mod coe;
pub mod hexdump;
pub mod lattice_mem;
pub mod logisim;
pub mod mif;
pub mod ti_txt;
pub mod verilog;
pub mod wozmon;
