//! Damage gives an error or the same bytes, and both paths through a file find the same.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::{holds, image_of, memory, read, written};
use crate::base::code::Code;
use crate::base::diagnostic::FixKind;
use crate::codec::Reading;
use crate::codec::options::RANGE;
use crate::formats::TABLE;
use crate::invariants;
use crate::text::Edit;

const RECORD_FORMATS: [&str; 6] = ["intel", "srec", "signetics", "mos", "tektronix", "tektronix-extended"];
const CHARACTERS: &[u8] = b"0123456789ABCDEFabcOlSxq:;/%#$>*[-. \t\n\r\0\x7F\xB0\xC3";

/// The file with one character at `at` changed, added or dropped.
pub fn variants(file: &[u8], at: usize) -> impl Iterator<Item = Vec<u8>> {
    let with = move |skipped: usize| {
        CHARACTERS.iter().map(move |&c| [&file[..at], &[c], &file[at + skipped..]].concat())
    };
    with(1).chain(with(0)).chain([[&file[..at], &file[at + 1..]].concat()])
}

/// The exceptions that the formats force, as `docs/reading.md` lists them. `column` counts from zero.
fn is_excepted(id: &str, column: usize, damaged: &Reading) -> bool {
    let warns = |code| damaged.log.listed.iter().any(|diagnostic| diagnostic.is(code));
    (id == "srec" && column == 1) || (column <= 1 && warns(Code::CommentedOut))
}

#[test]
fn one_changed_character_in_a_data_record_gives_an_error_or_the_same_bytes() {
    let cases = if cfg!(target_arch = "wasm32") { 1 } else { 5 };
    holds(cases, (vec(any::<u8>(), 3..40), 0..0xFF00u64, 1..17u32), |(bytes, address, length)| {
        let image = image_of(&(address..).zip(bytes.into_iter().take(3 * length as usize)).collect());
        let mut faults = Vec::new();
        for id in RECORD_FORMATS {
            let length = length.to_string();
            // Without a count record, which would hide a record that goes unnoticed.
            let options =
                [("record-bytes", length.as_str()), ("count-record", "no"), ("header-record", "no")];
            let file = written(id, &image, &options[..if id == "srec" { 3 } else { 1 }]);
            let last_line = file[..file.len() - 1].iter().rposition(|&c| c == b'\n').unwrap();
            let mut column = 0;
            for at in 0..last_line {
                // What is done to a line end is done just before the next record.
                column = if file[at] == b'\n' || at == 0 || file[at - 1] == b'\n' { 0 } else { column + 1 };
                for variant in variants(&file, at) {
                    let damaged = read(&variant, &[]);
                    let is_safe = damaged.log.counts.errors > 0
                        || *damaged.image == image
                        || is_excepted(id, column, &damaged);
                    faults
                        .extend((!is_safe).then(|| format!("{id}, offset {at}: {}", variant.escape_ascii())));
                    let confirmed = damaged
                        .log
                        .listed
                        .iter()
                        .flat_map(|diagnostic| &diagnostic.details.fixes)
                        .filter(|fix| fix.kind == FixKind::Confirmed);
                    for fix in confirmed {
                        let mended = damaged
                            .encoding
                            .splice(&variant, &[Edit { span: fix.span.clone(), text: fix.after.clone() }]);
                        let mended = read(&mended, &[]);
                        let is_right = *mended.image == image
                            || mended.log.counts.errors > 0
                            || is_excepted(id, column, &mended);
                        faults.extend(
                            (!is_right).then(|| {
                                format!("{} gets the wrong fix {}", variant.escape_ascii(), fix.after)
                            }),
                        );
                    }
                }
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    });
}

#[test]
fn any_damage_to_any_format_is_survived_and_both_paths_agree() {
    let ids: Vec<&str> = TABLE
        .formats
        .iter()
        .filter(|format| format.is_readable() && format.is_writable())
        .map(|format| format.id)
        .collect();
    let edits = vec((any::<Index>(), 0..40usize, vec(select(CHARACTERS), 0..3)), 0..4);
    holds(
        400,
        (memory(&[0, 0xFE00], 0x200, 0x1_0000), select(ids), edits, any::<u8>()),
        |(mut memory, id, edits, choice)| {
            let format = TABLE.to_write(id).unwrap();
            // A file that fills its gaps would be little but padding.
            if format.write_options().iter().any(|spec| spec.name == RANGE.spec.name) {
                let first = *memory.keys().next().unwrap();
                memory.retain(|&address, _| address < first + 0x400);
            }
            let mut file = written(id, &image_of(&super::fitted(id, &memory)), super::needed(format));
            for (place, dropped, added) in edits {
                let at = place.index(file.len() + 1);
                file.splice(at..file.len().min(at + dropped / 10 * dropped), added);
            }
            invariants::detect(&file);
            invariants::repair(&file);
            file.extend([TABLE.formats.iter().position(|format| format.id == id).unwrap() as u8, choice]);
            invariants::read_as(&file);
        },
    );
}

#[cfg(not(target_arch = "wasm32"))]
#[test]
fn the_fuzzer_s_seeds_pass() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds")).unwrap() {
        let bytes = std::fs::read(entry.unwrap().path()).unwrap();
        [invariants::detect, invariants::read_as, invariants::repair, invariants::recipe, invariants::units]
            .iter()
            .for_each(|check| check(&bytes));
        TABLE
            .all()
            .map(|format| format.id)
            .chain(["zip", "gzip"])
            .for_each(|id| invariants::read_with(id, &bytes));
    }
}
