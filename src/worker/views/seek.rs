//! Resolves an address, range or symbol to a location in memory.

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::typed;

use super::symbols::{bytes_of, names};
use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::SeekTarget;

pub fn seek(outcome: &JobOutcome, target: &SeekTarget) -> Result<AddressRange, String> {
    match target {
        SeekTarget::Place(place) => find_place(outcome, place.trim()),
        SeekTarget::Data(from) => {
            let segment =
                outcome.image().within(&(*from..ADDRESS_END)).next().ok_or("There is no data there.")?;
            Ok(segment.address.get()..segment.address.get() + 1)
        }
    }
}

fn find_place(outcome: &JobOutcome, place: &str) -> Result<AddressRange, String> {
    let (image, is_number) = (outcome.image(), place.starts_with(|c: char| c.is_ascii_digit()));
    // Skip demangling for a number: it is slow, and no name begins with a digit.
    let names = if is_number { &[] } else { names(outcome) };
    let mut named = image
        .meta
        .symbols
        .iter()
        .zip(names)
        .filter(|(symbol, name)| symbol.name == place || *name == place)
        .peekable();
    if let Some((first, _)) = named.peek() {
        let error = format!("“{place}” is at {}, where the file has no data.", first.value);
        return named.find_map(|(symbol, _)| bytes_of(symbol, image)).ok_or(error);
    }
    if typed::looks_like_range(place) {
        return typed::range(place);
    }
    let at = typed::address(place).map_err(|_| format!("“{place}” is not an address, range or symbol."))?;
    // A symbol that is copied to RAM is listed at its RAM address, but its bytes are at its load address.
    let copied =
        image.meta.symbols.iter().filter(|symbol| symbol.value == at && image.byte(at.get()).is_none());
    Ok(copied.filter_map(|symbol| bytes_of(symbol, image)).next().unwrap_or(at.get()..at.get() + 1))
}
