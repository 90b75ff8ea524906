//! Files that hold other files.

pub mod gzip;
pub mod zip;
