//! The set of ROMs that a tab's steps split its image into.

use hexdrop_core::notation::parse_lane;
use hexdrop_core::number::parse_number;

use super::entry::Entry;
use super::step::{Step, StepList};
use super::tab::Tab;
use crate::worker::protocol::{StepRole, Work};

const PAIR_SUFFIXES: [&str; 2] = ["-even", "-odd"];

pub struct RomSet<'a> {
    /// The last step that splits, and its place among the tab's steps.
    step: &'a Step,
    place: usize,
    /// How many bytes one ROM has side by side.
    width: u64,
    pub count: u64,
    /// The ROM that the step is set to, counted from 0.
    pub shown: u64,
}

impl<'a> RomSet<'a> {
    /// There is none unless the ROMs are all of one width.
    pub fn of(tab: &'a Tab) -> Option<Self> {
        let steps = tab.setup().steps_in(StepList::Whole).enumerate();
        let (place, step) =
            steps.filter(|(_, step)| step.is_on && step.form.role == StepRole::Splits).last()?;
        let [lane, width] = &step.entries[..] else { return None };
        let (first, of) = parse_lane(lane.value.as_ref().ok()?).ok()?;
        let width = parse_number(width.value.as_ref().ok()?).ok()?;
        let is_regular = width < of && of.is_multiple_of(width) && first.is_multiple_of(width);
        is_regular.then(|| Self { step, place, width, count: of / width, shown: first / width })
    }

    /// The tab's work, for another ROM.
    pub fn work_for(&self, rom: u64, mut work: Work) -> Work {
        let lane = Entry::plain(&format!("{}/{}", rom * self.width, self.count * self.width));
        let step = Step { entries: vec![lane, Entry::plain(&self.width.to_string())], ..self.step.clone() };
        work.steps[self.place] = step.line();
        work
    }

    /// The stem of a ROM's file, from that of any ROM of the set or of the whole.
    pub fn stem_for(&self, rom: u64, stem: &str) -> String {
        let base = (0..self.count).find_map(|other| stem.strip_suffix(&self.suffix(other))).unwrap_or(stem);
        format!("{base}{}", self.suffix(rom))
    }

    /// Refuses a name that calls the even ROM odd, or the odd one even.
    pub fn check_stem(&self, stem: &str) -> Result<(), String> {
        if self.count != 2 || !stem.to_lowercase().ends_with(&self.suffix(1 - self.shown)) {
            return Ok(());
        }
        Err(format!("This is the other ROM's name. End it with “{}”.", self.suffix(self.shown)))
    }

    pub fn suffix(&self, rom: u64) -> String {
        if self.count == 2 { PAIR_SUFFIXES[rom as usize].to_owned() } else { format!("-{rom}") }
    }
}
