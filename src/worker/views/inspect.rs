//! What is at the cursor.

use hexdrop_core::image::Image;
use hexdrop_core::printable::is_printable_ascii;
use hexdrop_jobs::findings::has_thumb_code;

use super::symbols::{section_at, symbol_at};
use crate::worker::outcome::Outcome;
use crate::worker::protocol::{Inspect, Inspection, Pointer};

const WIDEST_VALUE: usize = 8;
/// A processor whose data all lies below this is taken to have pointers of two bytes.
const SHORT_REACH: u64 = 0x1_0000;

pub fn inspect(outcome: &Outcome, asked: &Inspect) -> Inspection {
    let (image, address) = (outcome.image(), asked.address);
    let bytes = image.bytes_from(address);
    let bytes = &bytes[..bytes.len().min(WIDEST_VALUE)];
    // Symbols and sections stay where the processor sees them.
    let is_named = !outcome.processed.tracked.is_rearranged;
    let symbol = |address: u64| is_named.then(|| symbol_at(image, address)).flatten();
    Inspection {
        bytes: bytes.to_vec(),
        section: section_at(image, address).filter(|_| is_named).map(|section| section.name.clone()),
        symbol: symbol(address),
        pointer: target(image, bytes, asked).map(|target| Pointer { target, symbol: symbol(target) }),
    }
}

fn target(image: &Image, bytes: &[u8], asked: &Inspect) -> Option<u64> {
    let is_thumb = has_thumb_code(image);
    let size = if image.extent().end <= SHORT_REACH && !is_thumb { 2 } else { 4 };
    let value = asked.order().decode_number(bytes.get(..size)?);
    // The lowest bit of a pointer to Thumb code is a flag. A null pointer points nowhere.
    let is_code = is_thumb && value % 2 == 1 && may_be_function(image, value);
    Some(value - u64::from(is_code)).filter(|&target| value != 0 && image.byte(target).is_some())
}

/// An odd address may also be that of a string.
fn may_be_function(image: &Image, pointer: u64) -> bool {
    const TELLING: u64 = 4;
    !image
        .bytes(&(pointer..pointer + TELLING))
        .is_some_and(|bytes| bytes.iter().all(|&byte| is_printable_ascii(byte)))
}
