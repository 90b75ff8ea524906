//! Tests that the user's input and choices are never lost silently.

use hexdrop_core::diagnostic::FixKind;

use super::bench::{Bench, intel, memory};
use super::*;
use crate::worker::protocol::{OverviewOf, Repair};

fn change_view(bench: &mut Bench, change: ViewChange) {
    bench.page.act(Action::ChangeView(bench.page.tab().id, change));
}

fn send_input(bench: &mut Bench, edit_input: EditInput) {
    let tab = bench.page.tab();
    let overview = bench.send(&OverviewOf(bench.page.state.job(&tab)));
    bench.page.act(Action::Overtype(tab.id, edit_input.overtyping(&tab, &overview).unwrap()));
}

fn type_text(bench: &mut Bench, address: u64, text: &str) {
    change_view(bench, ViewChange::PlaceCursor(Cursor::at(address), Column::Text));
    text.bytes().for_each(|key| send_input(bench, EditInput::Character(key)));
}

fn bench_with(data: &str) -> Bench {
    let mut bench = Bench::new();
    bench.open("a.hex", &intel(data));
    bench.page.edit(Edit::ChooseFormat("intel".into()));
    bench
}

fn notice(page: &Page) -> &str {
    &page.state.notice.as_ref().unwrap().text
}

#[test]
fn typed_bytes_survive_a_recipe_and_are_covered_by_its_checksum() {
    let mut bench = bench_with("0: 01020304");
    type_text(&mut bench, 1, "A");
    bench.page.open(&[], Some("checksum sum8 0+4 at 4\noffset 0x100\nto intel"));
    assert_eq!(bench.downloaded_memory(), memory("100: 01410304 49"));
    assert!(notice(&bench.page).contains("typed"), "{}", notice(&bench.page));
}

#[test]
fn typed_bytes_are_kept_as_a_disabled_step_if_a_recipe_changes_their_addresses() {
    let mut bench = bench_with("0: 01020304");
    bench.add_step("offset 2");
    type_text(&mut bench, 3, "A");
    bench.page.open(&[], Some("not\nto intel"));
    assert_eq!(bench.downloaded_memory(), memory("0: FEFDFCFB"));
    assert!(bench.page.output().recipe().text().contains("off patch 0x0003"));
    assert!(notice(&bench.page).contains("switched off"), "{}", notice(&bench.page));
}

#[test]
fn a_fix_does_not_discard_a_line_that_is_being_edited() {
    let mut page = Page::with_file("a.hex");
    let draft = LineDraft { row: 2, line: 3, original: ":00".into(), text: ":01".into() };
    page.act(Action::Draft(page.tab().id, draft.clone()));
    page.edit(Edit::Repair(Repair::All(FixKind::Confirmed)));
    assert_eq!((page.tab().draft.clone(), page.tab().setup().repairs.len()), (Some(draft.clone()), 0));
    assert!(notice(&page).contains("line 3"));

    page.edit(Edit::Choose(input("conflicts"), "last".into()));
    assert_eq!(page.tab().draft, Some(draft));
    page.act(Action::DropDraft(page.tab().id));
    page.edit(Edit::Repair(Repair::All(FixKind::Confirmed)));
    assert_eq!(page.tab().setup().repairs.len(), 1);
}

#[test]
fn choosing_an_input_format_keeps_the_chosen_member_of_an_archive() {
    let mut page = Page::with_file("release.zip");
    page.edit(Edit::ChooseMember("app.txt".into()));
    page.edit(Edit::Choose(input("from"), "binary".into()));
    assert!(page.command().ends_with("--from binary --part app.txt"), "{}", page.command());
}

#[test]
fn a_recipe_that_would_lack_the_load_address_comes_with_a_warning() {
    let mut page = Page::with_file("a.bin");
    assert_eq!(page.output().recipe_warning(), None);
    page.type_in(input("load-address"), "0x8000000");
    assert!(page.output().recipe_warning().unwrap().contains("“Load address” of a.bin (0x08000000)"));
}

#[test]
fn typing_at_an_unaligned_variable_does_not_change_the_previous_variable() {
    let mut bench = bench_with("0: 11223344 55667788");
    change_view(&mut bench, ViewChange::ShowWords(WordLayout { size: 4, ..WordLayout::default() }));
    change_view(&mut bench, ViewChange::SelectExactly(5..6));
    for digit in [0xA, 0xB] {
        send_input(&mut bench, EditInput::Digit { digit, old: Some(0x66) });
    }
    assert_eq!(bench.downloaded_memory(), memory("0: 11223344 55AB7788"));
    assert!(notice(&bench.page).contains("8-bit words"));
}

#[test]
fn overwriting_a_string_terminator_causes_a_warning() {
    let mut bench = bench_with("0: 76657273696F6E 00 6E657874 00");
    type_text(&mut bench, 5, "ed");
    assert!(!bench.messages().contains("ends a string"), "{}", bench.messages());
    type_text(&mut bench, 7, "s");
    assert!(bench.messages().contains("ends a string"), "{}", bench.messages());
}

#[test]
fn another_input_format_keeps_the_load_address_or_says_that_it_is_reset() {
    let mut page = Page::with_file("a.bin");
    page.type_in(input("load-address"), "8004000");
    page.edit(Edit::Choose(input("from"), "binary".into()));
    assert!(page.command().contains("--load-address 0x08004000") && page.state.notice.is_none());
    page.edit(Edit::Choose(input("from"), "elf".into()));
    assert_eq!(notice(&page), "This choice has reset “Load address”. Use Undo to go back.");
}
