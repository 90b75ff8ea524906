//! Tests that a setting for one file does not affect other files.

use super::bench::{Bench, intel};
use super::*;

const MIF: &[u8] =
    b"WIDTH=32; DEPTH=1; ADDRESS_RADIX=HEX; DATA_RADIX=HEX;\nCONTENT BEGIN\n0: 00500093;\nEND;\n";

fn as_32_bit_coe(bench: &mut Bench) -> String {
    bench.page.edit(Edit::ChooseFormat("coe".into()));
    bench.page.type_in(option("coe", "word-bits"), "32");
    String::from_utf8(bench.download().unwrap()).unwrap()
}

/// Returns the name and options of each file in the ZIP of all files.
fn zip_entries(page: &Page) -> Vec<String> {
    let describe = |file: crate::worker::protocol::BatchFile| {
        let options = file.options.iter().map(|(name, value)| format!(" {name}={value}"));
        file.stem.clone() + &options.collect::<String>()
    };
    page.output().file_batch().unwrap().files.into_iter().map(describe).collect()
}

#[test]
fn byte_order_and_word_width_do_not_carry_over_to_the_next_file_or_visit() {
    let mut bench = Bench::new();
    bench.open("a.hex", &intel("0: 93005000"));
    bench.page.edit(Edit::Choose(option("coe", "byte-order"), "little".into()));
    assert!(as_32_bit_coe(&mut bench).contains("00500093;"));

    bench.open("b.mif", MIF);
    assert_eq!(bench.page.command(), "b.mif -o b.coe --to coe");
    let mut next_visit = Page::with_settings(&bench.page.state.settings.text());
    next_visit.open(&["b.mif"], None);
    assert_eq!(next_visit.command(), "b.mif -o b.coe --to coe");
}

#[test]
fn stored_settings_with_a_byte_order_open_without_applying_it() {
    let stored = "to=coe\ncoe.byte-order=little\ncoe.word-bits=32\ncoe.radix=bin\n";
    let mut page = Page::with_settings(stored);
    page.open(&["b.mif"], None);
    assert_eq!(page.command(), "b.mif -o b.coe --to coe --radix bin");
}

#[test]
fn words_keep_their_values_in_whichever_order_they_are_read() {
    for order in ["", "big", "little"] {
        let mut bench = Bench::new();
        bench.open("a.mif", MIF);
        bench.page.edit(Edit::Choose(input("input-byte-order"), order.into()));
        assert!(as_32_bit_coe(&mut bench).contains("00500093;"), "{order}");
    }
}

#[test]
fn a_chosen_byte_order_that_changes_the_words_causes_a_warning() {
    let mut bench = Bench::new();
    bench.open("a.mif", MIF);
    bench.page.edit(Edit::Choose(option("coe", "byte-order"), "little".into()));
    assert!(as_32_bit_coe(&mut bench).contains("93005000;"));
    assert!(bench.messages().contains("reversed"), "{}", bench.messages());
}

#[test]
fn the_zip_of_all_files_gives_each_its_own_start_address_header_and_range() {
    let mut page = Page::new();
    page.open(&["a.hex", "b.hex"], None);
    page.act(Action::Show(page.id_of("a.hex")));
    page.edit(Edit::ChooseFormat("srec".into()));
    for (name, value) in [("start", "0x100"), ("header", "boot"), ("record-bytes", "8")] {
        page.type_in(option("srec", name), value);
    }
    assert_eq!(zip_entries(&page), ["a header=boot record-bytes=8 start=0x0100", "b record-bytes=8"]);

    page.edit(Edit::ChooseFormat("binary".into()));
    page.type_in(option("binary", "range"), "0..0x100");
    assert_eq!(zip_entries(&page)[1], "b");
}

#[test]
fn the_zip_of_all_files_has_every_rom_of_a_split() {
    let mut page = Page::new();
    page.open(&["a.hex", "b.hex"], None);
    page.act(Action::Show(page.id_of("a.hex")));
    page.edit(Edit::InsertSteps { lines: vec!["split 0/2".into()], before: None });
    assert_eq!(zip_entries(&page), ["a-even", "a-odd", "b"]);
}

#[test]
fn the_zip_of_all_files_has_a_merge_in_place_of_its_inputs() {
    let mut page = Page::new();
    page.open(&["a.hex", "b.hex", "c.hex"], None);
    page.act(Action::Merge);
    page.edit(Edit::Exclude(page.id_of("c.hex")));
    assert_eq!(zip_entries(&page), ["c", "merged"]);
}

#[test]
fn choosing_another_archive_member_resets_the_load_address_and_file_name() {
    let mut page = Page::with_file("release.zip");
    page.edit(Edit::ChooseMember("app.bin".into()));
    page.type_in(input("load-address"), "0x8004000");
    page.type_in(FieldId::FileName, "app.hex");
    page.type_in(option("intel", "start"), "0x8004001");
    page.edit(Edit::ChooseMember("boot.bin".into()));
    assert_eq!(page.command(), "release.zip -o release-boot-bin.hex --to intel --part boot.bin");
    assert!(page.state.notice.as_ref().unwrap().text.contains("“Load address”, the file name"));
    page.undo();
    assert!(page.command().contains("-o app.hex") && page.command().contains("--load-address"));
}
