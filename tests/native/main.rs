//! The library and the command, judged by tools that we did not write.
#![cfg(all(feature = "cli", not(target_arch = "wasm32")))]

mod cases;
mod command;
mod damage;
mod docs;
mod elf;
mod examples;
mod layers;
mod limits;
mod ordinary_files;
mod other_formats;
mod output_file;
mod record_formats;
mod repair;
mod steps;
mod toolchains;
mod uf2;
mod workbench;
