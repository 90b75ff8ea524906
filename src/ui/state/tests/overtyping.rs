//! Typing and pasting in memory, with an engine behind the page.

use super::*;
use crate::worker::protocol::{Overview, OverviewOf};

struct Desk {
    page: Page,
    engine: Engine,
}

impl Desk {
    /// With sixteen bytes of text at address 0.
    fn new(recipe: &str) -> Self {
        let (mut page, mut engine) = (Page::new(), Engine::new(&hexdrop_formats::REGISTRY));
        page.open(&["a.bin"], Some(recipe));
        page.edit(Edit::Choose(input("from"), "binary".into()));
        engine.open::<()>(FileId(1), 16, || Ok(b"version 1.2 beta".to_vec())).unwrap();
        Self { page, engine }
    }

    fn overview(&mut self) -> Overview {
        self.engine.answer(&OverviewOf(self.page.state.job(&self.page.tab())), &mut |_| true).unwrap()
    }

    fn look(&mut self, look: ViewChange) {
        self.page.act(Action::ChangeView(self.page.tab().id, look));
    }

    fn strike(&mut self, stroke: EditInput) -> Result<(), String> {
        let overtyping = stroke.overtyping(&self.page.tab(), &self.overview())?;
        self.page.act(Action::Overtype(self.page.tab().id, overtyping));
        Ok(())
    }

    /// `<` is Backspace.
    fn type_at(&mut self, address: u64, column: Column, keys: &str) {
        self.look(ViewChange::PlaceCursor(Cursor::at(address), column));
        for key in keys.chars() {
            let stroke = match (key, column) {
                ('<', _) => EditInput::Backspace,
                (_, Column::Text) => EditInput::Character(key as u8),
                (_, Column::Hex) => {
                    EditInput::Digit { digit: key.to_digit(16).unwrap() as u8, old: Some(0x65) }
                }
            };
            self.strike(stroke).unwrap();
        }
    }

    fn paste_at(&mut self, address: u64, column: Column, text: &str) -> Result<(), String> {
        self.look(ViewChange::PlaceCursor(Cursor::at(address), column));
        self.strike(EditInput::Paste(text.into()))
    }

    fn steps(&self) -> Vec<String> {
        self.page.tab().setup().steps.iter().map(|step| step.line().text).collect()
    }

    fn warnings(&mut self) -> Vec<String> {
        let remarks = self.overview().remarks.into_iter().map(|remark| remark.diagnostic);
        remarks.filter(|said| said.severity() != crate::Severity::Note).map(|said| said.to_string()).collect()
    }
}

