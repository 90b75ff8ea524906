//! What a chip that was read badly gives: nothing, one block over and over, or its bytes in the wrong order.

use hexdrop_core::address::{hex_address, range_text};
use hexdrop_core::image::{Image, Segment};
use hexdrop_core::number::{count, grouped, hex};
use memchr::memmem;

use super::finding::{Finding, Kind, Offer};
use super::{avr, cortex_m};

/// Less than this is a setting or a patch, which may well be blank or repeat.
const SMALLEST: u64 = 64;
/// How much is searched for words.
const SAMPLE: usize = 256 << 10;
/// Long enough not to come about by chance, and common in firmware.
const WORDS: [&str; 8] =
    ["copyright", "version", "warning", "invalid", "unknown", "password", "checksum", "address"];

pub fn find(image: &Image) -> Vec<Finding> {
    let Some(first) = image.segment(0).filter(|_| image.size() >= SMALLEST) else { return Vec::new() };
    if let Some(value) = image.blank_value(&image.extent()) {
        let facts = ["Blank".to_owned(), format!("every byte is {}", hex(value.into(), 2))];
        return vec![Finding::warning(Kind::Blank, first.address.get(), &facts)];
    }
    let repeated = Some(first).filter(|_| image.segment_count() == 1).and_then(repeated);
    repeated.into_iter().chain(byte_swapped(first)).collect()
}

/// A chip that is smaller than it was read as, or an address line that is not connected, repeats at a power of two.
fn repeated(Segment { address, bytes }: Segment) -> Option<Finding> {
    let mut periods =
        (0..usize::BITS).map(|bits| 1usize << bits).take_while(|period| *period <= bytes.len() / 2);
    let period = periods.find(|&period| bytes[period..] == bytes[..bytes.len() - period])?;
    let (start, block) = (address.get(), period as u64);
    let facts = [
        format!("The same {} repeated", count(block, "byte")),
        format!("{} times from {}", grouped(bytes.len() as u64 / block), hex_address(start)),
    ];
    let offer = Offer::Step {
        label: "Keep one copy".to_owned(),
        line: format!("crop {}", range_text(&(start..start + block))),
    };
    let offer = Some(offer).filter(|_| block >= SMALLEST);
    Some(Finding { offer, ..Finding::warning(Kind::Repeated, start, &facts) })
}

fn byte_swapped(Segment { address, bytes }: Segment) -> Option<Finding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    if what_reads(sample, address.get()).is_some() {
        return None;
    }
    [2, 4].into_iter().filter(|&size| address.get().is_multiple_of(size as u64)).find_map(|size| {
        let mut swapped = sample.to_vec();
        swapped.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        let what = what_reads(&swapped, address.get())?;
        let facts = ["Byte-swapped".to_owned(), format!("{what} with each {size} bytes reversed")];
        let offer = Some(Offer::Step { label: "Swap them".to_owned(), line: format!("swap {size}") });
        Some(Finding { offer, ..Finding::warning(Kind::ByteSwapped, address.get(), &facts) })
    })
}

/// What makes sense in these bytes, as the start of a sentence.
fn what_reads(bytes: &[u8], address: u64) -> Option<&'static str> {
    if cortex_m::Table::parse(bytes, address).is_some() {
        return Some("Cortex-M vectors appear");
    }
    if avr::Table::parse(bytes, address).is_some() {
        return Some("AVR vectors appear");
    }
    let text = bytes.to_ascii_lowercase();
    WORDS.iter().any(|word| memmem::find(&text, word.as_bytes()).is_some()).then_some("its text reads")
}
