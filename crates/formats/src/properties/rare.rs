//! The rare formats preserve every byte, and their readers report all damage that the format can detect.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::image::Image;
use hexdrop_core::text::TextEdit;
use proptest::collection::vec;
use proptest::prelude::*;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::damage::variants;
use super::{byte_map, fitted, for_all, image_of, memory, read, written};
use crate::REGISTRY;
use crate::codec::{self, FieldKind, Format, FormatGroup, ReadMode, ReadResult};

const TEXT_FORMATS_WITH_CHECKSUMS: [&str; 9] = [
    "emon52",
    "fairchild",
    "fastload",
    "four-packed-code",
    "inhx16",
    "stag-ppx",
    "ti-tagged",
    "ti-tagged-16",
    "wilson",
];

fn rare() -> impl Iterator<Item = &'static Format> {
    REGISTRY.all().filter(|format| matches!(format.group, FormatGroup::RareText | FormatGroup::RareBinary))
}

#[test]
fn any_image_round_trips_with_any_line_end_and_tape_leader() {
    let line_end = proptest::sample::select(&["lf", "crlf", "cr"][..]);
    for_all(
        40,
        (memory(&[0x100, 0x7F00, 0xFE00], 0x200, 0x1_0000), line_end, 0..300usize),
        |(memory, line_end, leader)| {
            for format in rare().filter(|format| format.id != "formatted-binary") {
                let (id, memory) = (format.id, fitted(format.id, &memory));
                let has_lines = format.write_options().iter().any(|spec| spec.name == "line-end");
                let file = written(id, &image_of(&memory), &[("line-end", line_end)][..has_lines.into()]);
                let tape = [vec![0; leader], file, vec![0; leader]].concat();
                let mut back = read(&tape, &[]);
                // A file with only one word is too short for format detection.
                if back.format.is_none() && memory.len() <= 16 {
                    back = read(&tape, &[("from", id)]);
                }
                let diagnostics = &back.log.listed;
                assert_eq!(
                    back.format.map(|format| format.id),
                    Some(id),
                    "{diagnostics:?} {}",
                    tape.escape_ascii()
                );
                assert_eq!(
                    (byte_map(&back.image), back.log.counts.errors, back.log.counts.warnings),
                    (memory, 0, 0),
                    "{id} {diagnostics:?}"
                );
            }
        },
    );
}

fn has_diagnostic(reading: &ReadResult, code: Code) -> bool {
    reading.log.listed.iter().any(|diagnostic| diagnostic.is(code))
}

/// Returns the offsets in `file` of the fields that no checksum covers.
fn uncovered(id: &str, file: &[u8]) -> Vec<usize> {
    if !["emon52", "fairchild", "fastload", "stag-ppx"].contains(&id) {
        return Vec::new();
    }
    let options = super::values(&[("from", id)]);
    let marks = codec::read(&REGISTRY, file, &options, ReadMode { marks: true, ..ReadMode::default() })
        .unwrap()
        .marks;
    let addresses = marks.iter().filter(|mark| mark.field == FieldKind::Address);
    // FastLoad numbers have variable length, so a digit inserted after the address also changes it.
    addresses
        .flat_map(|mark| mark.start as usize..mark.end as usize + usize::from(id == "fastload"))
        .collect()
}

/// Returns whether the format cannot detect this damage. `docs/reference/repairs.md` lists these exceptions.
fn is_known_exception(id: &str, file: &[u8], variant: &[u8], at: usize, damaged: &ReadResult) -> bool {
    let is_digit = |c: &u8| matches!(c, b'%'..=b')' | b'+'..=b'z');
    let is_other_digit = variant.len() == file.len() && is_digit(&file[at]) && is_digit(&variant[at]);
    let is_in_command =
        file[..=at].iter().rev().take(2).any(|&c| c == b'/') || variant.get(at) == Some(&b'/');
    has_diagnostic(damaged, Code::CommentedOut)
        || (id == "four-packed-code" && is_other_digit)
        || (id == "fastload" && is_in_command)
}

#[test]
fn one_changed_character_gives_an_error_or_the_same_bytes() {
    let cases = if cfg!(target_arch = "wasm32") { 1 } else { 3 };
    let byte = prop_oneof![3 => any::<u8>(), 1 => Just(0)];
    for_all(cases, (vec(byte, 9..13), 1..0xFF00u64), |(bytes, address)| {
        let mut failures = Vec::new();
        for id in TEXT_FORMATS_WITH_CHECKSUMS {
            let image = image_of(&fitted(id, &(address..).zip(bytes.iter().copied()).collect()));
            let has_length = !["fairchild", "fastload"].contains(&id);
            let file = written(id, &image, &[("record-bytes", "4")][..has_length.into()]);
            let uncovered = uncovered(id, &file);
            let is_right = |reading: &ReadResult| {
                reading.log.counts.errors > 0 || byte_map(&reading.image) == byte_map(&image)
            };
            for at in (0..file.len()).filter(|at| !uncovered.contains(at)) {
                for variant in variants(&file, at) {
                    let damaged = read(&variant, &[]);
                    if !is_right(&damaged) && !is_known_exception(id, &file, &variant, at, &damaged) {
                        failures.push(format!("{id}, offset {at}: {}", variant.escape_ascii()));
                    }
                    let fixes = damaged.log.listed.iter().flat_map(|diagnostic| &diagnostic.details.fixes);
                    for fix in fixes.filter(|fix| fix.kind == FixKind::Confirmed) {
                        let edit = TextEdit { span: fix.span.clone(), text: fix.after.clone() };
                        if !is_right(&read(&damaged.encoding.splice(&variant, &[edit]), &[])) {
                            failures.push(format!(
                                "{id}: {} gets the wrong fix {}",
                                variant.escape_ascii(),
                                fix.after
                            ));
                        }
                    }
                }
            }
        }
        assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    });
}

#[test]
fn one_changed_byte_of_a_binary_is_reported_or_changes_no_data() {
    for_all(2, vec(any::<u8>(), 40), |bytes| {
        let mut image = Image::default();
        image.append(0x100, &bytes);
        for format in rare().filter(|format| format.is_binary() && format.id != "trs80") {
            let has_length = format.write_options().iter().any(|spec| spec.name == "record-bytes");
            let file = written(format.id, &image, &[("record-bytes", "10")][..has_length.into()]);
            let undamaged = read(&file, &[]);
            for (at, bit) in (0..file.len()).flat_map(|at| [1, 4, 0x80].map(|bit| (at, bit))) {
                let mut variant = file.clone();
                variant[at] ^= bit;
                let damaged = read(&variant, &[]);
                let is_reported = damaged.log.counts.errors + damaged.log.counts.warnings > 0;
                // As in S-records, no checksum covers the record type, which determines the address width. No checksum
                // covers the address of a PPB packet either.
                let is_uncovered = ["idt", "stewie"].contains(&format.id) && at > 0 && file[at - 1] == b'S';
                let is_uncovered = is_uncovered || (format.id == "stag-ppb" && (5..9).contains(&(at % 20)));
                let is_same = byte_map(&damaged.image) == byte_map(&undamaged.image);
                assert!(is_reported || is_same || is_uncovered, "{}, offset {at}, bit {bit}", format.id);
            }
        }
    });
}
