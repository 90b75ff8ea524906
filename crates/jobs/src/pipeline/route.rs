//! From files that are read, through the steps and the merge, to an image that can be written.

use std::sync::Arc;

use hexdrop_core::address::span_text;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, Named, merge};
use hexdrop_core::options::Values;
use hexdrop_core::progress;
use hexdrop_formats::codec::{self, Format, Placement, Reading, Sink, Written};

use super::placement::{self, UnplacedInput};
use super::seals::Seals;
use super::stage::{Effect, Remark, Stage};
use super::trail::Trail;
use crate::recipe::{Line, Patch, Scene, Stamp, Trace, doubts, parse_step};

/// One file's share. It does not keep the file's bytes alive.
#[derive(Clone)]
pub struct Input<'a> {
    name: String,
    image: Arc<Image>,
    has_errors: bool,
    placement: Placement,
    steps: &'a [Line],
}

impl<'a> Input<'a> {
    pub fn new(name: &str, reading: &Reading, steps: &'a [Line]) -> Self {
        Self {
            name: name.to_owned(),
            image: reading.image.clone(),
            has_errors: reading.log.counts.errors > 0,
            placement: reading.placement,
            steps,
        }
    }

    /// Applies the steps to this file by itself. A program that needs no more than this has no code for merging.
    pub fn shape(self, variables: &Values) -> Shaped {
        let mut shaped = Shaped {
            has_damaged_input: self.has_errors,
            is_unplaced: self.placement == Placement::Assumed,
            ..Shaped::default()
        };
        let start = Passing::new(self.image, !self.steps.is_empty());
        Passing { image: shaped.image, trail: shaped.trail, .. } =
            shaped.finish(start, self.steps, variables);
        shaped
    }
}

/// The image that files come to. It can always be looked at, but is only written if nothing failed.
#[derive(Default)]
pub struct Shaped {
    pub image: Arc<Image>,
    /// For a merge, each file's image after its own steps.
    pub lanes: Vec<Arc<Image>>,
    pub remarks: Vec<Remark>,
    pub effects: Vec<Effect>,
    /// The checksums that the steps stored.
    pub stamps: Vec<Stamp>,
    pub patches: Vec<(Stage, Patch)>,
    /// What the steps left in `image`.
    pub trail: Trail,
    /// Each of the files that are kept apart, after all steps. The first one's is `image`.
    apart: Vec<Kept>,
    has_damaged_input: bool,
    /// Whether the only input has no addresses and was given none.
    is_unplaced: bool,
    /// Warnings about the files of a merge that only matter in an output format with addresses.
    misplaced_inputs: Vec<Diagnostic>,
}

struct Kept {
    name: String,
    image: Arc<Image>,
}

/// An image on its way through the steps.
#[derive(Clone)]
struct Passing {
    image: Arc<Image>,
    trail: Trail,
    seals: Seals,
}

impl Passing {
    /// Boot checks take time, and are only worth following if the image `may_change`.
    fn new(image: Arc<Image>, may_change: bool) -> Self {
        let seals = if may_change { Seals::of(&image) } else { Seals::default() };
        Self { image, trail: Trail::default(), seals }
    }
}

/// How several files come together.
#[derive(Clone, Copy)]
pub enum Joining<'a> {
    /// With these merging options.
    Merged(&'a Values),
    /// For a format that [keeps them apart](Format::keeps_files_apart). The steps for the whole apply to each.
    Apart,
}

/// Files that are read, and what is to be done with them.
#[derive(Clone)]
pub struct Route<'a> {
    pub inputs: Vec<Input<'a>>,
    pub joining: Joining<'a>,
    /// For the whole.
    pub steps: &'a [Line],
}

