//! What a key or a paste in the memory view comes to: bytes, their place among the steps, and the cursor after them.

use hexdrop_core::address::{ADDRESS_END, Addresses, hex_address, range_text};
use hexdrop_core::image::{moved, shared};
use hexdrop_core::typed;

use super::action::Edit;
use super::cursor::{Column, Cursor, Editor, Typed, Words};
use super::patches::{Overtyping, Write};
use super::rom_set::RomSplit;
use super::step::{StepId, StepList};
use super::tab::Tab;
use crate::worker::protocol::{Overview, StampPlace};

/// A step's field holds all of a patch.
const LONGEST_PASTE: usize = 64 << 10;
const NO_CURSOR: &str = "Click a byte first, or press an arrow key.";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A hex digit, typed on a byte that has this value, or 0 in a gap. None if the value is not at hand.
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
        let typed = self.typed(editor)?;
        check_can_change(tab, overview)?;
        let is_text = editor.column == Column::Text;
        let (mut writes, mut last_slot) = (Vec::<Write>::new(), None);
        for (at, &cell) in (typed.start..).zip(&typed.cells) {
            if cell.is_some() {
                check_not_stored(&(at..at + 1), overview)?;
            }
            let slot = slot_for(&(at..at + 1), tab, overview)?;
            let address = at
                .checked_add_signed(-slot.moved)
                .ok_or("This address is not there before the data moves.")?;
            match writes.last_mut().filter(|_| last_slot == Some(slot)) {
                Some(write) => write.cells.push(cell),
                None => writes.push(Write { before: slot.before, address, cells: vec![cell], is_text }),
            }
            last_slot = Some(slot);
        }
        Ok(Overtyping { typed, writes, is_paste: matches!(self, Self::Paste(_)) })
    }

    fn typed(&self, editor: &Editor) -> Result<Typed, String> {
        let cursor = editor.cursor.ok_or(NO_CURSOR)?;
        let (selection, at) = editor.selection().zip(editor.typing_start()).ok_or(NO_CURSOR)?;
        let [previous, next] = [-1, 1].map(|by| editor.beside(at, by).unwrap_or(at));
        let one = |start: u64, cell: Option<u8>, cursor: Cursor| Typed { start, cells: vec![cell], cursor };
        let halfway = |at: u64, high_digit: Option<u8>| Cursor { high_digit, ..Cursor::at(at) };
        Ok(match (self, cursor.high_digit) {
            (Self::Digit { digit, .. }, Some(high)) => one(at, Some(high << 4 | digit), Cursor::at(next)),
            (&Self::Digit { digit, old: Some(old) }, None) => {
                one(at, Some(digit << 4 | old & 0x0F), halfway(at, Some(digit)))
            }
            (&Self::Digit { digit, old: None }, None) => {
                Typed { start: at, cells: Vec::new(), cursor: halfway(at, Some(digit)) }
            }
            (&Self::Character(byte), _) => one(at, Some(byte), Cursor::at(next)),
            (Self::Backspace, Some(_)) => one(at, None, Cursor::at(at)),
            // A byte that was typed in hex is taken back a digit at a time.
            (Self::Backspace, None) if cursor.at == cursor.anchor => {
                let half = editor.half_typed.get(&previous).copied().filter(|_| editor.column == Column::Hex);
                one(previous, half, halfway(previous, half.map(|byte| byte >> 4)))
            }
            (Self::Backspace | Self::Delete, _) if selection.end - selection.start > LONGEST_PASTE as u64 => {
                return Err("Select less than 64 KiB to take typed bytes back.".to_owned());
            }
            (Self::Backspace | Self::Delete, _) => Typed {
                start: selection.start,
                cells: selection.map(|_| None).collect(),
                cursor: Cursor { high_digit: None, ..cursor },
            },
            (Self::Paste(text), _) => {
                let (start, bytes) = (selection.start, pasted_bytes(text, editor)?);
                let range = Some(start..start + bytes.len() as u64).filter(|range| range.end <= ADDRESS_END);
                let range = range.ok_or("This would run past the last address, 0xFFFFFFFF.")?;
                Typed { start, cells: bytes.into_iter().map(Some).collect(), cursor: Cursor::over(&range) }
            }
        })
    }
}

