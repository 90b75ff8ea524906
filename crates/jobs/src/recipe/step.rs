//! What a step is given, and what it gives.

use hexdrop_core::address::Addresses;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{
    END, Expression, FIRST, Scope, SymbolValue, check_value, failure, tokens, unset,
};
use hexdrop_core::image::{Image, SymbolKind};
use hexdrop_core::options::Values;

use super::stamp::Stamp;

/// One change to an image, with its arguments.
pub trait Step {
    /// Warnings and notes go to `said`.
    fn apply(&self, scene: &Scene, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic>;
}

/// The image as a step finds it, and the user's variables.
pub struct Scene<'a> {
    pub image: &'a Image,
    pub variables: &'a Values,
    /// The user saw the bytes that the step overwrites.
    pub is_overtyping: bool,
    /// Whether the step names `first` or `end`.
    pub uses_bounds: bool,
}

impl<'a> Scene<'a> {
    pub fn new(image: &'a Image, variables: &'a Values) -> Self {
        Self { image, variables, is_overtyping: false, uses_bounds: false }
    }

    /// The scene for the step that is written as `text`.
    pub fn for_step(self, text: &str, is_overtyping: bool) -> Self {
        let uses_bounds = tokens(text).iter().any(|token| [FIRST, END].contains(&token.text));
        Self { is_overtyping, uses_bounds, ..self }
    }
}

/// The image after a step.
pub struct Changed {
    pub image: Image,
    /// What the step did, in a phrase.
    pub effect: String,
    pub trace: Trace,
    pub stored: Option<StoredValue>,
}

/// A value that a step has stored, with what it was computed from.
pub struct StoredValue {
    pub ranges: Vec<Addresses>,
    pub variables: Vec<String>,
    /// The formulas for the value, or for the range that it covers, that depend on `first` or `end`.
    pub formulas: Vec<Expression>,
}

/// What a step did that matters beyond the image.
#[derive(Clone)]
pub enum Trace {
    None,
    Stamped(Stamp),
    Verified(Stamp),
    /// Data was copied to these addresses.
    Copied(Addresses),
    /// All data, by this distance.
    Moved(i64),
    /// All data, for a chip or a board, so that a checksum in it is not at its address any more.
    Rearranged,
    Patched(Patch),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Patch {
    pub at: u64,
    pub length: u64,
    pub is_text: bool,
}

impl Changed {
    pub fn new(image: Image, effect: String) -> Self {
        Self { image, effect, trace: Trace::None, stored: None }
    }

    pub fn rearranged(image: Image, effect: String) -> Self {
        Self { trace: Trace::Rearranged, ..Self::new(image, effect) }
    }
}

impl Scope for Scene<'_> {
    fn extent(&self) -> Result<Addresses, Diagnostic> {
        match self.image.size() {
            0 => Err(failure("There is no data, so “first” and “end” have no value.".to_owned())),
            _ => Ok(self.image.extent()),
        }
    }

    fn symbol(&self, name: &str) -> Result<SymbolValue, Diagnostic> {
        let symbols = &self.image.meta.symbols;
        let mut named = symbols.iter().filter(|symbol| symbol.name == name);
        let Some(symbol) = named.next() else {
            let names = [FIRST, END].into_iter().chain(symbols.iter().map(|symbol| symbol.name.as_str()));
            let advice = match likest(name, names) {
                Some(alike) => format!(" There is “{alike}”."),
                None if symbols.is_empty() => " This file has no symbols; an ELF file would.".to_owned(),
                None => String::new(),
            };
            return Err(failure(format!("There is no symbol “{name}”.{advice}")));
        };
        if let Some(other) = named.find(|other| other.value != symbol.value) {
            return Err(failure(format!(
                "The symbol “{name}” is both {} and {}.",
                symbol.value, other.value
            )));
        }
        if symbol.kind == SymbolKind::MovedAbsolute {
            return Err(failure(format!(
                "The symbol “{name}” is a bare number, which may or may not move with the data. \
                 Use it before the data is moved."
            )));
        }
        Ok(SymbolValue { number: symbol.value.get(), place: symbol.place() })
    }

    fn variable(&self, name: &str) -> Result<&str, Diagnostic> {
        let value = self.variables.get(name).ok_or_else(|| unset(name))?;
        check_value(name, value).map(|()| value)
    }
}

/// The name that is at most one slip from `typed`, whatever their case and outer underscores.
fn likest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let bare = |name: &str| name.trim_matches('_').to_ascii_lowercase();
    let typed = bare(typed);
    let near = names.filter(|name| name.trim_matches('_').len().abs_diff(typed.len()) <= 1);
    let slips = near.map(|name| (strsim::osa_distance(&typed, &bare(name)), name));
    slips.filter(|&(slips, _)| slips <= 1).min().map(|(_, name)| name)
}
