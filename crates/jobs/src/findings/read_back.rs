//! Detects signs that a chip was read incorrectly: blank data, one repeated block, or swapped bytes.

use hexdrop_core::address::{hex_address, range_text};
use hexdrop_core::image::{Image, Segment};
use hexdrop_core::number::{count, grouped, hex};
use memchr::memmem;

use super::finding::{Finding, FindingKind, SuggestedAction};
use super::{avr, cortex_m};

/// A smaller image is probably a setting or a patch, which may legitimately be blank or repeat.
const MIN_SIZE: u64 = 64;
/// The number of bytes that are examined to detect swapped bytes.
const SAMPLE_SIZE: usize = 256 << 10;
/// Words that are common in firmware, and too long to occur by chance.
const WORDS: [&str; 8] =
    ["copyright", "version", "warning", "invalid", "unknown", "password", "checksum", "address"];

pub fn find(image: &Image) -> Vec<Finding> {
    let Some(first) = image.segment(0).filter(|_| image.size() >= MIN_SIZE) else { return Vec::new() };
    if let Some(value) = image.blank_value(&image.extent()) {
        let facts = ["Blank".to_owned(), format!("every byte is {}", hex(value.into(), 2))];
        return vec![Finding::warning(FindingKind::Blank, first.address.get(), &facts)];
    }
    let repeated = Some(first).filter(|_| image.segment_count() == 1).and_then(repeated);
    repeated.into_iter().chain(byte_swapped(first)).collect()
}

/// Detects data that repeats with a period that is a power of two. This happens if a chip is smaller than the size that
/// was read, or if an address line is not connected.
fn repeated(Segment { address, bytes }: Segment) -> Option<Finding> {
    let mut periods =
        (0..usize::BITS).map(|bits| 1usize << bits).take_while(|period| *period <= bytes.len() / 2);
    let period = periods.find(|&period| bytes[period..] == bytes[..bytes.len() - period])?;
    let (start, block) = (address.get(), period as u64);
    let facts = [
        if block == 1 {
            "The same byte repeated".to_owned()
        } else {
            format!("The same {} repeated", count(block, "byte"))
        },
        format!("{} times from {}", grouped(bytes.len() as u64 / block), hex_address(start)),
    ];
    let offer = SuggestedAction::Step {
        label: "Keep one copy".to_owned(),
        line: format!("crop {}", range_text(&(start..start + block))),
    };
    let offer = Some(offer).filter(|_| block >= MIN_SIZE);
    Some(Finding { offer, ..Finding::warning(FindingKind::Repeated, start, &facts) })
}

fn byte_swapped(Segment { address, bytes }: Segment) -> Option<Finding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_SIZE)];
    if recognisable_content(sample, address.get()).is_some() {
        return None;
    }
    [2, 4].into_iter().filter(|&size| address.get().is_multiple_of(size as u64)).find_map(|size| {
        let mut swapped = sample.to_vec();
        swapped.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        let content = recognisable_content(&swapped, address.get())?;
        let facts = ["Byte-swapped".to_owned(), format!("{content} with each {size} bytes reversed")];
        let offer =
            Some(SuggestedAction::Step { label: "Swap them".to_owned(), line: format!("swap {size}") });
        Some(Finding { offer, ..Finding::warning(FindingKind::ByteSwapped, address.get(), &facts) })
    })
}

/// Looks for a vector table or readable text. Returns a phrase for the summary that describes what was found.
fn recognisable_content(bytes: &[u8], address: u64) -> Option<&'static str> {
    if cortex_m::VectorTable::parse(bytes, address).is_some() {
        return Some("Cortex-M vectors appear");
    }
    if avr::VectorTable::parse(bytes, address).is_some() {
        return Some("AVR vectors appear");
    }
    let text = bytes.to_ascii_lowercase();
    WORDS.iter().any(|word| memmem::find(&text, word.as_bytes()).is_some()).then_some("readable text appears")
}
