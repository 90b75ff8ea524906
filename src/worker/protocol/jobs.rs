//! The requests about job files, and their responses.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::OptionValues;
use hexdrop_jobs::batch::UnitSource;
use hexdrop_jobs::release::{JobOutline, LoggedUnit, SheetSection, UnitLog};

use super::inputs::{JobSpec, Source, Target};

/// Marks an input that is to accept only its current file, whose hash the page does not know.
pub const CURRENT_HASH: &str = "current";

messages! {
    pub struct ParseJob(pub Vec<u8>);

    /// Requests the indices of the job's inputs that a file may be for.
    pub struct FindInputs {
        pub job: Vec<u8>,
        pub file: Source,
    }

    /// Checks the files and the values, and runs the job if they are complete.
    pub struct RunJob {
        pub job: Vec<u8>,
        /// The file of each input, with the input's reading options.
        pub files: Vec<Option<Source>>,
        pub values: OptionValues,
        pub batch: Option<UnitSource>,
        /// Whether the response includes the downloads, one after another in one file.
        pub is_download: bool,
    }

    #[derive(Default)]
    pub struct JobReport {
        /// Why each input's file is refused, if it is.
        pub file_problems: Vec<Option<String>>,
        /// The first warning about each input's file, unless the job has approved that file by its hash.
        pub file_warnings: Vec<Option<String>>,
        /// Why a value is refused, by the name of its variable.
        pub value_problems: OptionValues,
        pub diagnostics: Vec<Diagnostic>,
        /// `None` unless the job ran without an error.
        pub result: Option<JobResult>,
    }

    pub struct JobResult {
        /// The path and the size of each of the first unit's outputs.
        pub outputs: Vec<(String, u64)>,
        pub downloads: Vec<JobDownload>,
        pub units: Vec<LoggedUnit>,
        pub sheet: Vec<SheetSection>,
    }

    pub struct JobDownload {
        pub name: String,
        pub size: u64,
        /// The id of the format. The manifest and a ZIP have none.
        pub format: Option<String>,
    }

    /// Requests the text of a job file that does what a tab does.
    pub struct WriteJob {
        /// Its inputs are those of `tab`, in the same order. Each `sha256` that is set is replaced by the file's hash.
        pub outline: JobOutline,
        pub tab: JobSpec,
        pub target: Target,
    }

    pub struct WrittenJob {
        pub text: String,
        pub warnings: Vec<String>,
    }

    /// Writes the log of units as a CSV file.
    pub struct WriteUnitLog(pub Vec<LoggedUnit>);
}

impl JobReport {
    /// Whether something is wrong, as opposed to missing.
    pub fn has_errors(&self) -> bool {
        self.file_problems.iter().any(Option::is_some)
            || !self.value_problems.is_empty()
            || self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl JobResult {
    /// Returns a warning if the units repeat an identifier of the log, or of each other.
    pub fn repeats(&self, log: &UnitLog) -> Option<String> {
        log.check(self.units.iter().flat_map(|unit| &unit.values))
    }
}
