//! What binary formats stand on: the records, blocks and headers that their files are made of.
//!
//! A format takes a [`Frame`]'s fields in order, and ends it with [`Frame::list`] or [`Frame::load`].
//! That gives the listing a row, and reports the frame's fault with its field and its offset.

mod cell;
mod frame;
mod report;

pub use frame::{Frame, Item};
