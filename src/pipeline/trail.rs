//! What the steps so far have left in an image, and where that lies by now.

use crate::base::address::Addresses;
use crate::base::diagnostic::Diagnostic;
use crate::image::{Image, moved};
use crate::recipe::{Held, Stamps, Trace};

#[derive(Clone, Default)]
pub struct Trail {
    pub stamps: Stamps,
    pub patched: Vec<Addresses>,
    /// How far the data has moved as a whole.
    pub moved: i64,
    /// Bytes are no longer where they were to one another.
    pub is_rearranged: bool,
    /// That happened to bytes that a checksum covers.
    pub has_rearranged_stamp: bool,
}

impl Trail {
    /// Takes in what the step of `line` did. Stamps that it spoiled are told of in `said`.
    pub fn follow(
        &mut self,
        line: &str,
        trace: &Trace,
        [before, after]: [&Image; 2],
        said: &mut Vec<Diagnostic>,
    ) {
        match trace {
            &Trace::Moved(by) => {
                self.stamps.move_by(by);
                self.patched.iter_mut().for_each(|range| *range = moved(range, by));
                self.moved += by;
            }
            Trace::Rearranged => {
                let has_rearranged_stamp = self.has_rearranged_stamp || !self.stamps.0.is_empty();
                *self = Self { is_rearranged: true, has_rearranged_stamp, ..Self::default() };
            }
            _ => self.stamps.check(before, after, said),
        }
        match trace {
            Trace::Stamped(stamp) => {
                self.stamps.0.push(Held { stamp: stamp.clone(), line: line.to_owned(), moved: 0 })
            }
            Trace::Patched(patch) => self.patched.push(patch.at..patch.at + patch.length),
            _ => {}
        }
    }
}
