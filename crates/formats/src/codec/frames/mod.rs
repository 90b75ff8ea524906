//! What binary formats stand on: the records, blocks and headers that their files are made of.
//!
//! A format takes a [`Frame`]'s fields in order, and ends it with [`Frame::list`] or [`Frame::load`].
//! That gives the listing a row, and reports the frame's fault with its field and its offset.
//! A format that is nothing but a row of records describes them in a [`Chain`], and needs no more.

mod cell;
mod chain;
mod follow;
mod frame;
mod recognise;
mod report;
mod tape;

pub use chain::{Chain, Link, Says};
pub use frame::{Frame, Item};
pub use recognise::Opening;
