//! Read, each file's own steps, the merge, the steps for the whole, write.
//!
//! The library, the command and the page all take this one way, which is why a recipe gives the
//! same bytes in each. They differ only in how they get files and tell of problems.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::address::span_text;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Values;
use crate::base::progress;
use crate::codec::{self, Format, Reading, Sink, Wanted, Written};
use crate::formats::TABLE;
use crate::image::{Image, Named, merge};
use crate::recipe::{Changed, Line, doubts, parse_step};

/// Reads a file. What is wrong with the file is in the log; only a wrong option is an `Err`.
pub fn read(bytes: &[u8], options: &Values, wanted: Wanted) -> Result<Reading, Diagnostic> {
    codec::read(&TABLE, bytes, options, wanted)
}

/// One file's share. It does not keep the file's bytes alive.
pub struct Input<'a> {
    name: &'a str,
    image: Arc<Image>,
    has_errors: bool,
    steps: &'a [Line],
}

impl<'a> Input<'a> {
    pub fn new(name: &'a str, reading: &Reading, steps: &'a [Line]) -> Self {
        Self { name, image: reading.image.clone(), has_errors: reading.log.counts.errors > 0, steps }
    }
}

/// A place on the way from the files to the image. Files and steps count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    /// One of a file's own steps.
    Input {
        file: usize,
        step: usize,
    },
    Merge,
    Whole {
        step: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    pub stage: Stage,
    pub diagnostic: Diagnostic,
}

/// What a step did, in a phrase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effect {
    pub stage: Stage,
    pub phrase: String,
}

/// The image that files come to. It can always be looked at, but is only written if nothing failed.
#[derive(Default)]
pub struct Shaped {
    pub image: Arc<Image>,
    /// For a merge, each file's image after its own steps.
    pub lanes: Vec<Arc<Image>>,
    pub remarks: Vec<Remark>,
    pub effects: Vec<Effect>,
    /// Each of the files that are kept apart, after all steps. The first one's is `image`.
    apart: Vec<Kept>,
    has_damaged_input: bool,
}

struct Kept {
    name: String,
    image: Arc<Image>,
}

/// How several files come together.
#[derive(Clone, Copy)]
pub enum Joining<'a> {
    /// With these merging options.
    Merged(&'a Values),
    /// For a format that [keeps them apart](Format::keeps_files_apart). The steps for the whole apply to each.
    #[cfg_attr(not(any(feature = "cli", feature = "web")), allow(dead_code))]
    Apart,
}

/// Only a wrong merging option is an `Err`.
pub fn shape(inputs: Vec<Input>, joining: Joining, steps: &[Line]) -> Result<Shaped, Diagnostic> {
    let mut shaped =
        Shaped { has_damaged_input: inputs.iter().any(|input| input.has_errors), ..Shaped::default() };
    let (mut names, mut lanes) = (Vec::new(), Vec::new());
    for (file, input) in inputs.into_iter().enumerate() {
        names.push(input.name);
        lanes.push(shaped.apply_all(input.image, input.steps, |step| Stage::Input { file, step }));
    }
    let whole = match (lanes.len(), joining) {
        (0, _) => return Err(Diagnostic::usage("Choose the files to merge.".to_owned())),
        (1, Joining::Merged(merging)) if merging.is_empty() => lanes.remove(0),
        (_, Joining::Apart) => lanes[0].clone(),
        (_, Joining::Merged(merging)) => {
            let named: Vec<Named> =
                names.iter().zip(&lanes).map(|(name, image)| Named { name, image }).collect();
            let mut said = Vec::new();
            let image = merge(&named, merging, &mut said)?;
            shaped.say(Stage::Merge, said);
            Arc::new(image)
        }
    };
    shaped.image = shaped.apply_all(whole, steps, |step| Stage::Whole { step });
    if matches!(joining, Joining::Apart) {
        for (file, (name, lane)) in names.into_iter().zip(&lanes).enumerate() {
            let image = match file {
                0 => shaped.image.clone(),
                _ => shaped.apply_all(lane.clone(), steps, |step| Stage::Whole { step }),
            };
            shaped.apart.push(Kept { name: name.to_owned(), image });
        }
    }
    shaped.lanes = lanes;
    Ok(shaped)
}

impl Shaped {
    /// The errors of the merge and the steps.
    pub fn failures(&self) -> impl Iterator<Item = &Remark> {
        self.remarks.iter().filter(|remark| remark.diagnostic.is_error())
    }

    /// If it refuses, `sink` has been given nothing.
    pub fn write(
        &self,
        format: &'static Format,
        options: &Values,
        sink: Sink,
    ) -> Result<Written, Diagnostic> {
        if self.has_damaged_input || self.failures().next().is_some() {
            return Err(Diagnostic::usage("Nothing is written while there are errors.".to_owned()));
        }
        let files: Vec<Named> = self.apart.iter().map(|Kept { name, image }| Named { name, image }).collect();
        codec::write(format, &self.image, &files, options, sink)
    }

    fn say(&mut self, stage: Stage, said: Vec<Diagnostic>) {
        self.remarks.extend(said.into_iter().map(|diagnostic| Remark { stage, diagnostic }));
    }

    /// Applies the steps that are switched on. One that fails ends the run, with the image as it found it.
    fn apply_all(
        &mut self,
        mut image: Arc<Image>,
        lines: &[Line],
        stage_of: impl Fn(usize) -> Stage,
    ) -> Arc<Image> {
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.on) {
            progress::report("Applying steps", index as u64, lines.len() as u64);
            let (stage, mut said) = (stage_of(index), Vec::new());
            let result = apply(&line.text, &image, &mut said);
            self.say(stage, said);
            match result {
                Ok(changed) => {
                    self.effects.push(Effect { stage, phrase: changed.effect });
                    image = Arc::new(changed.image);
                }
                Err(refusal) => {
                    self.say(stage, vec![refusal]);
                    break;
                }
            }
        }
        image
    }
}

fn apply(line: &str, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
    said.extend(doubts(line).into_iter().map(|doubt| Diagnostic::warning(Code::Doubtful, doubt)));
    let changed = parse_step(line).map_err(Diagnostic::usage)?.apply(image, said)?;
    if changed.image.size() == 0 && image.size() > 0 {
        let message = format!("No data is left. It lay in {}.", span_text(&image.extent()));
        said.push(Diagnostic::warning(Code::NoData, message));
    }
    Ok(changed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_with_errors_can_be_looked_at_but_not_written() {
        let (sound, damaged) =
            (":02010000ABCD85\n:00000001FF\n", ":02010000ABCD85\n:02020000ABCD00\n:00000001FF\n");
        for (file, step, is_written) in
            [(sound, "offset 1", true), (damaged, "offset 1", false), (sound, "offset -0x101", false)]
        {
            let reading = read(file.as_bytes(), &Values::default(), Wanted::default()).unwrap();
            let shaped = shape(
                vec![Input::new("", &reading, &[])],
                Joining::Merged(&Values::default()),
                &[Line::new(step)],
            )
            .unwrap();
            let mut size = 0;
            let result = shaped.write(TABLE.raw, &Values::default(), &mut |chunk| {
                size += chunk.len();
                true
            });
            assert_eq!(
                (shaped.image.size(), result.is_ok(), size > 0),
                (2, is_written, is_written),
                "{step}"
            );
        }
    }
}
