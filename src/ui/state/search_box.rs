//! Decides what the text in the memory view's search box means: a place to go to, or something to find.

use hexdrop_core::address::AddressRange;
use hexdrop_core::typed;

use super::cursor::WordLayout;
use super::search::{SearchMode, looks_like_bytes, unquoted};

/// What the user asked for by the way of reaching the box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SearchPreference {
    #[default]
    Either,
    GoTo,
    Find,
}

/// The state of the search box.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SearchBox {
    pub text: String,
    pub preference: SearchPreference,
    /// The meaning that the user has picked from the list for this text.
    pub chosen_mode: Option<SearchMode>,
}

impl SearchBox {
    /// Returns the possible meanings of the text, with the most likely first. `extent` spans the image's data.
    pub fn modes(&self, extent: &AddressRange) -> Vec<SearchMode> {
        let text = self.text.trim();
        let mut modes = find_modes(text);
        let address = typed::address(text).ok();
        let is_range = typed::looks_like_range(text) && typed::range(text).is_ok();
        // A number that is not marked as hex and has no data is more likely to be a value than an address.
        let has_prefix = ["0x", "0X", "$"].iter().any(|prefix| text.starts_with(prefix));
        let is_mistyped_address =
            text.starts_with("0x") && !text.contains(' ') && modes == [SearchMode::Text];
        let is_likely_place = is_range
            || is_mistyped_address
            || address.is_some_and(|address| has_prefix || extent.contains(&address.get()));
        match self.preference {
            SearchPreference::GoTo => modes.insert(0, SearchMode::GoTo),
            SearchPreference::Either if is_likely_place => modes.insert(0, SearchMode::GoTo),
            _ if is_range || address.is_some() => modes.push(SearchMode::GoTo),
            _ => {}
        }
        if self.preference == SearchPreference::Either && unquoted(text) == text {
            modes.insert(0, SearchMode::Symbol);
        }
        modes
    }

    /// Returns the modes to try when the user presses Enter.
    pub fn modes_to_try(&self, extent: &AddressRange) -> Vec<SearchMode> {
        self.chosen_mode.map_or_else(|| self.modes(extent), |chosen| vec![chosen])
    }
}

/// Returns the ways to search for `text`, with the most likely first. Anything can be searched for as text.
fn find_modes(text: &str) -> Vec<SearchMode> {
    use SearchMode::{Bytes, Number, Text};
    let is_valid = |mode: SearchMode| mode.pattern(text, WordLayout::default()).is_ok();
    let order = match text {
        // A version number is searched for more often than a float.
        _ if text.contains('.') => [Text, Number, Bytes],
        _ => [Number, Bytes, Text],
    };
    // A pattern with a wildcard is meant as bytes even if it has a typo, which is then reported.
    let has_wildcard = looks_like_bytes(text) && text.contains('?');
    order
        .into_iter()
        .filter(|&mode| mode == Text || mode == Bytes && has_wildcard || is_valid(mode))
        .collect()
}
