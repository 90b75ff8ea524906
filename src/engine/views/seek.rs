//! Finds places and bytes in memory.

use crate::base::address::{ADDRESS_END, Addresses, hex_address};
use crate::base::typed;
use crate::engine::protocol::Sought;
use crate::image::Image;

pub fn seek(image: &Image, sought: &Sought) -> Result<Addresses, String> {
    match sought {
        Sought::Place(place) => find_place(image, place.trim()),
        Sought::Bytes { bytes, from } => {
            let found = find_bytes(image, bytes, *from).or_else(|| find_bytes(image, bytes, 0));
            let at = found.ok_or("That is nowhere in memory.")?;
            Ok(at..at + bytes.len() as u64)
        }
    }
}

fn find_place(image: &Image, place: &str) -> Result<Addresses, String> {
    let symbol = image.meta.symbols.iter().find(|symbol| symbol.name == place).map(|symbol| symbol.value);
    if symbol.is_none() && typed::looks_like_range(place) {
        return typed::range(place);
    }
    let at = symbol.or_else(|| typed::address(place).ok());
    let at = u64::from(at.ok_or_else(|| format!("“{place}” is no address, range or symbol."))?);
    match image.byte(at) {
        Some(_) => Ok(at..at + 1),
        None => Err(format!("There is no data at {}.", hex_address(at))),
    }
}

fn find_bytes(image: &Image, needle: &[u8], from: u64) -> Option<u64> {
    let finder = memchr::memmem::Finder::new(needle);
    let mut segments = image.within(&(from..ADDRESS_END));
    segments.find_map(|segment| Some(segment.address.get() + finder.find(segment.bytes)? as u64))
}
