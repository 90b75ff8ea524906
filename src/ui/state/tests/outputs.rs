//! Tests of the output format and the output file names.

use super::*;

#[test]
fn the_output_format_depends_on_the_input_until_the_user_chooses_one() {
    let mut page = Page::with_file("a");
    let default_format = |page: &Page, from| {
        Output::new(&page.state.clone().into(), &page.tab(), Some(from)).unwrap().format().id.clone()
    };
    assert_eq!(
        ["binary", "elf", "srec", "intel"].map(|from| default_format(&page, from)),
        ["intel", "intel", "intel", "srec"]
    );
    page.edit(Edit::ChooseFormat("mos".into()));
    page.open(&["b"], None);
    assert_eq!(default_format(&page, "binary"), "mos");
}

#[test]
fn a_typed_name_is_checked_and_its_extension_follows_the_format() {
    let mut page = Page::with_file("a.s19");
    let mut named = |text: &str| {
        page.type_in(FieldId::FileName, text);
        page.output().name("hex").value
    };
    assert_eq!(named("v1.2.ihx"), Ok("v1.2.ihx".into()));
    assert_eq!(named(" "), Ok("a.hex".into()));
    for invalid in ["../a.hex", "a:b", "a.", "-o", "a\u{202E}.hex"] {
        assert!(named(invalid).is_err(), "{invalid}");
    }
    assert_eq!(named("fw-1.2.3"), Ok("fw-1.2.3.hex".into()));
    assert_eq!(named("fw-1.2a"), Ok("fw-1.2a.hex".into()));
    assert_eq!(named("fw-2.RC1"), Ok("fw-2.RC1.hex".into()));
    assert_eq!(named("game2.u12"), Ok("game2.u12".into()));
    assert_eq!(named("release"), Ok("release.hex".into()));
    page.type_in(FieldId::FileName, "release.BIN");
    assert_eq!(
        page.output().warnings(),
        ["The name ends in .bin, which suggests Raw binary, but the file is Intel HEX."]
    );
    page.type_in(FieldId::FileName, "release.hex");
    assert_eq!(page.output().warnings(), [""; 0]);
    page.edit(Edit::ChooseFormat("binary".into()));
    assert_eq!(page.command(), "a.s19 -o release.bin --to binary");
}

#[test]
fn a_split_names_each_rom_of_its_set() {
    let mut page = Page::with_file("rom.s28");
    let step = page.add_step("split", &["odd"]);
    let roms = |page: &Page| -> Vec<String> {
        page.output()
            .rom_batch()
            .unwrap()
            .files
            .into_iter()
            .map(|rom| format!("{}: {}", rom.stem, rom.job.unwrap().steps[0].line.text))
            .collect()
    };
    assert!(page.command().contains("-o rom-odd.hex"));
    assert_eq!(roms(&page), ["rom-even: split 0/2 1", "rom-odd: split 1/2 1"]);
    page.type_in(FieldId::FileName, "game-odd.bin");
    assert_eq!(roms(&page), ["game-even: split 0/2 1", "game-odd: split 1/2 1"]);

    page.type_in(FieldId::Argument { step, index: 0 }, "even");
    assert_eq!(page.command(), "This is the other ROM's name. End it with “-even”.");

    page.type_in(FieldId::FileName, "game.bin");
    page.type_in(FieldId::Argument { step, index: 0 }, "2 of 4");
    assert_eq!(roms(&page)[2..], ["game-2: split 2/4 1", "game-3: split 3/4 1"]);
    page.type_in(FieldId::Argument { step, index: 1 }, "2");
    assert_eq!(roms(&page), ["game-even: split 0/4 2", "game-odd: split 2/4 2"]);
}

#[test]
fn an_edited_file_keeps_its_format_and_line_ends_until_the_user_chooses_others() {
    let mut page = Page::with_settings("to=mos");
    page.open(&["a.hex"], None);
    let target = |page: &Page| {
        let output = Output::new(&page.state.clone().into(), &page.tab(), Some("intel")).unwrap();
        let target = output.keeping_line_end(Some("intel"), Some("crlf")).export().unwrap().target;
        format!("{} {}", target.to, target.options.get("line-end").unwrap_or("default"))
    };
    page.add_step("offset", &["10"]);
    assert_eq!(target(&page), "mos default");
    page.add_step("patch", &["10", "00"]);
    assert_eq!(target(&page), "intel crlf");
    page.edit(Edit::Choose(option("intel", "line-end"), "lf".into()));
    assert_eq!(target(&page), "intel lf");
    page.edit(Edit::ChooseFormat("mos".into()));
    assert_eq!(target(&page), "mos default");
}
