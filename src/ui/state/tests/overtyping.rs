//! Tests of typing and pasting in the memory view, with the page connected to an engine.

use super::*;
use crate::worker::protocol::{Overview, OverviewOf};

struct Fixture {
    page: Page,
    engine: Engine,
}

impl Fixture {
    /// Opens a file with sixteen bytes of text at address 0, and applies `recipe`.
    fn new(recipe: &str) -> Self {
        let (mut page, mut engine) = (Page::new(), Engine::new(&hexdrop_formats::REGISTRY));
        page.open(&["a.bin"], Some(recipe));
        page.edit(Edit::Choose(input("from"), "binary".into()));
        engine.open::<()>(FileId(1), 16, || Ok(b"version 1.2 beta".to_vec())).unwrap();
        Self { page, engine }
    }

    fn overview(&mut self) -> Overview {
        self.engine.handle(&OverviewOf(self.page.state.job(&self.page.tab())), &mut |_| true).unwrap()
    }

    fn change_view(&mut self, change: ViewChange) {
        self.page.act(Action::ChangeView(self.page.tab().id, change));
    }

    fn send_input(&mut self, edit_input: EditInput) -> Result<(), String> {
        let overtyping = edit_input.overtyping(&self.page.tab(), &self.overview())?;
        self.page.act(Action::Overtype(self.page.tab().id, overtyping));
        Ok(())
    }

    /// Types `keys` at `address`. The character `<` stands for Backspace.
    fn type_at(&mut self, address: u64, column: Column, keys: &str) {
        self.change_view(ViewChange::PlaceCursor(Cursor::at(address), column));
        for key in keys.chars() {
            let edit_input = match (key, column) {
                ('<', _) => EditInput::Backspace,
                (_, Column::Text) => EditInput::Character(key as u8),
                (_, Column::Hex) => {
                    EditInput::Digit { digit: key.to_digit(16).unwrap() as u8, old: Some(0x65) }
                }
            };
            self.send_input(edit_input).unwrap();
        }
    }

    fn paste_at(&mut self, address: u64, column: Column, text: &str) -> Result<(), String> {
        self.change_view(ViewChange::PlaceCursor(Cursor::at(address), column));
        self.send_input(EditInput::Paste(text.into()))
    }

    fn steps(&self) -> Vec<String> {
        self.page.tab().setup().steps.iter().map(|step| step.line().text).collect()
    }

    fn warnings(&mut self) -> Vec<String> {
        let remarks = self.overview().diagnostics.into_iter().map(|remark| remark.diagnostic);
        remarks
            .filter(|diagnostic| diagnostic.severity() != crate::Severity::Note)
            .map(|diagnostic| diagnostic.to_string())
            .collect()
    }
}

