//! The set of ROMs that a tab's steps split its image into.

use std::ops::Deref;

use hexdrop_jobs::rom_set::RomSet;

use super::entry::FieldEntry;
use super::step::{Step, StepList};
use super::tab::Tab;
use crate::worker::protocol::{JobSpec, StepRole};

/// A tab's last `split` step, and the set of ROMs that it describes.
pub struct RomSplit<'a> {
    step: &'a Step,
    /// The position of `step` among the tab's steps.
    index: usize,
    set: RomSet,
}

impl<'a> RomSplit<'a> {
    pub fn of(tab: &'a Tab) -> Option<Self> {
        let steps = tab.setup().steps_in(StepList::Whole).enumerate();
        let (index, step) =
            steps.filter(|(_, step)| step.is_on && step.form.role == StepRole::Split).last()?;
        let [lane, width] = &step.entries[..] else { return None };
        let set = RomSet::from_arguments(lane.value.as_ref().ok()?, width.value.as_ref().ok()?)?;
        Some(Self { step, index, set })
    }

    /// The tab's job, changed to keep `rom`.
    pub fn job_for(&self, rom: u64, mut job: JobSpec) -> JobSpec {
        let entries = self.set.arguments_for(rom).iter().map(|text| FieldEntry::plain(text)).collect();
        job.steps[self.index] = Step { entries, ..self.step.clone() }.spec();
        job
    }
}

impl Deref for RomSplit<'_> {
    type Target = RomSet;

    fn deref(&self) -> &RomSet {
        &self.set
    }
}
