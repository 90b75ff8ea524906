//! The steps and variables of a command line, and the image that they make of its inputs.

use std::path::PathBuf;

use clap::ArgMatches;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::check_name;
use hexdrop_core::options::Values;
use hexdrop_jobs::pipeline::{self, Joining, Remark, Route, Shaped, Stage};
use hexdrop_jobs::recipe::{Line, Recipe};

use super::failure::{Failure, tell, tell_to};
use super::files::{self, Input};
use crate::worker::Audience;

/// That of `--recipe`, with the steps of `--step` after its own.
pub fn recipe(matches: &ArgMatches) -> Result<Recipe, Failure> {
    let mut recipe = match matches.get_one::<PathBuf>("recipe") {
        Some(path) => Recipe::decode(&files::load(path)??)?,
        None => Recipe::default(),
    };
    for step in matches.get_many::<String>("step").into_iter().flatten() {
        recipe.steps.push(files::step(step)?);
    }
    Ok(recipe)
}

/// Each `NAME=VALUE` that is given with this flag.
pub fn assignments(matches: &ArgMatches, flag: &str) -> Result<Values, Failure> {
    let mut values = Values::default();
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

/// Reads the inputs, printing what there is to say.
pub fn route<'a>(inputs: &'a [Input], joining: Joining<'a>, steps: &'a [Line]) -> Result<Route<'a>, Failure> {
    let (mut shares, mut verdict) = (Vec::new(), Ok(()));
    for input in inputs {
        let document = input.read()?;
        verdict = verdict.and(input.check(&document));
        shares.push(pipeline::Input::new(&input.name, &document.reading, &input.steps));
    }
    verdict.map(|()| Route { inputs: shares, joining, steps })
}

/// Merges the inputs and applies the steps, printing what there is to say. `inputs` are those of the route.
pub fn shaped(inputs: &[Input], route: Route, variables: &Values) -> Result<Shaped, Failure> {
    let named = route.variables();
    if let Some(name) = named.iter().find(|name| variables.get(name).is_none()) {
        return Err(Failure::trouble(format!(
            "the steps name the variable “{name}”. Add --set {name}=VALUE."
        )));
    }
    let subjects = route.without_data();

    let shaped = route.shape(variables)?;
    for Remark { stage, diagnostic } in &shaped.remarks {
        let audience = match *stage {
            Stage::Input { file, .. } => Audience::CommandInput(inputs[file].index),
            _ => Audience::Command,
        };
        tell_to(audience, &subjects.subject(*stage), diagnostic);
    }
    if let Some(failure) = shaped.failures().next() {
        return Err(Failure::of(&failure.diagnostic));
    }
    Ok(shaped)
}

/// A value that no step takes is most likely meant to be in the output.
pub fn warn_of_unused(variables: &Values, named: &[String]) {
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
