//! Sorting by an address or another number.

/// A stable sort that keeps the binary small. `sort_by_key` generates about 4 kB of code for each call site, whereas
/// all calls of `sort_by_cached_key` with the same key type share their code.
pub fn sort_by_number<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    // Most lists are already sorted, and this check avoids allocating their keys.
    if !items.is_sorted_by_key(&key) {
        items.sort_by_cached_key(key);
    }
}
