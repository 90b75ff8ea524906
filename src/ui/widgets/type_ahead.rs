//! Type-ahead search in a format menu, by id, name, extension or any word of the name. A browser's own search matches
//! only the start of the name.

use hexdrop_core::notation::normalised_name;

use crate::worker::protocol::FormatEntry;

/// After a pause this long, the next key starts a new search.
const PAUSE_MS: f64 = 1000.0;

/// The search terms of one menu choice, without case or punctuation.
#[derive(Clone, PartialEq)]
pub struct Keywords {
    value: String,
    /// The id and the name.
    titles: [String; 2],
    extensions: Vec<String>,
    words: Vec<String>,
}

impl Keywords {
    pub fn of(format: &FormatEntry) -> Self {
        Self {
            value: format.id.clone(),
            titles: [normalised_name(&format.id), normalised_name(&format.name)],
            extensions: format.extensions.clone(),
            words: format.name.split(' ').map(normalised_name).collect(),
        }
    }

    /// Returns how well `typed` matches, where lower is better, or `None` if it does not match.
    fn rank(&self, typed: &String) -> Option<usize> {
        let begins = |texts: &[String]| texts.iter().any(|text| text.starts_with(typed));
        let matches = [
            self.titles.contains(typed),
            self.extensions.contains(typed),
            begins(&self.titles),
            begins(&self.words) || begins(&self.extensions),
        ];
        matches.iter().position(|&is_match| is_match)
    }
}

/// The keys typed since the last pause.
#[derive(Default)]
pub struct TypeAhead {
    typed: String,
    last_key_ms: f64,
}

impl TypeAhead {
    /// Handles a key, and returns the value of the first choice that best matches the keys typed so far.
    pub fn handle_key<'a>(
        &mut self,
        key: &str,
        time_ms: f64,
        choices: impl Iterator<Item = &'a Keywords>,
    ) -> Option<&'a str> {
        let is_character = key.chars().count() == 1;
        if time_ms - self.last_key_ms > PAUSE_MS || (!is_character && key != "Shift") {
            self.typed.clear();
        }
        self.last_key_ms = time_ms;
        if !is_character {
            return None;
        }
        self.typed += &normalised_name(key);
        let choices = choices.filter(|_| !self.typed.is_empty());
        let ranked = choices.filter_map(|choice| Some((choice.rank(&self.typed)?, choice)));
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, choice)| choice.value.as_str())
    }
}
