//! Checks that must pass for any input. The property tests and the fuzzer both call them.

use hexdrop_core::options::OptionValues;

use crate::REGISTRY;
use crate::codec::{self, ReadMode, ReadResult};

fn read(bytes: &[u8], options: &OptionValues, careful: bool) -> ReadResult {
    codec::read(
        &REGISTRY,
        bytes,
        options,
        ReadMode { reference_only: careful, marks: true, ..ReadMode::default() },
    )
    .expect("the options are valid")
}

/// The fast path, with and without marks for a listing, finds the same as the careful one.
pub fn check_paths(bytes: &[u8], options: &OptionValues) -> ReadResult {
    let (fast, careful) = (read(bytes, options, false), read(bytes, options, true));
    let text = bytes.escape_ascii();
    let unmarked =
        codec::read(&REGISTRY, bytes, options, ReadMode::default()).expect("the options are valid");
    // A binary file's spans lie in its outline, which is only made along with the marks.
    let is_text = fast.format.is_some_and(|format| !format.is_binary());
    for fast in [&fast].into_iter().chain(is_text.then_some(&unmarked)) {
        assert_eq!(
            (&fast.image, &fast.log, &fast.origins, &fast.damaged_ranges),
            (&careful.image, &careful.log, &careful.origins, &careful.damaged_ranges),
            "{text}"
        );
    }
    // A record that is a whole line needs no mark, which only the fast path makes use of.
    if fast.format.is_none_or(|format| format.records().is_none()) {
        assert_eq!(fast.marks, careful.marks, "{text}");
    }
    fast
}
