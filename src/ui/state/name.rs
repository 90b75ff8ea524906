//! The name that the user gives a download.

use hexdrop_core::printable::file_name;
use serde::{Deserialize, Serialize};

/// The longest extensions, such as `.srec` and `.vmem`, have four characters.
const MAX_EXTENSION_LENGTH: usize = 4;

const VERSION_WORDS: [&str; 5] = ["rc", "beta", "pre", "dev", "v"];

/// The file name that is set for a download.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FileName {
    /// Derived from the input's name.
    #[default]
    Automatic,
    Typed(String),
    /// A name that was typed for another output format, without that format's extension.
    Stem(String),
}

impl FileName {
    /// What the user typed before the extension, if anything.
    pub fn stem(&self) -> Option<&str> {
        match self {
            Self::Automatic => None,
            Self::Typed(text) => Some(split(text).0).filter(|stem| !stem.is_empty()),
            Self::Stem(stem) => Some(stem),
        }
    }

    /// The extension that the user typed, if any.
    pub fn extension(&self) -> Option<&str> {
        if let Self::Typed(text) = self { split(text).1 } else { None }
    }

    pub fn for_another_format(&self) -> Self {
        self.stem().map_or(Self::Automatic, |stem| Self::Stem(stem.to_owned()))
    }
}

/// Splits a name into stem and extension. The last part of a version, as in `fw-1.2a` or `fw-2.rc1`, is not an
/// extension.
fn split(name: &str) -> (&str, Option<&str>) {
    let name = name.trim();
    let is_extension = |last: &str| {
        let word = last.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        last.len() <= MAX_EXTENSION_LENGTH
            && last.starts_with(char::is_alphabetic)
            && !VERSION_WORDS.contains(&&*word)
    };
    match name.rsplit_once('.') {
        Some((stem, last)) if is_extension(last) => (stem, Some(last)),
        _ => (name, None),
    }
}

/// Rejects a name that a browser or a file system would change.
pub fn check(name: &str) -> Result<(), String> {
    let problem = match name.trim() {
        "" => return Ok(()),
        name if name.starts_with(['.', '-']) => "A name cannot begin with a dot or a dash.",
        name if name.ends_with('.') => "The extension is missing.",
        name if name.contains(['/', '\\', ':', '*', '?', '"', '<', '>', '|']) => {
            "A name cannot contain any of / \\ : * ? \" < > |"
        }
        name if file_name(name) != name => "This name is too long, or has hidden characters.",
        _ => return Ok(()),
    };
    Err(problem.to_owned())
}
