//! Lists symbols, and finds the symbol or section at an address.

use std::cmp::Reverse;

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::image::{Image, NamedRange, Symbol, SymbolKind};
use hexdrop_core::number::hex;
use hexdrop_core::sort::sort_by_number;

use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{FilteredPage, SymbolOrder, SymbolRow, SymbolRows};

/// The distance after a label without a size within which an address is still named after that label.
const MAX_LABEL_DISTANCE: u64 = 0x1000;

const MAX_NAMES_IN_ROW: usize = 8;

/// Returns each symbol's demangled name.
pub fn names(outcome: &JobOutcome) -> &[String] {
    outcome.cache.names.get_or_init(|| {
        outcome.image().meta.symbols.iter().map(|symbol| (outcome.demangler)(&symbol.name)).collect()
    })
}

/// Returns the addresses of a symbol's bytes, if the image contains them. A symbol without a size counts as one byte.
pub fn bytes_of(symbol: &Symbol, image: &Image) -> Option<AddressRange> {
    let start = Some(symbol.load_address()).filter(|&start| start < ADDRESS_END)?;
    image.byte(start).map(|_| start..(start + symbol.size.max(1)).min(ADDRESS_END))
}

pub fn section_at(image: &Image, address: u64) -> Option<&NamedRange> {
    image.meta.sections.iter().find(|section| section.range.contains(&address))
}

/// Whether a symbol names a place in memory, as opposed to a number that the linker defined.
fn is_location(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Plain | SymbolKind::Displaced(_))
}

/// Returns the names of the first few symbols that begin in `range`, separated by commas.
pub fn names_in(outcome: &JobOutcome, range: &AddressRange) -> String {
    let symbols = &outcome.image().meta.symbols;
    let addresses = outcome.cache.symbol_addresses.get_or_init(|| {
        let located = symbols.iter().enumerate().filter(|(_, symbol)| is_location(symbol));
        let mut addresses: Vec<(u64, usize)> =
            located.map(|(index, symbol)| (symbol.load_address(), index)).collect();
        sort_by_number(&mut addresses, |&(address, _)| address);
        addresses
    });
    let position = |limit: u64| addresses.partition_point(|&(address, _)| address < limit);
    let inside = &addresses[position(range.start)..position(range.end)];
    let names: Vec<String> = inside
        .iter()
        .take(MAX_NAMES_IN_ROW)
        .map(|&(_, index)| (outcome.demangler)(&symbols[index].name))
        .collect();
    names.join(", ") + if inside.len() > MAX_NAMES_IN_ROW { ", …" } else { "" }
}

/// Returns the symbol that contains `address`, or else the nearest label before it, as in `main+0x1C`.
pub fn symbol_at(outcome: &JobOutcome, address: u64) -> Option<String> {
    let image = outcome.image();
    let section = section_at(image, address).map_or(0, |section| section.range.start);
    let before = image
        .meta
        .symbols
        .iter()
        .filter(|symbol| is_location(symbol))
        .filter(|symbol| (section..=address).contains(&symbol.load_address()));
    let around = before
        .clone()
        .filter(|symbol| address - symbol.load_address() < symbol.size)
        .min_by_key(|symbol| symbol.size);
    let label = || {
        let nearest = before.max_by_key(|symbol| (symbol.load_address(), symbol.size))?;
        let is_near = address - nearest.load_address() < MAX_LABEL_DISTANCE
            && image.bytes(&(nearest.load_address()..address + 1)).is_some();
        (nearest.size == 0 && is_near).then_some(nearest)
    };
    let symbol = around.or_else(label)?;
    Some(match address - symbol.load_address() {
        0 => (outcome.demangler)(&symbol.name),
        offset => format!("{}+0x{}", (outcome.demangler)(&symbol.name), hex(offset, 1)),
    })
}

pub fn rows(outcome: &JobOutcome, request: &SymbolRows) -> FilteredPage<SymbolRow> {
    let (image, names) = (outcome.image(), names(outcome));
    let chosen =
        outcome.cache.symbols.get((request.filter.clone(), request.order), || choose(image, names, request));
    FilteredPage::of(&chosen, &request.rows, |&index| {
        let symbol = &image.meta.symbols[index];
        let range = bytes_of(symbol, image);
        let section = range.as_ref().and_then(|range| section_at(image, range.start));
        SymbolRow {
            name: names[index].clone(),
            value: symbol.value,
            size: symbol.size,
            section: section.map_or(&symbol.module, |section| &section.name).clone(),
            range,
        }
    })
}

/// Returns the indices of the symbols that match the filter, in the requested order.
fn choose(image: &Image, names: &[String], request: &SymbolRows) -> Vec<usize> {
    let (symbols, filter) = (&image.meta.symbols, request.filter.trim().to_lowercase());
    let has = |name: &str| name.to_lowercase().contains(&filter);
    let passes = |&index: &usize| filter.is_empty() || has(&names[index]) || has(&symbols[index].name);
    let mut chosen: Vec<usize> = (0..symbols.len()).filter(passes).collect();
    match request.order {
        SymbolOrder::Address => sort_by_number(&mut chosen, |&index| symbols[index].value.get()),
        SymbolOrder::Size => {
            chosen.sort_by_key(|&index| (Reverse(symbols[index].size), symbols[index].value))
        }
        SymbolOrder::Name => chosen.sort_by_cached_key(|&index| names[index].to_lowercase()),
        SymbolOrder::Suggestion => {
            chosen.retain(|&index| bytes_of(&symbols[index], image).is_some());
            chosen.sort_by_cached_key(|&index| {
                let name = &names[index];
                (!name.to_lowercase().starts_with(&filter), name.len(), name)
            });
            chosen.dedup_by_key(|index| (&names[*index], symbols[*index].value));
        }
    }
    chosen
}
