//! The checksums that steps have stored, which later steps may spoil.

use crate::base::address::{Addresses, hex_address};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::image::{ERASED, Image, Pair, is_all, moved, pairs_within};

#[derive(Clone)]
pub struct Stamp {
    /// The algorithm's.
    pub label: String,
    /// In hex, high byte first.
    pub value: String,
    pub stored: Addresses,
    pub covered: Vec<Addresses>,
}

/// A stamp that still holds, at the addresses that it has by now.
#[derive(Clone)]
pub struct Held {
    pub stamp: Stamp,
    /// The step that made it.
    pub line: String,
    /// How far the data has moved since.
    pub moved: i64,
}

#[derive(Clone, Default)]
pub struct Stamps(pub Vec<Held>);

/// What a step did to a range.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Harm {
    None,
    Removed,
    Changed,
}

impl Stamps {
    /// Drops each that a step has spoiled, with a warning.
    pub fn check(&mut self, before: &Image, after: &Image, said: &mut Vec<Diagnostic>) {
        let harm = |range: &Addresses| harm(before, after, range);
        self.0.retain(|Held { stamp: Stamp { label, stored, covered, .. }, .. }| {
            let stamp = format!("the earlier checksum at {} ({label})", hex_address(stored.start));
            let message = match (harm(stored), covered.iter().map(harm).fold(Harm::None, Harm::max)) {
                (Harm::None, Harm::None) => return true,
                (Harm::Changed, _) => format!("This changes {stamp}."),
                (Harm::Removed, _) => format!("This removes {stamp}."),
                (_, Harm::Changed) => format!(
                    "This changes bytes that {stamp} covers, so that no longer holds. Move this step up before it."
                ),
                (_, Harm::Removed) => format!(
                    "This removes bytes that {stamp} covers. That only holds if the chip gets them from elsewhere."
                ),
            };
            said.push(Diagnostic::warning(Code::Overwrite, message));
            false
        });
    }

    /// Follows data that has all moved by this distance.
    pub fn move_by(&mut self, by: i64) {
        for held in &mut self.0 {
            held.moved += by;
            for range in held.stamp.covered.iter_mut().chain([&mut held.stamp.stored]) {
                *range = moved(range, by);
            }
        }
    }
}

/// A gap is as good as FF, since an erased chip has that there.
fn harm(before: &Image, after: &Image, range: &Addresses) -> Harm {
    let harm = |pair: Pair| match (pair.left, pair.right) {
        (Some(old), Some(new)) if old != new => Harm::Changed,
        (None, Some(new)) if !is_all(new, ERASED) => Harm::Changed,
        (Some(old), None) if !is_all(old, ERASED) => Harm::Removed,
        _ => Harm::None,
    };
    pairs_within(before, after, range).map(harm).fold(Harm::None, Harm::max)
}
