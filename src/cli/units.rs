//! `hexdrop convert` with a file for each unit.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use clap::ArgMatches;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::Template;
use hexdrop_core::number::{count, parse_between};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::printable;
use hexdrop_jobs::batch::{LIST_NAME, List, MOST_UNITS, Production, Roster, Unit, enrol, for_name};

use super::failure::{Failure, check_strict, complain, tell};
use super::output::Outputs;
use super::{files, job};

pub fn run(matches: &ArgMatches, production: &Production, output: &Path) -> Result<(), Failure> {
    let pattern = output.to_str().ok_or_else(|| Failure::trouble("OUT is not Unicode.".to_owned()))?;
    let (roster, mut variables) = (roster(matches)?, production.job.variable_names());
    if let Some((name, _)) =
        roster.counters.iter().find(|(name, _)| production.job.variables.get(name).is_some())
    {
        return Err(Failure::trouble(format!("“{name}” has both --set and --counter.")));
    }
    job::warn_of_unused(&production.job.variables, &variables);
    // A flag counts for more than a column.
    variables.retain(|name| production.job.variables.get(name).is_none());
    let enrolled = enrol(&roster, &variables, &production.job.variables, pattern)?;
    let list_path =
        matches.get_one::<PathBuf>("list").cloned().unwrap_or_else(|| free_list_path(fixed_folder(pattern)));
    let outputs = enrolled.units.iter().map(|unit| Path::new(&unit.name)).chain([&*list_path]);
    check_inputs_stay(matches, outputs.clone())?;
    check_outputs_differ(outputs)?;
    let rehearsed = production.rehearse(&enrolled.units, |_| Ok(()))?;
    let replaced = warn_of_replaced(&enrolled.units);
    enrolled
        .remarks
        .iter()
        .chain(&rehearsed.remarks)
        .chain(&replaced)
        .for_each(|remark| tell("hexdrop", remark));

    check_strict(matches)?;

    let (mut outputs, mut list) = (Outputs::default(), List::new(&production.job.variables));
    for unit in &enrolled.units {
        let path = Path::new(&unit.name);
        outputs.make_folder_for(path)?;
        list.add(unit, &outputs.add(path, |sink| Ok(production.make(unit, sink)?))?);
    }
    // The list is added last, and so is committed first. No unit's file is ever there without it.
    outputs.make_folder_for(&list_path)?;
    outputs.add(&list_path, |sink| Ok(sink(&list.finish())))?;
    outputs.commit()?;
    let written =
        format!("Wrote {}, listed in {}.", count(enrolled.units.len() as u64, "file"), list_path.display());
    complain(&(printable(written.as_bytes()) + "\n"));
    Ok(())
}

/// OUT with the values of `--set` in it. Without any, its braces are only braces.
pub fn only_name(output: &Path, variables: &OptionValues) -> Result<PathBuf, Failure> {
    let Some(pattern) = output.to_str().filter(|_| !variables.is_empty()) else {
        return Ok(output.to_owned());
    };
    let template = Template::parse(pattern).map_err(|why| Failure::trouble(format!("OUT: {why}")))?;
    Ok(template.fill(|name| variables.get(name), for_name)?.into())
}

fn roster(matches: &ArgMatches) -> Result<Roster, Failure> {
    let count =
        matches.get_one::<String>("count").map(|count| parse_between(count, 1, MOST_UNITS)).transpose();
    let count = count.map_err(|why| Failure::trouble(format!("--count: {why}")))?;
    let table = match matches.get_one::<PathBuf>("table") {
        Some(path) => Some(files::load(path)??),
        None if count.is_none() => {
            return Err(Failure::trouble("say how many units with --count N.".to_owned()));
        }
        None => None,
    };
    Ok(Roster { counters: job::assignments(matches, "counter")?, table, count })
}

/// The deepest folder that is the same for all units.
fn fixed_folder(pattern: &str) -> &Path {
    let fixed = pattern.split('{').next().unwrap_or_default();
    Path::new(fixed.trim_end_matches(|c| !std::path::is_separator(c)))
}

/// An earlier batch's list is the only record of what its units got, so it stays.
fn free_list_path(folder: &Path) -> PathBuf {
    let (mut path, mut number) = (folder.join(LIST_NAME), 1);
    while path.exists() {
        number += 1;
        path = folder.join(LIST_NAME.replace('.', &format!("-{number}.")));
    }
    path
}

/// Their serial numbers may be in use already.
fn warn_of_replaced(units: &[Unit]) -> Option<Diagnostic> {
    let taken: Vec<&Unit> = units.iter().filter(|unit| Path::new(&unit.name).exists()).collect();
    let message = format!(
        "This replaces {} from before, first {}.",
        count(taken.len() as u64, "file"),
        printable(taken.first()?.name.as_bytes())
    );
    Some(Diagnostic::warning(Code::Repeated, message))
}

/// The user did not type these names, and so cannot have meant one to replace an input.
fn check_inputs_stay<'a>(
    matches: &ArgMatches,
    mut outputs: impl Iterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let inputs =
        ["files", "table", "recipe"].into_iter().flat_map(|id| matches.get_many::<PathBuf>(id)).flatten();
    let inputs: Vec<PathBuf> = inputs.flat_map(fs::canonicalize).collect();
    match outputs.find(|output| fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output))) {
        Some(taken) => {
            Err(Failure::trouble(format!("{} is an input, and would be written over.", taken.display())))
        }
        None => Ok(()),
    }
}

/// Refuses two outputs that are one file, such as the list and a unit's file.
fn check_outputs_differ<'a>(outputs: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
    let mut seen = BTreeSet::new();
    for output in outputs {
        // Some file systems do not tell letter cases apart.
        if !seen.insert(resolved(output).to_string_lossy().to_lowercase()) {
            return Err(Failure::trouble(format!("two outputs would be written to {}.", output.display())));
        }
    }
    Ok(())
}

/// The path without links, `.` and `..`. Unlike `fs::canonicalize`, this also takes a path that does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
        }
        if resolved.is_symlink() {
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
        }
    }
    resolved
}
