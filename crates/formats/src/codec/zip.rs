//! Writes uncompressed ZIP archives. The date is fixed, so that the same contents always produce the same bytes.

use std::fmt::Display;
use std::io::{Cursor, Write};

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::limits::check_size;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

/// If an archive claims to come from DOS, Info-ZIP decodes its names with a DOS code page even if they are marked as
/// UTF-8.
const SYSTEM: System = System::Unix;
const FILE_MODE: u32 = 0o644;

/// Builds a ZIP archive in memory. A streamed archive would lack the sizes in its headers, which some readers need.
pub struct ZipBuilder {
    writer: ZipWriter<Cursor<Vec<u8>>>,
}

fn write_error(error: impl Display) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("The ZIP cannot be written: {error}."))
}

impl Default for ZipBuilder {
    fn default() -> Self {
        Self { writer: ZipWriter::new(Cursor::default()) }
    }
}

impl ZipBuilder {
    /// Returns an error if an archive with this many `entries` and `bytes` would be too large.
    pub fn check_limits(entries: usize, bytes: u64) -> Result<(), Diagnostic> {
        if entries >= usize::from(u16::MAX) {
            return Err(Diagnostic::error(Code::Limit, "A ZIP can contain at most 65,534 files."));
        }
        check_size("The ZIP", bytes)
    }

    /// Adds a file. `name` must be safe already; see [`hexdrop_core::printable::file_name`].
    pub fn add(&mut self, name: &str, contents: &[u8]) -> Result<(), Diagnostic> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(DateTime::DEFAULT)
            .system(SYSTEM)
            .unix_permissions(FILE_MODE);
        self.writer.start_file(name, options).map_err(write_error)?;
        self.writer.write_all(contents).map_err(write_error)
    }

    pub fn finish(self) -> Result<Vec<u8>, Diagnostic> {
        self.writer.finish().map(Cursor::into_inner).map_err(write_error)
    }
}
