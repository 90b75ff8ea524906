//! Reads a job's inputs, runs the job, and collects its diagnostics for the library's callers.

use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::log::strict_failure;
use hexdrop_core::options::OptionValues;
use hexdrop_core::progress;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::{ReadMode, Sink, WriteResult};
use hexdrop_jobs::job::Job;
use hexdrop_jobs::pipeline::{self, LoadedInput, PreparedOutput, ProcessedImage};

use super::error::Error;
use super::settings::Settings;

/// A file that was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The contents of the file.
    pub bytes: Vec<u8>,
    /// Warnings and notes, including every byte that was added and everything that the format cannot store.
    /// Show them to the user.
    pub diagnostics: Vec<Diagnostic>,
}

/// The inputs of a job that have been read so far.
#[derive(Default)]
pub(super) struct LoadedInputs {
    pub inputs: Vec<LoadedInput>,
    pub diagnostics: Vec<Diagnostic>,
}

impl LoadedInputs {
    /// Reads one more input. Its messages begin with `name`, unless that is empty.
    pub fn read(&mut self, name: &str, bytes: &[u8], options: &OptionValues) -> Result<(), Error> {
        let reading = pipeline::read(&REGISTRY, bytes, options, ReadMode::default())?;
        progress::check_cancelled()?;
        self.inputs.push(LoadedInput::from(&reading));
        self.diagnostics.extend(reading.into_log().listed.into_iter().map(|found| with_subject(name, found)));
        Ok(())
    }

    /// Runs `job` on these inputs, and returns its outputs. Fails if an input has errors or any step fails.
    pub fn run(self, job: &Job, is_strict: bool) -> Result<Vec<Prepared>, Error> {
        if self.inputs.iter().any(|input| input.has_errors) {
            return Err(Error(self.diagnostics));
        }
        let result = pipeline::run(&REGISTRY, job, self.inputs)?;
        // Without names there is one input and one output, and its caller needs no help to tell them apart.
        let has_names = job.inputs.iter().any(|input| !input.name.is_empty());
        let diagnostics_of = |processed: &ProcessedImage| {
            let mut diagnostics = self.diagnostics.clone();
            for found in processed.diagnostics() {
                let subject = if has_names { job.describe_stage(found.stage) } else { String::new() };
                diagnostics.push(with_subject(&subject, found.diagnostic.clone()));
            }
            if processed.failures().next().is_some() { Err(Error(diagnostics)) } else { Ok(diagnostics) }
        };
        if result.outputs.is_empty() {
            check_strict(diagnostics_of(&result.processed)?, is_strict)?;
        }
        let mut prepared = Vec::new();
        for output in result.outputs {
            prepared.push(Prepared { diagnostics: diagnostics_of(&output.processed)?, output, is_strict });
        }
        Ok(prepared)
    }
}

/// Puts `subject` before the message, and keeps the position.
pub(super) fn with_subject(subject: &str, mut diagnostic: Diagnostic) -> Diagnostic {
    if !subject.is_empty() {
        diagnostic.details.message = diagnostic.clone().with_subject(subject).details.message;
    }
    diagnostic
}

/// Returns `diagnostics`, as an error if strict mode forbids the warnings among them.
pub(super) fn check_strict(
    mut diagnostics: Vec<Diagnostic>,
    is_strict: bool,
) -> Result<Vec<Diagnostic>, Error> {
    let warnings = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Warning).count();
    match strict_failure(warnings as u64).filter(|_| is_strict) {
        Some(failure) => {
            diagnostics.push(failure);
            Err(Error(diagnostics))
        }
        None => Ok(diagnostics),
    }
}

/// An output that is ready to be written. It no longer needs the input files.
pub(crate) struct Prepared {
    output: PreparedOutput,
    /// The diagnostics of the inputs and the steps.
    diagnostics: Vec<Diagnostic>,
    is_strict: bool,
}

impl Prepared {
    /// Prepares the conversion of one file.
    pub(crate) fn new(bytes: impl AsRef<[u8]>, settings: &Settings) -> Result<Self, Error> {
        let (job, is_strict) = (settings.job()?, settings.is_strict()?);
        let mut loaded = LoadedInputs::default();
        loaded.read("", bytes.as_ref(), &job.inputs[0].options)?;
        // Free the input now to lower peak memory.
        drop(bytes);
        Ok(loaded.run(&job, is_strict)?.remove(0))
    }

    /// The result has all diagnostics, not only the writer's.
    pub(crate) fn write(&self, sink: Sink) -> Result<WriteResult, Error> {
        let with = |more: &[Diagnostic]| [&self.diagnostics[..], more].concat();
        let written = self.output.write(sink).map_err(|error| Error(with(&[error])))?;
        Ok(WriteResult { diagnostics: check_strict(with(&written.diagnostics), self.is_strict)?, ..written })
    }

    pub(super) fn to_converted(&self) -> Result<Converted, Error> {
        let mut bytes = Vec::new();
        let written = self.write(&mut |chunk| {
            bytes.extend_from_slice(chunk);
            true
        })?;
        Ok(Converted { bytes, diagnostics: written.diagnostics })
    }
}
