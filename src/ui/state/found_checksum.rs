//! A stored checksum that the search has found, and that no step keeps up to date yet.

use super::model::State;
use super::step::StepList;
use super::tab::Tab;
use crate::worker::protocol::{JobSpec, StepRole};

/// The best match of a checksum search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FoundChecksum {
    /// The job whose data was searched.
    pub job: JobSpec,
    /// The steps that recompute the checksum.
    pub steps: Vec<String>,
}

impl State {
    /// Returns the checksum that was found in the tab's data, if bytes have changed and no step stores a checksum.
    pub fn neglected_checksum<'a>(&self, tab: &'a Tab) -> Option<&'a FoundChecksum> {
        let found = tab.view_state.found_checksum.as_deref()?;
        let mut steps = tab.setup().steps_in(StepList::Whole);
        let has_step = steps.any(|step| step.is_on && step.form.role == StepRole::Checksum);
        (!has_step && self.unedited_job(tab) == found.job && self.job(tab) != found.job).then_some(found)
    }
}
