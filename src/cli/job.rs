//! Turns a command line into a job, and runs the job while printing its diagnostics.

use std::path::PathBuf;

use clap::ArgMatches;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::check_name;
use hexdrop_core::options::OptionValues;
use hexdrop_formats::REGISTRY;
use hexdrop_jobs::job::Job;
use hexdrop_jobs::pipeline::{self, JobResult, LoadedInput, Stage, StageDiagnostic};
use hexdrop_jobs::recipe::Recipe;
use hexdrop_jobs::render::Audience;
use hexdrop_jobs::steps::Step;

use super::failure::{Failure, tell, tell_to};
use super::files::{self, Input};

/// The recipe that `--recipe` names, or an empty one.
pub fn recipe(matches: &ArgMatches) -> Result<Recipe, Failure> {
    match matches.get_one::<PathBuf>("recipe") {
        Some(path) => Ok(Recipe::decode(&files::load(path)??)?),
        None => Ok(Recipe::default()),
    }
}

/// The steps of `recipe`, followed by those of `--step`.
pub fn steps(matches: &ArgMatches, recipe: &Recipe) -> Result<Vec<Step>, Failure> {
    let mut steps = recipe.parse_steps()?;
    for text in matches.get_many::<String>("step").into_iter().flatten() {
        steps.push(files::step(text)?);
    }
    Ok(steps)
}

/// The job that merges `inputs` and applies `steps`, with the variables of `--set`. It has no outputs yet.
pub fn new(matches: &ArgMatches, inputs: &[Input], steps: Vec<Step>) -> Result<Job, Failure> {
    let inputs = inputs.iter().map(Input::for_job).collect();
    Ok(Job { inputs, steps, variables: assignments(matches, "set")?, ..Job::default() })
}

/// Each `NAME=VALUE` that is given with this flag.
pub fn assignments(matches: &ArgMatches, flag: &str) -> Result<OptionValues, Failure> {
    let mut values = OptionValues::default();
    for assignment in matches.get_many::<String>(flag).into_iter().flatten() {
        let wrong = |why: &str| Failure::trouble(format!("--{flag} {assignment}: {why}"));
        let (name, value) = assignment.split_once('=').ok_or_else(|| wrong("write it like serial=1042."))?;
        check_name(name).map_err(|why| wrong(&why))?;
        if value.is_empty() {
            return Err(wrong("the value is missing."));
        }
        values.set(name, value);
    }
    Ok(values)
}

/// Reads all inputs and prints their diagnostics, and then fails if any input has errors.
pub fn load(inputs: &[Input]) -> Result<Vec<LoadedInput>, Failure> {
    let (mut loaded, mut verdict) = (Vec::new(), Ok(()));
    for input in inputs {
        let document = input.read()?;
        verdict = verdict.and(input.check(&document));
        loaded.push(LoadedInput::from(&document.reading));
    }
    verdict.map(|()| loaded)
}

/// Runs a job on the data that was `loaded` from `inputs`, and prints what the merge and the steps report.
pub fn run(job: &Job, inputs: &[Input], loaded: Vec<LoadedInput>) -> Result<JobResult, Failure> {
    if let Some(name) = job.variable_names().iter().find(|name| job.variables.get(name).is_none()) {
        return Err(Failure::trouble(format!(
            "the steps name the variable “{name}”. Add --set {name}=VALUE."
        )));
    }
    let result = pipeline::run(&REGISTRY, job, loaded)?;
    for StageDiagnostic { stage, diagnostic } in result.processed.diagnostics() {
        let audience = match *stage {
            Stage::Input { file, .. } => Audience::CommandInput(inputs[file].index),
            _ => Audience::Command,
        };
        tell_to(audience, &job.describe_stage(*stage), diagnostic);
    }
    if let Some(failure) = result.processed.failures().next() {
        return Err(Failure::of(&failure.diagnostic));
    }
    Ok(result)
}

/// A value that no step takes is most likely meant to be in the output.
pub fn warn_of_unused(variables: &OptionValues, named: &[String]) {
    for (name, _) in variables.iter().filter(|(name, _)| named.iter().all(|known| known != name)) {
        tell(
            "hexdrop",
            &Diagnostic::warning(
                Code::Expression,
                format!("No step names {{{name}}}, so its value is not in the data."),
            ),
        );
    }
}
