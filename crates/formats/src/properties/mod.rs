//! Seeded property tests. They run natively and in a browser.

mod alike;
mod damage;
mod detection;
mod formats;
mod rare;

use hexdrop_core::testing::{ByteMap, byte_map, for_all, image_of, memory, values};

use crate::TABLE;
use crate::codec::{self, Reading, Wanted};
use crate::testing::{fitted, needed, padded, written};

fn read(bytes: &[u8], options: &[(&str, &str)]) -> Reading {
    codec::read(&TABLE, bytes, &values(options), Wanted::default()).unwrap()
}
