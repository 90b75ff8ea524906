//! Text records with a start character, a count and a checksum.

pub mod inhx16;
pub mod intel;
pub mod mos;
pub mod signetics;
pub mod srec;
pub mod tektronix;
pub mod tektronix_extended;
pub mod universal_hex;
