//! What the engine answers.

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::diagnostic::{Diagnostic, Severity, Span};
use hexdrop_core::log::DiagnosticCounts;
use hexdrop_formats::codec::parts::DefaultParts;
use hexdrop_formats::codec::{DamagedRange, FieldKind, FileFact};
use hexdrop_jobs::findings::{ContentKind, Finding};
use hexdrop_jobs::pipeline::{Effect, StageDiagnostic};

use super::inputs::FileId;

messages! {
    /// The first few of a list that may be very long.
    pub struct Few<T> {
        pub first: Vec<T>,
        pub total: u64,
    }

    /// Consecutive rows of a long list.
    pub struct Page<T> {
        /// The index of the first.
        pub first: u32,
        pub rows: Vec<T>,
    }

    pub struct Summary {
        pub format: Option<String>,
        pub evidence: String,
        pub size: u64,
        pub start: Option<Address>,
        pub header: Option<String>,
        pub facts: Vec<FileFact>,
        pub segments: Few<AddressRange>,
        pub symbols: u64,
        pub parts: Few<PartEntry>,
        /// What is read until a part is chosen.
        pub unchosen: DefaultParts,
        pub affected: Few<DamagedRange>,
        pub counts: DiagnosticCounts,
        pub unlisted: u64,
        /// Diagnostics about the whole file.
        pub general: Vec<Diagnostic>,
        /// Where each other diagnostic is.
        pub problems: Vec<Problem>,
        pub rows: u32,
        pub is_text: bool,
        /// Listed records that have a confirmed fix.
        pub confirmed: u32,
        /// Listed records that only fail their checksum.
        pub recomputable: u32,
        /// Whether "export anyway" would lift any of the errors.
        pub has_damage: bool,
    }

    /// One of the images in a file.
    pub struct PartEntry {
        /// The value of the option that picks it.
        pub selector: String,
        pub title: String,
        pub size: u64,
        /// Its size is that of a file in an archive, not of data.
        pub is_file: bool,
        pub is_firmware: bool,
    }

    pub struct Problem {
        pub row: u32,
        pub severity: Severity,
    }

    /// A line of the listing, or a part of a long one.
    pub struct Row {
        pub line: u32,
        pub span: Span,
        pub pieces: Vec<Piece>,
        pub address: Option<Address>,
        pub diagnostics: Vec<Diagnostic>,
        /// The record that a conflict is with.
        pub earlier: Option<EarlierRecord>,
    }

    /// Text of one field, which a diagnostic points at either throughout or not at all.
    pub struct Piece {
        pub field: FieldKind,
        pub text: String,
        pub is_flagged: bool,
    }

    pub struct EarlierRecord {
        pub row: u32,
        pub line: u32,
        pub text: String,
    }

    /// The image that a piece of work comes to, and how it came about.
    pub struct Overview {
        pub size: u64,
        pub segments: u64,
        pub extent: AddressRange,
        pub start: Option<Address>,
        pub symbols: u64,
        pub findings: Vec<Finding>,
        /// For a file without addresses that belongs elsewhere, while no step depends on where it is.
        pub load_at: Option<LineUp>,
        /// The checksums that the steps keep right.
        pub stamps: Vec<StampPlace>,
        /// Why no byte can be typed over.
        pub obstacle: Option<String>,
        /// For a merge, each input after its own steps.
        pub inputs: Vec<InputOverview>,
        pub remarks: Vec<StageDiagnostic>,
        /// What each step did, unless it was given data that an earlier error leaves in doubt.
        pub effects: Vec<Effect>,
        pub map: Vec<Cluster>,
    }

    pub struct StampPlace {
        /// The step that stamps it, counted among the steps for the whole that were not typed in memory.
        /// None for one from before a merge, and for copies.
        pub step: Option<usize>,
        pub covered: Vec<AddressRange>,
        pub stored: AddressRange,
        /// How far later steps move the data. The ranges are where it ends up.
        pub moved: i64,
    }

    pub struct InputOverview {
        pub file: FileId,
        pub extent: AddressRange,
        pub start: Option<Address>,
    }

    /// Ranges that lie close enough together to be drawn to one scale.
    pub struct Cluster {
        pub range: AddressRange,
        /// What each of some equal cells of the range holds.
        pub cells: Vec<Option<ContentKind>>,
        /// Which of the cells each merged file has data in. For a comparison, which differ.
        pub lanes: Vec<Vec<bool>>,
    }

    pub struct Found {
        pub row: u32,
        pub range: AddressRange,
    }

    pub struct Checksums {
        /// What was summed.
        pub statement: String,
        /// Why they may not be trusted.
        pub doubts: Vec<String>,
        pub values: Vec<FileFact>,
    }

    pub struct Verdict {
        pub sentence: String,
        /// Why it may not be trusted.
        pub doubts: Vec<String>,
        pub differences: Few<AddressRange>,
        pub rows: u32,
        pub line_up: Option<LineUp>,
        pub map: Vec<Cluster>,
    }

    /// The reading option that puts a file without addresses where it belongs.
    pub struct LineUp {
        pub file: FileId,
        pub option: String,
        pub address: Address,
    }

    /// What a download would be.
    pub struct Plan {
        /// Why there can be none, apart from the errors among the diagnostics.
        pub blockers: Vec<String>,
        /// The warnings from before the writer, which may be out of sight where they arose.
        pub cautions: Vec<String>,
        pub diagnostics: Vec<Diagnostic>,
        pub file: Option<PlannedFile>,
    }

    pub struct PlannedFile {
        pub extension: String,
        pub size: u64,
        pub is_binary: bool,
        pub preview: String,
    }

    /// What becomes of one file of a batch.
    pub struct BatchEntry {
        pub label: String,
        /// The file that is written, or why it is left out.
        pub file: Result<ArchivedFile, String>,
    }

    pub struct ArchivedFile {
        pub name: String,
        pub size: u64,
        /// Warnings, and what the format adds or cannot carry.
        pub remarks: Vec<Diagnostic>,
    }

    /// What a file for each unit would come to.
    pub struct UnitsPlan {
        pub count: u64,
        pub size: u64,
        /// The first few units and the last, each with its file's name and its values.
        pub samples: Vec<FileFact>,
        pub remarks: Vec<Diagnostic>,
    }

    /// Says that a file went to the sink.
    pub struct WrittenFile {
        /// A name for it.
        pub name: String,
    }
}

impl<T> Few<T> {
    /// How many ranges or parts a list shows.
    const SHOWN: usize = 200;

    pub fn of(items: impl Iterator<Item = T>, total: usize) -> Self {
        Self { first: items.take(Self::SHOWN).collect(), total: total as u64 }
    }

    /// How many are not among the first.
    pub fn rest(&self) -> u64 {
        self.total - self.first.len() as u64
    }
}

impl<T> Page<T> {
    /// Each row with its index.
    pub fn numbered(&self) -> impl Iterator<Item = (u32, &T)> {
        (self.first..).zip(&self.rows)
    }

    pub fn row(&self, index: u32) -> Option<&T> {
        self.rows.get(index.checked_sub(self.first)? as usize)
    }
}

impl Row {
    pub fn text(&self) -> String {
        self.pieces.iter().map(|piece| piece.text.as_str()).collect()
    }
}
