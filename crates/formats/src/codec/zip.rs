//! Writes ZIP archives of stored files, with a fixed date so that equal contents give equal bytes.

use std::fmt::Display;
use std::io::{Cursor, Write};

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::limits::check_size;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

/// Info-ZIP takes the names in an archive from DOS for its code page, even if they are marked as UTF-8.
const SYSTEM: System = System::Unix;
const OWNER_WRITES_ALL_READ: u32 = 0o644;

/// An archive in memory. Written as a stream, its headers would lack the sizes that some readers need.
pub struct Zip {
    writer: ZipWriter<Cursor<Vec<u8>>>,
}

fn failed(error: impl Display) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("The ZIP cannot be written: {error}."))
}

impl Zip {
    pub fn new() -> Self {
        Self { writer: ZipWriter::new(Cursor::default()) }
    }

    /// Refuses an archive of this many `entries` and `bytes` if it is too large.
    pub fn check(entries: usize, bytes: u64) -> Result<(), Diagnostic> {
        if entries >= usize::from(u16::MAX) {
            return Err(Diagnostic::error(Code::Limit, "A ZIP holds at most 65,534 files."));
        }
        check_size("The ZIP", bytes)
    }

    /// Adds a file. `name` must be safe already; see [`hexdrop_core::printable::file_name`].
    pub fn add(&mut self, name: &str, contents: &[u8]) -> Result<(), Diagnostic> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(DateTime::DEFAULT)
            .system(SYSTEM)
            .unix_permissions(OWNER_WRITES_ALL_READ);
        self.writer.start_file(name, options).map_err(failed)?;
        self.writer.write_all(contents).map_err(failed)
    }

    pub fn finish(self) -> Result<Vec<u8>, Diagnostic> {
        self.writer.finish().map(Cursor::into_inner).map_err(failed)
    }
}
