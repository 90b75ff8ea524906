//! Runs job files.

use std::fmt;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::OptionValues;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::ReadMode;
use hexdrop_jobs::pipeline;
use hexdrop_jobs::release::{self, Message, ProducedFile, ReleaseRun, SuppliedInput};

use super::error::Error;
use super::prepared::{check_strict, with_subject};

/// A job file: a whole release or production procedure in TOML, as `hexdrop run` takes it.
///
/// The library reads and writes no files. Give it the contents of each input, and save the outputs that it returns.
///
/// ```
/// let job = r#"
///     hexdrop-job = 1
///     steps = ["store {serial} at end 2 be"]
///
///     [[input]]
///     name = "app"
///     within = "0x100+1K"
///
///     [[output]]
///     path = "unit-{serial}.bin"
/// "#;
/// let release = hexdrop::JobFile::parse(job)?
///     .input("app", "app.hex", b":02010000ABCD85\n:00000001FF\n")
///     .variable("serial", "258")
///     .run()?;
/// assert_eq!(release.outputs[0].path, "unit-258.bin");
/// assert_eq!(release.outputs[0].bytes, [0xAB, 0xCD, 1, 2]);
/// # Ok::<(), hexdrop::Error>(())
/// ```
#[derive(Clone)]
pub struct JobFile {
    job: release::JobFile,
    files: Vec<GivenFile>,
    variables: OptionValues,
    is_strict: bool,
}

#[derive(Clone)]
struct GivenFile {
    input: String,
    file_name: String,
    bytes: Vec<u8>,
}

/// What a [`JobFile`] produced.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Release {
    /// The outputs, in the order of the job file.
    pub outputs: Vec<ReleaseFile>,
    /// The contents of `hexdrop-manifest.json`.
    pub manifest: String,
    /// Warnings and notes, including every byte that was added and everything that a format cannot store.
    /// Show them to the user.
    pub diagnostics: Vec<Diagnostic>,
}

/// One output of a [`Release`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReleaseFile {
    /// A relative path without `..`, with slashes between its folders.
    pub path: String,
    /// The contents of the file.
    pub bytes: Vec<u8>,
}

impl JobFile {
    /// Parses the contents of a job file.
    ///
    /// # Errors
    /// If the file is not valid TOML, or has an unknown key or an invalid value. The diagnostic has the line.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, Error> {
        let job = release::JobFile::decode(&REGISTRY, contents.as_ref())?;
        Ok(Self { variables: job.default_values(), job, files: Vec::new(), is_strict: false })
    }

    /// Returns the name of each input, and its `path` if the job has one. The path is relative to the job file.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.job.inputs.iter().map(|input| (input.name.as_str(), input.path.as_deref()))
    }

    /// Gives the input called `name` its file. The manifest records `file_name`.
    #[must_use]
    pub fn input(mut self, name: &str, file_name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.retain(|file| file.input != name);
        self.files.push(GivenFile {
            input: name.to_owned(),
            file_name: file_name.to_owned(),
            bytes: bytes.into(),
        });
        self
    }

    /// Gives a value to a variable.
    #[must_use]
    pub fn variable(mut self, name: &str, value: &str) -> Self {
        self.variables.set(name, value);
        self
    }

    /// Treats any warning as an error.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Runs the job.
    ///
    /// # Errors
    /// If an input or a value is missing or wrong, inputs conflict, a step fails, or a format cannot store the data.
    /// No output is returned then.
    pub fn run(&self) -> Result<Release, Error> {
        let values = self.job.check_values(&self.variables)?;
        let mut diagnostics = Vec::new();
        let inputs = self.read_inputs(&mut diagnostics)?;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Error(diagnostics));
        }
        let mut run = ReleaseRun::new(&REGISTRY, &self.job, inputs, &values);
        let produced = run.produce(None);
        let (manifest, messages) = run.finish();
        let failures = produced.as_ref().err().cloned().unwrap_or_default();
        diagnostics.extend(messages.into_iter().chain(failures).map(Message::into_diagnostic));
        let Ok(produced) = produced else { return Err(Error(diagnostics)) };
        let outputs =
            produced.files.into_iter().map(|ProducedFile { path, bytes, .. }| ReleaseFile { path, bytes });
        Ok(Release {
            outputs: outputs.collect(),
            manifest: manifest.to_json(),
            diagnostics: check_strict(diagnostics, self.is_strict)?,
        })
    }

    fn read_inputs(&self, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<SuppliedInput>, Diagnostic> {
        for file in &self.files {
            self.job.find_input(&file.input)?;
        }
        let mut supplied = Vec::new();
        for input in &self.job.inputs {
            let missing = || Diagnostic::usage(format!("The input “{}” has no file.", input.name));
            let file = self.files.iter().find(|file| file.input == input.name).ok_or_else(missing)?;
            input.check_hash(&file.bytes)?;
            let reading = pipeline::read(&REGISTRY, &file.bytes, &input.options, ReadMode::default())?;
            supplied.push(SuppliedInput::new(input, &file.file_name, &file.bytes, &reading));
            diagnostics
                .extend(reading.into_log().listed.into_iter().map(|found| with_subject(&input.name, found)));
        }
        Ok(supplied)
    }
}

impl fmt::Debug for JobFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("JobFile").field("title", &self.job.title).finish_non_exhaustive()
    }
}