#[test]
fn typed_bytes_are_joined_where_they_touch_and_undone_a_run_at_a_time() {
    let mut desk = Desk::new("");
    desk.type_at(8, Column::Text, "2.x<0");
    desk.type_at(2, Column::Hex, "DEA");
    assert_eq!(desk.steps(), [r#"patch 0x0008 "2.0""#, "patch 0x0002 DEA5"]);
    desk.type_at(4, Column::Text, "{\"\\}");
    assert_eq!(desk.steps(), ["patch 0x0002 DEA57B225C7D322E30"]);
    assert_eq!(desk.warnings(), [""; 0]);

    desk.page.undo();
    desk.page.undo();
    assert_eq!(desk.steps(), [r#"patch 0x0008 "2.0""#]);
    desk.type_at(11, Column::Text, "{\"\\}}");
    assert_eq!(desk.steps(), [r#"patch 0x0008 "2.0{{\"\\}}}}""#]);
    assert_eq!(desk.overview().size, 16);
}

#[test]
fn backspace_and_delete_only_take_typing_back() {
    let mut desk = Desk::new("");
    desk.type_at(4, Column::Hex, "1235<4");
    assert_eq!(desk.steps(), ["patch 0x0004 1234"]);
    desk.type_at(6, Column::Hex, "7<<");
    assert_eq!(desk.steps(), ["patch 0x0004 1235"], "the old second digit is back");
    desk.type_at(4, Column::Hex, "11223<<<<<<");
    assert_eq!((desk.steps().len(), desk.page.tab().view_state.selection()), (0, Some(3..4)));
    desk.type_at(4, Column::Text, "abcde");
    desk.look(ViewChange::Select(Some(5..7)));
    desk.strike(EditInput::Delete).unwrap();
    assert_eq!(desk.steps(), [r#"patch 0x0004 "a""#, r#"patch 0x0007 "de""#]);
}

#[test]
fn a_word_is_typed_as_it_is_shown() {
    let mut desk = Desk::new("");
    desk.look(ViewChange::ShowWords(WordLayout { size: 4, ..WordLayout::default() }));
    desk.type_at(3, Column::Hex, "2000500008000131");
    assert_eq!(desk.steps(), ["patch 0x0000 0050002031010008"]);
    assert_eq!(desk.page.tab().view_state.selection(), Some(8..12));
    for gone_to in [8..9, 8..12] {
        desk.look(ViewChange::Select(Some(gone_to)));
        assert_eq!(desk.page.tab().view_state.editor.typing_start(), Some(11));
    }
    desk.paste_at(11, Column::Hex, "AA BB CC DD").unwrap();
    assert_eq!(desk.steps(), ["patch 0x0000 0050002031010008AABBCCDD"]);
    desk.paste_at(9, Column::Hex, "0x08001235").unwrap();
    assert_eq!(desk.steps(), ["patch 0x0000 005000203101000835120008"]);
}

#[test]
fn a_patch_goes_before_the_checksum_that_covers_it_at_the_address_that_it_has_there() {
    let mut desk = Desk::new("checksum crc32 0+12 at 0x20 le\noffset 0x100\nheader x");
    desk.paste_at(0x10A, Column::Text, "3-rc").unwrap();
    assert_eq!(
        desk.steps(),
        [
            r#"patch 0x000A "3-""#,
            "checksum crc32 0+12 at 0x20 le",
            "offset 0x100",
            "header x",
            r#"patch 0x010C "rc""#
        ]
    );
    assert_eq!(desk.warnings(), [""; 0]);
    assert_eq!(
        desk.paste_at(0x11F, Column::Hex, "01 02"),
        Err("A checksum step writes 0x0120. Switch that step off to change it.".into())
    );

    let filling = fill_edit(&(0x102..0x104), &desk.page.tab(), &desk.overview()).unwrap();
    desk.page.edit(filling);
    assert_eq!(desk.steps()[1..3], ["cut 0x0002..0x0004", "fill 0x0002..0x0004 0xFF"]);
    assert_eq!(desk.warnings(), [""; 0]);
}

#[test]
fn typing_is_refused_where_it_would_spoil_a_checksum_or_reach_another_rom() {
    for (recipe, advice) in
        [("checksum crc32 first..end at end le\nswap 2", "rearranges"), ("split 0/2", "one ROM")]
    {
        let mut desk = Desk::new(recipe);
        assert!(desk.paste_at(0, Column::Hex, "00").unwrap_err().contains(advice));
    }
    assert_eq!(
        Desk::new("swap 2\nchecksum crc32 first..end at end le").paste_at(0, Column::Hex, "00"),
        Ok(())
    );
}

#[test]
fn bytes_are_pasted_as_people_have_them_or_not_at_all() {
    for text in
        ["DE AD\r\n0b", "0xDE,0xAD,0x0B,", r"\xde\xad\x0b", "const char a[3] = {\n 0xde, 0xad, 0x0b\n};"]
    {
        let mut desk = Desk::new("");
        desk.paste_at(0x40, Column::Hex, text).unwrap();
        assert_eq!(
            (desk.steps(), desk.page.tab().view_state.selection()),
            (vec!["patch 0x0040 DEAD0B".into()], Some(0x40..0x43))
        );
    }
    for (address, text) in
        [(0, "hello"), (0, "ABC"), (0, "{ 10, 20 }"), (0, "{0x01},{0x02}"), (0, ""), (0xFFFF_FFFF, "0102")]
    {
        assert!(Desk::new("").paste_at(address, Column::Hex, text).is_err(), "{text}");
    }
}

#[test]
fn a_first_digit_waits_where_the_other_is_not_at_hand() {
    let mut desk = Desk::new("");
    desk.look(ViewChange::Select(Some(2..3)));
    desk.strike(EditInput::Digit { digit: 7, old: None }).unwrap();
    assert_eq!(desk.steps(), [""; 0]);
    desk.strike(EditInput::Digit { digit: 1, old: None }).unwrap();
    assert_eq!(desk.steps(), ["patch 0x0002 71"]);
}

#[test]
fn a_checksum_is_known_by_its_place_and_not_by_its_words() {
    const STAMP: &str = "checksum crc32 first..end at end le";
    let mut desk = Desk::new(&format!("{STAMP}\noffset 0x100"));
    desk.page.open(&["b.bin"], None);
    desk.page.edit(Edit::Choose(input("from"), "binary".into()));
    desk.engine.open::<()>(FileId(2), 0x100, || Ok(vec![1; 0x100])).unwrap();
    desk.page.act(Action::Merge);
    desk.page.edit(Edit::InsertSteps { lines: vec![STAMP.into()], before: None });
    assert!(desk.paste_at(0x104, Column::Hex, "00").unwrap_err().starts_with("An earlier checksum"));
    desk.paste_at(4, Column::Hex, "00").unwrap();
    assert_eq!(desk.steps(), ["patch 0x0004 00", STAMP]);

    desk.page.edit(Edit::ChooseFormat("universal-hex".into()));
    assert!(desk.paste_at(4, Column::Hex, "00").unwrap_err().contains("each of the files"));

    let mut desk = Desk::new(&format!("{STAMP}\nrepeat 0+20 to 0+60"));
    assert!(desk.paste_at(24, Column::Hex, "00").is_err() && desk.paste_at(4, Column::Hex, "00").is_ok());
}

#[test]
fn a_fill_stays_on_one_side_of_a_checksum() {
    let mut desk = Desk::new("checksum crc32 4..12 at end le");
    let overview = desk.overview();
    for (range, is_taken) in [(4..12, true), (12..16, true), (2..6, false), (2..14, false), (14..18, false)] {
        assert_eq!(fill_edit(&range, &desk.page.tab(), &overview).is_ok(), is_taken, "{range:?}");
    }
}

#[test]
fn typing_in_verified_data_is_warned_of_until_it_is_stamped_again() {
    let mut desk = Desk::new("");
    // The last byte, made the sum of the others.
    let sum = b"version 1.2 bet".iter().fold(0u8, |sum, byte| sum.wrapping_add(*byte));
    let lines = vec![format!("store {sum} at 15 1"), "verify sum8 0+15 at 15".to_owned()];
    desk.page.edit(Edit::InsertSteps { lines, before: None });
    let warns = |desk: &mut Desk| desk.warnings().iter().any(|warning| warning.ends_with("Stamp it again."));
    assert!(!warns(&mut desk));
    desk.type_at(8, Column::Text, "2");
    assert!(warns(&mut desk));
    desk.page.edit(Edit::InsertSteps { lines: vec!["checksum sum8 0+15 at 15".into()], before: None });
    assert!(!warns(&mut desk));
}

#[test]
fn typed_bytes_are_warned_of_once_the_data_may_have_moved_from_under_them() {
    let mut desk = Desk::new("");
    desk.type_at(8, Column::Text, "2");
    desk.page.edit(Edit::InsertSteps { lines: vec!["offset 0x100".into()], before: None });
    assert_eq!(desk.page.output().warnings(), [""; 0]);
    desk.page.edit(Edit::Choose(input("load-address"), "0x4000".into()));
    assert!(desk.page.output().warnings()[0].starts_with("Step 1 may have the wrong address"));
    desk.page.undo();
    assert_eq!(desk.page.output().warnings(), [""; 0]);
    desk.page.edit(Edit::MoveStep(desk.page.tab().setup().steps[0].id, Direction::Down));
    assert!(desk.page.output().warnings()[0].starts_with("Step 2 was typed"));
}
