//! The bytes that a checksum must come to, and the algorithms that could give them.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::Algorithm;
use hexdrop_core::image::{Image, blank_value};
use hexdrop_core::number::count;
use memchr::memmem;

use super::types::Known;

/// A value that the data holds more often than this is there by chance.
const MOST_PLACES: usize = 2;
const USUAL_SIZE: usize = 4;

pub struct Clue {
    /// As they are stored, or else as they were given.
    pub bytes: Vec<u8>,
    pub place: Option<AddressRange>,
    /// Each with its name.
    pub algorithms: Vec<(String, Algorithm)>,
}

pub fn clues(image: &Image, known: &Known) -> Result<Vec<Clue>, String> {
    if image.size() == 0 {
        return Err("There is no data.".to_owned());
    }
    let (clues, end) = (Clues { image, catalogue: catalogue() }, image.extent().end);
    match *known {
        Known::Value(ref value) => clues.of_value(value),
        Known::Place { address, size } => clues.of_place(size, |size| address.checked_range(size)),
        Known::Last { size } => clues.of_place(size, |size| Some(end.checked_sub(size)?..end)),
    }
}

struct Clues<'a> {
    image: &'a Image,
    catalogue: Vec<(String, Algorithm)>,
}

impl Clues<'_> {
    fn of_value(&self, value: &[u8]) -> Result<Vec<Clue>, String> {
        self.check_size(value.len())?;
        // A 32-bit sum is often given without its leading zeros.
        let widened = (value.len() == USUAL_SIZE - 1).then(|| [&[0], value].concat());
        let mut clues = Vec::new();
        for value in widened.as_deref().into_iter().chain([value]) {
            clues.extend(places(self.image, value).into_iter().filter_map(|place| self.stored(place)));
            clues.push(self.clue(value, None));
        }
        Ok(clues)
    }

    /// `place` tells where a checksum of some size would lie.
    fn of_place(
        &self,
        size: Option<usize>,
        place: impl Fn(u64) -> Option<AddressRange>,
    ) -> Result<Vec<Clue>, String> {
        size.map(|size| self.check_size(size)).transpose()?;
        if let Some(field) = place(size.unwrap_or(USUAL_SIZE) as u64) {
            self.check_is_stamped(&field)?;
        }
        let sizes = size.map_or(1..=Algorithm::Sha512.size(), |size| size..=size);
        let sizes = sizes.filter(|&size| self.check_size(size).is_ok());
        let mut clues: Vec<Clue> = sizes.filter_map(|size| self.stored(place(size as u64)?)).collect();
        if size.is_none() {
            // These dozens would always match something, and firmware hardly uses them.
            for clue in clues.iter_mut().filter(|clue| clue.bytes.len() == 1) {
                clue.algorithms.retain(|(_, algorithm)| !matches!(algorithm, Algorithm::Crc(_)));
            }
        }
        match clues.is_empty() {
            true => Err("No checksum is stored there: the data has a gap.".to_owned()),
            false => Ok(clues),
        }
    }

    fn clue(&self, bytes: &[u8], place: Option<AddressRange>) -> Clue {
        let algorithms = self.catalogue.iter().filter(|(_, algorithm)| could_give(*algorithm, bytes));
        Clue { bytes: bytes.to_vec(), place, algorithms: algorithms.cloned().collect() }
    }

    fn stored(&self, place: AddressRange) -> Option<Clue> {
        Some(self.clue(self.image.bytes(&place)?, Some(place)))
    }

    fn check_size(&self, size: usize) -> Result<(), String> {
        match self.catalogue.iter().any(|(_, algorithm)| algorithm.size() == size) {
            true => Ok(()),
            false => Err(format!("No checksum has {}.", count(size as u64, "byte"))),
        }
    }

    /// A shorter checksum may be all zeros or ones by chance.
    fn check_is_stamped(&self, field: &AddressRange) -> Result<(), String> {
        match self.image.bytes(field).filter(|bytes| bytes.len() >= USUAL_SIZE).and_then(blank_value) {
            Some(blank) => Err(format!(
                "The bytes in {} are all {blank:02X}, so no checksum seems to be stored there.",
                inclusive_range_text(field)
            )),
            _ => Ok(()),
        }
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
        && ByteOrder::BOTH.iter().any(|order| order.reorder(bytes)[0].leading_zeros() >= spare_bits)
}

/// Where `value` may be stored: wherever it is if that is seldom, and otherwise at either end of the data.
fn places(image: &Image, value: &[u8]) -> Vec<AddressRange> {
    let (size, extent, mut places) = (value.len() as u64, image.extent(), Vec::new());
    let mut spellings = ByteOrder::BOTH.map(|order| order.reorder(value)).to_vec();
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
