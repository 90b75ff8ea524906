//! Maps keys to commands in the memory view.

use hexdrop_core::printable::is_printable_ascii;
use yew::prelude::*;

use crate::ui::state::{Column, CursorMotion};

/// The command that a key stands for in the memory view.
pub enum KeyCommand {
    Move(CursorMotion),
    UseColumn(Column),
    SelectAll,
    Deselect,
    Copy,
    ShowRecord,
    Digit(u8),
    Character(u8),
    /// A space, which is ignored because people type it between bytes.
    Space,
    Backspace,
    Delete,
    /// A character that cannot be typed here, with the message that explains why.
    Untypable(&'static str),
}

/// Returns the command for a key, or `None` if the page or the browser should handle the key. Page Up and Page Down
/// move by `page` rows.
pub fn key_command(event: &KeyboardEvent, column: Column, page: i64) -> Option<KeyCommand> {
    // Windows reports AltGr as Ctrl+Alt, and macOS types characters with Option.
    let is_command = (event.ctrl_key() && !event.alt_key()) || event.meta_key();
    let key = event.key();
    if is_command {
        return Some(match key.to_ascii_lowercase().as_str() {
            "home" | "arrowup" => KeyCommand::Move(CursorMotion::First),
            "end" | "arrowdown" => KeyCommand::Move(CursorMotion::Last),
            "a" => KeyCommand::SelectAll,
            "c" if !event.shift_key() => KeyCommand::Copy,
            _ => return None,
        });
    }
    let mut characters = key.chars();
    if let (Some(character), None) = (characters.next(), characters.next()) {
        let is_shortcut = event.alt_key() && !event.ctrl_key() && character.is_alphanumeric();
        return if is_shortcut { None } else { character_command(character, column) };
    }
    Some(match (key.as_str(), column, event.shift_key()) {
        _ if event.alt_key() => return None,
        ("ArrowLeft", ..) => KeyCommand::Move(CursorMotion::Bytes(-1)),
        ("ArrowRight", ..) => KeyCommand::Move(CursorMotion::Bytes(1)),
        ("ArrowUp", ..) => KeyCommand::Move(CursorMotion::Rows(-1)),
        ("ArrowDown", ..) => KeyCommand::Move(CursorMotion::Rows(1)),
        ("PageUp", ..) => KeyCommand::Move(CursorMotion::Rows(-page)),
        ("PageDown", ..) => KeyCommand::Move(CursorMotion::Rows(page)),
        ("Home", ..) => KeyCommand::Move(CursorMotion::RowStart),
        ("End", ..) => KeyCommand::Move(CursorMotion::RowEnd),
        // Tab switches between the two columns. Past them, it moves the focus as usual.
        ("Tab", Column::Hex, false) => KeyCommand::UseColumn(Column::Text),
        ("Tab", Column::Text, true) => KeyCommand::UseColumn(Column::Hex),
        ("Escape", ..) => KeyCommand::Deselect,
        ("Backspace", ..) => KeyCommand::Backspace,
        ("Delete", ..) => KeyCommand::Delete,
        _ => return None,
    })
}

fn character_command(character: char, column: Column) -> Option<KeyCommand> {
    Some(match (column, character, character.to_digit(16)) {
        (Column::Text, ..) => match u8::try_from(character) {
            Ok(byte) if is_printable_ascii(byte) => KeyCommand::Character(byte),
            _ => KeyCommand::Untypable("Only ASCII can be typed. Other text can be pasted, as UTF-8."),
        },
        (Column::Hex, _, Some(digit)) => KeyCommand::Digit(digit as u8),
        (Column::Hex, 'm', _) => KeyCommand::ShowRecord,
        (Column::Hex, 'n' | 'p' | '?', _) => return None,
        (Column::Hex, ' ', _) => KeyCommand::Space,
        (Column::Hex, ..) => KeyCommand::Untypable("Type hex digits here. Tab goes to the text."),
    })
}
