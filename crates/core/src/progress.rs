//! Lets a front end watch long work without passing a callback through every loop.

use std::cell::Cell;

/// Told what is under way, and how many of how many bytes are done.
pub type Watcher = fn(&str, u64, u64);

thread_local! {
    static WATCHER: Cell<Option<Watcher>> = const { Cell::new(None) };
}

/// Sends this thread's progress to `watcher` from now on.
pub fn watch(watcher: Watcher) {
    WATCHER.set(Some(watcher));
}

/// Does `work` without reporting its progress, since it is only one of many parts.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let watcher = WATCHER.take();
    let result = work();
    WATCHER.set(watcher);
    result
}

/// Reports progress; call it about once a megabyte. A `total` of zero means unknown.
pub fn report(activity: &str, done: u64, total: u64) {
    if let Some(watcher) = WATCHER.get() {
        watcher(activity, done, total);
    }
}
