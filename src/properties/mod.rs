//! Seeded property tests. They run natively and in a browser.

mod alike;
mod damage;
mod detection;
mod formats;
mod model;
mod rare;

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::base::options::Values;
use crate::codec::{self, Format, Reading, Wanted};
use crate::formats::TABLE;
use crate::image::Image;

/// Checks the same `cases` values of `strategy` on every run.
pub fn holds<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let result = runner.run(&strategy, |value| {
        check(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Memory the obvious way: a map with an entry for each byte.
type Naive = BTreeMap<u64, u8>;

fn naive(image: &Image) -> Naive {
    image.segments().flat_map(|segment| segment.range().zip(segment.bytes.iter().copied())).collect()
}

fn image_of(memory: &Naive) -> Image {
    let mut image = Image::default();
    memory.iter().for_each(|(&address, &byte)| image.append(address, &[byte]));
    image
}

/// Runs of bytes within `reach` of any of the `places`, and below `end`.
fn memory(places: &'static [u64], reach: u64, end: u64) -> impl Strategy<Value = Naive> {
    let byte = prop_oneof![4 => any::<u8>(), 1 => Just(0xFF), 1 => Just(0)];
    vec((proptest::sample::select(places), 0..reach, vec(byte, 1..300)), 1..5).prop_map(move |runs| {
        let placed = runs
            .into_iter()
            .flat_map(|(place, offset, bytes)| ((place + offset).min(end - 1)..end).zip(bytes));
        placed.collect()
    })
}

fn values(options: &[(&str, &str)]) -> Values {
    options.iter().copied().collect()
}

/// The options without which a format refuses a single image.
fn needed(format: &Format) -> &'static [(&'static str, &'static str)] {
    if format.keeps_files_apart() { &[("first-board", "v2")] } else { &[] }
}

/// `memory` with FF up to whole blocks.
fn padded(memory: &Naive, block: u64) -> Naive {
    let blocks: BTreeSet<u64> = memory.keys().map(|address| address / block).collect();
    let addresses = blocks.into_iter().flat_map(|index| index * block..(index + 1) * block);
    addresses.map(|address| (address, memory.get(&address).copied().unwrap_or(0xFF))).collect()
}

/// `memory`, changed as far as a format needs to take it: in whole words, and not at 0.
fn fitted(id: &str, memory: &Naive) -> Naive {
    match id {
        "atmel-generic" | "inhx16" | "spasm" | "ti-tagged-16" => padded(memory, 2),
        "mips-flash" => padded(memory, 4),
        "fairchild" => padded(memory, 8),
        "msbin" => memory.iter().map(|(&address, &byte)| (address.max(1), byte)).collect(),
        _ => memory.clone(),
    }
}

fn written(id: &str, image: &Image, options: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let sink = &mut |chunk: &[u8]| {
        bytes.extend_from_slice(chunk);
        true
    };
    let (format, options) = (TABLE.to_write(id).unwrap(), values(options));
    let size = codec::write(format, image, &[], &options, sink).unwrap().size;
    assert_eq!(size, bytes.len() as u64);
    assert_eq!(
        codec::write(format, image, &[], &options, &mut |_| false).unwrap().size,
        size,
        "counting gives the size too"
    );
    bytes
}

fn read(bytes: &[u8], options: &[(&str, &str)]) -> Reading {
    codec::read(&TABLE, bytes, &values(options), Wanted::default()).unwrap()
}
