//! Files that hold other files. One member is unpacked, and then read like any file.
//!
//! `survey` finds which members are firmware, and `open`
//! picks one and reads it.

mod open;
mod survey;

pub use open::{read_member, warn_of_packed_bytes};
