//! What Hexdrop has to tell the user about a file, as data.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::limits::LISTED_DIAGNOSTICS;
use super::order;
use super::printable::printable;

/// Byte offsets in a file's decoded text.
pub type Span = Range<usize>;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Blocks export.
    Error,
    /// The result may not be what the user wants.
    Warning,
    /// For information.
    Note,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

macro_rules! codes {
    ($($name:ident = $id:literal,)*) => {
        /// The kinds of diagnostic. `docs/reading.md` explains each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($name,)* }

        impl Code {
            /// Every code, as reports spell it.
            pub const IDS: &[&str] = &[$($id,)*];
        }
    };
}

codes! {
    Checksum = "checksum",
    Digit = "digit",
    Length = "length",
    StartCharacter = "start-character",
    Wrapped = "wrapped",
    RecordType = "record-type",
    RecordCount = "record-count",
    OtherFormat = "other-format",
    Encoding = "encoding",
    Syntax = "syntax",
    Conflict = "conflict",
    AddressRange = "address-range",
    MissingBlocks = "missing-blocks",
    Family = "family",
    Unlinked = "unlinked",
    UnknownFormat = "unknown-format",
    AmbiguousFormat = "ambiguous-format",
    Limit = "limit",
    NoEnd = "no-end",
    AfterEnd = "after-end",
    CommentedOut = "commented-out",
    Abort = "abort",
    LoneType = "lone-type",
    AmbiguousAddress = "ambiguous-address",
    WordAddressed = "word-addressed",
    StartConflict = "start-conflict",
    Symbol = "symbol",
    Doubtful = "doubtful",
    LeftOut = "left-out",
    NoData = "no-data",
    Skipped = "skipped",
    Assumed = "assumed",
    Gap = "gap",
    Overwrite = "overwrite",
    Alignment = "alignment",
    Padding = "padding",
    NotCarried = "not-carried",
    Usage = "usage",
}

/// A change to a file's text after which a damaged record's checksum matches.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    pub kind: FixKind,
    /// A sentence, such as "With 0 the checksum matches."
    pub description: String,
    pub span: Span,
    pub before: String,
    pub after: String,
}

/// How far a [`Fix`] can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FixKind {
    /// The damage suggests the change, and the checksum agrees.
    Confirmed,
    /// Found by trying digits until the checksum matched, which can be chance.
    Guess,
    /// Changes the checksum, so it accepts the data as it stands.
    Recompute,
}

/// A way out of a refusal, which a front end can offer as a button or a flag.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remedy {
    pub label: String,
    pub action: Action,
}

/// What a [`Remedy`] does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Adds a step before the one that complained, or at the end.
    Step(String),
    /// Sets the option with this name to this value.
    Set(String, String),
}

/// Where a diagnostic points. Lines and columns count from 1, and the end column is excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub line: u32,
    pub column: u32,
    pub end_column: u32,
}

/// One error, warning or note. Its `Display` is the message.
///
/// Its serde form is internal and may change; [`Report::to_json`](crate::Report::to_json) is the stable one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic(pub(crate) Box<Details>);

/// The contents of a [`Diagnostic`], boxed to keep results small.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Details {
    pub severity: Severity,
    pub code: String,
    pub message: String,
    pub span: Option<Span>,
    pub place: Option<Place>,
    /// What was found and what was expected.
    pub values: Option<(String, String)>,
    /// The offset of the earlier text that this one disagrees with.
    pub earlier: Option<usize>,
    pub fixes: Vec<Fix>,
    pub remedies: Vec<Remedy>,
}

impl Diagnostic {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// A stable name for its kind, such as `checksum`.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// What is wrong, in sentences. Control characters from the file are replaced.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line that it points to, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.place.map(|place| place.line)
    }

    /// The column that it points to, counted from 1 in characters.
    pub fn column(&self) -> Option<u32> {
        self.0.place.map(|place| place.column)
    }

    pub(crate) fn new(severity: Severity, code: Code, message: String) -> Self {
        Self(Box::new(Details {
            severity,
            code: Code::IDS[code as usize].to_owned(),
            message: printable(message.as_bytes()),
            span: None,
            place: None,
            values: None,
            earlier: None,
            fixes: Vec::new(),
            remedies: Vec::new(),
        }))
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    pub(crate) fn note(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message.into())
    }

    /// A mistake in a step, an option or a recipe rather than in a file.
    pub(crate) fn usage(message: String) -> Self {
        Self::error(Code::Usage, message)
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.0.code == Code::IDS[code as usize]
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    pub(crate) fn values(mut self, found: String, expected: String) -> Self {
        self.0.values = Some((found, expected));
        self
    }

    /// Adds a sentence to the message.
    pub(crate) fn and(mut self, sentence: &str) -> Self {
        self.0.message = format!("{} {sentence}", self.0.message);
        self
    }

    pub(crate) fn or_step(mut self, label: &str, step: String) -> Self {
        self.0.remedies.push(Remedy { label: label.to_owned(), action: Action::Step(step) });
        self
    }

    pub(crate) fn or_set(mut self, label: &str, option: &str, value: &str) -> Self {
        let action = Action::Set(option.to_owned(), value.to_owned());
        self.0.remedies.push(Remedy { label: label.to_owned(), action });
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

/// How many diagnostics there are of each severity, listed or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub errors: u64,
    pub warnings: u64,
    pub notes: u64,
}

/// Collects diagnostics: counts all of them and keeps the first of each severity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Log {
    pub listed: Vec<Diagnostic>,
    pub counts: Counts,
}

impl Log {
    /// Counts one diagnostic, and says whether it is worth making and listing.
    pub fn count(&mut self, severity: Severity) -> bool {
        let count = match severity {
            Severity::Error => &mut self.counts.errors,
            Severity::Warning => &mut self.counts.warnings,
            Severity::Note => &mut self.counts.notes,
        };
        *count += 1;
        *count <= LISTED_DIAGNOSTICS as u64
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.count(diagnostic.severity()) {
            self.listed.push(diagnostic);
        }
    }

    /// Puts the list in file order, with whole-file diagnostics first, and cuts it to the limit.
    /// Warnings give way to errors, and both to what concerns the whole file.
    pub fn finish(&mut self) {
        let position = |d: &Diagnostic| d.0.span.as_ref().map_or(0, |span| span.start as u32 + 1);
        let rank = |d: &Diagnostic| d.0.span.as_ref().map_or(0, |_| d.severity() as u32 + 1);
        order::sort_by(&mut self.listed, &position);
        order::sort_by(&mut self.listed, &rank);
        self.listed.truncate(LISTED_DIAGNOSTICS);
        order::sort_by(&mut self.listed, &position);
    }

    /// How many were counted but left off the list.
    pub fn unlisted(&self) -> u64 {
        self.counts.errors + self.counts.warnings + self.counts.notes - self.listed.len() as u64
    }
}
