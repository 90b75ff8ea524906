//! The library and the command, judged by tools that we did not write: `cargo xtask test judged`.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod bench;
mod command;
mod detection;
mod dfuse;
mod docs;
mod elf;
mod limits;
mod manual;
mod other_formats;
mod output_file;
mod record_formats;
mod repair;
mod steps;
mod toolchains;
mod uf2;

#[path = "../native/library.rs"]
mod library;
