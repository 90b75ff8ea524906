//! `hexdrop convert`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ArgMatches;

use super::files::{self, Input};
use super::{Failure, arguments, output, tell};
use crate::base::options::Values;
use crate::codec::{self, Format};
use crate::engine::protocol::Stage;
use crate::engine::{Part, shape};
use crate::formats::TABLE;
use crate::image::{Image, MERGE_OPTIONS};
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
    let image = shaped(&files::inputs(matches)?, &merge, &recipe.steps)?;
    let name = if output == Path::new("-") { "<stdout>".into() } else { output.to_string_lossy() };
    let refused = |refusal| {
        tell(&name, &refusal);
        Failure::of(&refusal)
    };
    let written =
        output::write(output, |sink| codec::write(format, &image, &recipe.options, sink).map_err(refused))?;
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
pub fn shaped(inputs: &[Input], merge: &Values, steps: &[Line]) -> Result<Image, Failure> {
    let (mut images, mut verdict) = (Vec::new(), Ok(()));
    for input in inputs {
        let document = input.read()?;
        verdict = verdict.and(input.check(&document));
        images.push(Arc::unwrap_or_clone(document.reading.image));
    }
    verdict?;
    let parts: Vec<Part> = inputs
        .iter()
        .zip(&images)
        .map(|(input, image)| Part { name: &input.name, image, steps: &input.steps })
        .collect();
    let shaped = shape(&parts, merge, steps)?;
    for (stage, diagnostic) in &shaped.remarks {
        let subject = match *stage {
            Stage::Input(input, step) => {
                format!("{}, step “{}”", inputs[input].name, inputs[input].steps[step].text)
            }
            Stage::Merge => "merge".to_owned(),
            Stage::Step(step) => format!("step “{}”", steps[step].text),
        };
        tell(&subject, diagnostic);
    }
    match shaped.remarks.iter().find(|remark| remark.1.is_error()) {
        Some((_, refusal)) => Err(Failure::of(refusal)),
        None => Ok(shaped.image.unwrap_or_else(|| images.swap_remove(0))),
    }
}
