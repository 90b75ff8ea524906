//! Formats made of records that have a start character, a count and a checksum.
//!
//! A format describes its records in a [`Syntax`], and all else is done here, once. `read` drives
//! it: `fast_path` takes sound data records, `scan` finds whatever that declines, and `load` acts
//! on each. What is left goes through `classify`, `explain`, `suggest_fixes` and `recover`.
//! `tally` counts records for detection, and `chunks` cuts an image into records for writing. A `dialect`
//! adds records that divide a file into parts.

mod chunks;
mod classify;
mod dialect;
mod explain;
mod extent;
mod fast_path;
mod load;

mod position;
mod read;
mod recover;
mod scan;
mod suggest_fixes;
mod syntax;
mod tally;

pub use chunks::{Chunks, Reach};
pub use dialect::Dialect;
pub use fast_path::{Quick, fast_path};
pub use load::Loader;
pub use read::Records;
pub use scan::Foreign;
pub use suggest_fixes::{CONFUSED, LONGEST_GUESSED, MOST_GUESSES};
pub use syntax::{BaseKind, Meaning, Record, Shape, Syntax};
pub use tally::Tally;
