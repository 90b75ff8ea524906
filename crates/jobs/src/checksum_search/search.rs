//! Tries each algorithm on each range, and keeps count of the tries.

use std::collections::BTreeMap;

use hexdrop_core::address::AddressRange;
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::{Algorithm, Coverage};
use hexdrop_core::image::Image;
use hexdrop_core::progress;

use super::clue::Clue;
use super::passes::{Pass, passes};

/// A way that gives the sought bytes.
pub struct Hit {
    pub name: String,
    pub algorithm: Algorithm,
    /// High byte first.
    pub value: Vec<u8>,
    /// In which the clue has the value.
    pub order: ByteOrder,
    pub range: AddressRange,
    pub coverage: Coverage,
    /// How many bytes were summed.
    pub length: u64,
    /// How many bits had to agree.
    pub bits: u32,
}

/// How many values were compared, by the number of their telling bits.
#[derive(Default)]
pub struct Tally(BTreeMap<u32, u64>);

impl Tally {
    pub fn tries(&self) -> u64 {
        self.0.values().sum()
    }

    /// How likely it is that some try of at least this many bits matches a value that is no checksum.
    pub fn chance(&self, bits: u32) -> f64 {
        let expected: f64 =
            self.0.range(bits..).map(|(&bits, &tries)| tries as f64 * 0.5f64.powi(bits as i32)).sum();
        -(-expected).exp_m1()
    }
}

pub fn search(image: &Image, clues: &[Clue], given: Option<&AddressRange>) -> (Vec<Hit>, Tally) {
    let mut search = Search { image, hits: Vec::new(), tally: Tally::default() };
    let total = clues.iter().map(|clue| clue.algorithms.len() as u64).sum();
    let mut done = 0;
    for clue in clues {
        let passes = passes(image, clue.place.as_ref(), given);
        for (name, algorithm) in &clue.algorithms {
            for pass in &passes {
                progress::report("Finding the checksum", done, total);
                search.run(clue, name, *algorithm, pass);
            }
            done += 1;
        }
    }
    (search.hits, search.tally)
}

struct Search<'a> {
    image: &'a Image,
    hits: Vec<Hit>,
    tally: Tally,
}

impl Search<'_> {
    fn run(&mut self, clue: &Clue, name: &str, algorithm: Algorithm, Pass { start, ends, coverage }: &Pass) {
        let orders = match algorithm.word_order() {
            Some(order) if clue.place.is_some() => vec![order],
            _ if algorithm.size() == 1 => vec![ByteOrder::Big],
            _ => vec![ByteOrder::Big, ByteOrder::Little],
        };
        algorithm.with_accumulator(&mut |accumulator| {
            let mut done = *start;
            for &end in ends {
                coverage.feed(self.image, &(done..end), &mut |bytes| accumulator.update(bytes));
                done = end;
                let range = *start..end;
                let length = coverage.length(self.image, &range);
                if algorithm.check_length(length).is_err() {
                    continue;
                }
                let (value, bits) = (accumulator.value(), algorithm.significant_bits(length));
                *self.tally.0.entry(bits).or_default() += orders.len() as u64;
                let Some(&order) = orders.iter().find(|order| order.reorder(&value) == clue.bytes) else {
                    continue;
                };
                if is_blank(self.image, &range, coverage) {
                    continue;
                }
                self.add(Hit {
                    name: name.to_owned(),
                    algorithm,
                    value,
                    order,
                    range,
                    coverage: coverage.clone(),
                    length,
                    bits,
                });
            }
        });
    }

    /// Of two ways that come to the same, the first is kept. To a sum, zeros are as good as no bytes,
    /// and a range may end before or after what it passes over.
    fn add(&mut self, hit: Hit) {
        let sums_zeros = matches!(hit.algorithm, Algorithm::Sum(..)) && hit.coverage.gap_fill == Some(0);
        let is_same = |known: &Hit| {
            known.range == hit.range
                || known.length == hit.length
                || sums_zeros && known.range.start == hit.range.start
        };
        if !self.hits.iter().any(|known| known.algorithm == hit.algorithm && is_same(known)) {
            self.hits.push(hit);
        }
    }
}

/// Nobody guards a stretch of one value, and over zeros many algorithms give zero.
fn is_blank(image: &Image, range: &AddressRange, coverage: &Coverage) -> bool {
    let [before, _, after] = coverage.parts(range);
    let mut bytes = image.within(&before).chain(image.within(&after)).flat_map(|segment| segment.bytes);
    let first = bytes.next();
    bytes.all(|byte| Some(byte) == first)
}
