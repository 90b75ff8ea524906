//! `hexdrop convert`.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use hexdrop_core::image::MERGE_OPTIONS;
use hexdrop_formats::TABLE;
use hexdrop_formats::codec::{Format, Sink, Written};
use hexdrop_jobs::pipeline::Joining;

use super::failure::{Failure, check_strict, is_strict, tell};
use super::{arguments, files, output, steps, units};
use crate::worker::units::Production;

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let output = matches.get_one::<PathBuf>("output").ok_or(Failure::Trouble)?;
    let mut recipe = steps::recipe(matches)?;
    recipe.options.extend(&arguments::values(matches, arguments::write_option_names()));
    let format = match matches.get_one::<String>("to").or(recipe.to.as_ref()) {
        Some(id) => TABLE.to_write(id)?,
        None => by_extension(output)?,
    };

    let merge = arguments::values(matches, MERGE_OPTIONS.map(|spec| spec.name));
    let joining = match merge.iter().next() {
        _ if !format.keeps_files_apart() => Joining::Merged(&merge),
        None => Joining::Apart,
        Some((name, _)) => {
            return Err(Failure::trouble(format!(
                "--{name} is for a merge, and {} keeps the files apart.",
                format.name
            )));
        }
    };
    let inputs = files::inputs(matches)?;
    let (route, variables) =
        (steps::route(&inputs, joining, &recipe.steps)?, steps::assignments(matches, "set")?);
    if matches.contains_id("roster") {
        return units::run(
            matches,
            &Production { route, variables: &variables, format, options: &recipe.options },
            output,
        );
    }
    let output = &units::only_name(output, &variables)?;
    steps::warn_of_unused(&variables, &route.variables());
    let shaped = steps::shaped(&inputs, route, &variables)?;
    let name = if output == Path::new("-") { "<stdout>".into() } else { output.to_string_lossy() };
    let refused = |refusal| {
        tell(&name, &refusal);
        Failure::of(&refusal)
    };
    let write = |sink: Sink| shaped.write(format, &recipe.options, sink).map_err(refused);
    let report = |written: Written| {
        let misnamed = format
            .encoder
            .as_ref()
            .and_then(|encoder| (encoder.check_extension)(&output::extension(output), written.extension));
        written.diagnostics.iter().chain(&misnamed).for_each(|diagnostic| tell(&name, diagnostic));
    };
    if is_strict(matches) {
        // The writer's warnings come only with its output, so a dry run goes first.
        report(write(&mut |_| false)?);
        check_strict(matches)?;
        return output::write(output, write).map(drop);
    }
    output::write(output, write).map(report)
}

fn by_extension(output: &Path) -> Result<&'static Format, Failure> {
    TABLE.by_extension(&output::extension(output)).ok_or_else(|| {
        Failure::trouble(format!(
            "the name {} does not tell which format to write. Add --to ID; --help lists them.",
            output.display()
        ))
    })
}
