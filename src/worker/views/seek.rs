//! Resolves an address, range or symbol to a location in memory.

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::image::Symbol;
use hexdrop_core::sort::sort_by_number;
use hexdrop_core::typed;

use super::symbols::{bytes_of, names};
use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{Hit, SearchFrom, Seek, SeekTarget};

pub fn seek(outcome: &JobOutcome, request: &Seek) -> Result<Option<Hit>, String> {
    let ranges = match &request.target {
        SeekTarget::Place(place) => find_place(outcome, place.trim())?,
        SeekTarget::Symbol(name) => match find_named(outcome, name.trim())? {
            Some(ranges) => ranges,
            None => return Ok(None),
        },
        SeekTarget::Data(from) => {
            let segment =
                outcome.image().within(&(*from..ADDRESS_END)).next().ok_or("There is no data there.")?;
            vec![byte_at(segment.address.get())]
        }
    };
    let index = match request.from {
        SearchFrom::AtOrAfter(address) => ranges.iter().position(|range| range.start >= address).unwrap_or(0),
        SearchFrom::Before(address) => {
            ranges.iter().rposition(|range| range.start < address).unwrap_or(ranges.len() - 1)
        }
    };
    Ok(Some(Hit { range: ranges[index].clone(), number: index as u64 + 1, total: ranges.len() as u64 }))
}

fn byte_at(address: u64) -> AddressRange {
    address..address + 1
}

/// Returns every location that `place` can mean, in address order. The list is never empty.
fn find_place(outcome: &JobOutcome, place: &str) -> Result<Vec<AddressRange>, String> {
    if let Some(ranges) = find_named(outcome, place)? {
        return Ok(ranges);
    }
    let is_name = |text: &str| text.starts_with(|c: char| c == '_' || c.is_alphabetic());
    let unknown = || format!("“{place}” is not an address, range or symbol.");
    if typed::looks_like_range(place) {
        let range = typed::range(place).map_err(|reason| if is_name(place) { unknown() } else { reason })?;
        return Ok(vec![range]);
    }
    let (image, at) = (outcome.image(), typed::address(place).map_err(|_| unknown())?);
    // A symbol that is copied to RAM is listed at its RAM address, but its bytes are at its load address.
    let mut copied =
        image.meta.symbols.iter().filter(|symbol| symbol.value == at && image.byte(at.get()).is_none());
    Ok(vec![copied.find_map(|symbol| bytes_of(symbol, image)).unwrap_or(byte_at(at.get()))])
}

/// Returns the bytes of each symbol called `name`, or `None` if there is no such symbol.
fn find_symbol(outcome: &JobOutcome, name: &str) -> Result<Option<Vec<AddressRange>>, String> {
    // Demangling is slow, and no name begins with a digit.
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(None);
    }
    let image = outcome.image();
    let all = image.meta.symbols.iter().zip(names(outcome));
    let named: Vec<&Symbol> = all
        .filter(|(symbol, shown)| symbol.name == name || *shown == name)
        .map(|(symbol, _)| symbol)
        .collect();
    let Some(first) = named.first() else { return Ok(None) };
    let mut ranges: Vec<AddressRange> = named.iter().filter_map(|symbol| bytes_of(symbol, image)).collect();
    if ranges.is_empty() {
        return Err(format!("“{name}” is at {}, where the file has no data.", first.value));
    }
    sort_by_number(&mut ranges, |range| range.start);
    ranges.dedup_by_key(|range| range.start);
    Ok(Some(ranges))
}

/// Resolves a symbol, or text such as `baud_rate+2`, in which the offset is hex.
fn find_named(outcome: &JobOutcome, place: &str) -> Result<Option<Vec<AddressRange>>, String> {
    if let Some(ranges) = find_symbol(outcome, place)? {
        return Ok(Some(ranges));
    }
    let Some((name, offset)) = place.rfind(['+', '-']).map(|sign| place.split_at(sign)) else {
        return Ok(None);
    };
    let Some(symbols) = find_symbol(outcome, name.trim())? else { return Ok(None) };
    let offset = typed::distance(offset)?;
    let shifted = |symbol: &AddressRange| {
        let address = symbol.start.checked_add_signed(offset).filter(|&address| address < ADDRESS_END);
        address.map(byte_at).ok_or_else(|| format!("“{place}” is outside the address space."))
    };
    symbols.iter().map(shifted).collect::<Result<_, _>>().map(Some)
}
