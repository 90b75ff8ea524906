//! Puts off Ctrl-C, SIGTERM and SIGHUP until a partial file has been removed.

use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};

/// What the handlers see. They stay for good, so all files of a run share them.
#[derive(Default)]
struct Flags {
    /// The latest signal, or zero.
    came: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

/// While this lives, the signals are only noted. When it is dropped, they take effect.
pub struct HeldSignals(&'static Flags);

impl HeldSignals {
    pub fn new() -> io::Result<Self> {
        static FLAGS: OnceLock<Flags> = OnceLock::new();
        let is_first = FLAGS.get().is_none();
        let flags = FLAGS.get_or_init(Flags::default);
        flags.is_released.store(false, SeqCst);
        if is_first {
            #[cfg(not(target_arch = "wasm32"))]
            for signal in fatal_signals() {
                signal_hook::flag::register_conditional_default(signal, flags.is_released.clone())?;
                signal_hook::flag::register_usize(signal, flags.came.clone(), signal as usize)?;
            }
        }
        Ok(Self(flags))
    }

    pub fn any_came(&self) -> bool {
        self.0.came.load(SeqCst) != 0
    }
}

/// The signals that would end the process. A handler would revive one that it was told to ignore,
/// as by `nohup`. Only Linux says which those are, so elsewhere SIGHUP is left alone.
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

impl Drop for HeldSignals {
    fn drop(&mut self) {
        self.0.is_released.store(true, SeqCst);
        #[cfg(not(target_arch = "wasm32"))]
        if self.any_came() {
            _ = signal_hook::low_level::emulate_default_handler(self.0.came.load(SeqCst) as i32);
        }
    }
}
