//! What the firmware in an image is, with a file for each recogniser.
//!
//! A finding never changes a byte, and a recogniser says nothing rather than guess.

mod avr;
mod content;
mod cortex_m;
mod entropy;
mod esp;
mod finding;
mod mcuboot;
mod placement;
mod places;
mod read_back;
mod rp2040;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod thumb;

pub use content::Content;
pub use cortex_m::has_thumb_code;
pub use finding::{Finding, Kind, Offer, Seal};
pub use placement::{likely_load_address, may_run_elsewhere, misplacement};
pub use survey::Survey;
pub use table::{broken_check, failed_checks, seals};
