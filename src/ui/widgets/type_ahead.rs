//! Finds a format in a menu by what people call it, where a browser only knows how its name begins.

use hexdrop_core::notation::folded;

use crate::worker::protocol::FormatEntry;

/// After a pause this long, a key begins another word.
const PAUSE_MS: f64 = 1000.0;

/// What one choice answers to, without case or punctuation.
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
            titles: [folded(&format.id), folded(&format.name)],
            extensions: format.extensions.clone(),
            words: format.name.split(' ').map(folded).collect(),
        }
    }

    /// Lower is better.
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
    /// Takes a key, and gives the value of the first choice that fits the keys best.
    pub fn press<'a>(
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
        self.typed += &folded(key);
        let choices = choices.filter(|_| !self.typed.is_empty());
        let ranked = choices.filter_map(|choice| Some((choice.rank(&self.typed)?, choice)));
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, choice)| choice.value.as_str())
    }
}
