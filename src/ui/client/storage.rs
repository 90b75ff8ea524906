//! Stores the settings in the browser's local storage. Errors from blocked or full storage are ignored.

use web_sys::Storage;

use crate::ui::state::Settings;

const KEY: &str = "hexdrop.settings.v1";

fn storage() -> Option<Storage> {
    web_sys::window()?.local_storage().ok()?
}

pub fn load() -> Settings {
    let text = storage().and_then(|storage| storage.get_item(KEY).ok()?);
    Settings::parse(&text.unwrap_or_default())
}

pub fn save(settings: &Settings) {
    if let Some(storage) = storage() {
        _ = storage.set_item(KEY, &settings.text());
    }
}
