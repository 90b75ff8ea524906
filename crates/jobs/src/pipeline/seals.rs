//! Follows the checks that a boot loader makes through the steps, to tell which step breaks one.
//!
//! A later step may make one hold again, so they are only verified at the end.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, moved, pairs_within};

use super::stage::{Remark, Stage};
use crate::findings::{Seal, broken_check, seals};
use crate::recipe::Trace;

#[derive(Clone)]
struct Followed {
    seal: Seal,
    /// The first to change what it covers.
    changed_by: Option<Stage>,
}

#[derive(Clone, Default)]
pub struct Seals(Vec<Followed>);

impl Seals {
    pub fn of(image: &Image) -> Self {
        Self(seals(image).into_iter().map(|seal| Followed { seal, changed_by: None }).collect())
    }

    pub fn extend(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    /// Takes in what a step did. Gives a warning for each that is broken and can be followed no further.
    pub fn follow(&mut self, stage: Stage, trace: &Trace, [before, after]: [&Image; 2]) -> Vec<Remark> {
        match trace {
            Trace::Moved(by) => self.move_by(*by),
            Trace::Rearranged => return std::mem::replace(self, Self::of(after)).broken_in(before).collect(),
            _ => self.note_changes(before, after, stage),
        }
        Vec::new()
    }

    fn move_by(&mut self, by: i64) {
        for Followed { seal: Seal { range, .. }, .. } in &mut self.0 {
            *range = moved(range, by);
        }
    }

    pub fn note_changes(&mut self, before: &Image, after: &Image, stage: Stage) {
        for followed in self.0.iter_mut().filter(|followed| followed.changed_by.is_none()) {
            if pairs_within(before, after, &followed.seal.range).any(|pair| pair.left != pair.right) {
                followed.changed_by = Some(stage);
            }
        }
    }

    /// A warning for each that no longer holds. One that is removed with all that it covers is not missed.
    pub fn broken_in(&self, image: &Image) -> impl Iterator<Item = Remark> {
        self.0.iter().filter_map(|Followed { seal, changed_by }| {
            let stage = changed_by.filter(|_| image.size_within(&seal.range) > 0)?;
            let check = broken_check(seal, image)?;
            let message =
                format!("This breaks {check}, so the chip will refuse to start it. {}", seal.advice);
            Some(Remark { stage, diagnostic: Diagnostic::warning(Code::BootCheck, message) })
        })
    }
}