#[test]
fn adjacent_typed_bytes_are_joined_and_undone_one_run_at_a_time() {
    let mut fixture = Fixture::new("");
    fixture.type_at(8, Column::Text, "2.x<0");
    fixture.type_at(2, Column::Hex, "DEA");
    assert_eq!(fixture.steps(), [r#"patch 0x0008 "2.0""#, "patch 0x0002 DEA5"]);
    fixture.type_at(4, Column::Text, "{\"\\}");
    assert_eq!(fixture.steps(), ["patch 0x0002 DEA57B225C7D322E30"]);
    assert_eq!(fixture.warnings(), [""; 0]);

    fixture.page.undo();
    fixture.page.undo();
    assert_eq!(fixture.steps(), [r#"patch 0x0008 "2.0""#]);
    fixture.type_at(11, Column::Text, "{\"\\}}");
    assert_eq!(fixture.steps(), [r#"patch 0x0008 "2.0{{\"\\}}}}""#]);
    assert_eq!(fixture.overview().size, 16);
}

#[test]
fn backspace_and_delete_remove_only_typed_bytes() {
    let mut fixture = Fixture::new("");
    fixture.type_at(4, Column::Hex, "1235<4");
    assert_eq!(fixture.steps(), ["patch 0x0004 1234"]);
    fixture.type_at(6, Column::Hex, "7<<");
    assert_eq!(fixture.steps(), ["patch 0x0004 1235"], "the old second digit is back");
    fixture.type_at(4, Column::Hex, "11223<<<<<<");
    assert_eq!((fixture.steps().len(), fixture.page.tab().view_state.selection()), (0, Some(3..4)));
    fixture.type_at(4, Column::Text, "abcde");
    fixture.change_view(ViewChange::Select(Some(5..7)));
    fixture.send_input(EditInput::Delete).unwrap();
    assert_eq!(fixture.steps(), [r#"patch 0x0004 "a""#, r#"patch 0x0007 "de""#]);
}

#[test]
fn a_word_is_typed_as_it_is_shown() {
    let mut fixture = Fixture::new("");
    fixture.change_view(ViewChange::ShowWords(WordLayout { size: 4, ..WordLayout::default() }));
    fixture.type_at(3, Column::Hex, "2000500008000131");
    assert_eq!(fixture.steps(), ["patch 0x0000 0050002031010008"]);
    assert_eq!(fixture.page.tab().view_state.selection(), Some(8..12));
    for selection in [8..9, 8..12] {
        fixture.change_view(ViewChange::Select(Some(selection)));
        assert_eq!(fixture.page.tab().view_state.editor.typing_start(), Some(11));
    }
    fixture.paste_at(11, Column::Hex, "AA BB CC DD").unwrap();
    assert_eq!(fixture.steps(), ["patch 0x0000 0050002031010008AABBCCDD"]);
    fixture.paste_at(9, Column::Hex, "0x08001235").unwrap();
    assert_eq!(fixture.steps(), ["patch 0x0000 005000203101000835120008"]);
}

#[test]
fn a_patch_is_inserted_before_its_checksum_with_a_translated_address() {
    let mut fixture = Fixture::new("checksum crc32 0+12 at 0x20 le\noffset 0x100\nheader x");
    fixture.paste_at(0x10A, Column::Text, "3-rc").unwrap();
    assert_eq!(
        fixture.steps(),
        [
            r#"patch 0x000A "3-""#,
            "checksum crc32 0+12 at 0x20 le",
            "offset 0x100",
            "header x",
            r#"patch 0x010C "rc""#
        ]
    );
    assert_eq!(fixture.warnings(), [""; 0]);
    assert_eq!(
        fixture.paste_at(0x11F, Column::Hex, "01 02"),
        Err("A checksum step writes 0x0120. Switch that step off to change it.".into())
    );

    let filling = fill_edit(&(0x102..0x104), &fixture.page.tab(), &fixture.overview()).unwrap();
    fixture.page.edit(filling);
    assert_eq!(fixture.steps()[1..3], ["cut 0x0002..0x0004", "fill 0x0002..0x0004 0xFF"]);
    assert_eq!(fixture.warnings(), [""; 0]);
}

#[test]
fn typing_is_rejected_if_it_would_invalidate_a_checksum_or_affect_another_rom() {
    for (recipe, advice) in
        [("checksum crc32 first..end at end le\nswap 2", "rearranges"), ("split 0/2", "one ROM")]
    {
        let mut fixture = Fixture::new(recipe);
        assert!(fixture.paste_at(0, Column::Hex, "00").unwrap_err().contains(advice));
    }
    assert_eq!(
        Fixture::new("swap 2\nchecksum crc32 first..end at end le").paste_at(0, Column::Hex, "00"),
        Ok(())
    );
}

#[test]
fn pasting_accepts_common_hex_notations_and_rejects_other_text() {
    for text in
        ["DE AD\r\n0b", "0xDE,0xAD,0x0B,", r"\xde\xad\x0b", "const char a[3] = {\n 0xde, 0xad, 0x0b\n};"]
    {
        let mut fixture = Fixture::new("");
        fixture.paste_at(0x40, Column::Hex, text).unwrap();
        assert_eq!(
            (fixture.steps(), fixture.page.tab().view_state.selection()),
            (vec!["patch 0x0040 DEAD0B".into()], Some(0x40..0x43))
        );
    }
    for (address, text) in
        [(0, "hello"), (0, "ABC"), (0, "{ 10, 20 }"), (0, "{0x01},{0x02}"), (0, ""), (0xFFFF_FFFF, "0102")]
    {
        assert!(Fixture::new("").paste_at(address, Column::Hex, text).is_err(), "{text}");
    }
}

#[test]
fn the_first_digit_is_deferred_if_the_old_byte_is_unknown() {
    let mut fixture = Fixture::new("");
    fixture.change_view(ViewChange::Select(Some(2..3)));
    fixture.send_input(EditInput::Digit { digit: 7, old: None }).unwrap();
    assert_eq!(fixture.steps(), [""; 0]);
    fixture.send_input(EditInput::Digit { digit: 1, old: None }).unwrap();
    assert_eq!(fixture.steps(), ["patch 0x0002 71"]);
}

#[test]
fn a_checksum_step_is_identified_by_position_and_not_by_text() {
    const CHECKSUM_STEP: &str = "checksum crc32 first..end at end le";
    let mut fixture = Fixture::new(&format!("{CHECKSUM_STEP}\noffset 0x100"));
    fixture.page.open(&["b.bin"], None);
    fixture.page.edit(Edit::Choose(input("from"), "binary".into()));
    fixture.engine.open::<()>(FileId(2), 0x100, || Ok(vec![1; 0x100])).unwrap();
    fixture.page.act(Action::Merge);
    fixture.page.edit(Edit::InsertSteps { lines: vec![CHECKSUM_STEP.into()], before: None });
    assert!(fixture.paste_at(0x104, Column::Hex, "00").unwrap_err().starts_with("An earlier checksum"));
    fixture.paste_at(4, Column::Hex, "00").unwrap();
    assert_eq!(fixture.steps(), ["patch 0x0004 00", CHECKSUM_STEP]);

    fixture.page.edit(Edit::ChooseFormat("universal-hex".into()));
    assert!(fixture.paste_at(4, Column::Hex, "00").unwrap_err().contains("every file"));

    let mut fixture = Fixture::new(&format!("{CHECKSUM_STEP}\nrepeat 0+20 to 0+60"));
    assert!(
        fixture.paste_at(24, Column::Hex, "00").is_err() && fixture.paste_at(4, Column::Hex, "00").is_ok()
    );
}

#[test]
fn a_fill_stays_on_one_side_of_a_checksum() {
    let mut fixture = Fixture::new("checksum crc32 4..12 at end le");
    let overview = fixture.overview();
    for (range, is_accepted) in
        [(4..12, true), (12..16, true), (2..6, false), (2..14, false), (14..18, false)]
    {
        assert_eq!(fill_edit(&range, &fixture.page.tab(), &overview).is_ok(), is_accepted, "{range:?}");
    }
}

#[test]
fn typing_in_verified_data_warns_until_the_checksum_is_recomputed() {
    let mut fixture = Fixture::new("");
    // Set the last byte to the sum of the other bytes.
    let sum = b"version 1.2 bet".iter().fold(0u8, |sum, byte| sum.wrapping_add(*byte));
    let lines = vec![format!("store {sum} at 15 1"), "verify sum8 0+15 at 15".to_owned()];
    fixture.page.edit(Edit::InsertSteps { lines, before: None });
    let warns = |fixture: &mut Fixture| {
        fixture.warnings().iter().any(|warning| warning.ends_with("Store the checksum again."))
    };
    assert!(!warns(&mut fixture));
    fixture.type_at(8, Column::Text, "2");
    assert!(warns(&mut fixture));
    fixture.page.edit(Edit::InsertSteps { lines: vec!["checksum sum8 0+15 at 15".into()], before: None });
    assert!(!warns(&mut fixture));
}

#[test]
fn typed_bytes_cause_a_warning_if_the_data_may_have_moved() {
    let mut fixture = Fixture::new("");
    fixture.type_at(8, Column::Text, "2");
    fixture.page.edit(Edit::InsertSteps { lines: vec!["offset 0x100".into()], before: None });
    assert_eq!(fixture.page.output().warnings(), [""; 0]);
    fixture.page.edit(Edit::Choose(input("load-address"), "0x4000".into()));
    assert!(fixture.page.output().warnings()[0].starts_with("Step 1 may have the wrong address"));
    fixture.page.undo();
    assert_eq!(fixture.page.output().warnings(), [""; 0]);
    fixture.page.edit(Edit::MoveStep(fixture.page.tab().setup().steps[0].id, Direction::Down));
    assert!(fixture.page.output().warnings()[0].starts_with("Step 2 may have the wrong address"));
}

#[test]
fn pasted_bytes_may_be_a_mac_address_or_a_c_array() {
    for text in ["00:1A:2B", "00-1a-2b", "{ 0x0, 0x1A, 0x2B }", "{0x00,0x1a,0x2b,};", "001A2B"] {
        let mut fixture = Fixture::new("");
        fixture.paste_at(0, Column::Hex, text).unwrap();
        assert_eq!(fixture.steps(), ["patch 0x0000 001A2B"], "{text}");
    }
}
