//! Turns a keystroke or paste in the memory view into bytes, their position among the steps, and a new cursor.

use hexdrop_core::address::{ADDRESS_END, AddressRange, hex_address, range_text};
use hexdrop_core::image::{intersection, shift_range};
use hexdrop_core::typed;

use super::action::Edit;
use super::cursor::{Column, Cursor, MemoryEditor, TypedBytes, WordLayout};
use super::patches::{OvertypeEdit, PatchWrite};
use super::rom_set::RomSplit;
use super::step::{StepId, StepList};
use super::tab::Tab;
use crate::worker::protocol::{ChecksumLocation, Overview};

/// Limited because a whole patch is shown in one field of a step.
const MAX_PASTE_LENGTH: usize = 64 << 10;
const NO_CURSOR: &str = "Click a byte first, or press an arrow key.";

/// A keystroke or paste that edits bytes in the memory view.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EditInput {
    /// A hex digit. `old` is the byte's current value: 0 in a gap, or `None` if the value is not available yet.
    Digit {
        digit: u8,
        old: Option<u8>,
    },
    Character(u8),
    Paste(String),
    /// A number from the inspector, as bytes in memory order.
    Value {
        address: u64,
        bytes: Vec<u8>,
    },
    /// Backspace and Delete revert typed bytes. They never remove a byte, because the following bytes would move.
    Backspace,
    Delete,
}

/// A position in the list of steps.
#[derive(Clone, Copy, Default, PartialEq)]
struct StepPosition {
    before: Option<StepId>,
    /// How far the steps from this position onwards move the data.
    moved: i64,
}

impl EditInput {
    /// Returns the edit for this input, or the reason why nothing can be written. `overview` must match the tab's
    /// steps, except for typed patches.
    pub fn overtyping(&self, tab: &Tab, overview: &Overview) -> Result<OvertypeEdit, String> {
        let editor = &tab.view_state.editor;
        let typed = self.typed(editor)?;
        check_can_change(tab, overview)?;
        let is_text = editor.column == Column::Text && !matches!(self, Self::Value { .. });
        let (mut writes, mut last_position) = (Vec::<PatchWrite>::new(), None);
        for (at, &cell) in (typed.start..).zip(&typed.cells) {
            if cell.is_some() {
                check_not_stored(&(at..at + 1), overview)?;
            }
            let position = position_for(&(at..at + 1), tab, overview)?;
            let address = at
                .checked_add_signed(-position.moved)
                .ok_or("This address does not exist before the data is moved.")?;
            match writes.last_mut().filter(|_| last_position == Some(position)) {
                Some(write) => write.cells.push(cell),
                None => {
                    writes.push(PatchWrite { before: position.before, address, cells: vec![cell], is_text })
                }
            }
            last_position = Some(position);
        }
        Ok(OvertypeEdit { typed, writes, is_paste: matches!(self, Self::Paste(_) | Self::Value { .. }) })
    }

    fn typed(&self, editor: &MemoryEditor) -> Result<TypedBytes, String> {
        let cursor = editor.cursor.ok_or(NO_CURSOR)?;
        let (selection, at) = editor.selection().zip(editor.typing_start()).ok_or(NO_CURSOR)?;
        let [previous, next] = [-1, 1].map(|by| editor.beside(at, by).unwrap_or(at));
        let one =
            |start: u64, cell: Option<u8>, cursor: Cursor| TypedBytes { start, cells: vec![cell], cursor };
        let halfway = |at: u64, high_digit: Option<u8>| Cursor { high_digit, ..Cursor::at(at) };
        Ok(match (self, cursor.high_digit) {
            (Self::Digit { digit, .. }, Some(high)) => one(at, Some(high << 4 | digit), Cursor::at(next)),
            (&Self::Digit { digit, old: Some(old) }, None) => {
                one(at, Some(digit << 4 | old & 0x0F), halfway(at, Some(digit)))
            }
            (&Self::Digit { digit, old: None }, None) => {
                TypedBytes { start: at, cells: Vec::new(), cursor: halfway(at, Some(digit)) }
            }
            (&Self::Character(byte), _) => one(at, Some(byte), Cursor::at(next)),
            (Self::Backspace, Some(_)) => one(at, None, Cursor::at(at)),
            // A byte that was typed in hex is reverted one digit at a time.
            (Self::Backspace, None) if cursor.at == cursor.anchor => {
                let half = editor.half_typed.get(&previous).copied().filter(|_| editor.column == Column::Hex);
                one(previous, half, halfway(previous, half.map(|byte| byte >> 4)))
            }
            (Self::Backspace | Self::Delete, _)
                if selection.end - selection.start > MAX_PASTE_LENGTH as u64 =>
            {
                return Err("Select less than 64 KiB to revert typed bytes.".to_owned());
            }
            (Self::Backspace | Self::Delete, _) => TypedBytes {
                start: selection.start,
                cells: selection.map(|_| None).collect(),
                cursor: Cursor { high_digit: None, ..cursor },
            },
            (Self::Paste(text), _) => written_at(selection.start, pasted_bytes(text, editor)?)?,
            (Self::Value { address, bytes }, _) if *address == selection.start => {
                written_at(*address, bytes.clone())?
            }
            // The user left the field by clicking another byte, and the next key belongs to that byte.
            (Self::Value { address, bytes }, _) => {
                TypedBytes { cursor, ..written_at(*address, bytes.clone())? }
            }
        })
    }
}

