//! The name that the user gives a download.

use hexdrop_core::printable::file_name;

/// `.srec` and `.vmem` are as long as they come.
const LONGEST_EXTENSION: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum FileName {
    /// After the input.
    #[default]
    Usual,
    Typed(String),
    /// Typed for another format, whose extension gives way.
    Stem(String),
}

impl FileName {
    /// What the user typed before the extension, if anything.
    pub fn stem(&self) -> Option<&str> {
        match self {
            Self::Usual => None,
            Self::Typed(text) => Some(split(text).0).filter(|stem| !stem.is_empty()),
            Self::Stem(stem) => Some(stem),
        }
    }

    /// The extension that the user typed, if any.
    pub fn extension(&self) -> Option<&str> {
        if let Self::Typed(text) = self { split(text).1 } else { None }
    }

    pub fn for_another_format(&self) -> Self {
        self.stem().map_or(Self::Usual, |stem| Self::Stem(stem.to_owned()))
    }
}

/// A name's stem and extension. The last part of `fw-1.2.3` is no extension.
fn split(name: &str) -> (&str, Option<&str>) {
    let name = name.trim();
    let is_extension = |last: &str| last.len() <= LONGEST_EXTENSION && last.contains(char::is_alphabetic);
    match name.rsplit_once('.') {
        Some((stem, last)) if is_extension(last) => (stem, Some(last)),
        _ => (name, None),
    }
}

/// Refuses what a browser or a file system would change.
pub fn check(name: &str) -> Result<(), String> {
    let problem = match name.trim() {
        "" => return Ok(()),
        name if name.starts_with(['.', '-']) => "A name cannot begin with a dot or a dash.",
        name if name.ends_with('.') => "The extension is missing.",
        name if name.contains(['/', '\\', ':', '*', '?', '"', '<', '>', '|']) => {
            "A name cannot hold any of / \\ : * ? \" < > |"
        }
        name if file_name(name) != name => "This name is too long, or has hidden characters.",
        _ => return Ok(()),
    };
    Err(problem.to_owned())
}
