//! Memory-maps a large input, because allocating memory for a copy can take longer than the conversion.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use hexdrop_core::limits::MAX_BYTES;
use memmap2::{Mmap, MmapOptions};

use super::version::FileVersion;

/// Smaller files are read into memory, which takes very little time.
const MIN_MAPPED_SIZE: u64 = 4 << 20;

pub struct MappedFile {
    pub map: Mmap,
    pub file: File,
    /// The file's version from before it was mapped. Check it once the data has been read.
    pub version: FileVersion,
}

/// Memory-maps a large regular file. Returns `None` if the file should be read normally instead. That includes every
/// failure, which the normal read then reports.
pub fn map_file(path: &Path) -> Option<MappedFile> {
    // A named pipe must not be opened twice.
    path.metadata()
        .ok()
        .filter(|metadata| metadata.is_file() && (MIN_MAPPED_SIZE..=MAX_BYTES).contains(&metadata.len()))?;
    let mut file = File::open(path).ok()?;
    // On some systems, `/dev/stdin` continues at the position where an earlier reader stopped.
    if file.stream_position().ok()? > 0 {
        return None;
    }
    let version = FileVersion::of(&file).ok()?;
    #[cfg(target_os = "linux")]
    exit_on_truncation();
    // SAFETY: the command writes no file while it holds a map. If another program changes the file, the caller sees a
    // new version and discards the data. If another program truncates the file, the command exits before any output.
    let map = unsafe { MmapOptions::new().populate().map(&file) }.ok()?;
    (map.len() as u64 <= MAX_BYTES).then_some(MappedFile { map, file, version })
}

/// Installs a handler that prints an error and exits on SIGBUS, which is raised by reading past the end of a mapped
/// file that has been truncated.
#[cfg(target_os = "linux")]
fn exit_on_truncation() {
    extern "C" fn handler(_: libc::c_int) {
        for part in ["hexdrop: cannot read an input: ", super::version::CHANGED_MESSAGE, "\n"] {
            // SAFETY: the pointer and the length are those of a static string, and `write` may be called in a handler.
            unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
        }
        // SAFETY: `_exit` may be called in a handler.
        unsafe { libc::_exit(super::failure::Failure::UsageOrIo as libc::c_int) }
    }
    // SAFETY: the handler calls only async-signal-safe functions.
    unsafe { libc::signal(libc::SIGBUS, handler as *const () as libc::sighandler_t) };
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_file_within_the_limit_is_mapped() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (size, is_mapped) in
            [(0, false), (MIN_MAPPED_SIZE - 1, false), (MIN_MAPPED_SIZE + 1, true), (MAX_BYTES + 1, false)]
        {
            file.as_file().set_len(size).unwrap();
            assert_eq!(
                map_file(file.path()).map(|mapped| mapped.map.len() as u64),
                is_mapped.then_some(size)
            );
        }
    }
}
