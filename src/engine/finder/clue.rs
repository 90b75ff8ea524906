//! The bytes that a checksum must come to, and the algorithms that could give them.

use memchr::memmem;

use crate::base::address::{Address, Addresses, hex_address};
use crate::base::byte_order::ByteOrder;
use crate::base::number::count;
use crate::checksum::Algorithm;
use crate::engine::protocol::Known;
use crate::image::Image;

/// A value that the data holds more often than this is there by chance.
const MOST_PLACES: usize = 2;
const USUAL_SIZE: usize = 4;

pub struct Clue {
    /// As they are stored, or else as they were given.
    pub bytes: Vec<u8>,
    pub place: Option<Addresses>,
    /// Each with its name.
    pub algorithms: Vec<(String, Algorithm)>,
}

pub fn clues(image: &Image, known: &Known) -> Result<Vec<Clue>, String> {
    if image.size() == 0 {
        return Err("There is no data.".to_owned());
    }
    let catalogue = catalogue();
    let clue = |bytes: &[u8], place: Option<Addresses>| {
        let algorithms =
            catalogue.iter().filter(|(_, algorithm)| could_give(*algorithm, bytes)).cloned().collect();
        Clue { bytes: bytes.to_vec(), place, algorithms }
    };
    let is_size = |size: &usize| catalogue.iter().any(|(_, algorithm)| algorithm.size() == *size);
    let sizes: Vec<usize> = (1..=Algorithm::Sha512.size()).filter(is_size).collect();
    let check = |size: usize| match sizes.contains(&size) {
        true => Ok(()),
        false => Err(format!("No checksum has {}.", count(size as u64, "byte"))),
    };
    let stored = |range: Addresses| Some(clue(image.bytes(&range)?, Some(range)));

    match *known {
        Known::Value(ref value) => {
            check(value.len())?;
            // A 32-bit sum is often given without its leading zeros.
            let widened = (value.len() == 3).then(|| [&[0], &value[..]].concat());
            let clues = |value: &Vec<u8>| {
                places(image, value).into_iter().filter_map(stored).chain([clue(value, None)])
            };
            Ok(widened.iter().chain([value]).flat_map(clues).collect())
        }
        Known::Place { address, size } => {
            size.map(check).transpose()?;
            check_is_stamped(image, address, size.unwrap_or(USUAL_SIZE))?;
            let tried = sizes.iter().filter(|&&tried| size.is_none_or(|size| size == tried));
            let mut clues: Vec<Clue> =
                tried.filter_map(|&size| stored(address.checked_range(size as u64)?)).collect();
            if size.is_none() {
                // These dozens would always match something, and firmware hardly uses them.
                for clue in clues.iter_mut().filter(|clue| clue.bytes.len() == 1) {
                    clue.algorithms.retain(|(_, algorithm)| !matches!(algorithm, Algorithm::Crc(_)));
                }
            }
            match clues.is_empty() {
                true => Err(format!(
                    "No checksum is stored at {}: the data has a gap there.",
                    hex_address(address.get())
                )),
                false => Ok(clues),
            }
        }
    }
}

fn check_is_stamped(image: &Image, address: Address, size: usize) -> Result<(), String> {
    let field = address.checked_range(size as u64).and_then(|range| image.bytes(&range));
    match field.filter(|bytes| bytes.len() >= USUAL_SIZE) {
        Some(bytes @ [first @ (0x00 | 0xFF), ..]) if bytes.iter().all(|byte| byte == first) => Err(format!(
            "The {size} bytes at {address} are all {first:02X}, so no checksum seems to be stored there."
        )),
        _ => Ok(()),
    }
}

/// Every algorithm once, under its commonest name.
fn catalogue() -> Vec<(String, Algorithm)> {
    let mut catalogue: Vec<(String, Algorithm)> = Vec::new();
    for name in Algorithm::names() {
        for algorithm in Algorithm::find(&name).into_iter().flat_map(Algorithm::variants) {
            if catalogue.iter().all(|(_, known)| *known != algorithm) {
                catalogue.push((name.clone(), algorithm));
            }
        }
    }
    catalogue
}

/// A CRC of 12 bits leaves the top four of its two bytes clear.
fn could_give(algorithm: Algorithm, bytes: &[u8]) -> bool {
    let spare_bits = 8 * algorithm.size() as u32 - algorithm.width();
    algorithm.size() == bytes.len()
        && ByteOrder::BOTH.iter().any(|order| order.arranged(bytes)[0].leading_zeros() >= spare_bits)
}

/// Where `value` may be stored: wherever it is if that is seldom, and otherwise at either end of the data.
fn places(image: &Image, value: &[u8]) -> Vec<Addresses> {
    let (size, extent, mut places) = (value.len() as u64, image.extent(), Vec::new());
    let mut spellings = ByteOrder::BOTH.map(|order| order.arranged(value)).to_vec();
    spellings.dedup();
    for bytes in &spellings {
        let found = image.segments().flat_map(|segment| {
            memmem::find_iter(segment.bytes, bytes).map(move |offset| segment.address.get() + offset as u64)
        });
        places.extend(found.take(MOST_PLACES + 1).map(|start| start..start + size));
    }
    if places.len() > MOST_PLACES {
        places = vec![extent.start..extent.start + size, extent.end - size..extent.end];
        places.retain(|place| spellings.iter().any(|bytes| image.bytes(place) == Some(bytes)));
    }
    places
}
