//! For word formats and dumps, the fast path produces exactly the same result as the reference parser.

use hexdrop_core::image::Image;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::{for_all, image_of, values, written};
use crate::codec::{self, ReadMode, ReadResult};
use crate::{REGISTRY, invariants};

/// Each of these characters is a digit, whitespace, a marker or the start of a comment in at least one format.
const CHARACTERS: &[u8] = b"01aFx_qz@:;,#*/|$%-. \t\n\r\x03";

/// A file layout that has a fast path: its format and a function that writes an image in that layout.
struct Layout {
    id: &'static str,
    make: fn(&Image) -> Vec<u8>,
}

const fn layout(id: &'static str, make: fn(&Image) -> Vec<u8>) -> Layout {
    Layout { id, make }
}

const LAYOUTS: [Layout; 22] = [
    layout("ti-txt", |image| written("ti-txt", image, &[("record-bytes", "4")])),
    layout("ti-txt", |image| written("ti-txt", image, &[("line-end", "crlf")])),
    layout("ascii-hex", |image| written("ascii-hex", image, &[("separator", "comma")])),
    layout("verilog", |image| written("verilog", image, &[])),
    layout("verilog", |image| written("verilog", image, &[("word-bits", "32"), ("line-end", "cr")])),
    layout("verilog", |image| written("verilog", image, &[("word-bits", "16"), ("addresses", "none")])),
    layout("verilog", |image| {
        rows(image, 8, |at, row| format!("@{:08X} {}", at / 4, words(row, 4, "", " ")))
    }),
    layout("verilog", |image| rows(image, 8, |at, row| format!("@{at:04X}   {}", words(row, 2, "", "   ")))),
    layout("coe", |image| written("coe", image, &[("word-bits", "16")])),
    layout("mif", |image| written("mif", image, &[])),
    layout("mif", |image| written("mif", image, &[("word-bits", "16"), ("address-radix", "uns")])),
    layout("lattice-mem", |image| written("lattice-mem", image, &[("word-bits", "32")])),
    layout("lattice-mem", |image| {
        written("lattice-mem", image, &[("word-bits", "32"), ("addresses", "words")])
    }),
    layout("logisim", |image| written("logisim", image, &[("word-bits", "16")])),
    layout("logisim", |image| written("logisim", image, &[("style", "addressed")])),
    layout("hexdump", |image| written("hexdump", image, &[])),
    layout("hexdump", |image| written("hexdump", image, &[("style", "canonical")])),
    layout("hexdump", |image| {
        rows(image, 4, |at, row| format!("{at:08x}: {}  {}", words(row, 1, "", " "), column(row, 0xFF)))
    }),
    layout("hexdump", |image| {
        rows(image, 8, |at, row| format!("{at:08X}: {}  #{}", words(row, 1, "", " "), column(row, 0x7F)))
    }),
    layout("hexdump", |image| {
        rows(image, 4, |at, row| {
            let (first, second) = row.split_at(row.len() / 2);
            format!(
                "{at:08x}: {}  {}  {}",
                words(first, 1, "", " "),
                words(second, 1, "", " "),
                column(row, 0xFF)
            )
        })
    }),
    layout("hexdump", |image| rows(image, 8, |at, row| format!("{at:#x}:\t{}", words(row, 4, "0x", "\t")))),
    layout("hexdump", |image| rows(image, 8, |at, row| format!("{at:#010x}: {} ", words(row, 2, "", " ")))),
];

fn rows(image: &Image, length: usize, line: fn(u64, &[u8]) -> String) -> Vec<u8> {
    let rows = image
        .segments()
        .flat_map(|segment| segment.range().step_by(length).zip(segment.bytes.chunks(length)));
    rows.flat_map(|(at, row)| (line(at, row) + "\n").into_bytes()).collect()
}

fn words(row: &[u8], size: usize, prefix: &str, separator: &str) -> String {
    let format_word =
        |word: &[u8]| word.iter().fold(prefix.to_owned(), |digits, byte| format!("{digits}{byte:02x}"));
    row.chunks(size).map(format_word).collect::<Vec<_>>().join(separator)
}

