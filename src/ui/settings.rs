//! What is remembered between visits: the theme, the last output format and its options.
//!
//! They are stored as lines of `name=value`. Whatever cannot be read or no longer fits is ignored.

use web_sys::Storage;

use crate::engine::protocol::{Catalog, Control, OptionEntry};
use crate::number::parse_between;
use crate::options::Values;

const KEY: &str = "hexdrop.settings.v1";

fn storage() -> Option<Storage> {
    web_sys::window()?.local_storage().ok()?
}

pub fn load() -> Values {
    let text = storage().and_then(|storage| storage.get_item(KEY).ok()?).unwrap_or_default();
    let mut settings = Values::default();
    text.split('\n')
        .take(200)
        .filter_map(|line| line.split_once('='))
        .for_each(|(name, value)| settings.set(name, value));
    settings
}

pub fn save(settings: &Values) {
    let text: String = settings.0.iter().map(|(name, value)| format!("{name}={value}\n")).collect();
    _ = storage().map(|storage| storage.set_item(KEY, &text));
}

fn accepts(option: &OptionEntry, value: &str) -> bool {
    match (&option.control, option.bounds) {
        (Control::Choice(choices), _) => choices.iter().any(|choice| choice.0 == value),
        (Control::Switch, _) => value == "yes" || value == "no",
        (_, Some((low, high))) => parse_between(value, low.into(), high.into()).is_ok(),
        (Control::Text(_, known), _) => {
            known.is_empty()
                || known.iter().any(|name| name.eq_ignore_ascii_case(value))
                || parse_between(value, 0, u32::MAX.into()).is_ok()
        }
    }
}

/// The remembered output format, and the options named `format.option`.
pub fn output(settings: &Values, catalog: &Catalog) -> (Option<String>, Values) {
    let mut options = Values::default();
    for format in &catalog.formats {
        for option in format.write_options.iter().filter(|option| option.is_lasting) {
            let name = format!("{}.{}", format.id, option.name);
            options.set(&name, settings.get(&name).filter(|value| accepts(option, value)).unwrap_or(""));
        }
    }
    let to =
        catalog.formats.iter().find(|format| format.is_writable && Some(&*format.id) == settings.get("to"));
    (to.map(|format| format.id.clone()), options)
}
