//! What Hexdrop has to tell the user about a file, as data.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::code::Code;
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
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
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

impl Fix {
    #[doc(hidden)]
    pub const RECOMPUTING: &str = "Recomputing the checksum accepts the data as it stands.";

    /// The fix that gives `span` of `text` the right checksum.
    #[doc(hidden)]
    pub fn recomputing(text: &[u8], span: Span, after: String) -> Self {
        let before = printable(&text[span.clone()]);
        Self { kind: FixKind::Recompute, description: Self::RECOMPUTING.to_owned(), span, before, after }
    }

    /// Where two of a record's `fixes` match, the checksum confirms neither.
    #[doc(hidden)]
    pub fn doubt_rivals(fixes: &mut [Self]) {
        let confirmed: Vec<_> = fixes.iter_mut().filter(|fix| fix.kind == FixKind::Confirmed).collect();
        if confirmed.len() > 1 {
            confirmed.into_iter().for_each(|fix| fix.kind = FixKind::Guess);
        }
    }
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
    Set {
        option: String,
        value: String,
    },
    /// Reads another file of the archive. The settings for the file that was read before do not apply to it.
    ReadMember(String),
    /// Applies an action to one file of a merge, counted from 0. A step then goes after that file's own steps.
    ForInput(usize, Box<Action>),
}

#[cfg(feature = "testing")]
thread_local! {
    /// The label of each remedy that was offered, and where in the source. A test uses it to try them all.
    pub static OFFERED_REMEDIES: std::cell::RefCell<Vec<(String, &'static std::panic::Location<'static>)>> =
        const { std::cell::RefCell::new(Vec::new()) };
}

/// Where a diagnostic points. Lines and columns count from 1, and the end column is excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub line: u32,
    pub column: u32,
    pub end_column: u32,
}

/// What stands in a field, and what should.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mismatch {
    pub found: String,
    pub expected: String,
}

/// One error, warning or note. Its `Display` is the message.
///
/// Its serde form is internal and may change; `Report::to_json` is the stable one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Diagnostic {
    #[doc(hidden)]
    pub details: Box<Details>,
}

/// The contents of a [`Diagnostic`], boxed to keep results small.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Details {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    pub span: Option<Span>,
    pub place: Option<Place>,
    /// Where it is in a file that is not text.
    pub offset: Option<u64>,
    pub mismatch: Option<Mismatch>,
    /// The offset of the earlier text that this one disagrees with.
    pub earlier: Option<usize>,
    pub fixes: Vec<Fix>,
    pub remedies: Vec<Remedy>,
}

impl Diagnostic {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.details.severity
    }

    /// A stable name for its kind, such as `checksum`.
    pub fn code(&self) -> &str {
        self.details.code.id()
    }

    /// What is wrong, in sentences. Control characters from the file are replaced.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// The line that it points to, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.details.place.map(|place| place.line)
    }

    /// The column that it points to, counted from 1 in characters.
    pub fn column(&self) -> Option<u32> {
        self.details.place.map(|place| place.column)
    }

    /// The byte that it points to in a file that is not text, counted from 0.
    pub fn offset(&self) -> Option<u64> {
        self.details.offset
    }

    #[doc(hidden)]
    pub fn new(severity: Severity, code: Code, message: String) -> Self {
        let details = Details {
            severity,
            code,
            message: printable(message.as_bytes()),
            span: None,
            place: None,
            offset: None,
            mismatch: None,
            earlier: None,
            fixes: Vec::new(),
            remedies: Vec::new(),
        };
        Self { details: Box::new(details) }
    }

    #[doc(hidden)]
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    #[doc(hidden)]
    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    #[doc(hidden)]
    pub fn note(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message.into())
    }

    /// A mistake in a step, an option or a recipe rather than in a file.
    #[doc(hidden)]
    pub fn usage(message: String) -> Self {
        Self::error(Code::Usage, message)
    }

    #[doc(hidden)]
    pub fn is(&self, code: Code) -> bool {
        self.details.code == code
    }

    #[doc(hidden)]
    pub fn is_error(&self) -> bool {
        self.details.severity == Severity::Error
    }

    #[doc(hidden)]
    pub fn at(mut self, span: Span) -> Self {
        self.details.span = Some(span);
        self
    }

    #[doc(hidden)]
    pub fn values(mut self, found: String, expected: String) -> Self {
        self.details.mismatch = Some(Mismatch { found, expected });
        self
    }

    /// Adds a sentence to the message.
    #[doc(hidden)]
    pub fn and(mut self, sentence: &str) -> Self {
        self.details.message = format!("{} {sentence}", self.details.message);
        self
    }

    /// Begins the message with what it is about. Its remedies would have lost their context, and are dropped.
    #[doc(hidden)]
    pub fn about(self, subject: &str) -> Self {
        Self::new(self.severity(), self.details.code, format!("{subject}: {self}"))
    }

    /// Offers a fix.
    #[cfg_attr(feature = "testing", track_caller)]
    #[doc(hidden)]
    pub fn with_remedy(mut self, label: &str, action: Action) -> Self {
        #[cfg(feature = "testing")]
        OFFERED_REMEDIES.with_borrow_mut({
            let place = std::panic::Location::caller();
            move |offered| offered.push((label.to_owned(), place))
        });
        self.details.remedies.push(Remedy { label: label.to_owned(), action });
        self
    }

    /// Offers a fix that adds a step.
    #[cfg_attr(feature = "testing", track_caller)]
    #[doc(hidden)]
    pub fn with_step_remedy(self, label: &str, step: String) -> Self {
        self.with_remedy(label, Action::Step(step))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}
