//! Writes a job file for a tab, and checks that the job gives the tab's output.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_jobs::release::{JobFile, ReleaseRun, SuppliedInput, sha256};

use crate::worker::cache::Engine;
use crate::worker::export::export;
use crate::worker::protocol::{CURRENT_HASH, WriteJob, WrittenJob};

const NOT_TRIED: &str = "The job has not been tried, because a variable has no value in this tab.";
const DIFFERENT: &str = "The job's first output differs from this tab's download. If the later file wins the merge, \
    the job also takes the header from that file. Compare the two outputs before you use the job.";

pub fn write(engine: &mut Engine, request: &WriteJob) -> Result<WrittenJob, Diagnostic> {
    let (mut outline, documents) = (request.outline.clone(), engine.documents(&request.tab)?);
    let mut warnings = Vec::new();
    for (input, document) in
        outline.inputs.iter_mut().zip(&documents).filter(|(input, _)| !input.sha256.is_empty())
    {
        let hash = sha256(&document.bytes);
        if input.sha256 != CURRENT_HASH && input.sha256 != hash {
            warnings.push(format!(
                "The approved file for “{}” changes to the one that is open now.",
                input.title()
            ));
        }
        input.sha256 = hash;
    }
    let text = outline.to_toml();
    let job = JobFile::decode(engine.registry, text.as_bytes())?;
    for name in job.variable_names().iter().skip(job.variables.len()) {
        warnings.push(format!(
            "Only a path uses {{{name}}}, so the operator gets an extra field. Check its spelling."
        ));
    }
    if job.step_variables().iter().any(|name| request.tab.variables.get(name).is_none()) {
        warnings.push(NOT_TRIED.to_owned());
    } else if !gives_same_output(engine, request, &job)? {
        warnings.push(DIFFERENT.to_owned());
    }
    Ok(WrittenJob { text, warnings })
}

/// Runs the job on the tab's files. An output with steps of its own is meant to differ from the tab, so it passes.
fn gives_same_output(engine: &mut Engine, request: &WriteJob, job: &JobFile) -> Result<bool, Diagnostic> {
    let documents = engine.documents(&request.tab)?;
    let mut values = job.example_values();
    values.extend(&job.check_values(&request.tab.variables)?);
    let inputs = job.inputs.iter().zip(&documents);
    let inputs =
        inputs.map(|(input, document)| SuppliedInput::new(input, "", &document.bytes, &document.reading));
    let outcome = engine.outcome(&request.tab)?;
    outcome.check()?;
    let produced = ReleaseRun::new(engine.registry, job, inputs.collect(), &values).produce(None);
    let produced = produced.map_err(|mut errors| errors.remove(0).into_diagnostic())?;

    if job.outputs.first().is_none_or(|output| !output.steps.is_empty()) {
        return Ok(true);
    }
    let mut download = Vec::new();
    export(&outcome, &request.target, &mut |chunk| {
        download.extend_from_slice(chunk);
        true
    })?;
    Ok(download == produced.files[0].bytes)
}
