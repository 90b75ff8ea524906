//! Progress reports and cancellation for long work, without passing a callback through every loop.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use crate::code::Code;
use crate::diagnostic::Diagnostic;

/// Receives the current activity, the amount done and the total, and returns `Break` to cancel the work.
pub type Watcher = Box<dyn FnMut(&'static str, u64, u64) -> ControlFlow<()>>;

thread_local! {
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
    static IS_CANCELLED: Cell<bool> = const { Cell::new(false) };
}

/// Sends this thread's progress to `watcher` from now on.
pub fn watch(watcher: Watcher) {
    WATCHER.set(Some(watcher));
}

/// Runs `work` with its own watcher, or with none. The previous watcher is restored afterwards, even after a panic.
pub fn with_watcher<T>(watcher: Option<Watcher>, work: impl FnOnce() -> T) -> T {
    struct Previous {
        watcher: Option<Watcher>,
        is_cancelled: bool,
    }

    impl Drop for Previous {
        fn drop(&mut self) {
            WATCHER.set(self.watcher.take());
            IS_CANCELLED.set(self.is_cancelled);
        }
    }

    let _previous = Previous { watcher: WATCHER.replace(watcher), is_cancelled: IS_CANCELLED.take() };
    work()
}

/// Runs `work` without reporting its progress, because it is one small part of a larger task.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    with_watcher(None, work)
}

/// Reports progress. Call it about once for each megabyte. A `total` of zero means that the total is unknown.
pub fn report(activity: &'static str, done: u64, total: u64) {
    // The watcher is taken out while it runs, since it may itself call into the library.
    let Some(mut watcher) = WATCHER.take() else { return };
    if !IS_CANCELLED.get() && watcher(activity, done, total).is_break() {
        IS_CANCELLED.set(true);
    }
    WATCHER.set(Some(watcher));
}

/// Returns an error if the watcher has cancelled the work.
pub fn check_cancelled() -> Result<(), Diagnostic> {
    if IS_CANCELLED.get() {
        Err(Diagnostic::error(Code::Cancelled, "The job was cancelled."))
    } else {
        Ok(())
    }
}
