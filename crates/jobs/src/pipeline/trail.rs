//! What the steps so far have left in an image, and where that lies by now.

use hexdrop_core::address::Addresses;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, moved};

use super::stage::{Remark, Stage};
use super::stamps::{Held, Stamps, Verified};
use super::values::StoredValues;
use crate::recipe::Trace;

#[derive(Clone, Default)]
pub struct Trail {
    pub stamps: Stamps,
    /// Checksums whose data was partly removed. Writing other bytes there makes them wrong.
    incomplete_stamps: Stamps,
    verified: Vec<Verified>,
    pub values: StoredValues,
    /// Where data was copied to after it got a checksum.
    pub stamped_copies: Vec<Addresses>,
    pub patched: Vec<Addresses>,
    /// How far the data has moved as a whole.
    pub moved: i64,
    /// Bytes are no longer where they were to one another.
    pub is_rearranged: bool,
    /// That happened to bytes that a checksum covers.
    pub has_rearranged_stamp: bool,
}

impl Trail {
    /// Takes in what a step did. Stamps that it spoiled are told of in `said`.
    pub fn follow(&mut self, stage: Stage, trace: &Trace, images: [&Image; 2], said: &mut Vec<Diagnostic>) {
        match trace {
            &Trace::Moved(by) => return self.move_by(by),
            Trace::Rearranged => return self.rearrange(),
            _ => {
                let [before, after] = images;
                let still_incomplete = self.incomplete_stamps.check(before, after, said);
                self.incomplete_stamps.0.extend(still_incomplete);
                self.incomplete_stamps.0.extend(self.stamps.check(before, after, said));
            }
        }
        let stamped = if let Trace::Stamped(stamp) = trace { Some(stamp) } else { None };
        self.verified.retain_mut(|verified| verified.outlasts(stage, images, stamped));
        match trace {
            Trace::Stamped(stamp) => self.stamps.0.push(Held { stamp: stamp.clone(), stage, moved: 0 }),
            Trace::Verified(stamp) => self.verified.push(Verified { stamp: stamp.clone(), spoiled_by: None }),
            Trace::Copied(copies) if !self.stamps.0.is_empty() => self.stamped_copies.push(copies.clone()),
            Trace::Patched(patch) => self.patched.push(patch.at..patch.at + patch.length),
            _ => {}
        }
    }

    fn move_by(&mut self, by: i64) {
        self.stamps.move_by(by);
        self.incomplete_stamps.move_by(by);
        self.verified.iter_mut().for_each(|verified| verified.move_by(by));
        self.patched.iter_mut().chain(&mut self.stamped_copies).for_each(|range| *range = moved(range, by));
        self.moved += by;
    }

    fn rearrange(&mut self) {
        // Those that are spoiled stay to be told of, but nothing can mend or harm them any more.
        let mut verified = std::mem::take(&mut self.verified);
        verified.retain(|verified| verified.spoiled_by.is_some());
        verified.iter_mut().for_each(|verified| verified.stamp.stored.end = verified.stamp.stored.start);
        let has_rearranged_stamp = self.has_rearranged_stamp || !self.stamps.0.is_empty();
        let values = std::mem::take(&mut self.values);
        *self = Self { verified, values, is_rearranged: true, has_rearranged_stamp, ..Self::default() };
    }

    /// Takes over the checksums of a file that is merged.
    pub fn join(&mut self, mut lane: Self, images: [&Image; 2], said: &mut Vec<Diagnostic>) {
        // Another file may well supply the data that was removed from this one.
        lane.incomplete_stamps.0.clear();
        lane.follow(Stage::Merge, &Trace::None, images, said);
        self.stamps.0.extend(lane.stamps.0);
        self.verified.extend(lane.verified);
        self.values.join(lane.values, images, said);
        self.stamped_copies.extend(lane.stamped_copies);
        self.has_rearranged_stamp |= lane.has_rearranged_stamp;
    }

    /// The warnings that only the end of the steps settles.
    pub fn warnings(&self) -> impl Iterator<Item = Remark> {
        self.verified.iter().filter_map(Verified::warning).chain(self.values.stale())
    }
}
