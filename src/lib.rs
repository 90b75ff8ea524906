//! Reads, checks and converts firmware load files: Intel HEX, Motorola S-records and more.
//!
//! [`inspect`] tells what is in a file and what is wrong with it, and [`convert`] writes it in
//! another format. Both take [`Settings`], which use the names of the `hexdrop` command.
//!
//! ```
//! use hexdrop::Settings;
//!
//! let file = b":02010000ABCD85\n:00000001FF\n";
//! let report = hexdrop::inspect(file, &Settings::new())?;
//! assert_eq!(report.format(), Some("intel"));
//! assert_eq!(report.segments().collect::<Vec<_>>(), [(0x100, &[0xAB, 0xCD][..])]);
//!
//! let settings = Settings::new().step("fill 0x100+4 0xFF").to("binary");
//! assert_eq!(hexdrop::convert(file, &settings)?.bytes, [0xAB, 0xCD, 0xFF, 0xFF]);
//! # Ok::<(), hexdrop::Error>(())
//! ```
//!
//! # Map
//!
//! Bytes flow one way: a file, one of the `formats` on the shared `codec`, an `image`, the steps of a
//! `recipe`, and another format; `findings` say what an image is. `pipeline` is that way, which `api` and `cli` take once. `engine` keeps
//! files open for the page, where `web` runs it in a worker and `ui` shows it. `docs/architecture.md` has more.

mod api;
mod formats;
mod report;

// These hold things that only the page or only the command uses. The lints check them in a build with both.
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod base;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod checksum;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod codec;
#[cfg(any(test, fuzzing, feature = "cli", feature = "web"))]
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod engine;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod findings;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod image;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod pipeline;
#[cfg_attr(not(all(feature = "cli", feature = "ui")), allow(dead_code, unused_imports))]
mod recipe;
#[cfg_attr(not(any(feature = "cli", feature = "web")), allow(dead_code))]
mod text;

pub use api::{Converted, Error, Settings, convert, inspect};
pub use base::diagnostic::{Diagnostic, Severity};
pub use report::Report;

// Entry points for this package's own binaries and fuzz targets. They are not part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod invariants;
#[cfg(any(test, feature = "ui"))]
#[doc(hidden)]
pub mod ui;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod web;

#[cfg(test)]
mod properties;
