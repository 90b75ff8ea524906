//! What a key or a paste in the memory view comes to: bytes, their place among the steps, and the cursor after them.

use super::action::Edit;
use super::cursor::{Column, Cursor, Editor};
use super::patches::{Overtyping, Write};
use super::rom_set::RomSet;
use super::step::{StepId, StepList};
use super::tab::Tab;
use crate::base::address::{ADDRESS_END, Addresses, hex_address, range_text};
use crate::base::typed;
use crate::engine::protocol::{Overview, StampPlace};
use crate::image::{moved, shared};

/// A step's field holds all of a patch.
const LONGEST_PASTE: usize = 64 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A hex digit, typed on a byte that has this value.
    Digit {
        digit: u8,
        old: Option<u8>,
    },
    Character(u8),
    Paste(String),
    /// These two take back what was typed. No byte is ever removed, since the rest would move.
    Backspace,
    Delete,
}

/// A place among the steps.
#[derive(Clone, Copy, Default, PartialEq)]
struct Slot {
    before: Option<StepId>,
    /// How far the steps from there on move the data.
    moved: i64,
}

impl Stroke {
    /// Or why nothing can be written. `overview` must be of the tab's steps, give or take what was typed.
    pub fn overtyping(&self, tab: &Tab, overview: &Overview) -> Result<Overtyping, String> {
        let editor = &tab.viewing.editor;
        let (address, cells, cursor) = self.cells(editor)?;
        check_order(tab, overview)?;
        let mut writes: Vec<(Slot, Write)> = Vec::new();
        for (at, &cell) in (address..).zip(&cells) {
            if cell.is_some() && overview.stamps.iter().any(|stamp| stamp.stored.contains(&at)) {
                return Err(format!(
                    "A checksum step writes {}. Switch that step off to type here.",
                    hex_address(at)
                ));
            }
            let slot = slot_for(&(at..at + 1), tab, overview)?;
            let address = at
                .checked_add_signed(-slot.moved)
                .ok_or("This address is not there before the data moves.")?;
            match writes.last_mut() {
                Some((last, write)) if *last == slot => write.cells.push(cell),
                _ => writes.push((
                    slot,
                    Write {
                        before: slot.before,
                        address,
                        cells: vec![cell],
                        is_text: editor.column == Column::Text,
                    },
                )),
            }
        }
        let writes = writes.into_iter().map(|(_, write)| write).collect();
        Ok(Overtyping { writes, shown: (address, cells), cursor, is_paste: matches!(self, Self::Paste(_)) })
    }

    /// What it writes from which address on, and where it leaves the cursor.
    fn cells(&self, editor: &Editor) -> Result<(u64, Vec<Option<u8>>, Cursor), String> {
        let cursor = editor.cursor.ok_or("Click a byte first, or press an arrow key.")?;
        let selection = cursor.selection();
        let start = selection.start;
        let beside = |by| editor.beside(start, by).unwrap_or(start);
        let is_one_byte = cursor.at == cursor.anchor;
        Ok(match (self, cursor.high_digit) {
            (Self::Digit { digit, .. }, Some(high)) => {
                (start, vec![Some(high << 4 | digit)], Cursor::at(beside(1)))
            }
            (&Self::Digit { digit, old }, None) => {
                let byte = digit << 4 | old.unwrap_or(0) & 0x0F;
                (start, vec![Some(byte)], Cursor { high_digit: Some(digit), ..Cursor::at(start) })
            }
            (&Self::Character(byte), _) => (start, vec![Some(byte)], Cursor::at(beside(1))),
            (Self::Backspace, None) if is_one_byte => (beside(-1), vec![None], Cursor::at(beside(-1))),
            (Self::Backspace | Self::Delete, _) if selection.end - start > LONGEST_PASTE as u64 => {
                return Err("Select less than 64 KiB to take typed bytes back.".to_owned());
            }
            (Self::Backspace | Self::Delete, _) => {
                (start, selection.map(|_| None).collect(), Cursor { high_digit: None, ..cursor })
            }
            (Self::Paste(text), _) => {
                let bytes = pasted_bytes(text, editor.column)?;
                let range = Some(start..start + bytes.len() as u64).filter(|range| range.end <= ADDRESS_END);
                let range = range.ok_or("This would run past the last address, 0xFFFFFFFF.")?;
                (start, bytes.into_iter().map(Some).collect(), Cursor::over(&range))
            }
        })
    }
}

fn pasted_bytes(text: &str, column: Column) -> Result<Vec<u8>, String> {
    let bytes = match column {
        Column::Text => text.as_bytes().to_vec(),
        Column::Hex => {
            let in_braces =
                text.split_once('{').and_then(|(_, rest)| rest.split_once('}')).map(|(list, _)| list);
            let is_array = in_braces.is_some();
            let list = in_braces.unwrap_or(text).replace("\\x", " ");
            // In a C array, bare digits would be decimal.
            if is_array
                && list.split(',').any(|item| !item.trim().is_empty() && !item.trim().starts_with("0x"))
            {
                return Err("Only an array of bytes like 0x1F can be pasted.".to_owned());
            }
            typed::bytes(&list)
                .map_err(|why| format!("Nothing was pasted. {why} Text goes in the text column."))?
        }
    };
    match bytes.len() {
        0 => Err("The clipboard has no text.".to_owned()),
        ..=LONGEST_PASTE => Ok(bytes),
        _ => Err("At most 64 KiB can be pasted. Open more as a file, and merge it.".to_owned()),
    }
}

/// A patch at the end would come after these steps, and no place before them has the addresses that are shown.
fn check_order(tab: &Tab, overview: &Overview) -> Result<(), String> {
    if RomSet::of(tab).is_some() {
        return Err("This is one ROM of a set. Switch the split off to change bytes.".to_owned());
    }
    if overview.has_rearranged_stamp {
        return Err("A step rearranges the bytes after a checksum. Switch it off to change them.".to_owned());
    }
    Ok(())
}

/// Before the first checksum that covers any of `range`, or else at the end.
fn slot_for(range: &Addresses, tab: &Tab, overview: &Overview) -> Result<Slot, String> {
    let covers = |stamp: &&StampPlace| stamp.covered.iter().any(|covered| !shared(covered, range).is_empty());
    let Some(stamp) = overview.stamps.iter().find(covers) else { return Ok(Slot::default()) };
    let mut steps = tab.setup().steps_in(StepList::Whole).filter(|step| step.is_on && !step.is_overtyped);
    let step = steps.find(|step| step.line().text == stamp.line);
    let step =
        step.ok_or("A checksum from before the merge covers this. Change it in that file's own tab.")?;
    Ok(Slot { before: Some(step.id), moved: stamp.moved })
}

/// The steps that put FF in place of all that `range` has.
pub fn filling(range: &Addresses, tab: &Tab, overview: &Overview) -> Result<Edit, String> {
    check_order(tab, overview)?;
    let slot = slot_for(range, tab, overview)?;
    let range = range_text(&moved(range, -slot.moved));
    Ok(Edit::InsertSteps {
        lines: vec![format!("cut {range}"), format!("fill {range} 0xFF")],
        before: slot.before,
    })
}
