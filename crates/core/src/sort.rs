//! Sorting by an address or another number.

/// A stable sort. `sort_by_key` compiles about 4 kB of code for each call, whereas all calls of `sort_by_cached_key`
/// with one type of key share theirs.
pub fn sort_by_number<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    // Most lists come in order, and then need no memory for their keys.
    if !items.is_sorted_by_key(&key) {
        items.sort_by_cached_key(key);
    }
}
