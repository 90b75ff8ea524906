//! Tests of undo, redo and the detection of unsaved work.

use hexdrop_core::diagnostic::FixKind;

use super::*;
use crate::worker::protocol::Repair;

#[test]
fn every_kind_of_change_is_undone_and_redone_in_one_step() {
    let mut page = Page::new();
    page.open(&["a.hex", "b.hex"], None);
    page.act(Action::Merge);
    let (first, second) = (page.add_step("swap", &[]), page.add_step("split", &[]));
    let recipe = Recipe::parse("hexdrop-recipe 1\ncrop 0..1\nto mos\nset record-bytes 4").unwrap();
    let edits = [
        Edit::Choose(input("winner"), "last".into()),
        Edit::Repair(Repair::All(FixKind::Confirmed)),
        Edit::ChooseStart(StartFrom::NoStart),
        Edit::Exclude(page.id_of("a.hex")),
        Edit::Include(page.id_of("a.hex")),
        Edit::MoveStep(second, Direction::Up),
        Edit::SwitchStep { step: first, is_on: false },
        Edit::InsertSteps { lines: vec!["cut 0..1".into()], before: Some(first) },
        Edit::RemoveStep(second),
        Edit::ChooseFormat("srec".into()),
        Edit::Type(option("srec", "header"), "v1".into()),
        Edit::Type(FieldId::FileName, "all.s19".into()),
        Edit::UseRecipe(recipe.into()),
    ];
    let mut setups = vec![page.tab().setup().clone()];
    for edit in edits {
        page.edit(edit.clone());
        assert_ne!(setups.last(), Some(page.tab().setup()), "{edit:?}");
        setups.push(page.tab().setup().clone());
    }
    for setup in setups.iter().rev().skip(1) {
        page.undo();
        assert_eq!(page.tab().setup(), setup);
    }
    for setup in setups.iter().skip(1) {
        page.redo();
        assert_eq!(page.tab().setup(), setup);
    }
}

#[test]
fn typing_is_one_change_until_the_field_is_left() {
    let mut page = Page::with_file("a.bin");
    page.type_in(input("load-address"), "8000");
    page.type_in(input("load-address"), "9000");
    page.undo();
    assert!(page.command().ends_with("--load-address 0x8000"));
    page.undo();
    assert_eq!(
        (page.command().as_str(), page.tab().history.next_undo()),
        ("a.bin -o a.hex --to intel", None)
    );

    page.edit(Edit::Type(input("load-address"), "1".into()));
    page.edit(Edit::Type(input("load-address"), String::new()));
    assert_eq!((page.tab().history.next_undo(), page.tab().history.next_redo()), (None, None));
}

#[test]
fn each_tab_has_its_own_history() {
    let mut page = Page::with_file("a.hex");
    page.add_step("swap", &[]);
    page.open(&["b.hex"], None);
    page.undo();
    page.act(Action::Show(page.id_of("a.hex")));
    assert!(page.command().contains("swap 2"));
}

#[test]
fn work_is_unsaved_until_it_is_exported_or_undone() {
    let mut page = Page::with_file("a.hex");
    page.edit(Edit::ChooseFormat("mos".into()));
    assert!(!page.state.has_unsaved_work());
    page.add_step("swap", &[]);
    assert!(page.state.has_unsaved_work());

    let exported = page.tab();
    page.type_in(option("mos", "record-bytes"), "4");
    page.act(Action::Exported(vec![exported]));
    assert!(page.state.has_unsaved_work(), "the option came after the export");
    page.undo();
    assert!(!page.state.has_unsaved_work());

    page.edit(Edit::Repair(Repair::All(FixKind::Confirmed)));
    page.act(Action::Exported(vec![page.tab()]));
    assert!(page.state.has_unsaved_work(), "only the repaired file keeps repairs");
    page.act(Action::RepairsSaved(page.tab().id, page.tab().setup().repairs.clone()));
    assert!(!page.state.has_unsaved_work());
}

#[test]
fn a_merge_and_pasted_text_are_unsaved_from_the_start() {
    let mut page = Page::new();
    page.open(&["a.hex", "b.hex"], None);
    page.act(Action::Merge);
    assert!(page.state.has_unsaved_work());
    page.act(Action::CloseAll);
    assert_eq!((page.state.tabs.len(), page.state.active), (0, None));
    let pasted = OpenedFile { id: FileId(9), name: "pasted.txt".into(), is_only_copy: true };
    page.act(Action::Open { files: vec![pasted], recipe: None });
    assert!(page.state.has_unsaved_work());
}

#[test]
fn a_change_after_cancelling_makes_the_views_retry() {
    let mut page = Page::with_file("a.hex");
    page.add_step("swap", &[]);
    page.act(Action::WorkerStopped("cancelled"));
    page.undo();
    assert_eq!((page.state.stopped, page.state.attempt), (None, 1));
    page.act(Action::WorkerStopped("cancelled"));
    page.open(&["b.hex"], None);
    assert_eq!((page.state.stopped, page.state.attempt), (None, 2));
}

#[test]
fn a_line_that_is_edited_but_not_applied_is_unsaved_and_blocks_the_export() {
    let mut page = Page::with_file("a.hex");
    let draft = |row, text: &str| LineDraft { row, line: row + 1, original: ":00".into(), text: text.into() };
    let id = page.tab().id;
    page.act(Action::Draft(id, draft(2, ":00")));
    assert!(page.output().export().is_ok() && !page.state.has_unsaved_work());
    page.act(Action::Draft(id, draft(2, ":01")));
    page.act(Action::Draft(id, draft(5, ":00")));
    assert_eq!(page.command(), "Apply or cancel the edit of line 3 of a.hex.");
    assert!(page.state.has_unsaved_work());
    page.act(Action::DropDraft(id));
    assert!(page.output().export().is_ok());
}
