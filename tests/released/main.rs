//! What programs and stored files rely on, recorded from release 4de30a4. See README.md.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod command;
mod job_file;
mod library;
