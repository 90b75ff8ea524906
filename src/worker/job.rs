//! Turns what the page has set into a job.

use std::rc::Rc;

use hexdrop_jobs::job::{Combine, Input, Job, Output};
use hexdrop_jobs::pipeline::LoadedInput;
use hexdrop_jobs::recipe::Line;
use hexdrop_jobs::steps::{Overwrite, Step};

use super::document::ListedDocument;
use super::protocol::{Target, Work};

/// The job for a tab. It has no outputs, because the page views the image before a format is chosen.
pub fn job(work: &Work) -> Job {
    let inputs = work.inputs.iter().map(|input| Input {
        name: input.source.title(),
        options: input.source.options.clone(),
        steps: steps(&input.steps),
    });
    Job {
        inputs: inputs.collect(),
        combine: if work.is_apart { Combine::KeepApart } else { Combine::Merge(work.merge.clone()) },
        steps: steps(&work.steps),
        variables: work.variables.clone(),
        outputs: Vec::new(),
    }
}

pub fn output(target: &Target) -> Output {
    Output { format: target.to.clone(), options: target.options.clone(), ..Output::default() }
}

pub fn loaded_inputs(documents: &[Rc<ListedDocument>]) -> Vec<LoadedInput> {
    documents.iter().map(|document| LoadedInput::from(&document.reading)).collect()
}

fn steps(lines: &[Line]) -> Vec<Step> {
    let step = |line: &Line| {
        let step = line.parse().unwrap_or_else(|message| Step::invalid(&line.text, message));
        // The user saw the bytes that they typed over.
        step.with_overwrite(if line.is_overtyped { Overwrite::Intended } else { Overwrite::Unexpected })
    };
    lines.iter().map(step).collect()
}
