//! What the user has set, as questions state it.

use crate::base::diagnostic::{FixKind, Span};
use crate::base::options::Values;
use crate::codec::options::PART;
use crate::recipe::Line;

messages! {
    /// A change to a file's text. Its span refers to the text after the repairs before it.
    pub enum Repair {
        /// Makes the span read as this text, changing as few of its characters as that takes.
        Edit(Span, String),
        /// Applies each fix of this kind that is the only one for its record.
        All(FixKind),
    }

    /// A repair with the reading options that it was made under, so that it always replays the same.
    pub struct MadeRepair {
        pub repair: Repair,
        pub options: Values,
    }

    /// Names a file's bytes for as long as it is open.
    #[derive(Copy, PartialOrd, Ord)]
    pub struct FileId(pub u32);

    /// A file as the user has it: how it is read, and the repairs made to it.
    pub struct Source {
        pub id: FileId,
        pub name: String,
        pub options: Values,
        pub repairs: Vec<MadeRepair>,
    }

    pub struct Input {
        pub source: Source,
        pub steps: Vec<Line>,
    }

    /// Files with their own steps, merged, then the steps for the whole.
    pub struct Work {
        pub inputs: Vec<Input>,
        pub merge: Values,
        /// The inputs are not merged, since the output has a part for each.
        pub is_apart: bool,
        pub steps: Vec<Line>,
    }

    /// An output format and its options.
    pub struct Target {
        pub to: String,
        pub options: Values,
    }

    pub struct Pair {
        pub sides: [Work; 2],
        /// Whether a gap equals FF.
        pub erased: bool,
    }

    /// Several files to be written in one format.
    pub struct Batch {
        pub files: Vec<BatchFile>,
        pub target: Target,
    }

    pub struct BatchFile {
        /// What it is made from, for messages.
        pub label: String,
        /// Its name without the extension.
        pub stem: String,
        /// In place of the format's own.
        pub extension: Option<String>,
        /// Its work, or why the page already knows that there is none.
        pub work: Result<Work, String>,
    }

    /// Something to find in memory.
    pub enum Sought {
        /// An address, a range or a symbol, as the user typed it.
        Place(String),
        /// These bytes, from an address on and then from the start.
        Bytes { bytes: Vec<u8>, from: u64 },
    }
}

impl Source {
    /// What it is called in a tab or a sentence. The part comes first, since a tab may cut the rest off.
    pub fn title(&self) -> String {
        self.options.get(PART.spec.name).map_or(self.name.clone(), |part| format!("{part} · {}", self.name))
    }
}

impl Work {
    /// What it is called in a sentence.
    pub fn title(&self) -> String {
        match &self.inputs[..] {
            [only] => only.source.title(),
            _ => self.name().to_owned(),
        }
    }

    /// The name that its output is named after.
    pub fn name(&self) -> &str {
        match &self.inputs[..] {
            [only] => &only.source.name,
            _ => "merged",
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.inputs.iter().map(|input| &input.source)
    }
}