impl Route<'_> {
    /// Only a wrong merging option is an `Err`.
    pub fn shape(self, variables: &Values) -> Result<Shaped, Diagnostic> {
        let Self { inputs, joining, steps } = self;
        let unplaced = inputs.iter().enumerate().filter(|(_, input)| input.placement == Placement::Assumed);
        let unplaced: Vec<UnplacedInput> = unplaced
            .map(|(index, input)| UnplacedInput { index, has_steps: input.steps.iter().any(|line| line.on) })
            .collect();
        let mut shaped = Shaped {
            has_damaged_input: inputs.iter().any(|input| input.has_errors),
            is_unplaced: inputs.len() == 1 && !unplaced.is_empty(),
            ..Shaped::default()
        };
        let may_change =
            inputs.len() > 1 || !steps.is_empty() || inputs.iter().any(|input| !input.steps.is_empty());
        let (mut names, mut lanes) = (Vec::new(), Vec::new());
        for (file, input) in inputs.into_iter().enumerate() {
            names.push(input.name);
            let read = Passing::new(input.image, may_change);
            lanes.push(shaped.apply_all(read, input.steps, variables, |step| Stage::Input { file, step }));
        }
        let whole = match (lanes.len(), joining) {
            (0, _) => return Err(Diagnostic::usage("Choose the files to merge.".to_owned())),
            (1, Joining::Merged(merging)) if merging.is_empty() => lanes.remove(0),
            (_, Joining::Apart) => lanes[0].clone(),
            (_, Joining::Merged(merging)) => {
                shaped.merge(&named(&names, &lanes), &lanes, &unplaced, merging)?
            }
        };
        Passing { image: shaped.image, trail: shaped.trail, .. } = shaped.finish(whole, steps, variables);
        if lanes.len() > 1 && matches!(joining, Joining::Merged(_)) {
            shaped.check_placement(&named(&names, &lanes), &unplaced);
        }
        if matches!(joining, Joining::Apart) {
            for (file, (name, lane)) in names.into_iter().zip(&lanes).enumerate() {
                let image = if file == 0 {
                    shaped.image.clone()
                } else {
                    shaped.finish(lane.clone(), steps, variables).image
                };
                shaped.apart.push(Kept { name, image });
            }
        }
        shaped.lanes = lanes.into_iter().map(|lane| lane.image).collect();
        Ok(shaped)
    }

    /// The variables that its steps name.
    pub fn variables(&self) -> Vec<String> {
        Line::variables(self.inputs.iter().flat_map(|input| input.steps).chain(self.steps))
    }

    /// A copy that can name the stages, and does not keep the images alive.
    pub fn without_data(&self) -> Self {
        let inputs = self.inputs.iter().map(|input| Input { image: Arc::default(), ..input.clone() });
        Self { inputs: inputs.collect(), ..*self }
    }

    /// What a stage is called in a message that stands by itself.
    pub fn subject(&self, stage: Stage) -> String {
        match stage {
            Stage::Input { file, step } => {
                format!("{}, step “{}”", self.inputs[file].name, self.inputs[file].steps[step].text)
            }
            Stage::Merge => "merge".to_owned(),
            Stage::Whole { step } => format!("step “{}”", self.steps[step].text),
        }
    }
}

