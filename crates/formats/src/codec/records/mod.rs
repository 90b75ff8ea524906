//! Formats made of records that have a start character, a count and a checksum.
//!
//! A format describes its records in a [`Syntax`], and this module does the rest. `read` has the main loop:
//! `fast_path` loads valid data records, `scan` finds everything that the fast path leaves, and `load` passes each
//! record to the loader. Damaged records go through `classify`, `explain`, `fixes` and `recover`. `tally` counts
//! records for format detection, and `chunks` splits an image into records for writing. A `dialect` adds records that
//! divide a file into parts.

mod chunks;
mod classify;
mod dialect;
mod explain;
mod extent;
mod fast_path;
mod fixes;
mod load;
mod position;
mod read;
mod recover;
mod scan;
mod syntax;
mod tally;

pub use chunks::{Chunks, RecordLimits};
pub use dialect::Dialect;
pub use fast_path::{FastRecord, fast_path};
pub use read::RecordFormat;
pub use scan::NamedSyntax;
pub use syntax::{ONLY_DATA_KIND, Record, RecordLayout, Syntax};
pub use tally::RecordCounts;
