//! Shared code for binary formats. A frame is one record, block or header of a binary file.
//!
//! A format reads the fields of a [`Frame`] in order, and then calls [`Frame::list`] or [`Frame::load`]. Both add a
//! row to the listing and report the frame's error, if any, with its field and offset. A format whose files are only
//! a sequence of records just needs to define a [`BinaryRecordFormat`].

mod cell;
mod frame;
mod read_records;
mod recognise;
mod record_format;
mod report;
mod tape;

pub use frame::{FieldValue, Frame};
pub use recognise::FileStart;
pub use record_format::{BinaryRecordFormat, ParsedRecord};
