//! Support for property tests: writes any image in any format.

use std::collections::BTreeSet;

use hexdrop_core::image::Image;
use hexdrop_core::testing::{ByteMap, values};

use crate::REGISTRY;
use crate::codec::{self, Format};

/// What the tests damage a file with: digits, their look-alikes, start characters and line ends.
pub const CHARACTERS: &[u8] = b"0123456789ABCDEFabcOlSxq:;/%#$>*[-. \t\n\r\0\x7F\xB0\xC3";

/// The options without which a format refuses a single image.
pub fn needed(format: &Format) -> &'static [(&'static str, &'static str)] {
    if format.keeps_files_separate() { &[("first-board", "v2")] } else { &[] }
}

/// `memory` with FF up to whole blocks.
pub fn padded(memory: &ByteMap, block: u64) -> ByteMap {
    let blocks: BTreeSet<u64> = memory.keys().map(|address| address / block).collect();
    let addresses = blocks.into_iter().flat_map(|index| index * block..(index + 1) * block);
    addresses.map(|address| (address, memory.get(&address).copied().unwrap_or(0xFF))).collect()
}

/// `memory`, changed as far as a format needs to take it: in whole words, and not at 0.
pub fn fitted(id: &str, memory: &ByteMap) -> ByteMap {
    match id {
        "atmel-generic" | "inhx16" | "spasm" | "ti-tagged-16" => padded(memory, 2),
        "mips-flash" => padded(memory, 4),
        "fairchild" => padded(memory, 8),
        "msbin" => memory.iter().map(|(&address, &byte)| (address.max(1), byte)).collect(),
        _ => memory.clone(),
    }
}

pub fn written(id: &str, image: &Image, options: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let sink = &mut |chunk: &[u8]| {
        bytes.extend_from_slice(chunk);
        true
    };
    let (format, options) = (REGISTRY.find_writable(id).unwrap(), values(options));
    let size = codec::write(format, image, &[], &options, sink).unwrap().size;
    assert_eq!(size, bytes.len() as u64);
    assert_eq!(
        codec::write(format, image, &[], &options, &mut |_| false).unwrap().size,
        size,
        "counting gives the size too"
    );
    bytes
}
