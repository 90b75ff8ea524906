//! Maps a large input, since getting the memory for a copy of it can take longer than converting it.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use hexdrop_core::limits::MAX_BYTES;
use memmap2::{Mmap, MmapOptions};

use super::version::Version;

/// A smaller file is copied in no time.
const LARGE: u64 = 4 << 20;

pub struct Mapped {
    pub map: Mmap,
    pub file: File,
    /// The file's version from before it was mapped. Check it once the data has been read.
    pub version: Version,
}

/// Gives nothing for a file that is to be read in the plain way, which also tells of any failure.
pub fn mapped(path: &Path) -> Option<Mapped> {
    // A named pipe must not be opened twice.
    path.metadata().ok().filter(|facts| facts.is_file() && (LARGE..=MAX_BYTES).contains(&facts.len()))?;
    let mut file = File::open(path).ok()?;
    // On some systems, `/dev/stdin` goes on where an earlier reader stopped.
    if file.stream_position().ok()? > 0 {
        return None;
    }
    let version = Version::of(&file).ok()?;
    #[cfg(target_os = "linux")]
    exit_on_truncation();
    // SAFETY: the command writes no file while it holds a map. If another program does, the caller sees a new
    // version and discards what it has read. If that program shortens the file, the command ends before any output.
    let map = unsafe { MmapOptions::new().populate().map(&file) }.ok()?;
    (map.len() as u64 <= MAX_BYTES).then_some(Mapped { map, file, version })
}

/// Reading past the end of a mapped file that has been shortened raises SIGBUS. This turns that into a message.
#[cfg(target_os = "linux")]
fn exit_on_truncation() {
    extern "C" fn handler(_: libc::c_int) {
        for part in ["hexdrop: cannot read an input: ", super::version::CHANGED, "\n"] {
            // SAFETY: the pointer and the length are those of a static string, and `write` may be called in a handler.
            unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
        }
        // SAFETY: `_exit` may be called in a handler.
        unsafe { libc::_exit(super::failure::Failure::Trouble as libc::c_int) }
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
        for (size, is_mapped) in [(0, false), (LARGE - 1, false), (LARGE + 1, true), (MAX_BYTES + 1, false)] {
            file.as_file().set_len(size).unwrap();
            assert_eq!(mapped(file.path()).map(|mapped| mapped.map.len() as u64), is_mapped.then_some(size));
        }
    }
}
