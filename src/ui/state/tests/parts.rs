//! Tests of files that contain several images.

use super::*;

fn labels(page: &Page) -> Vec<&str> {
    page.state.tabs.iter().map(|tab| tab.label.as_str()).collect()
}

#[test]
fn the_tab_and_its_output_are_named_after_the_part() {
    let mut page = Page::with_file("both.uf2");
    page.edit(Edit::Choose(input("part"), "RP2040".to_owned()));
    assert_eq!(labels(&page), ["RP2040 · both.uf2"]);
    assert_eq!(page.command(), "both.uf2 -o both-RP2040.hex --to intel --part RP2040");
    page.undo();
    assert_eq!(labels(&page), ["both.uf2"]);
    page.redo();
    page.edit(Edit::Choose(input("from"), "binary".to_owned()));
    assert_eq!(page.command(), "both.uf2 -o both.hex --to intel --from binary");
}

#[test]
fn additional_parts_inherit_the_options_but_not_the_steps() {
    let mut page = Page::with_file("both.uf2");
    page.edit(Edit::Choose(input("part"), "RP2040".to_owned()));
    page.edit(Edit::Choose(input("conflicts"), "last".to_owned()));
    page.edit(Edit::ChooseFormat("srec".to_owned()));
    page.add_step("offset", &["4"]);
    let first = page.tab();
    page.act(Action::OpenParts(
        first.id,
        vec![OpenedPart { file: FileId(9), part: "SAMD21".to_owned(), is_member: false }],
    ));
    assert_eq!((page.tab().id, labels(&page)), (first.id, vec!["RP2040 · both.uf2", "SAMD21 · both.uf2"]));
    assert!(page.state.has_open_part(&first, "SAMD21"));

    page.act(Action::Close(first.id));
    assert_eq!(page.command(), "both.uf2 -o both-SAMD21.srec --to srec --conflicts last --part SAMD21");
    assert!(!page.state.has_unsaved_work());
    page.open(&["both.uf2"], None);
    assert!(!page.state.has_open_part(&page.tab(), "SAMD21"));
}

#[test]
fn members_with_one_name_in_two_folders_get_different_output_names() {
    let mut page = Page::with_file("release.zip");
    for folder in ["a", "b"] {
        page.edit(Edit::ChooseMember(format!("{folder}/app.hex")));
        assert_eq!(page.output().name("s19").text, format!("release-{folder}-app-hex.s19"));
    }
}

#[test]
fn choosing_a_part_is_not_unsaved_work_and_does_not_hide_any() {
    let mut page = Page::with_file("release.zip");
    page.edit(Edit::ChooseMember("app.hex".to_owned()));
    assert!(!page.state.has_unsaved_work());
    page.add_step("offset", &["4"]);
    page.edit(Edit::ChooseMember("boot.hex".to_owned()));
    assert!(page.state.has_unsaved_work());
}
