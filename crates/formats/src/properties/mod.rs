//! Seeded property tests. They run natively and in a browser.

mod damage;
mod detection;
mod fast_path;
mod formats;
mod rare;

use hexdrop_core::testing::{ByteMap, byte_map, for_all, image_of, memory, values};

use crate::REGISTRY;
use crate::codec::{self, ReadMode, ReadResult};
use crate::testing::{fitted, needed, padded, written};

fn read(bytes: &[u8], options: &[(&str, &str)]) -> ReadResult {
    codec::read(&REGISTRY, bytes, &values(options), ReadMode::default()).unwrap()
}
