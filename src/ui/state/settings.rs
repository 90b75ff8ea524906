//! What is remembered between visits: the theme, the width of the side panel, the last output format and its options.
//!
//! They are stored as lines of `name=value`, where an option's name is `format.option`.
//! Whatever cannot be read or no longer fits is ignored.

use hexdrop_core::options::{OptionScope, OptionValues};

use super::entry::FieldEntry;
use super::layout::DEFAULT_SIDE_WIDTH;
use super::setup::TabSetup;
use crate::worker::protocol::Catalog;

const THEME: &str = "theme";
const SIDE_WIDTH: &str = "side-width";
const TO: &str = "to";
/// Far more than the number of options. Limits the cost of parsing damaged storage.
const MAX_LINES: usize = 200;

/// The settings that are remembered between visits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings(OptionValues);

impl Settings {
    pub fn parse(text: &str) -> Self {
        let mut values = OptionValues::default();
        for (name, value) in text.split('\n').take(MAX_LINES).filter_map(|line| line.split_once('=')) {
            values.set(name, value);
        }
        Self(values)
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(name, value)| format!("{name}={value}\n")).collect()
    }

    pub fn theme(&self) -> &str {
        self.0.get(THEME).filter(|theme| ["light", "dark"].contains(theme)).unwrap_or("auto")
    }

    pub fn set_theme(&mut self, theme: &str) {
        self.0.set(THEME, theme);
    }

    pub fn side_width(&self) -> u32 {
        self.0.get(SIDE_WIDTH).and_then(|width| width.parse().ok()).unwrap_or(DEFAULT_SIDE_WIDTH)
    }

    pub fn set_side_width(&mut self, width: u32) {
        self.0.set(SIDE_WIDTH, &width.to_string());
    }

    /// The setup that a new tab begins with.
    pub fn setup(&self, catalog: &Catalog) -> TabSetup {
        let to = self.0.get(TO).and_then(|id| catalog.format(id)).filter(|format| format.is_writable);
        let mut setup = TabSetup { to: to.map(|format| format.id.clone()), ..TabSetup::default() };
        for format in &catalog.formats {
            for spec in format.write_options.iter().filter(|spec| spec.scope == OptionScope::Remembered) {
                let Some(value) = self.0.get(&format!("{}.{}", format.id, spec.name)) else { continue };
                let entry = FieldEntry::from_value(spec, value);
                if entry.value.is_ok() {
                    setup.output.entry(format.id.clone()).or_default().set(&spec.name, entry);
                }
            }
        }
        setup
    }

    /// Remembers what changed between two setups. An option that is not valid is forgotten.
    pub fn remember(&mut self, before: &TabSetup, after: &TabSetup, catalog: &Catalog) {
        // Do not remember a format that needs several files: it would reject the next single file.
        let needs_several =
            after.to.as_deref().and_then(|id| catalog.format(id)).is_some_and(|to| to.keeps_files_apart);
        if before.to != after.to && !needs_several {
            self.0.set(TO, after.to.as_deref().unwrap_or_default());
        }
        for format in &catalog.formats {
            let [old, new] = [before, after].map(|setup| setup.options_for(&format.id));
            for spec in format.write_options.iter().filter(|spec| spec.scope == OptionScope::Remembered) {
                let value = new.value(&spec.name);
                if value != old.value(&spec.name) {
                    self.0.set(&format!("{}.{}", format.id, spec.name), value.unwrap_or_default());
                }
            }
        }
    }
}
