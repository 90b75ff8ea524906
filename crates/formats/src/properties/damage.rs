//! Reading a damaged record produces either an error or the original bytes.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::text::TextEdit;
use proptest::collection::vec;
use proptest::prelude::*;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::{for_all, image_of, read, written};
use crate::codec::ReadResult;
use crate::testing::CHARACTERS;

const RECORD_FORMATS: [&str; 6] = ["intel", "srec", "signetics", "mos", "tektronix", "tektronix-extended"];

/// Returns copies of `file` in which one character at `at` is replaced, inserted or deleted.
pub fn variants(file: &[u8], at: usize) -> impl Iterator<Item = Vec<u8>> {
    let with = move |skipped: usize| {
        CHARACTERS.iter().map(move |&c| [&file[..at], &[c], &file[at + skipped..]].concat())
    };
    with(1).chain(with(0)).chain([[&file[..at], &file[at + 1..]].concat()])
}

/// Returns whether the format cannot detect this damage. `docs/reference/repairs.md` lists these exceptions. `column` counts from
/// zero.
fn is_known_exception(id: &str, column: usize, damaged: &ReadResult) -> bool {
    let warns = |code| damaged.log.listed.iter().any(|diagnostic| diagnostic.is(code));
    (id == "srec" && column == 1) || (column <= 1 && warns(Code::CommentedOut))
}

#[test]
fn one_changed_character_in_a_data_record_gives_an_error_or_the_same_bytes() {
    let cases = if cfg!(target_arch = "wasm32") { 1 } else { 5 };
    for_all(cases, (vec(any::<u8>(), 3..40), 0..0xFF00u64, 1..17u32), |(bytes, address, length)| {
        let image = image_of(&(address..).zip(bytes.into_iter().take(3 * length as usize)).collect());
        let mut failures = Vec::new();
        for id in RECORD_FORMATS {
            let length = length.to_string();
            // Omit the count record. It would raise an error for a lost record and so hide that the reader missed the
            // damage.
            let options =
                [("record-bytes", length.as_str()), ("count-record", "no"), ("header-record", "no")];
            let file = written(id, &image, &options[..if id == "srec" { 3 } else { 1 }]);
            let last_line = file[..file.len() - 1].iter().rposition(|&c| c == b'\n').unwrap();
            let mut column = 0;
            for at in 0..last_line {
                // A change at a line end counts as a change at the start of the next record.
                column = if file[at] == b'\n' || at == 0 || file[at - 1] == b'\n' { 0 } else { column + 1 };
                for variant in variants(&file, at) {
                    let damaged = read(&variant, &[]);
                    let is_safe = damaged.log.counts.errors > 0
                        || *damaged.image == image
                        || is_known_exception(id, column, &damaged);
                    failures
                        .extend((!is_safe).then(|| format!("{id}, offset {at}: {}", variant.escape_ascii())));
                    let confirmed = damaged
                        .log
                        .listed
                        .iter()
                        .flat_map(|diagnostic| &diagnostic.details.fixes)
                        .filter(|fix| fix.kind == FixKind::Confirmed);
                    for fix in confirmed {
                        let fixed = damaged.encoding.splice(
                            &variant,
                            &[TextEdit { span: fix.span.clone(), text: fix.after.clone() }],
                        );
                        let fixed = read(&fixed, &[]);
                        let is_right = *fixed.image == image
                            || fixed.log.counts.errors > 0
                            || is_known_exception(id, column, &fixed);
                        failures.extend(
                            (!is_right).then(|| {
                                format!("{} gets the wrong fix {}", variant.escape_ascii(), fix.after)
                            }),
                        );
                    }
                }
            }
        }
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    });
}
