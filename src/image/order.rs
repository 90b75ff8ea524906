//! Puts a file's records in the order of their addresses.
//!
//! This is a radix sort. In a browser, a large file in random order takes a third longer with the
//! standard sort, as `docs/performance.md` shows. Everything else uses the standard one.

/// The counts for a digit of this size stay in the processor's first cache.
const DIGIT_BITS: u32 = 11;

#[derive(Clone, Copy, Default)]
struct Item {
    key: u32,
    index: u32,
}

/// The indices of `keys` in ascending order of key; equal keys keep their order.
pub fn ascending(keys: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut items: Vec<Item> = keys.zip(0..).map(|(key, index)| Item { key, index }).collect();
    // Bits that all keys share need no pass.
    let varying = items.iter().fold(0, |bits, item| bits | (item.key ^ items[0].key));
    let mut spare = vec![Item::default(); items.len()];
    let mut shift = varying.trailing_zeros();
    while shift < u32::BITS && varying >> shift != 0 {
        sort_by_digit(&items, shift, &mut spare);
        std::mem::swap(&mut items, &mut spare);
        shift += DIGIT_BITS;
    }
    drop(spare);
    items.iter().map(|item| item.index).collect()
}

fn sort_by_digit(items: &[Item], shift: u32, sorted: &mut [Item]) {
    let digit = |item: &Item| (item.key >> shift) as usize % (1 << DIGIT_BITS);
    let mut places = [0u32; 1 << DIGIT_BITS];
    for item in items {
        places[digit(item)] += 1;
    }
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    for item in items {
        let place = &mut places[digit(item)];
        sorted[*place as usize] = *item;
        *place += 1;
    }
}
