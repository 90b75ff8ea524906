//! From a tab to the work that the engine is asked about, and the fields that keep it from being right.

use hexdrop_core::image::START_FROM;
use hexdrop_core::options::Values;
use hexdrop_jobs::recipe::Line;

use super::model::State;
use super::setup::StartFrom;
use super::step::{Step, StepList};
use super::tab::Tab;
use crate::worker::protocol::{Input, Work};

impl State {
    /// The work as far as it is valid: see [`Self::faults`].
    pub fn work(&self, tab: &Tab) -> Work {
        let mut work = self.work_without_values(tab);
        for name in work.variable_names() {
            work.variables.set(&name, tab.setup().variables.value(&name).unwrap_or_default());
        }
        work
    }

    fn work_without_values(&self, tab: &Tab) -> Work {
        let steps = lines(tab, StepList::Whole).collect();
        if let Some(source) = tab.source() {
            return Work {
                inputs: vec![Input { source, steps: Vec::new() }],
                merge: Values::default(),
                is_apart: false,
                steps,
                variables: Values::default(),
            };
        }
        let inputs = self.members(tab).filter_map(|member| {
            let steps = lines(member, StepList::Whole).chain(lines(tab, StepList::Member(member.id)));
            Some(Input { source: member.source()?, steps: steps.collect() })
        });
        let mut merge = tab.setup().input.values();
        let place = match tab.setup().start_from {
            StartFrom::Agreed => None,
            StartFrom::Nobody => Some(0),
            StartFrom::File(id) => {
                self.members(tab).position(|member| member.id == id).map(|index| index + 1)
            }
        };
        if let Some(place) = place {
            merge.set(START_FROM.spec.name, &place.to_string());
        }
        let is_apart = self.keeps_apart(tab);
        // One file leaves nothing to choose, and the page shows no choices then.
        if tab.setup().members.len() < 2 || is_apart {
            merge = Values::default();
        }
        Work { inputs: inputs.collect(), merge, is_apart, steps, variables: Values::default() }
    }

    /// Whether the output of a merge has a part for each of its files.
    pub fn keeps_apart(&self, tab: &Tab) -> bool {
        let chosen = self.output_formats().find(|format| tab.setup().to.as_ref() == Some(&format.id));
        tab.setup().members.len() > 1 && chosen.is_some_and(|format| format.keeps_files_apart)
    }

    /// A sentence for each field that the tab's image depends on and that is not valid.
    /// While there is one, nothing may be concluded from the work, or downloaded.
    pub fn faults(&self, tab: &Tab) -> Vec<String> {
        let mut faults = self.input_faults(tab);
        for member in self.members(tab) {
            let steps = member.setup().steps_in(StepList::Whole);
            let steps = steps.chain(tab.setup().steps_in(StepList::Member(member.id)));
            faults.extend(step_faults(steps, &format!(" of {}", member.label)));
        }
        faults.extend(step_faults(tab.setup().steps_in(StepList::Whole), ""));
        faults
    }

    /// The work, or else its faults.
    pub fn sound_work(&self, tab: &Tab) -> Result<Work, String> {
        let faults = self.faults(tab);
        if faults.is_empty() { Ok(self.work(tab)) } else { Err(faults.join(" ")) }
    }

    /// The faults, and each edit of a line that is on show but would not be in the download.
    pub fn export_faults(&self, tab: &Tab) -> Vec<String> {
        let mut faults = self.faults(tab);
        for file in self.members(tab).map(|member| &**member).chain([tab]) {
            if let Some(draft) = file.unapplied_edit() {
                faults.push(format!("Apply or cancel the edit of line {} of {}.", draft.line, file.label));
            }
        }
        faults
    }

    /// The faults in how the tab's files are read.
    pub fn input_faults(&self, tab: &Tab) -> Vec<String> {
        let labels = |tab: &Tab| -> Vec<String> {
            let specs = tab.setup().input.invalid().filter_map(|name| self.catalog.input_option(name));
            specs.map(|spec| spec.label.clone()).collect()
        };
        let mut faults: Vec<String> =
            labels(tab).iter().map(|label| format!("{label} is not valid.")).collect();
        for member in self.members(tab) {
            faults.extend(
                labels(member).iter().map(|label| format!("{label} of {} is not valid.", member.label)),
            );
        }
        faults
    }
}

fn lines(tab: &Tab, list: StepList) -> impl Iterator<Item = Line> {
    tab.setup().steps_in(list).map(Step::line)
}

fn step_faults<'a>(steps: impl Iterator<Item = &'a Step>, whose: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for (number, step) in (1..).zip(steps).filter(|(_, step)| step.is_on) {
        for (_, spec, entry) in step.fields().into_iter().filter(|(_, _, entry)| entry.value.is_err()) {
            let state = if entry.text.trim().is_empty() { "empty" } else { "not valid" };
            faults.push(format!("In step {number}{whose}, “{}” is {state}.", spec.label));
        }
    }
    faults
}
