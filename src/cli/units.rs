//! Runs `hexdrop convert` in batch mode, which writes one file for each unit.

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
use hexdrop_jobs::batch::{
    BatchJob, LIST_NAME, MAX_UNITS, UnitList, UnitSource, expand_units, sanitise_for_file_name,
};

use super::failure::{Failure, check_strict, print_diagnostic, print_stderr};
use super::output::Outputs;
use super::{files, job};

pub fn run(matches: &ArgMatches, production: &BatchJob, output: &Path) -> Result<(), Failure> {
    let pattern =
        output.to_str().ok_or_else(|| Failure::usage_or_io("OUT is not valid Unicode.".to_owned()))?;
    let (source, mut variables) =
        (unit_source(matches, &production.job.variables)?, production.job.variable_names());
    job::warn_about_unused(&production.job.variables, &variables);
    // A value from `--set` overrides a table column.
    variables.retain(|name| production.job.variables.get(name).is_none());
    let batch = expand_units(&source, &variables, &production.job.variables, pattern)?;
    let list_path = matches
        .get_one::<PathBuf>("list")
        .cloned()
        .unwrap_or_else(|| unused_list_path(common_folder(pattern)));
    let outputs = batch.units.iter().map(|unit| Path::new(&unit.name)).chain([&*list_path]);
    check_inputs_not_overwritten(matches, outputs.clone())?;
    check_outputs_differ(outputs)?;
    let checked = production.dry_run(&batch.units, |_| Ok(()))?;
    let existing = batch.units.iter().map(|unit| unit.name.clone()).filter(|name| Path::new(name).exists());
    let replaced = overwrite_warning(&existing.collect::<Vec<_>>());
    batch
        .diagnostics
        .iter()
        .chain(&checked.diagnostics)
        .chain(&replaced)
        .for_each(|diagnostic| print_diagnostic("hexdrop", diagnostic));

    check_strict(matches)?;

    let (mut outputs, mut list) = (Outputs::default(), UnitList::new(&production.job.variables));
    for unit in &batch.units {
        let path = Path::new(&unit.name);
        outputs.make_folder_for(path)?;
        list.add(unit, &outputs.add(path, |sink| Ok(production.write_unit(unit, sink)?))?);
    }
    // The list is added last, so it is committed first. A unit's file therefore never exists without the list.
    outputs.make_folder_for(&list_path)?;
    outputs.add(&list_path, |sink| Ok(sink(&list.finish())))?;
    outputs.commit()?;
    let written =
        format!("Wrote {}, listed in {}.", count(batch.units.len() as u64, "file"), list_path.display());
    print_stderr(&(printable(written.as_bytes()) + "\n"));
    Ok(())
}

/// Substitutes the `--set` variables into OUT. If no variable is set, braces in OUT have no special meaning.
pub fn expand_output_name(output: &Path, variables: &OptionValues) -> Result<PathBuf, Failure> {
    let Some(pattern) = output.to_str().filter(|_| !variables.is_empty()) else {
        return Ok(output.to_owned());
    };
    let template =
        Template::parse(pattern).map_err(|reason| Failure::usage_or_io(format!("OUT: {reason}")))?;
    Ok(template.fill(|name| variables.get(name), sanitise_for_file_name)?.into())
}

/// Returns the counters and the table. `given` has the values from `--set`.
pub fn unit_source(matches: &ArgMatches, given: &OptionValues) -> Result<UnitSource, Failure> {
    let count =
        matches.get_one::<String>("count").map(|count| parse_between(count, 1, MAX_UNITS)).transpose();
    let count = count.map_err(|reason| Failure::usage_or_io(format!("--count: {reason}")))?;
    let table = match matches.get_one::<PathBuf>("table") {
        Some(path) => Some(files::load(path)??),
        None if count.is_none() => {
            return Err(Failure::usage_or_io("the number of units is missing. Add --count N.".to_owned()));
        }
        None => None,
    };
    let (counters, columns) = (job::assignments(matches, "counter")?, job::assignments(matches, "column")?);
    if let Some((name, _)) = counters.iter().find(|(name, _)| given.get(name).is_some()) {
        return Err(Failure::usage_or_io(format!("“{name}” has both --set and --counter.")));
    }
    Ok(UnitSource { counters, table, columns, count })
}

/// Returns the deepest folder that is the same for all units.
fn common_folder(pattern: &str) -> &Path {
    let fixed = pattern.split('{').next().unwrap_or_default();
    Path::new(fixed.trim_end_matches(|c| !std::path::is_separator(c)))
}

/// Returns an unused path for the list. An earlier batch's list is the only record of its units' values, so it must not
/// be overwritten.
pub fn unused_list_path(folder: &Path) -> PathBuf {
    let (mut path, mut number) = (folder.join(LIST_NAME), 1);
    while path.exists() {
        number += 1;
        path = folder.join(LIST_NAME.replace('.', &format!("-{number}.")));
    }
    path
}

/// Returns a warning if any unit's file already exists, because its serial number may already be in use.
pub fn overwrite_warning(existing: &[String]) -> Option<Diagnostic> {
    let message = format!(
        "This replaces {}, starting with {}.",
        count(existing.len() as u64, "existing file"),
        printable(existing.first()?.as_bytes())
    );
    Some(Diagnostic::warning(Code::Repeated, message))
}

/// Fails if an output would overwrite an input. The output names are generated, so the user cannot have intended that.
fn check_inputs_not_overwritten<'a>(
    matches: &ArgMatches,
    mut outputs: impl Iterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let inputs =
        ["files", "table", "recipe"].into_iter().flat_map(|id| matches.get_many::<PathBuf>(id)).flatten();
    let inputs: Vec<PathBuf> = inputs.flat_map(fs::canonicalize).collect();
    match outputs.find(|output| fs::canonicalize(output).is_ok_and(|output| inputs.contains(&output))) {
        Some(existing) => Err(Failure::usage_or_io(format!(
            "{} is an input, and would be overwritten.",
            existing.display()
        ))),
        None => Ok(()),
    }
}

/// Fails if two outputs, such as the list and a unit's file, are the same file.
fn check_outputs_differ<'a>(outputs: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
    let mut seen = BTreeSet::new();
    for output in outputs {
        // Some file systems are case-insensitive.
        if !seen.insert(resolved(output).to_string_lossy().to_lowercase()) {
            return Err(Failure::usage_or_io(format!(
                "two outputs would be written to {}.",
                output.display()
            )));
        }
    }
    Ok(())
}

/// Resolves symbolic links, `.` and `..`. Unlike `fs::canonicalize`, this also accepts a path that does not exist yet.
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
