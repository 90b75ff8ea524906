//! `hexdrop convert`.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::failure::{Failure, tell};
use super::files::{self, Input};
use super::{arguments, output};
use crate::codec::Format;
use crate::formats::TABLE;
use crate::image::MERGE_OPTIONS;
use crate::pipeline::{self, Joining, Remark, Shaped, Stage};
use crate::recipe::{Line, Recipe};

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let output = matches.get_one::<PathBuf>("output").ok_or(Failure::Trouble)?;
    let mut recipe =
        matches.get_one::<PathBuf>("recipe").map(|path| read_recipe(path)).transpose()?.unwrap_or_default();
    for step in matches.get_many::<String>("step").into_iter().flatten() {
        recipe.steps.push(files::step(step)?);
    }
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
    let shaped = shaped(&files::inputs(matches)?, joining, &recipe.steps)?;
    let name = if output == Path::new("-") { "<stdout>".into() } else { output.to_string_lossy() };
    let refused = |refusal| {
        tell(&name, &refusal);
        Failure::of(&refusal)
    };
    let written = output::write(output, |sink| shaped.write(format, &recipe.options, sink).map_err(refused))?;
    let misnamed = format
        .encoder
        .as_ref()
        .and_then(|encoder| (encoder.check_extension)(&output::extension(output), written.extension));
    written.diagnostics.iter().chain(&misnamed).for_each(|diagnostic| tell(&name, diagnostic));
    Ok(())
}

fn read_recipe(path: &Path) -> Result<Recipe, Failure> {
    Ok(Recipe::decode(&files::load(path)??)?)
}

fn by_extension(output: &Path) -> Result<&'static Format, Failure> {
    TABLE.by_extension(&output::extension(output)).ok_or_else(|| {
        Failure::trouble(format!(
            "the name {} does not tell which format to write. Add --to ID; --help lists them.",
            output.display()
        ))
    })
}

/// Reads the inputs, merges them and applies the steps, printing what there is to say.
pub fn shaped(inputs: &[Input], joining: Joining, steps: &[Line]) -> Result<Shaped, Failure> {
    let (mut shares, mut verdict) = (Vec::new(), Ok(()));
    for input in inputs {
        let document = input.read()?;
        verdict = verdict.and(input.check(&document));
        shares.push(pipeline::Input::new(&input.name, &document.reading, &input.steps));
    }
    verdict?;
    let shaped = pipeline::shape(shares, joining, steps)?;
    for Remark { stage, diagnostic } in &shaped.remarks {
        let subject = match *stage {
            Stage::Input { file, step } => {
                format!("{}, step “{}”", inputs[file].name, inputs[file].steps[step].text)
            }
            Stage::Merge => "merge".to_owned(),
            Stage::Whole { step } => format!("step “{}”", steps[step].text),
        };
        tell(&subject, diagnostic);
    }
    if let Some(failure) = shaped.failures().next() {
        return Err(Failure::of(&failure.diagnostic));
    }
    Ok(shaped)
}
