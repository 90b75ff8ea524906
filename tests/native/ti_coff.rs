//! TI COFF. The test files are built from the tables in TI's application report SPRAAO8.

use crate::library::{case, errors, inspect, inspect_with, json, segments, warnings};

const C5400: u32 = 0x98;
const C6000: u32 = 0x99;
const C2000: u32 = 0x9D;
const TEXT: u32 = 0x20;
const COPY: u32 = 0x10;
const NO_LOAD: u32 = 0x02;

struct Section {
    name: &'static [u8; 8],
    run: u32,
    load: u32,
    flags: u32,
    page: u32,
}

const CODE: Section = Section { name: b".text\0\0\0", run: 0x100, load: 0x100, flags: TEXT, page: 0 };

/// Each section contains its 1-based number four times. The entry point and the one symbol are at 0x101.
fn coff(version: u32, target: u32, is_big_endian: bool, sections: &[Section]) -> Vec<u8> {
    let fields = |fields: &[(u32, usize)]| -> Vec<u8> {
        let bytes = |&(value, size): &(u32, usize)| match is_big_endian {
            true => value.to_be_bytes()[4 - size..].to_vec(),
            false => value.to_le_bytes()[..size].to_vec(),
        };
        fields.iter().flat_map(bytes).collect()
    };
    let (count, scale) = (sections.len() as u32, version as usize - 0xC0);
    let data_at = 50 + count * (32 + 8 * scale as u32);
    let mut file = fields(&[
        (version, 2),
        (count, 2),
        (0, 4),
        (data_at + 4 * count, 4),
        (1, 4),
        (28, 2),
        (3, 2),
        (target, 2),
    ]);
    file.extend(fields(&[(0x108, 2), (0, 2), (0, 4), (0, 4), (0, 4), (0x101, 4), (0, 4), (0, 4)]));
    for (index, section) in (0..).zip(sections) {
        let size = if target == C6000 { 4 } else { 2 };
        file.extend(section.name);
        file.extend(fields(&[
            (section.run, 4),
            (section.load, 4),
            (size, 4),
            (data_at + 4 * index, 4),
            (0, 4),
            (0, 4),
        ]));
        file.extend(fields(&[
            (0, 2 * scale),
            (0, 2 * scale),
            (section.flags, 2 * scale),
            (0, scale),
            (section.page, scale),
        ]));
    }
    file.extend((1..=count as u8).flat_map(|number| [number; 4]));
    file.extend(fields(&[(0, 4), (4, 4), (0x101, 4), (1, 2), (0, 2), (2, 1), (0, 1), (17, 4)]));
    file.extend(b"_a_long_name\0");
    file
}

#[test]
fn sections_go_to_their_load_addresses_in_either_version_and_byte_order() {
    let sections =
        [CODE, Section { run: 0x8000, load: 0x200, ..CODE }, Section { flags: TEXT | NO_LOAD, ..CODE }];
    for (version, target, is_big_endian, unit) in
        [(0xC2, C2000, false, 2), (0xC1, C5400, false, 2), (0xC2, C6000, true, 1), (0xC1, C6000, false, 1)]
    {
        let report = inspect(coff(version, target, is_big_endian, &sections));
        assert_eq!((report.format(), errors(&report), warnings(&report)), (Some("ti-coff"), vec![], vec![]));
        assert_eq!(segments(&report), [(0x100 * unit, vec![1; 4]), (0x200 * unit, vec![2; 4])]);
        let symbol = &json(&report)["symbols"][0];
        assert_eq!(
            (report.start(), &symbol["name"], &symbol["value"]),
            (Some(0x101 * unit), &"_a_long_name".into(), &(0x101 * unit).into())
        );
    }
}

#[test]
fn pages_are_separate_parts_only_on_targets_with_separate_memories() {
    let file = coff(0xC2, C5400, false, &[CODE, Section { page: 1, ..CODE }]);
    assert_eq!(errors(&inspect(&file)), [("part", 0)]);
    assert_eq!(segments(&inspect_with(&file, "part", "page 1")), [(0x200, vec![2; 4])]);
    let unified = coff(0xC2, C2000, false, &[CODE, Section { page: 1, load: 0x102, ..CODE }]);
    assert_eq!(segments(&inspect(unified)), [(0x200, vec![1, 1, 1, 1, 2, 2, 2, 2])]);
}

#[test]
fn debugger_only_sections_and_unlinked_files_are_reported() {
    let for_debugger =
        coff(0xC2, C2000, false, &[CODE, Section { name: b".cinit\0\0", flags: COPY, ..CODE }]);
    assert_eq!(warnings(&inspect(for_debugger)), [("left-out", 0)]);
    const FLAGS: usize = 18;
    let mut unlinked = case("containers/c2000-coff.out");
    unlinked[FLAGS] = 0;
    assert_eq!(errors(&inspect(unlinked)), [("unlinked", 0)]);
}

#[test]
fn a_truncated_file_is_an_error() {
    let original = case("containers/c2000-coff.out");
    for length in 22..original.len() {
        let report = inspect(&original[..length]);
        assert!(report.has_errors() && report.segments().next().is_none(), "{length}");
    }
}

#[test]
fn the_program_byte_order_comes_from_the_flags_not_the_header_byte_order() {
    const HIGH_BYTE_OF_FLAGS: usize = 19;
    for (flags, is_little_endian) in [(0x1, true), (0x2, false)] {
        let mut file = coff(0xC2, C6000, false, &[CODE]);
        file[HIGH_BYTE_OF_FLAGS] = flags;
        let to_words = hexdrop::Settings::new().to("verilog").option("word-bits", "32");
        let diagnostics = hexdrop::convert(&file, &to_words).unwrap().diagnostics;
        assert_eq!(
            diagnostics.iter().any(|diagnostic| diagnostic.message().contains("is little-endian")),
            is_little_endian
        );
    }
}
