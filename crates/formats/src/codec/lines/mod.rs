//! The shared reader for text formats that need their own grammar, because they use tags, digits other than hex, or
//! no start character.
//!
//! A format's [`Grammar`] parses one [`Record`] field by field and emits statements. These modules do the rest:
//!
//! - `read` is the main loop. `scan` finds the records among other text, and `load` applies their statements.
//! - `classify` uses `heuristics` to decide whether the remaining text is a remark or a damaged record.
//! - `repair`, `fixes` and `explain` produce the fixes and the diagnostic for a damaged record.
//! - `running_sum` verifies checksums that cover several records.
//! - `statistics` measures how well a text matches a grammar, for format detection.

mod classify;
mod digits;
mod explain;
mod fixes;
mod grammar;
mod heuristics;
mod load;
mod read;
mod record;
mod repair;
mod running_sum;
mod scan;
mod statistics;

pub use digits::Digits;
pub use grammar::{ChecksumScope, Grammar};
pub use read::read;
pub use record::{ParseResult, Record, Statement};
pub use statistics::{GrammarStatistics, SampleLines};
