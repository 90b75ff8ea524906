//! Support for the property tests of all crates.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::image::Image;
use crate::options::OptionValues;

/// Runs `check` on `cases` values of `strategy`, which are the same on every run.
///
/// A failing value is shrunk before it is reported, except in WebAssembly, where a panic cannot be caught.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let result = runner.run(&strategy, |value| {
        check(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// The simplest model of memory, which tests compare an [`Image`] with: one entry for each byte.
pub type ByteMap = BTreeMap<u64, u8>;

pub fn byte_map(image: &Image) -> ByteMap {
    image.segments().flat_map(|segment| segment.range().zip(segment.bytes.iter().copied())).collect()
}

pub fn image_of(memory: &ByteMap) -> Image {
    let mut image = Image::default();
    memory.iter().for_each(|(&address, &byte)| image.append(address, &[byte]));
    image
}

/// Generates runs of bytes that start less than `max_offset` after one of the `bases` and stay below `end`.
pub fn memory(bases: &'static [u64], max_offset: u64, end: u64) -> impl Strategy<Value = ByteMap> {
    let byte = prop_oneof![4 => any::<u8>(), 1 => Just(0xFF), 1 => Just(0)];
    vec((proptest::sample::select(bases), 0..max_offset, vec(byte, 1..300)), 1..5).prop_map(move |runs| {
        let placed =
            runs.into_iter().flat_map(|(base, offset, bytes)| ((base + offset).min(end - 1)..end).zip(bytes));
        placed.collect()
    })
}

pub fn values(options: &[(&str, &str)]) -> OptionValues {
    options.iter().copied().collect()
}
