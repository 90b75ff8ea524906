//! Makes the units' files, one at a time.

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
pub struct Production<'a> {
    pub registry: &'static Registry,
    /// Its variables are the values that all units share.
    pub job: &'a Job,
    pub inputs: Vec<LoadedInput>,
}

/// What one unit got.
pub struct Made {
    pub size: u64,
    /// Of the file, if the sink took it all.
    pub crc: u32,
    pub stamps: Vec<StoredChecksum>,
    patches: Vec<(Stage, PatchedRange)>,
    /// The writer's have no stage.
    remarks: Vec<(Option<Stage>, Diagnostic)>,
}

/// What all of them would come to.
pub struct Rehearsed {
    pub size: u64,
    /// Each kind of remark once, from the first unit that has it.
    pub remarks: Vec<Diagnostic>,
}

/// Counts the units that have one kind of remark.
struct Tally {
    kind: (Option<Stage>, Code, Severity),
    first: Diagnostic,
    last_unit: u64,
    units: u64,
}

impl Tally {
    fn into_remark(self) -> Diagnostic {
        if self.units == 1 || self.first.severity() == Severity::Note {
            return self.first;
        }
        self.first.with_sentence(&format!("{} have such a warning.", count(self.units, "unit")))
    }
}

impl Production<'_> {
    /// If it refuses, `sink` has been given nothing.
    pub fn make(&self, unit: &Unit, sink: Sink) -> Result<Made, Diagnostic> {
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
            let summing = &mut |chunk: &[u8]| {
                digest.update(chunk);
                sink(chunk)
            };
            let written = output.write(summing);
            let written = written.map_err(|error| error.with_subject(&self.subject(unit, None)))?;
            let of_steps =
                output.processed.diagnostics().cloned().map(|remark| (Some(remark.stage), remark.diagnostic));
            let remarks =
                of_steps.chain(written.diagnostics.into_iter().map(|remark| (None, remark))).collect();
            Ok(Made {
                size: written.size,
                crc: digest.finalize(),
                stamps: output.processed.log.checksums,
                patches: output.processed.log.patches,
                remarks,
            })
        })
    }

    /// Makes every unit and keeps none, so that a bad one is found before anything is written.
    /// `check_size` is told the least that all files will come to.
    pub fn rehearse(
        &self,
        units: &[Unit],
        check_size: impl Fn(u64) -> Result<(), Diagnostic>,
    ) -> Result<Rehearsed, Diagnostic> {
        let (mut size, mut tallies) = (0, Vec::<Tally>::new());
        let mut first_patches = None;
        for (done, unit) in (0..).zip(units) {
            progress::report("Checking each unit", done, units.len() as u64);
            let mut made = self.make(unit, &mut |_| false)?;
            let usual = first_patches.get_or_insert_with(|| made.patches.clone());
            for (&(stage, patch), &(_, usual)) in made.patches.iter().zip(&*usual) {
                let remark = check_length(patch, usual, &units[0].label);
                let remark = remark.map_err(|error| error.with_subject(&self.subject(unit, Some(stage))))?;
                made.remarks.extend(remark.map(|remark| (Some(stage), remark)));
            }
            size += made.size;
            check_size(if done == 0 { made.size * units.len() as u64 } else { size })?;
            // The list has the checksums.
            for (stage, remark) in made.remarks.into_iter().filter(|(_, remark)| !remark.is(Code::Checksum)) {
                let kind = (stage, remark.details.code, remark.severity());
                // One step can have several remarks of a kind, and each has a tally of its own.
                match tallies.iter_mut().find(|tally| tally.kind == kind && tally.last_unit != done) {
                    Some(tally) => (tally.last_unit, tally.units) = (done, tally.units + 1),
                    None => {
                        let first = remark.with_subject(&self.subject(unit, stage));
                        tallies.push(Tally { kind, first, last_unit: done, units: 1 });
                    }
                }
            }
        }
        Ok(Rehearsed { size, remarks: tallies.into_iter().map(Tally::into_remark).collect() })
    }

    fn subject(&self, unit: &Unit, stage: Option<Stage>) -> String {
        stage
            .map_or(unit.label.clone(), |stage| format!("{}, {}", unit.label, self.job.describe_stage(stage)))
    }
}

/// A MAC address or a key of another length has lost its zeros or has a slip in it. Text may well differ.
fn check_length(
    patch: PatchedRange,
    usual: PatchedRange,
    first_unit: &str,
) -> Result<Option<Diagnostic>, Diagnostic> {
    if patch == usual {
        return Ok(None);
    }
    let [length, usual] = [patch, usual].map(|patch| count(patch.length, "byte"));
    let message = format!("This writes {length}, but {usual} for {first_unit}.");
    match patch.is_text {
        true => Ok(Some(Diagnostic::warning(Code::Expression, message))),
        false => Err(Diagnostic::error(Code::Expression, message)
            .with_sentence("Is a digit missing, or one too many?")),
    }
}
