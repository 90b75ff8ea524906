//! The loader that all record formats share.
//!
//! A parser turns each record into [`Statement`]s, and the [`Loader`] applies them in file order. There is a parser
//! for each style of record: `records` for hex digits after a start character, `lines` for other text, and `frames`
//! for binary records. The rules about addresses, counts and end records are only here, so they are the same in every
//! format.

mod addresses;
mod apply;
mod data;
mod fast;
mod record_count;
mod rules;
mod running_sum;
mod statement;
mod type_digit;

pub use addresses::BaseKind;
pub use apply::{CurrentPart, Loader};
pub use record_count::RecordCount;
pub use rules::{ChecksumScope, LoadRules};
pub use running_sum::SumResults;
pub use statement::Statement;
