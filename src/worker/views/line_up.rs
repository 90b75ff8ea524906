//! Finds the load address of a raw chip dump by matching it against a file that has addresses.

use std::cmp::Reverse;

use hexdrop_core::address::{ADDRESS_END, Address};
use hexdrop_core::image::{ERASED, Image};
use hexdrop_formats::codec::options::LOAD_ADDRESS;

use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::LoadAddressSuggestion;

/// The number of the other file's bytes that are compared for each candidate address.
const SAMPLE_SIZE: usize = 4096;

/// Suggests a load address for `raw`, if it is a raw file that is still at 0 and matches `other` better elsewhere.
pub fn suggest_load_address(raw: &JobOutcome, other: &JobOutcome) -> Option<LoadAddressSuggestion> {
    let [input] = &raw.job.inputs[..] else { return None };
    let is_raw = raw.documents[0].reading.format.is_some_and(|format| raw.registry.is_raw(format));
    let has_steps = input.steps.iter().chain(&raw.job.steps).any(|step| step.line.on);
    let whole =
        raw.image().segment(0).filter(|whole| is_raw && !has_steps && whole.address == Address::ZERO)?;
    let address = best_base(whole.bytes, other.image()).filter(|&address| address != 0)?;
    Some(LoadAddressSuggestion {
        file: input.source.id,
        option: LOAD_ADDRESS.spec.name.to_owned(),
        address: Address::new(address)?,
    })
}

/// Returns the best base address for `bytes`. A chip's memory begins at an aligned address at or below its first data,
/// so those addresses are the candidates.
fn best_base(bytes: &[u8], other: &Image) -> Option<u64> {
    let first = other.segment(0)?.address.get();
    let data = other.segments().flat_map(|segment| segment.range().zip(segment.bytes));
    // Erased bytes would match anywhere in a chip that is mostly empty.
    let sample: Vec<(u64, &u8)> = data.filter(|(_, byte)| **byte != ERASED).take(SAMPLE_SIZE).collect();
    let matches = |base: u64| {
        let at = |address: u64| bytes.get(usize::try_from(address - base).ok()?);
        sample.iter().filter(|(address, byte)| at(*address) == Some(byte)).count()
    };
    let length = bytes.len() as u64;
    let bases = (0..=32).map(|bits| first >> bits << bits);
    let overlapping = bases.filter(|base| first - base < length && base + length <= ADDRESS_END);
    let best = overlapping.max_by_key(|&base| (matches(base), base == 0, Reverse(first - base)))?;
    // A few bytes can match by chance.
    (matches(best) > sample.len() / 4).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program() -> Vec<u8> {
        (0..600u32).map(|index| (index * index / 7) as u8).collect()
    }

    fn base(offset_in_chip: usize, address: u64) -> Option<u64> {
        let mut chip = vec![ERASED; 0x8000];
        chip[offset_in_chip..][..600].copy_from_slice(&program());
        let mut image = Image::default();
        image.append(address, &program());
        best_base(&chip, &image)
    }

    #[test]
    fn a_dump_is_placed_where_its_bytes_match() {
        assert_eq!(base(0, 0x0800_0000), Some(0x0800_0000));
        assert_eq!(base(0x2000, 0x0800_2000), Some(0x0800_0000), "an application after a bootloader");
        assert_eq!(base(0x7C00, 0x7C00), Some(0), "a bootloader at the top of a chip at 0");
    }

    #[test]
    fn no_address_is_suggested_if_nothing_matches() {
        assert_eq!(base(0x1234, 0x0800_2000), None);
        assert_eq!(base(0x1234, 0x7C00), None);
    }
}
