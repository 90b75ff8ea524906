//! The checksums that steps have stored or verified, which later steps may spoil.

use hexdrop_core::address::{Addresses, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{ERASED, Image, Pair, is_all, moved, pairs_within, shared};

use super::stage::{Remark, Stage};
use crate::recipe::Stamp;

/// A stamp that still holds, at the addresses that it has by now.
#[derive(Clone)]
pub struct Held {
    pub stamp: Stamp,
    /// The step that made it.
    pub stage: Stage,
    /// How far the data has moved since.
    pub moved: i64,
}

#[derive(Clone, Default)]
pub struct Stamps(pub Vec<Held>);

/// What a step did to a range.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Harm {
    None,
    Removed,
    Changed,
}

impl Stamps {
    /// Drops each that a step has spoiled, with a warning. Returns those that have only lost some of their data.
    pub fn check(&mut self, before: &Image, after: &Image, said: &mut Vec<Diagnostic>) -> Vec<Held> {
        let harm = |range: &Addresses| harm(before, after, range);
        let mut incomplete = Vec::new();
        self.0.retain(|held| {
let Stamp { label, stored, covered, .. } = &held.stamp;
let stamp = format!("the earlier checksum at {} ({label})", hex_address(stored.start));
let message = match (harm(stored), covered.iter().map(harm).fold(Harm::None, Harm::max)) {
(Harm::None, Harm::None) => return true,
(Harm::Changed, _) => format!("This changes {stamp}."),
(Harm::Removed, _) => format!("This removes {stamp}."),
(_, Harm::Changed) => format!(
                    "This changes bytes that {stamp} covers, so that no longer holds. Move this step up before it."
                ),
(_, Harm::Removed) => {
incomplete.push(held.clone());
format!("This removes bytes that {stamp} covers. ") + "That only holds if the chip gets them from elsewhere."
}
};
said.push(Diagnostic::warning(Code::Overwrite, message));
false
});
        incomplete
    }

    /// Follows data that has all moved by this distance.
    pub fn move_by(&mut self, by: i64) {
        for held in &mut self.0 {
            held.moved += by;
            move_stamp(&mut held.stamp, by);
        }
    }
}

fn move_stamp(stamp: &mut Stamp, by: i64) {
    for range in stamp.covered.iter_mut().chain([&mut stamp.stored]) {
        *range = moved(range, by);
    }
}

/// A checksum that was verified. What it covers may well be changed, if it is then stamped anew.
#[derive(Clone)]
pub struct Verified {
    pub stamp: Stamp,
    pub spoiled_by: Option<Stage>,
}

impl Verified {
    pub fn move_by(&mut self, by: i64) {
        move_stamp(&mut self.stamp, by);
    }

    /// Says whether it is still there, and not overwritten or removed.
    pub fn outlasts(&mut self, stage: Stage, [before, after]: [&Image; 2], stamped: Option<&Stamp>) -> bool {
        let Stamp { stored, covered, .. } = &self.stamp;
        if covered.iter().any(|range| harm(before, after, range) == Harm::Changed) {
            self.spoiled_by.get_or_insert(stage);
        }
        harm(before, after, stored) == Harm::None
            && stamped.is_none_or(|new| shared(&new.stored, stored).is_empty())
    }

    pub fn warning(&self) -> Option<Remark> {
        let message = format!(
            "This changes bytes that the verified checksum at {} covers, so that no longer holds. Stamp it again.",
            hex_address(self.stamp.stored.start)
        );
        Some(Remark { stage: self.spoiled_by?, diagnostic: Diagnostic::warning(Code::Overwrite, message) })
    }
}

/// A gap is as good as FF, since an erased chip has that there.
pub fn harm(before: &Image, after: &Image, range: &Addresses) -> Harm {
    let harm = |pair: Pair| match (pair.left, pair.right) {
        (Some(old), Some(new)) if old != new => Harm::Changed,
        (None, Some(new)) if !is_all(new, ERASED) => Harm::Changed,
        (Some(old), None) if !is_all(old, ERASED) => Harm::Removed,
        _ => Harm::None,
    };
    pairs_within(before, after, range).map(harm).fold(Harm::None, Harm::max)
}
