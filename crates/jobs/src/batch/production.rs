//! Runs a job for each unit, one unit at a time.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::number::count;
use hexdrop_core::progress;
use hexdrop_formats::codec::{Registry, Sink};

use super::units::Unit;
use crate::job::Job;
use crate::pipeline::{LoadedInput, Stage, run};
use crate::steps::{PatchedRange, StoredChecksum};

/// A job with exactly one output, which is run once for each unit.
pub struct BatchJob<'a> {
    pub registry: &'static Registry,
    /// The job's variables are the values that all units share.
    pub job: &'a Job,
    pub inputs: Vec<LoadedInput>,
}

/// A summary of the file that was generated for one unit.
pub struct UnitOutput {
    pub size: u64,
    /// The CRC-32 of the file. It is valid only if the sink accepted the whole file.
    pub crc: u32,
    pub checksums: Vec<StoredChecksum>,
    patches: Vec<(Stage, PatchedRange)>,
    /// Each diagnostic with its stage. Diagnostics from the format's writer have no stage.
    diagnostics: Vec<(Option<Stage>, Diagnostic)>,
}

impl UnitOutput {
    /// Summarises a file that was produced elsewhere, for the list of units.
    pub fn of_file(bytes: &[u8], checksums: Vec<StoredChecksum>) -> Self {
        let (size, crc) = (bytes.len() as u64, crc32fast::hash(bytes));
        Self { size, crc, checksums, patches: Vec::new(), diagnostics: Vec::new() }
    }
}

/// The result of a dry run of all units.
pub struct DryRun {
    /// The total size of all files, in bytes.
    pub size: u64,
    /// One diagnostic of each kind, from the first unit that has it.
    pub diagnostics: Vec<Diagnostic>,
}

/// Counts the units that have one kind of diagnostic.
struct DiagnosticCount {
    kind: (Option<Stage>, Code, Severity),
    first: Diagnostic,
    last_unit: u64,
    units: u64,
}

impl DiagnosticCount {
    fn into_diagnostic(self) -> Diagnostic {
        if self.units == 1 || self.first.severity() == Severity::Note {
            return self.first;
        }
        self.first.with_sentence(&format!("{} have this warning.", count(self.units, "unit")))
    }
}

impl BatchJob<'_> {
    /// Writes the file for one unit to `sink`. On an error, nothing has been written to `sink`.
    pub fn write_unit(&self, unit: &Unit, sink: Sink) -> Result<UnitOutput, Diagnostic> {
        progress::without_reporting(|| {
            let mut job = self.job.clone();
            job.variables.extend(&unit.values);
            let output = run(self.registry, &job, self.inputs.clone())?.outputs.remove(0);
            if let Some(failure) = output.processed.failures().next() {
                return Err(failure
                    .diagnostic
                    .clone()
                    .with_subject(&self.subject(unit, Some(failure.stage))));
            }
            let mut digest = crc32fast::Hasher::new();
            let hashing_sink = &mut |chunk: &[u8]| {
                digest.update(chunk);
                sink(chunk)
            };
            let written = output.write(hashing_sink);
            let written = written.map_err(|error| error.with_subject(&self.subject(unit, None)))?;
            let step_diagnostics =
                output.processed.diagnostics().cloned().map(|staged| (Some(staged.stage), staged.diagnostic));
            let diagnostics = step_diagnostics
                .chain(written.diagnostics.into_iter().map(|diagnostic| (None, diagnostic)))
                .collect();
            Ok(UnitOutput {
                size: written.size,
                crc: digest.finalize(),
                checksums: output.processed.log.checksums,
                patches: output.processed.log.patches,
                diagnostics,
            })
        })
    }

    /// Generates and discards every unit's file, to find errors before anything is written. After each unit,
    /// `check_size` receives the total size so far. After the first unit, it receives an estimate for the whole batch
    /// instead.
    pub fn dry_run(
        &self,
        units: &[Unit],
        check_size: impl Fn(u64) -> Result<(), Diagnostic>,
    ) -> Result<DryRun, Diagnostic> {
        let (mut size, mut counts) = (0, Vec::<DiagnosticCount>::new());
        let mut first_patches = None;
        for (index, unit) in (0..).zip(units) {
            progress::report("Checking each unit", index, units.len() as u64);
            let mut output = self.write_unit(unit, &mut |_| false)?;
            let expected = first_patches.get_or_insert_with(|| output.patches.clone());
            for (&(stage, patch), &(_, expected)) in output.patches.iter().zip(&*expected) {
                let diagnostic = check_length(patch, expected, &units[0].label);
                let diagnostic =
                    diagnostic.map_err(|error| error.with_subject(&self.subject(unit, Some(stage))))?;
                output.diagnostics.extend(diagnostic.map(|diagnostic| (Some(stage), diagnostic)));
            }
            size += output.size;
            check_size(if index == 0 { output.size * units.len() as u64 } else { size })?;
            // Skip the diagnostics that report checksums, because the unit list contains those values.
            for (stage, diagnostic) in
                output.diagnostics.into_iter().filter(|(_, diagnostic)| !diagnostic.is(Code::Checksum))
            {
                let kind = (stage, diagnostic.details.code, diagnostic.severity());
                // One step can report several diagnostics of the same kind. Each of them is counted separately.
                match counts.iter_mut().find(|entry| entry.kind == kind && entry.last_unit != index) {
                    Some(entry) => (entry.last_unit, entry.units) = (index, entry.units + 1),
                    None => {
                        let first = diagnostic.with_subject(&self.subject(unit, stage));
                        counts.push(DiagnosticCount { kind, first, last_unit: index, units: 1 });
                    }
                }
            }
        }
        Ok(DryRun { size, diagnostics: counts.into_iter().map(DiagnosticCount::into_diagnostic).collect() })
    }

    fn subject(&self, unit: &Unit, stage: Option<Stage>) -> String {
        stage
            .map_or(unit.label.clone(), |stage| format!("{}, {}", unit.label, self.job.describe_stage(stage)))
    }
}

/// Compares the length of a patch with its length in the first unit. For bytes, such as a MAC address or a key, a
/// difference is an error: it suggests lost zeros or a typo. For text, a difference is only a warning.
pub(crate) fn check_length(
    patch: PatchedRange,
    expected: PatchedRange,
    first_unit: &str,
) -> Result<Option<Diagnostic>, Diagnostic> {
    if patch == expected {
        return Ok(None);
    }
    let [length, expected] = [patch, expected].map(|patch| count(patch.length, "byte"));
    let message = format!("This writes {length}, but {expected} for {first_unit}.");
    match patch.is_text {
        true => Ok(Some(Diagnostic::warning(Code::Expression, message))),
        false => {
            Err(Diagnostic::error(Code::Expression, message)
                .with_sentence("Check for a missing or extra digit."))
        }
    }
}
