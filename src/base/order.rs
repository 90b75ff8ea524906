//! A stable radix sort on 32-bit keys.
//!
//! It takes linear time whatever the order of the input, and is compiled once, whereas the
//! standard sort adds kilobytes of WebAssembly for each type that it sorts.

const DIGIT_BITS: u32 = 11;

/// The indices of `keys` in ascending order of key; equal keys keep their order.
pub fn ascending(keys: &mut dyn Iterator<Item = u32>) -> Vec<u32> {
    let mut items: Vec<(u32, u32)> = keys.zip(0..).collect();
    let varying = items.iter().fold(0, |bits, item| bits | (item.0 ^ items[0].0));
    let mut spare = vec![(0, 0); items.len()];
    let mut shift = varying.trailing_zeros();
    while shift < 32 && varying >> shift != 0 {
        let digit = |key: u32| (key >> shift) as usize % (1 << DIGIT_BITS);
        let mut places = [0u32; 1 << DIGIT_BITS];
        for item in &items {
            places[digit(item.0)] += 1;
        }
        let mut total = 0;
        for place in &mut places {
            total += std::mem::replace(place, total);
        }
        for &item in &items {
            let place = &mut places[digit(item.0)];
            spare[*place as usize] = item;
            *place += 1;
        }
        std::mem::swap(&mut items, &mut spare);
        shift += DIGIT_BITS;
    }
    drop(spare);
    items.iter().map(|item| item.1).collect()
}

/// Sorts `items` by `key`.
pub fn sort_by<T>(items: &mut Vec<T>, key: &dyn Fn(&T) -> u32) {
    let order = ascending(&mut items.iter().map(key));
    let mut taken: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.iter().filter_map(|&index| taken[index as usize].take()));
}
