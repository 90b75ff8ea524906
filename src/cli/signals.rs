//! Defers Ctrl-C, SIGTERM and SIGHUP until partial output files have been removed.

use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};

/// The state shared with the signal handlers. The handlers are never removed, so all output files use the same flags.
#[derive(Default)]
struct Flags {
    /// The number of the last signal received, or zero.
    received: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

/// A guard that records signals instead of acting on them. A recorded signal takes effect when the guard is dropped.
pub struct DeferredSignals(&'static Flags);

impl DeferredSignals {
    pub fn new() -> io::Result<Self> {
        static FLAGS: OnceLock<Flags> = OnceLock::new();
        let is_first = FLAGS.get().is_none();
        let flags = FLAGS.get_or_init(Flags::default);
        flags.is_released.store(false, SeqCst);
        if is_first {
            #[cfg(not(target_arch = "wasm32"))]
            for signal in fatal_signals() {
                signal_hook::flag::register_conditional_default(signal, flags.is_released.clone())?;
                signal_hook::flag::register_usize(signal, flags.received.clone(), signal as usize)?;
            }
        }
        Ok(Self(flags))
    }

    pub fn is_pending(&self) -> bool {
        self.0.received.load(SeqCst) != 0
    }
}

/// Returns the signals that would end the process. Signals that the process ignores, as under `nohup`, are excluded,
/// because a handler would enable them again. Only Linux reports which signals are ignored, so on other systems SIGHUP
/// is always excluded.
#[cfg(not(target_arch = "wasm32"))]
fn fatal_signals() -> impl Iterator<Item = i32> {
    const SIGHUP: i32 = 1;
    let bit = |signal: i32| 1u64 << (signal - 1);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(bit(SIGHUP));
    [SIGHUP, signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM]
        .into_iter()
        .filter(move |&signal| ignored & bit(signal) == 0)
}

impl Drop for DeferredSignals {
    fn drop(&mut self) {
        self.0.is_released.store(true, SeqCst);
        #[cfg(not(target_arch = "wasm32"))]
        if self.is_pending() {
            _ = signal_hook::low_level::emulate_default_handler(self.0.received.load(SeqCst) as i32);
        }
    }
}
