//! What the page asks of the engine, and what it gets back. Both ends are always of one build.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Counts, Diagnostic, FixKind, Severity, Span};
use crate::format::{Affected, Field};
use crate::image::Symbol;
use crate::number::Addresses;
use crate::options::Values;
use crate::recipe::{Line, Recipe};

/// Gives each of the items the traits that a message needs.
macro_rules! messages {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)* };
}

messages! {
    /// A change to a file's text. Its span refers to the text after the repairs before it.
    pub enum Repair {
        /// Makes the span read as this text, changing as few of its characters as that takes.
        Edit(Span, String),
        /// Applies each fix of this kind that is the only one for its record.
        All(FixKind),
    }

    /// A file as the user has it: how it is read, and the repairs made to it.
    pub struct Source {
        pub id: u32,
        pub name: String,
        pub options: Values,
        /// Each with the options that it was made under, so that it always replays the same.
        pub repairs: Vec<(Repair, Values)>,
    }

    pub struct Input {
        pub source: Source,
        pub steps: Vec<Line>,
    }

    /// Files with their own steps, merged, then the steps for the whole.
    pub struct Work {
        pub inputs: Vec<Input>,
        pub merge: Values,
        pub steps: Vec<Line>,
    }

    /// An output format and its options.
    pub struct Target {
        pub to: String,
        pub options: Values,
    }

    pub struct Pair {
        pub sides: [Work; 2],
        pub erased: bool,
    }

    /// Something to find in memory.
    pub enum Seek {
        /// An address, a range or a symbol.
        Place(String),
        /// Bytes in hex, or text, from an address on.
        Bytes { pattern: String, is_text: bool, from: u64 },
    }

    pub struct ChecksumsAsked {
        /// All of the image if there is none.
        pub range: Option<Addresses>,
        /// What gaps count as; they are passed over if there is none.
        pub fill: Option<u8>,
        /// An algorithm beyond the usual ones; may be empty.
        pub extra: String,
    }

    pub enum Request {
        Catalog,
        Close(u32),
        Summary(Source),
        Rows(Source, Range<u32>),
        /// The rows that a span would become with this text.
        Check(Source, Span, String),
        /// The row that gives the byte at an address.
        RecordOf(Source, u32),
        /// The report as JSON.
        Report(Source),
        Problems(Source),
        Repaired(Source),
        Overview(Work),
        Memory(Work, Range<u32>),
        Seek(Work, Seek),
        Checksums(Work, ChecksumsAsked),
        Compare(Pair),
        CompareRows(Pair, Range<u32>),
        /// The differing range with this index.
        Difference(Pair, u32),
        Plan(Work, Target),
        Export(Work, Target),
        ExportAll(Vec<Work>, Target),
        ParseRecipe(Vec<u8>),
    }

    pub enum Response {
        Done,
        /// The request cannot be met, for this reason.
        Refused(String),
        Catalog(Catalog),
        Summary(Summary),
        /// The index of the first row, and the rows.
        Rows(u32, Vec<Row>),
        Overview(Overview),
        Memory(u32, Vec<MemoryRow>),
        Found(Found),
        /// What was summed, and each algorithm's value.
        Checksums(String, Vec<(String, String)>),
        Verdict(Verdict),
        Plan(Plan),
        /// The name of the file that went to the sink, and what was left out of it.
        File(String, Vec<String>),
        Recipe(Recipe),
        Text(String),
    }

    /// Everything that the page knows about formats and steps.
    pub struct Catalog {
        pub formats: Vec<FormatEntry>,
        pub read_options: Vec<OptionEntry>,
        pub merge_options: Vec<OptionEntry>,
        pub steps: Vec<StepEntry>,
        pub algorithms: Vec<String>,
    }

    pub struct FormatEntry {
        pub id: String,
        pub name: String,
        pub group: String,
        pub is_readable: bool,
        pub is_writable: bool,
        pub read_options: Vec<OptionEntry>,
        pub write_options: Vec<OptionEntry>,
        pub presets: Vec<(String, Values)>,
    }

    pub struct OptionEntry {
        pub name: String,
        pub label: String,
        pub default: String,
        pub control: Control,
        /// The least and the most, if it is a number.
        pub bounds: Option<(u32, u32)>,
        /// Whether a value suits other files too, and so may be remembered.
        pub is_lasting: bool,
    }

    pub enum Control {
        Choice(Vec<(String, String)>),
        Switch,
        /// A hint for when it is empty, and values to suggest.
        Text(String, Vec<String>),
    }

    pub struct StepEntry {
        pub name: String,
        pub purpose: String,
        /// Each argument's label and an example. A label without an example is a fixed word.
        pub fields: Vec<(String, String)>,
    }

    pub struct Summary {
        pub format: Option<String>,
        pub evidence: String,
        pub size: u64,
        pub start: Option<u32>,
        /// The header and its subfields, by label.
        pub header: Vec<(String, String)>,
        /// The first few of each, and how many there are.
        pub segments: (Vec<Addresses>, u64),
        pub symbols: (Vec<Symbol>, u64),
        pub affected: (Vec<Affected>, u64),
        pub counts: Counts,
        pub unlisted: u64,
        /// Diagnostics about the whole file.
        pub general: Vec<Diagnostic>,
        /// The row of each other diagnostic.
        pub problems: Vec<(u32, Severity)>,
        pub rows: u32,
        pub is_text: bool,
        /// Listed records that have a confirmed fix, and that only fail their checksum.
        pub confirmed: u32,
        pub recomputable: u32,
        /// Whether "export anyway" would lift any of the errors.
        pub has_damage: bool,
    }

    /// A line of the listing, or a part of a long one.
    pub struct Row {
        pub line: u32,
        pub span: Span,
        /// Its text by field, and whether a diagnostic points at each part.
        pub parts: Vec<(Field, String, bool)>,
        pub address: Option<u32>,
        pub diagnostics: Vec<Diagnostic>,
        /// The row, line and text of the record that a conflict is with.
        pub earlier: Option<(u32, u32, String)>,
    }

    /// Where a remark about a piece of work arose.
    #[derive(Copy, Eq)]
    pub enum Stage {
        /// In an input's own step.
        Input(usize, usize),
        Merge,
        Step(usize),
    }

    pub struct Overview {
        pub size: u64,
        pub segments: u64,
        pub extent: Addresses,
        pub rows: u32,
        pub remarks: Vec<(Stage, Diagnostic)>,
        pub map: Vec<Cluster>,
    }

    /// Ranges that lie close enough together to be drawn to one scale.
    pub struct Cluster {
        pub range: Addresses,
        /// For the result, then for each merged file: which of 64 equal cells hold data.
        pub cells: Vec<u64>,
    }

    pub enum MemoryRow {
        /// Sixteen bytes of each image that is shown.
        Bytes(u32, Vec<[Option<u8>; 16]>),
        Gap(Addresses),
    }

    pub struct Found {
        pub row: u32,
        pub range: Addresses,
    }

    pub struct Verdict {
        pub sentence: String,
        /// Why it may not be trusted.
        pub doubts: Vec<String>,
        pub differences: (Vec<Addresses>, u64),
        pub rows: u32,
    }

    /// What a download would be.
    pub struct Plan {
        /// Why there can be none, apart from the errors among the diagnostics.
        pub blockers: Vec<String>,
        pub diagnostics: Vec<Diagnostic>,
        pub file: Option<PlannedFile>,
        pub command: String,
        pub recipe: String,
    }

    pub struct PlannedFile {
        pub name: String,
        pub size: u64,
        pub is_binary: bool,
        pub preview: String,
    }
}

impl Request {
    /// The files that must be open for it.
    pub fn sources(&self) -> Vec<&Source> {
        let works = match self {
            Self::Catalog | Self::Close(_) | Self::ParseRecipe(_) => return Vec::new(),
            Self::Summary(source)
            | Self::Rows(source, _)
            | Self::Check(source, ..)
            | Self::RecordOf(source, _)
            | Self::Report(source)
            | Self::Problems(source)
            | Self::Repaired(source) => return vec![source],
            Self::Overview(work)
            | Self::Memory(work, _)
            | Self::Seek(work, _)
            | Self::Checksums(work, _)
            | Self::Plan(work, _)
            | Self::Export(work, _) => std::slice::from_ref(work),
            Self::Compare(pair) | Self::CompareRows(pair, _) | Self::Difference(pair, _) => &pair.sides,
            Self::ExportAll(works, _) => works,
        };
        works.iter().flat_map(|work| &work.inputs).map(|input| &input.source).collect()
    }
}

impl Work {
    /// What it is called in a sentence.
    pub fn name(&self) -> &str {
        match &self.inputs[..] {
            [only] => &only.source.name,
            _ => "merged",
        }
    }
}
