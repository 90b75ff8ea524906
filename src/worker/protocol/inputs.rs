//! What the user has set, as questions state it.

use hexdrop_core::options::OptionValues;
use hexdrop_formats::codec::options::PART;
use hexdrop_jobs::batch::Roster;
use hexdrop_jobs::recipe::Line;
use hexdrop_jobs::repair::Repair;

messages! {
    /// A repair with the reading options that it was made under, so that it always replays the same.
    pub struct MadeRepair {
        pub repair: Repair,
        pub options: OptionValues,
    }

    /// Names a file's bytes for as long as it is open.
    #[derive(Copy, PartialOrd, Ord)]
    pub struct FileId(pub u32);

    /// A file as the user has it: how it is read, and the repairs made to it.
    pub struct Source {
        pub id: FileId,
        pub name: String,
        pub options: OptionValues,
        pub repairs: Vec<MadeRepair>,
    }

    pub struct Input {
        pub source: Source,
        pub steps: Vec<Line>,
    }

    /// Files with their own steps, merged, then the steps for the whole.
    pub struct Work {
        pub inputs: Vec<Input>,
        pub merge: OptionValues,
        /// The inputs are not merged, since the output has a part for each.
        pub is_apart: bool,
        pub steps: Vec<Line>,
        pub variables: OptionValues,
    }

    /// An output format and its options.
    pub struct Target {
        pub to: String,
        pub options: OptionValues,
    }

    pub struct Pair {
        pub sides: [Work; 2],
        /// The pattern that a gap equals, unless it is empty.
        pub erased: Vec<u8>,
    }

    /// Several files to be written in one format.
    pub struct Batch {
        pub files: Vec<BatchFile>,
/// The id of the format.
pub to: String,
    }

    pub struct BatchFile {
        /// What it is made from, for messages.
        pub label: String,
        /// Its name without the extension.
        pub stem: String,
        /// In place of the format's own.
        pub extension: Option<String>,
/// Its writing options.
pub options: OptionValues,
        /// Its work, or why the page already knows that there is none.
        pub work: Result<Work, String>,
    }

    /// A file for each unit.
    pub struct Units {
        /// Its variables are for what the roster does not give.
        pub work: Work,
        pub target: Target,
        pub roster: Roster,
        /// The files' name, with variables in it.
        pub name: String,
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

    /// Whether the two differ in nothing but bytes that were typed in the memory view.
    pub fn is_same_but_for_typing(&self, other: &Self) -> bool {
        let untyped = |work: &Self| {
            let steps = work.steps.iter().filter(|line| !line.is_overtyped).cloned().collect();
            Self {
                steps,
                inputs: work.inputs.clone(),
                merge: work.merge.clone(),
                variables: work.variables.clone(),
                ..*work
            }
        };
        untyped(self) == untyped(other)
    }

    /// The variables that its steps name, set or not.
    pub fn variable_names(&self) -> Vec<String> {
        Line::variables(self.inputs.iter().flat_map(|input| &input.steps).chain(&self.steps))
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.inputs.iter().map(|input| &input.source)
    }
}
