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

#![deny(missing_docs)]

mod api;
mod report;

pub use api::{Converted, Error, Settings, convert, inspect};
pub use hexdrop_core::diagnostic::{Diagnostic, Severity};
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
#[cfg(any(test, fuzzing, feature = "cli", feature = "web"))]
#[doc(hidden)]
pub mod worker;