fn column(row: &[u8], mask: u8) -> String {
    let shown = |byte: u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '.' };
    row.iter().map(|byte| shown(byte & mask)).collect()
}

/// Generates data. Some of the values make the text column of a dump look like more data, or look empty.
fn data(lengths: std::ops::Range<usize>) -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![vec(any::<u8>(), lengths.clone()), vec(select(&b"  03a#|\xA0\xA3"[..]), lengths)]
}

fn image_at(address: u64, bytes: &[u8]) -> Image {
    image_of(&(address..).zip(bytes.iter().copied()).collect())
}

#[test]
fn both_paths_agree_after_any_one_change() {
    let bytes: Vec<u8> = (0..80u8).map(|index| index.wrapping_mul(167) ^ 0x5A).collect();
    // In a browser, testing a sample of the positions is enough.
    let step = if cfg!(target_arch = "wasm32") { 29 } else { 1 };
    for Layout { id, make } in LAYOUTS {
        let (file, options) = (make(&image_at(0x1000, &bytes)), values(&[("from", id)]));
        for at in (file.len() / 2..file.len()).step_by(step) {
            for &character in CHARACTERS {
                let mut changed = file.clone();
                changed[at] = character;
                invariants::check_paths(&changed, &options);
            }
        }
    }
}

#[test]
fn both_paths_agree_with_any_data_options_and_repeated_damage() {
    let options = (
        select(&["", "omit", "keep"][..]),
        select(&["", "", "little"][..]),
        select(&["", "", "", "8", "12", "16", "32"][..]),
        select(&["", "", "", "bin", "dec"][..]),
    );
    let changes = vec((any::<Index>(), select(CHARACTERS), any::<bool>()), 0..3);
    let files = (0..LAYOUTS.len(), select(&[0, 0xF0, 0xFFFF_FE00][..]), data(64..256), changes);
    let cases = if cfg!(target_arch = "wasm32") { 300 } else { 6000 };
    for_all(cases, (files, options), |((layout, address, bytes, changes), (damaged, order, bits, radix))| {
        let Layout { id, make } = LAYOUTS[layout];
        // These formats describe a memory that starts at address 0 and has a limited depth.
        let address = if matches!(id, "mif" | "lattice-mem") { address % 0x1000 } else { address };
        let mut file = make(&image_at(address, &bytes));
        for (position, character, is_in_each_line) in changes {
            let at = position.index(file.len());
            let line = file.split_inclusive(|&c| c == b'\n').rev().nth(2).map_or(1, <[u8]>::len);
            let step = if is_in_each_line { line } else { usize::MAX };
            file[at..].iter_mut().step_by(step).for_each(|position| *position = character);
        }
        let mut options = values(&[("from", id)]);
        for (name, value) in [
            ("damaged", damaged),
            ("input-byte-order", order),
            ("input-word-bits", bits),
            ("input-radix", radix),
        ] {
            options.set(name, value);
        }
        invariants::check_paths(&file, &options);
    });
}

/// Without this test, the tests above would also pass if the reference parser handled every line.
#[test]
fn most_lines_of_each_layout_take_the_fast_path() {
    let bytes: Vec<u8> = (0..1024u32).map(|index| (index.wrapping_mul(0x9E37_79B9) >> 24) as u8).collect();
    for (index, Layout { id, make }) in LAYOUTS.into_iter().enumerate() {
        let (file, options) = (make(&image_at(0x1000, &bytes)), values(&[("from", id)]));
        let read = |reference_only| -> (ReadResult, usize) {
            let before = codec::words::FAST_PATH_LINES.get();
            let reading =
                codec::read(&REGISTRY, &file, &options, ReadMode { reference_only, ..ReadMode::default() });
            (reading.unwrap(), codec::words::FAST_PATH_LINES.get() - before)
        };
        let ((reading, fast_lines), (_, reference_fast_lines)) = (read(false), read(true));
        let lines = file.split(|c| b"\r\n".contains(c)).filter(|line| !line.is_empty()).count();
        assert_eq!((reading.image.size(), reading.log.counts.errors), (1024, 0), "layout {index}");
        assert!(
            fast_lines * 4 > lines * 3 && reference_fast_lines == 0,
            "layout {index}: {fast_lines} of {lines}"
        );
    }
}