fn pasted_bytes(text: &str, editor: &Editor) -> Result<Vec<u8>, String> {
    let bytes = match editor.column {
        Column::Text => text.as_bytes().to_vec(),
        Column::Hex => pasted_hex(text, editor.words).map_err(|why| format!("Nothing was pasted. {why}"))?,
    };
    match bytes.len() {
        0 => Err("The clipboard has no text.".to_owned()),
        1..=LONGEST_PASTE => Ok(bytes),
        _ => Err("At most 64 KiB can be pasted. Open more as a file, and merge it.".to_owned()),
    }
}

/// Bytes in the order of memory, unless each item is as long as the words that are shown.
fn pasted_hex(text: &str, words: Words) -> Result<Vec<u8>, String> {
    if text.matches('{').count() > 1 {
        return Err("It has more than one array.".to_owned());
    }
    let array = text.split_once('{').and_then(|(_, rest)| rest.split_once('}')).map(|(list, _)| list);
    let list = array.unwrap_or(text).replace("\\x", " ");
    let items: Vec<&str> =
        list.split(|c: char| c.is_whitespace() || c == ',').filter(|item| !item.is_empty()).collect();
    // Bare digits would be decimal there.
    if array.is_some() && items.iter().any(|item| !item.starts_with("0x")) {
        return Err("An array must be in hex, like { 0x1F, 0x8B }.".to_owned());
    }
    let bytes = typed::bytes(&list).map_err(|why| why + " Text goes in the text column.")?;
    let are_words = items.iter().all(|item| item.trim_start_matches("0x").len() as u64 == 2 * words.size);
    Ok(if are_words {
        bytes.chunks(words.size as usize).flat_map(|word| words.order.arranged(word)).collect()
    } else {
        bytes
    })
}

/// Refuses where a patch would change more than the bytes that are shown, or spoil a checksum unnoticed.
fn check_can_change(tab: &Tab, overview: &Overview) -> Result<(), String> {
    if RomSplit::of(tab).is_some() {
        return Err("This is one ROM of a set. Switch the split off to change bytes.".to_owned());
    }
    overview.obstacle.clone().map_or(Ok(()), Err)
}

fn check_not_stored(range: &Addresses, overview: &Overview) -> Result<(), String> {
    let mut stored = overview.stamps.iter().map(|stamp| shared(&stamp.stored, range));
    match stored.find(|part| !part.is_empty()) {
        Some(part) => Err(format!(
            "A checksum step writes {}. Switch that step off to change it.",
            hex_address(part.start)
        )),
        None => Ok(()),
    }
}

/// Before the first checksum that covers any of `range`, or else at the end.
fn slot_for(range: &Addresses, tab: &Tab, overview: &Overview) -> Result<Slot, String> {
    let covers = |stamp: &&StampPlace| stamp.covered.iter().any(|covered| !shared(covered, range).is_empty());
    let Some(stamp) = overview.stamps.iter().find(covers) else { return Ok(Slot::default()) };
    let mut untyped = tab.setup().steps_in(StepList::Whole).filter(|step| step.typed_on.is_none());
    let step = stamp.step.and_then(|index| untyped.nth(index)).ok_or(
        "An earlier checksum covers this. Change it in the file's own tab, or in the original of a repeat.",
    )?;
    Ok(Slot { before: Some(step.id), moved: stamp.moved })
}

/// The steps that put FF in place of all that `range` has.
pub fn filling(range: &Addresses, tab: &Tab, overview: &Overview) -> Result<Edit, String> {
    check_can_change(tab, overview)?;
    check_not_stored(range, overview)?;
    let slot = slot_for(range, tab, overview)?;
    let edges = overview
        .stamps
        .iter()
        .flat_map(|stamp| &stamp.covered)
        .flat_map(|covered| [covered.start, covered.end]);
    for at in edges.chain([range.start]).filter(|at| range.contains(at)) {
        if slot_for(&(at..at + 1), tab, overview)? != slot {
            return Err("A checksum covers only part of this. Fill each part by itself.".to_owned());
        }
    }
    let range = range_text(&moved(range, -slot.moved));
    Ok(Edit::InsertSteps {
        lines: vec![format!("cut {range}"), format!("fill {range} 0xFF")],
        before: slot.before,
    })
}
