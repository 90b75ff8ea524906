//! The function that runs a job.

use std::sync::Arc;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, NamedImage, merge};
use hexdrop_core::options::OptionValues;
use hexdrop_formats::codec::{AddressSource, ReadResult, Registry};

use super::placement::{self, UnplacedInput};
use super::processed::{PreparedOutput, ProcessedImage};
use super::stage::{Stage, StageLog};
use super::tracked::TrackedImage;
use crate::job::{Combine, Job};
use crate::steps::Step;

/// The data of one input of a job. It does not keep the bytes of the file alive.
#[derive(Clone)]
pub struct LoadedInput {
    pub tracked: TrackedImage,
    pub placement: AddressSource,
    pub has_errors: bool,
}

impl From<&ReadResult> for LoadedInput {
    fn from(result: &ReadResult) -> Self {
        Self {
            tracked: TrackedImage::new(result.image.clone()),
            placement: result.address_source,
            has_errors: result.log.counts.errors > 0,
        }
    }
}

impl From<Image> for LoadedInput {
    fn from(image: Image) -> Self {
        Self {
            tracked: TrackedImage::new(Arc::new(image)),
            placement: AddressSource::File,
            has_errors: false,
        }
    }
}

/// What a job produced.
pub struct JobResult {
    /// The image after the job's steps, before any output's steps.
    pub processed: ProcessedImage,
    /// One entry for each output of the job.
    pub outputs: Vec<PreparedOutput>,
}

/// Runs `job` on `inputs`, which has one entry for each input of the job.
///
/// A step or a merge that fails is reported in the result, whose image can still be viewed. Only a job without
/// inputs, an unknown format or an invalid merge option is an `Err`.
///
/// Progress goes to the current thread's [progress callback](hexdrop_core::progress), which can cancel the run.
pub fn run(
    registry: &'static Registry,
    job: &Job,
    inputs: Vec<LoadedInput>,
) -> Result<JobResult, Diagnostic> {
    let processed = process(job, inputs)?;
    let mut outputs = Vec::new();
    for (file, output) in job.outputs.iter().enumerate() {
        let format = registry.find_writable(&output.format)?;
        let mut processed = processed.clone();
        if !output.steps.is_empty() && processed.failures().next().is_none() {
            processed.apply_steps(&output.steps, &job.variables, &|step| Stage::Output { file, step });
        }
        outputs.push(PreparedOutput { processed, format, registry, options: output.options.clone() });
    }
    Ok(JobResult { processed, outputs })
}

fn process(job: &Job, inputs: Vec<LoadedInput>) -> Result<ProcessedImage, Diagnostic> {
    if inputs.is_empty() {
        return Err(Diagnostic::usage("Choose the files to merge.".to_owned()));
    }
    let mut processed = ProcessedImage::default();
    let mut images = Vec::new();
    let mut unplaced = Vec::new();
    for (file, (input, loaded)) in job.inputs.iter().zip(inputs).enumerate() {
        let LoadedInput { mut tracked, placement, has_errors } = loaded;
        processed.has_damaged_input |= has_errors;
        if placement == AddressSource::Assumed {
            let has_steps = tracked.is_edited() || input.steps.iter().any(Step::is_enabled);
            unplaced.push(UnplacedInput { index: file, has_steps });
        }
        tracked.apply_steps(
            &input.steps,
            &job.variables,
            &|step| Stage::Input { file, step },
            &mut processed.log,
        );
        images.push(tracked);
    }
    processed.is_unplaced = images.len() == 1 && !unplaced.is_empty();

    // A single input needs no merge, unless a merge option has to be checked or applied.
    let is_single =
        images.len() == 1 && matches!(&job.combine, Combine::Merge(options) if options.is_empty());
    let input_images: Vec<Arc<Image>> =
        if is_single { Vec::new() } else { images.iter().map(|tracked| tracked.image.clone()).collect() };
    let files: Vec<NamedImage> = job
        .inputs
        .iter()
        .zip(&input_images)
        .map(|(input, image)| NamedImage { name: &input.name, image })
        .collect();
    match &job.combine {
        Combine::Merge(_) if is_single => processed.tracked = images.remove(0),
        Combine::Merge(options) => {
            processed.tracked = merge_inputs(&files, &unplaced, options, &mut processed.log)?;
            images.into_iter().for_each(|input| processed.tracked.merge_from(input, &mut processed.log));
        }
        Combine::KeepApart => {
            processed.tracked = images.remove(0);
            processed.other_parts = images;
            processed.part_names = job.inputs.iter().map(|input| input.name.clone()).collect();
        }
    }

    processed.apply_steps(&job.steps, &job.variables, &|step| Stage::Combined { step });
    if files.len() > 1 && matches!(job.combine, Combine::Merge(_)) {
        check_placement(&mut processed, &files, &unplaced);
    }
    processed.input_images = input_images;
    Ok(processed)
}

fn merge_inputs(
    files: &[NamedImage],
    unplaced: &[UnplacedInput],
    options: &OptionValues,
    log: &mut StageLog,
) -> Result<TrackedImage, Diagnostic> {
    let mut diagnostics = Vec::new();
    let image = merge(files, options, &mut diagnostics)?;
    if let Some(conflict) = diagnostics.iter_mut().find(|found| found.is(Code::Conflict) && found.is_error())
    {
        *conflict = placement::offer_load_addresses(conflict.clone(), unplaced, files);
    }
    log.report(Stage::Merge, diagnostics);
    Ok(TrackedImage::new(Arc::new(image)))
}

/// Checks that each merged file without addresses ends up at the address that its vector table implies.
fn check_placement(processed: &mut ProcessedImage, files: &[NamedImage], unplaced: &[UnplacedInput]) {
    // The error for a conflict already suggests the load addresses.
    let has_conflict = processed.failures().any(|failure| failure.diagnostic.is(Code::Conflict));
    if has_conflict || processed.tracked.is_rearranged {
        return;
    }
    for input in unplaced {
        match input.check(files, processed.tracked.moved, processed.image()) {
            Some(found) if found.is_apart_from_others => {
                processed.log.report(Stage::Merge, vec![found.warning])
            }
            Some(found) => processed.misplaced_inputs.push(found.warning),
            None => {}
        }
    }
}
