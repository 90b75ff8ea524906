//! Puts off Ctrl-C and SIGTERM until a partial file has been removed.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// While this lives, the signals are only noted. When it is dropped, they take effect.
#[derive(Default)]
pub struct HeldSignals {
    /// The latest signal, or zero.
    came: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

impl HeldSignals {
    pub fn new() -> io::Result<Self> {
        let held = Self::default();
        #[cfg(not(target_arch = "wasm32"))]
        for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, held.is_released.clone())?;
            signal_hook::flag::register_usize(signal, held.came.clone(), signal as usize)?;
        }
        Ok(held)
    }

    pub fn any_came(&self) -> bool {
        self.came.load(SeqCst) != 0
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        self.is_released.store(true, SeqCst);
        #[cfg(not(target_arch = "wasm32"))]
        if self.any_came() {
            _ = signal_hook::low_level::emulate_default_handler(self.came.load(SeqCst) as i32);
        }
    }
}
