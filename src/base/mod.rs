//! What everything else stands on.

pub mod address;
pub mod byte_order;
pub mod code;
pub mod decode;
pub mod diagnostic;
pub mod formula;
pub mod limits;
pub mod log;
pub mod notation;
pub mod number;
pub mod options;
pub mod printable;
pub mod progress;
pub mod sort;
pub mod typed;
