//! Finds places in memory.

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::typed;

use super::symbols::{bytes_of, names};
use crate::worker::outcome::Outcome;
use crate::worker::protocol::Sought;

pub fn seek(outcome: &Outcome, sought: &Sought) -> Result<AddressRange, String> {
    match sought {
        Sought::Place(place) => find_place(outcome, place.trim()),
        Sought::Data(from) => {
            let segment =
                outcome.image().within(&(*from..ADDRESS_END)).next().ok_or("There is no data there.")?;
            Ok(segment.address.get()..segment.address.get() + 1)
        }
    }
}

fn find_place(outcome: &Outcome, place: &str) -> Result<AddressRange, String> {
    let (image, is_number) = (outcome.image(), place.starts_with(|c: char| c.is_ascii_digit()));
    // Demangling takes a while, and no name begins with a digit.
    let names = if is_number { &[] } else { names(outcome) };
    let mut named = image
        .meta
        .symbols
        .iter()
        .zip(names)
        .filter(|(symbol, name)| symbol.name == place || *name == place)
        .peekable();
    if let Some((first, _)) = named.peek() {
        let error = format!("“{place}” is {}, where the file has no data.", first.value);
        return named.find_map(|(symbol, _)| bytes_of(symbol, image)).ok_or(error);
    }
    if typed::looks_like_range(place) {
        return typed::range(place);
    }
    let at = typed::address(place).map_err(|_| format!("“{place}” is no address, range or symbol."))?;
    // What runs in RAM is listed at that address, and loaded at another.
    let copied =
        image.meta.symbols.iter().filter(|symbol| symbol.value == at && image.byte(at.get()).is_none());
    Ok(copied.filter_map(|symbol| bytes_of(symbol, image)).next().unwrap_or(at.get()..at.get() + 1))
}
