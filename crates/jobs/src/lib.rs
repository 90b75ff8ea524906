//! What Hexdrop does with images: steps, merging, and firmware analysis.
//!
//! This crate is internal to Hexdrop and may change in any release. Depend on `hexdrop` instead.

pub mod findings;
pub mod pipeline;
pub mod recipe;
#[cfg(test)]
mod tests;
