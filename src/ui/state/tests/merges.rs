//! Tests of merges, and of merge options that refer to individual files.

use super::*;

fn merged(names: &[&str]) -> Page {
    let mut page = Page::new();
    page.open(names, None);
    page.act(Action::Merge);
    page
}

#[test]
fn the_start_address_choice_follows_its_file_through_exclusion_and_undo() {
    let mut page = merged(&["a.hex", "b.hex"]);
    page.edit(Edit::Choose(input("start-from"), "1".into()));
    page.add_step("swap", &[]);
    let chosen = page.command();
    assert_eq!(chosen, "a.hex b.hex -o merged.hex --to intel --start-from 1 --step 'swap 2'");
    page.edit(Edit::Exclude(page.id_of("a.hex")));
    page.edit(Edit::Include(page.id_of("a.hex")));
    assert_eq!(page.command(), chosen);
    page.undo();
    assert_eq!(page.command(), "b.hex -o b-out.hex --to intel --step 'swap 2'");
    page.undo();
    assert_eq!(page.command(), chosen);
}

#[test]
fn files_are_renumbered_when_an_earlier_file_is_excluded() {
    let mut page = merged(&["a.hex", "b.hex", "c.hex"]);
    page.edit(Edit::Choose(input("start-from"), "2".into()));
    page.add_step_to(StepList::Member(page.id_of("c.hex")), "offset", &["10"]);
    page.edit(Edit::Exclude(page.id_of("a.hex")));
    assert_eq!(page.command(), "b.hex c.hex -o merged.hex --to intel --for 2 'offset 0x0010' --start-from 1");
}

#[test]
fn a_merge_inherits_steps_and_errors_from_its_files_but_not_the_reverse() {
    let mut page = merged(&["a.bin", "b.hex"]);
    let (file, merge) = (page.id_of("a.bin"), page.id_of("Merged"));
    page.add_step_to(StepList::Member(file), "spread", &["odd"]);
    page.act(Action::Show(file));
    page.add_step("swap", &[]);
    assert_eq!(page.command(), "a.bin -o a.hex --to intel --step 'swap 2'");
    page.act(Action::Show(merge));
    assert!(page.command().ends_with("--for 1 'swap 2' --for 1 'spread 1/2 1'"));
    page.act(Action::Edit(file, Edit::Type(input("load-address"), "0x".into())));
    assert_eq!(page.command(), "Load address of a.bin is not valid.");
}

#[test]
fn closing_a_file_closes_its_merges_and_undo_cannot_bring_it_back_into_others() {
    let mut page = merged(&["a.hex", "b.hex", "c.hex"]);
    page.add_step("swap", &[]);
    page.edit(Edit::Exclude(page.id_of("c.hex")));
    page.act(Action::Close(page.id_of("c.hex")));
    page.undo();
    assert_eq!(page.command(), "a.hex b.hex -o merged.hex --to intel");
    assert_eq!(page.tab().history.next_undo(), None);

    page.act(Action::Close(page.id_of("a.hex")));
    assert_eq!((page.state.tabs.len(), page.tab().label.as_str()), (1, "b.hex"));
}

#[test]
fn files_with_the_same_name_differ_in_tabs_the_command_and_the_zip() {
    let mut page = merged(&["fw.hex", "fw.hex"]);
    let labels: Vec<&str> = page.state.tabs.iter().map(|tab| &*tab.label).collect();
    assert_eq!(labels, ["fw.hex", "fw (2).hex", "Merged"]);
    assert_eq!(page.command(), "fw.hex 'fw (2).hex' -o merged.hex --to intel");
    page.act(Action::Show(page.id_of("fw (2).hex")));
    assert_eq!(page.command(), "fw.hex -o 'fw (2)-out.hex' --to intel");
    let stems: Vec<String> =
        page.output().file_batch().unwrap().files.into_iter().map(|file| file.stem).collect();
    assert_eq!(stems, ["fw", "fw (2)"]);
}

#[test]
fn reordering_three_files_changes_the_command_and_keeps_their_settings() {
    let mut page = merged(&["a.hex", "b.hex", "c.hex"]);
    page.edit(Edit::Choose(input("winner"), "first".into()));
    page.edit(Edit::Choose(input("start-from"), "1".into()));
    page.add_step_to(StepList::Member(page.id_of("c.hex")), "offset", &["10"]);
    for _ in 0..3 {
        page.edit(Edit::MoveFile(page.id_of("c.hex"), Direction::Up));
    }
    let options = "--for 1 'offset 0x0010' --winner first --start-from 2";
    assert_eq!(page.command(), format!("c.hex a.hex b.hex -o merged.hex --to intel {options}"));
    page.undo();
    assert!(page.command().starts_with("a.hex c.hex b.hex"));
}
