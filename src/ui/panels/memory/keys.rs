//! What each key means in the memory view.

use hexdrop_core::printable::is_plain_ascii;
use yew::prelude::*;

use crate::ui::state::{Column, Motion};

pub enum Key {
    Move(Motion),
    UseColumn(Column),
    SelectAll,
    Deselect,
    Copy,
    ShowRecord,
    Digit(u8),
    Character(u8),
    /// People type one between bytes.
    Blank,
    Backspace,
    Delete,
    /// It was surely meant to be typed, but cannot be, for this reason.
    Untypable(&'static str),
}

/// None for a key that is left to the page and the browser. A page key moves by `page` rows.
pub fn meaning(event: &KeyboardEvent, column: Column, page: i64) -> Option<Key> {
    // Windows reports AltGr as Ctrl and Alt, and a Mac types with Option.
    let is_command = (event.ctrl_key() && !event.alt_key()) || event.meta_key();
    let key = event.key();
    if is_command {
        return Some(match key.to_ascii_lowercase().as_str() {
            "home" | "arrowup" => Key::Move(Motion::First),
            "end" | "arrowdown" => Key::Move(Motion::Last),
            "a" => Key::SelectAll,
            "c" if !event.shift_key() => Key::Copy,
            _ => return None,
        });
    }
    let mut characters = key.chars();
    if let (Some(character), None) = (characters.next(), characters.next()) {
        let is_shortcut = event.alt_key() && !event.ctrl_key() && character.is_alphanumeric();
        return if is_shortcut { None } else { typed(character, column) };
    }
    Some(match (key.as_str(), column, event.shift_key()) {
        _ if event.alt_key() => return None,
        ("ArrowLeft", ..) => Key::Move(Motion::Bytes(-1)),
        ("ArrowRight", ..) => Key::Move(Motion::Bytes(1)),
        ("ArrowUp", ..) => Key::Move(Motion::Rows(-1)),
        ("ArrowDown", ..) => Key::Move(Motion::Rows(1)),
        ("PageUp", ..) => Key::Move(Motion::Rows(-page)),
        ("PageDown", ..) => Key::Move(Motion::Rows(page)),
        ("Home", ..) => Key::Move(Motion::RowStart),
        ("End", ..) => Key::Move(Motion::RowEnd),
        // Beyond the two columns, Tab leaves as it does anywhere.
        ("Tab", Column::Hex, false) => Key::UseColumn(Column::Text),
        ("Tab", Column::Text, true) => Key::UseColumn(Column::Hex),
        ("Escape", ..) => Key::Deselect,
        ("Backspace", ..) => Key::Backspace,
        ("Delete", ..) => Key::Delete,
        _ => return None,
    })
}

fn typed(character: char, column: Column) -> Option<Key> {
    Some(match (column, character, character.to_digit(16)) {
        (Column::Text, ..) => match u8::try_from(character) {
            Ok(byte) if is_plain_ascii(byte) => Key::Character(byte),
            _ => Key::Untypable("Only ASCII can be typed. Other text can be pasted, as UTF-8."),
        },
        (Column::Hex, _, Some(digit)) => Key::Digit(digit as u8),
        (Column::Hex, 'm', _) => Key::ShowRecord,
        (Column::Hex, 'n' | 'p' | '?', _) => return None,
        (Column::Hex, ' ', _) => Key::Blank,
        (Column::Hex, ..) => Key::Untypable("Type hex digits here. Tab goes to the text."),
    })
}
