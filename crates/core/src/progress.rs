//! Progress reports and cancellation for long work, without passing a callback through every loop.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use crate::code::Code;
use crate::diagnostic::Diagnostic;

/// Receives the current activity, the amount done and the total, and returns `Break` to cancel the work.
pub type ProgressCallback = Box<dyn FnMut(&'static str, u64, u64) -> ControlFlow<()>>;

thread_local! {
    static CALLBACK: RefCell<Option<ProgressCallback>> = const { RefCell::new(None) };
    static IS_CANCELLED: Cell<bool> = const { Cell::new(false) };
}

/// Sends this thread's progress to `callback` from now on.
pub fn set_callback(callback: ProgressCallback) {
    CALLBACK.set(Some(callback));
}

/// Runs `work` with its own callback, or with none. The previous callback is restored afterwards, even after a panic.
pub fn with_callback<T>(callback: Option<ProgressCallback>, work: impl FnOnce() -> T) -> T {
    struct Previous {
        callback: Option<ProgressCallback>,
        is_cancelled: bool,
    }

    impl Drop for Previous {
        fn drop(&mut self) {
            CALLBACK.set(self.callback.take());
            IS_CANCELLED.set(self.is_cancelled);
        }
    }

    let _previous = Previous { callback: CALLBACK.replace(callback), is_cancelled: IS_CANCELLED.take() };
    work()
}

/// Runs `work` without reporting its progress, because it is one small part of a larger task.
pub fn without_reporting<T>(work: impl FnOnce() -> T) -> T {
    with_callback(None, work)
}

/// Reports progress. Call it about once for each megabyte. A `total` of zero means that the total is unknown.
pub fn report(activity: &'static str, done: u64, total: u64) {
    // The callback is taken out while it runs, since it may itself call into the library.
    let Some(mut callback) = CALLBACK.take() else { return };
    if !IS_CANCELLED.get() && callback(activity, done, total).is_break() {
        IS_CANCELLED.set(true);
    }
    CALLBACK.set(Some(callback));
}

/// Returns an error if the callback has cancelled the work.
pub fn check_cancelled() -> Result<(), Diagnostic> {
    if IS_CANCELLED.get() {
        Err(Diagnostic::error(Code::Cancelled, "The job was cancelled."))
    } else {
        Ok(())
    }
}
