//! Formats whose lines have a grammar of their own: other digits than hex, tags, or no start character.
//!
//! A format's [`Grammar`] takes one [`Record`] apart, field by field, and says what it states. All else
//! is done here, once. `read` drives it: `scan` finds the records amid other text, and `load` acts on them.
//! `remark` tells what is left from a title, by its `resemblance` to data. A damaged record goes through
//! `mend`, `fixes` and `explain`. `sums` follows a checksum over many records, and `survey` weighs a text
//! for detection.

mod digits;
mod explain;
mod fixes;
mod grammar;
mod load;
mod mend;
mod read;
mod record;
mod remark;
mod resemblance;
mod scan;
mod sums;
mod survey;

pub use digits::Digits;
pub use grammar::{Check, Grammar};
pub use read::read;
pub use record::{Parsed, Record, Statement};
pub use survey::{Probes, Survey};
