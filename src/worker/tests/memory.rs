//! Memory in rows, searches in it, and its symbols and strings.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::*;
use crate::worker::demangle::demangled;

fn raw(bytes: &[u8]) -> (Engine, Source) {
    let (engine, mut source) = opened(bytes);
    source.options.set("from", "binary");
    (engine, source)
}

fn changed_addresses(engine: &mut Engine, work: Work) -> Vec<u64> {
    let rows = ask(engine, MemoryRows { grid: Grid::new(work), rows: 0..99 }).rows;
    let of_row = |row: &MemoryRow| match *row {
        MemoryRow::Bytes { address, changed, .. } => (0..COLUMNS)
            .filter(|column| changed >> column & 1 == 1)
            .map(|column| address.get() + column)
            .collect(),
        MemoryRow::Gap(_) => Vec::new(),
    };
    rows.iter().flat_map(of_row).collect()
}

#[test]
fn changed_bytes_are_marked_wherever_they_end_up() {
    let (mut engine, source) = raw(b"0123456789abcdef");
    for (steps, changed) in [
        (&[][..], &[][..]),
        (&["offset 0x100"], &[]),
        (&["patch 2 \"2x\"", "offset 0x100"], &[0x102, 0x103]),
        (&["not 4+1", "fill 0..18"], &[4, 16, 17]),
        (&["swap 2", "patch 7 00"], &[7]),
    ] {
        assert_eq!(changed_addresses(&mut engine, with_steps(&source, steps)), changed, "{steps:?}");
    }
}

#[test]
fn the_cursor_opens_a_row_in_a_gap() {
    let (mut engine, source) = raw(&[1; 64]);
    let work = with_steps(&source, &["patch 0x1000 00"]);
    for (columns, cursor_row, rows, cursor) in
        [(16, 0x30, 6, 3), (16, 0x40, 7, 4), (16, 0x800, 8, 5), (32, 0x20, 4, 1), (32, 0xFFFF_FFE0, 6, 5)]
    {
        let grid = Grid { work: work.clone(), columns, cursor_row: Some(cursor_row) };
        assert_eq!(ask(&mut engine, ShapeOf(grid.clone())), Shape { rows, cursor: Some(cursor) });
        let page = ask(&mut engine, MemoryRows { grid, rows: 0..99 });
        assert!(
            matches!(page.row(cursor), Some(MemoryRow::Bytes { address, .. }) if address.get() == cursor_row)
        );
    }
}

#[test]
fn a_search_counts_every_match_and_goes_round() {
    let (mut engine, source) = raw(b"aAa-xAAy-aa");
    let work = with_steps(&source, &["patch 12 \"a\""]);
    let letter = MaskedByte { value: b'A', mask: !0x20 };
    let mut find = |pattern: &[MaskedByte], from| {
        let Hit { range, number, total } =
            ask(&mut engine, Find { work: work.clone(), pattern: pattern.to_vec(), from });
        (range.start, number, total)
    };
    assert_eq!(find(&[letter; 2], SearchFrom::AtOrAfter(0)), (0, 1, 4));
    assert_eq!(find(&[letter; 2], SearchFrom::AtOrAfter(2)), (5, 3, 4));
    assert_eq!(find(&[letter; 2], SearchFrom::AtOrAfter(10)), (0, 1, 4), "none reaches over the gap");
    assert_eq!(find(&[letter; 2], SearchFrom::Before(5)), (1, 2, 4));
    assert_eq!(find(&[letter; 2], SearchFrom::Before(0)), (9, 4, 4));
    let (any, high_seven) = (MaskedByte { value: 0, mask: 0 }, MaskedByte { value: 0x70, mask: 0xF0 });
    assert_eq!(find(&[high_seven, any, any, high_seven], SearchFrom::AtOrAfter(0)), (4, 1, 1));
    assert_eq!(find(&[any, any, letter], SearchFrom::Before(0)), (8, 5, 5));
}

#[test]
fn a_match_is_found_across_the_pieces_of_a_long_search() {
    let (mut engine, source) = raw(&[0]);
    let work = with_steps(&source, &["fill 0+2M", "patch 0xFFFFF 0102", "patch 0x1FFFFE 0102"]);
    let pattern = [1, 2].map(|value| MaskedByte { value, mask: 0xFF }).to_vec();
    let hit = ask(&mut engine, Find { work, pattern, from: SearchFrom::AtOrAfter(0) });
    assert_eq!(hit, Hit { range: 0xF_FFFF..0x10_0001, number: 1, total: 2 });
}

#[test]
fn a_selection_is_copied_whole_or_not_at_all() {
    let (mut engine, source) = raw(b"\0v1.2\n");
    let mut extract = |range, form| {
        let mut file = Vec::new();
        let sink = &mut |chunk: &[u8]| {
            file.extend_from_slice(chunk);
            true
        };
        let outcome = engine.answer(&Extract { work: work(&source), range, form }, sink);
        outcome.map_or_else(|error| error.to_string(), |_| String::from_utf8(file).unwrap())
    };
    assert_eq!(extract(1..4, Extracted::Hex), "76 31 2E");
    assert_eq!(extract(0..6, Extracted::Text), ".v1.2.");
    assert_eq!(extract(1..6, Extracted::Binary), "v1.2\n");
    assert_eq!(
        extract(1..3, Extracted::CArray),
        "const unsigned char data_0001[2] = {\n    0x76, 0x31,\n};\n"
    );
    assert!(extract(4..8, Extracted::Binary).starts_with("There is no data in 0x0006–0x0007."));
    assert_eq!(
        extract(4..99, Extracted::Memory).split_whitespace().collect::<Vec<_>>(),
        [":02000000320AC2", ":00000001FF"]
    );
}

#[test]
fn names_are_demangled_as_their_compilers_mean_them() {
    // The C++ names are as c++filt gives them.
    for (mangled, name) in [
        ("_ZN4Uart5writeEPKhj", "Uart::write(unsigned char const*, unsigned int)"),
        ("_ZL7counter", "counter"),
        ("_ZN4core3fmt5write17h0123456789abcdefE", "core::fmt::write"),
        ("_RNvCs1234_5blink4main", "blink::main"),
        ("main", "main"),
        ("i", "i"),
        ("_Zebra", "_Zebra"),
    ] {
        assert_eq!(demangled(mangled), name);
    }
}

#[test]
fn strings_are_listed_and_filtered() {
    let (mut engine, source) = raw(b"\x01abc\0Hello, world\xFFa\tb c\nv1.2");
    let mut list = |filter: &str, shortest| {
        let listed =
            ask(&mut engine, StringRows { work: work(&source), filter: filter.into(), shortest, rows: 0..9 });
        listed.page.rows.iter().map(|row| row.range.clone()).collect::<Vec<_>>()
    };
    assert_eq!(list("", 4), [5..17, 18..23, 24..28]);
    assert_eq!((list("", 6), list("WORLD", 4), list("x", 4)), (list("hello", 4), list("", 12), vec![]));
}
