//! Maps a large input, since getting the memory for a copy of it can take longer than converting it.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use memmap2::{Mmap, MmapOptions};

use crate::base::limits::MAX_BYTES;

/// A smaller file is copied in no time.
const LARGE: u64 = 4 << 20;

/// Gives nothing for a file that is to be read in the plain way, which also tells of any failure.
pub fn mapped(path: &Path) -> Option<Mmap> {
    // A named pipe must not be opened twice.
    path.metadata().ok().filter(|facts| facts.is_file() && (LARGE..=MAX_BYTES).contains(&facts.len()))?;
    let mut file = File::open(path).ok()?;
    // On some systems, `/dev/stdin` goes on where an earlier reader stopped.
    if file.stream_position().ok()? > 0 {
        return None;
    }
    // SAFETY: the command writes no file while it holds a map. As in a linker, it rests on the user that no
    // other program does; cutting the file short ends the command with a bus error, before any output.
    let map = unsafe { MmapOptions::new().populate().map(&file) }.ok()?;
    (map.len() as u64 <= MAX_BYTES).then_some(map)
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_file_within_the_limit_is_mapped() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (size, is_mapped) in [(0, false), (LARGE - 1, false), (LARGE + 1, true), (MAX_BYTES + 1, false)] {
            file.as_file().set_len(size).unwrap();
            assert_eq!(mapped(file.path()).map(|map| map.len() as u64), is_mapped.then_some(size));
        }
    }
}
