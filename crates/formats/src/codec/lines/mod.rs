//! The shared reader for text formats that need their own grammar, because they use tags, digits other than hex, or
//! no start character.
//!
//! A format's [`Grammar`] parses one record with a [`RecordCursor`] and emits statements. These modules do the rest:
//!
//! - `read` is the main loop. `scan` finds the records among other text, and `load` passes them to the loader.
//! - `classify` uses `heuristics` to decide whether the remaining text is a remark or a damaged record.
//! - `suggestions`, `fixes` and `explain` produce the fixes and the diagnostic for a damaged record.
//! - `statistics` measures how well a text matches a grammar, for format detection.

mod classify;
mod explain;
mod fixes;
mod grammar;
mod heuristics;
mod load;
mod read;
mod record;
mod scan;
mod statistics;
mod suggestions;

pub use grammar::Grammar;
pub use read::read;
pub use record::{ParseResult, RecordCursor};
pub use statistics::{GrammarStatistics, SampleLines};
