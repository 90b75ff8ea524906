//! Writes ZIP archives of stored entries, with a fixed date so that equal contents give equal bytes.

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::check_size;
use crate::checksum::crc32;

/// Version 2.0, UTF-8 names, no compression, midnight on 1 January 1980.
const ENTRY_KIND: [u8; 10] = [20, 0, 0, 8, 0, 0, 0, 0, 0x21, 0];

/// Made on Unix, by version 2.0. Info-ZIP takes the names of archives from DOS for its code page, flag or no flag.
const MADE_BY: [u8; 2] = [20, 3];
/// A regular file that its owner may write and all may read.
const ATTRIBUTES: [u8; 4] = (0o100_644u32 << 16).to_le_bytes();

/// An archive being written. Its bytes go to the `emit` function that each method is given.
#[derive(Default)]
pub struct Zip {
    directory: Vec<u8>,
    entries: u16,
    size: u32,
}

impl Zip {
    /// Refuses an archive of this many `entries` and `bytes` if it is too large.
    pub fn check(entries: usize, bytes: u64) -> Result<(), Diagnostic> {
        if entries >= usize::from(u16::MAX) {
            return Err(Diagnostic::error(Code::Limit, "A ZIP holds at most 65,534 files."));
        }
        check_size("The ZIP", bytes)
    }

    /// Adds a file. `name` must be safe already; see [`crate::base::printable::file_name`].
    pub fn add(&mut self, name: &str, contents: &[u8], emit: &mut dyn FnMut(&[u8])) {
        let crc = crc32(contents).to_le_bytes();
        let size = (contents.len() as u32).to_le_bytes();
        let name_length = (name.len() as u32).to_le_bytes();
        let fields = [&ENTRY_KIND[..], &crc, &size, &size, &name_length].concat();
        let header = [&b"PK\x03\x04"[..], &fields, name.as_bytes()].concat();
        let offset = self.size.to_le_bytes();
        self.directory.extend(
            [&b"PK\x01\x02"[..], &MADE_BY, &fields, &[0; 6], &ATTRIBUTES, &offset, name.as_bytes()].concat(),
        );
        emit(&header);
        emit(contents);
        self.size += (header.len() + contents.len()) as u32;
        self.entries += 1;
    }

    pub fn finish(self, emit: &mut dyn FnMut(&[u8])) {
        let entries = self.entries.to_le_bytes();
        let length = (self.directory.len() as u32).to_le_bytes();
        emit(&self.directory);
        emit(
            &[&b"PK\x05\x06\0\0\0\0"[..], &entries, &entries, &length, &self.size.to_le_bytes(), &[0; 2]]
                .concat(),
        );
    }
}