/// Returns the change that writes `bytes` and selects them.
fn written_at(start: u64, bytes: Vec<u8>) -> Result<TypedBytes, String> {
    let range = Some(start..start + bytes.len() as u64).filter(|range| range.end <= ADDRESS_END);
    let range = range.ok_or("This would run past the last address, 0xFFFFFFFF.")?;
    Ok(TypedBytes { start, cells: bytes.into_iter().map(Some).collect(), cursor: Cursor::over(&range) })
}

fn pasted_bytes(text: &str, editor: &MemoryEditor) -> Result<Vec<u8>, String> {
    let bytes = match editor.column {
        Column::Text => text.as_bytes().to_vec(),
        Column::Hex => pasted_hex(text, editor.words).map_err(|why| format!("Nothing was written. {why}"))?,
    };
    match bytes.len() {
        0 => Err("The clipboard has no text.".to_owned()),
        1..=MAX_PASTE_LENGTH => Ok(bytes),
        _ => Err("At most 64 KiB can be pasted. Open larger data as a file and merge it.".to_owned()),
    }
}

/// Parses pasted hex as bytes in memory order, or as words if every item has the size of the displayed words.
fn pasted_hex(text: &str, words: WordLayout) -> Result<Vec<u8>, String> {
    if text.matches('{').count() > 1 {
        return Err("It has more than one array.".to_owned());
    }
    let array = text.split_once('{').and_then(|(_, rest)| rest.split_once('}')).map(|(list, _)| list);
    let list = array.unwrap_or(text).replace("\\x", " ").replace("0X", "0x");
    let mut items: Vec<String> = list
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|item| !item.is_empty())
        .map(str::to_owned)
        .collect();
    // A MAC address or a fingerprint is one item. In a dump, a colon would end an address, which is not data.
    if let [only] = &items[..]
        && only.split([':', '-']).all(|byte| byte.len() == 2)
    {
        items = only.split([':', '-']).map(str::to_owned).collect();
    }
    // In a source code array, digits without `0x` would be decimal.
    if array.is_some() && items.iter().any(|item| !item.starts_with("0x")) {
        return Err("An array must be in hex, like { 0x1F, 0x8B }.".to_owned());
    }
    // Source code may omit the leading zero of a byte.
    for item in items.iter_mut().filter(|item| item.starts_with("0x") && item.len() == 3) {
        item.insert(2, '0');
    }
    let bytes = typed::bytes(&items.join(" ")).map_err(|why| why + " Text goes in the text column.")?;
    let are_words = items.iter().all(|item| item.trim_start_matches("0x").len() as u64 == 2 * words.size);
    Ok(if are_words {
        bytes.chunks(words.size as usize).flat_map(|word| words.order.reorder(word)).collect()
    } else {
        bytes
    })
}

/// Returns an error if a patch would change more than the displayed bytes, or silently invalidate a checksum.
fn check_can_change(tab: &Tab, overview: &Overview) -> Result<(), String> {
    if RomSplit::of(tab).is_some() {
        return Err("This is one ROM of a set. Switch the split off to change bytes.".to_owned());
    }
    overview.read_only_reason.clone().map_or(Ok(()), Err)
}

fn check_not_stored(range: &AddressRange, overview: &Overview) -> Result<(), String> {
    let mut stored = overview.checksums.iter().map(|checksum| intersection(&checksum.stored, range));
    match stored.find(|part| !part.is_empty()) {
        Some(part) => Err(format!(
            "A checksum step writes {}. Switch that step off to change it.",
            hex_address(part.start)
        )),
        None => Ok(()),
    }
}

/// Returns the position before the first checksum step that covers any of `range`, or else the end of the list.
fn position_for(range: &AddressRange, tab: &Tab, overview: &Overview) -> Result<StepPosition, String> {
    let covers = |checksum: &&ChecksumLocation| {
        checksum.covered.iter().any(|covered| !intersection(covered, range).is_empty())
    };
    let Some(checksum) = overview.checksums.iter().find(covers) else { return Ok(StepPosition::default()) };
    let mut untyped = tab.setup().steps_in(StepList::Whole).filter(|step| step.typed.is_none());
    let step = checksum.step.and_then(|index| untyped.nth(index)).ok_or(
        "An earlier checksum covers this. Change it in the file's own tab, or in the original of a repeat.",
    )?;
    Ok(StepPosition { before: Some(step.id), moved: checksum.moved })
}

/// Returns the edit that adds steps to overwrite all of `range` with FF.
pub fn fill_edit(range: &AddressRange, tab: &Tab, overview: &Overview) -> Result<Edit, String> {
    check_can_change(tab, overview)?;
    check_not_stored(range, overview)?;
    let position = position_for(range, tab, overview)?;
    let edges = overview
        .checksums
        .iter()
        .flat_map(|checksum| &checksum.covered)
        .flat_map(|covered| [covered.start, covered.end]);
    for at in edges.chain([range.start]).filter(|at| range.contains(at)) {
        if position_for(&(at..at + 1), tab, overview)? != position {
            return Err("A checksum covers only part of this. Fill each part separately.".to_owned());
        }
    }
    let range = range_text(&shift_range(range, -position.moved));
    Ok(Edit::InsertSteps {
        lines: vec![format!("cut {range}"), format!("fill {range} 0xFF")],
        before: position.before,
    })
}