fn named<'a>(names: &'a [String], lanes: &'a [Passing]) -> Vec<Named<'a>> {
    names.iter().zip(lanes).map(|(name, lane)| Named { name, image: &lane.image }).collect()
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
        let mut written = codec::write(format, &self.image, &files, options, sink)?;
        if placement::is_flashed_by_address(format) {
            written.diagnostics.extend(self.misplaced_inputs.iter().cloned());
            if self.is_unplaced {
                written.diagnostics.extend(placement::check_single(&self.image));
            }
        }
        Ok(written)
    }

    fn say(&mut self, stage: Stage, said: Vec<Diagnostic>) {
        self.remarks.extend(said.into_iter().map(|diagnostic| Remark { stage, diagnostic }));
    }

    /// Applies the steps for the whole, and reports the checks that they leave invalid.
    fn finish(&mut self, start: Passing, steps: &[Line], variables: &Values) -> Passing {
        let end = self.apply_all(start, steps, variables, |step| Stage::Whole { step });
        self.remarks.extend(end.seals.broken_in(&end.image).chain(end.trail.warnings()));
        end
    }

    fn check_placement(&mut self, files: &[Named], unplaced: &[UnplacedInput]) {
        // A conflict offers the load addresses itself.
        let has_conflict = self.failures().any(|failure| failure.diagnostic.is(Code::Conflict));
        if has_conflict || self.trail.is_rearranged {
            return;
        }
        for input in unplaced {
            match input.check(files, self.trail.moved, &self.image) {
                Some(found) if found.is_apart_from_others => self.say(Stage::Merge, vec![found.warning]),
                Some(found) => self.misplaced_inputs.push(found.warning),
                None => {}
            }
        }
    }

    fn merge(
        &mut self,
        files: &[Named],
        lanes: &[Passing],
        unplaced: &[UnplacedInput],
        options: &Values,
    ) -> Result<Passing, Diagnostic> {
        let (mut said, mut trail, mut seals) = (Vec::new(), Trail::default(), Seals::default());
        let image = merge(files, options, &mut said)?;
        if let Some(conflict) = said.iter_mut().find(|said| said.is(Code::Conflict) && said.is_error()) {
            *conflict = placement::offer_load_addresses(conflict.clone(), unplaced, files);
        }
        for mut lane in lanes.iter().cloned() {
            self.remarks.extend(lane.trail.values.stale());
            trail.join(lane.trail, [&lane.image, &image], &mut said);
            lane.seals.note_changes(&lane.image, &image, Stage::Merge);
            seals.extend(lane.seals);
        }
        self.say(Stage::Merge, said);
        Ok(Passing { image: Arc::new(image), trail, seals })
    }

    /// Applies the steps that are switched on. One that fails ends the run, with the image as it found it.
    fn apply_all(
        &mut self,
        mut passing: Passing,
        lines: &[Line],
        variables: &Values,
        stage_of: impl Fn(usize) -> Stage,
    ) -> Passing {
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.on) {
            progress::report("Applying steps", index as u64, lines.len() as u64);
            let (stage, mut said) = (stage_of(index), Vec::new());
            let result = self.apply(stage, line, &mut passing, variables, &mut said);
            self.say(stage, said);
            match result {
                Ok(phrase) => self.effects.push(Effect { stage, phrase }),
                Err(refusal) => {
                    self.say(stage, vec![refusal]);
                    break;
                }
            }
        }
        passing
    }

    /// Gives the step's effect.
    fn apply(
        &mut self,
        stage: Stage,
        line: &Line,
        Passing { image, trail, seals }: &mut Passing,
        variables: &Values,
        said: &mut Vec<Diagnostic>,
    ) -> Result<String, Diagnostic> {
        said.extend(doubts(&line.text).into_iter().map(|doubt| Diagnostic::warning(Code::Doubtful, doubt)));
        let step = parse_step(&line.text).map_err(Diagnostic::usage)?;
        let changed =
            step.apply(&Scene::new(image, variables).for_step(&line.text, line.is_overtyped), said)?;
        if changed.image.size() == 0 && image.size() > 0 {
            let message = format!("No data is left. It lay in {}.", span_text(&image.extent()));
            said.push(Diagnostic::warning(Code::NoData, message));
        }
        trail.follow(stage, &changed.trace, [image, &changed.image], said);
        trail.values.follow(stage, &*step, &changed, image, said);
        self.remarks.extend(seals.follow(stage, &changed.trace, [image, &changed.image]));
        match changed.trace {
            Trace::Stamped(stamp) => self.stamps.push(stamp),
            Trace::Patched(patch) => self.patches.push((stage, patch)),
            _ => {}
        }
        *image = Arc::new(changed.image);
        Ok(changed.effect)
    }
}

#[cfg(test)]
mod tests {
    use hexdrop_formats::TABLE;
    use hexdrop_formats::codec::Wanted;

    use super::*;
    use crate::pipeline::read;

    #[test]
    fn an_image_with_errors_can_be_looked_at_but_not_written() {
        let (sound, damaged) =
            (":02010000ABCD85\n:00000001FF\n", ":02010000ABCD85\n:02020000ABCD00\n:00000001FF\n");
        for (file, step, is_written) in
            [(sound, "offset 1", true), (damaged, "offset 1", false), (sound, "offset -0x101", false)]
        {
            let reading = read(file.as_bytes(), &Values::default(), Wanted::default()).unwrap();
            let (none, steps) = (Values::default(), [Line::new(step)]);
            let inputs = vec![Input::new("", &reading, &[])];
            let shaped =
                Route { inputs, joining: Joining::Merged(&none), steps: &steps }.shape(&none).unwrap();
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
