//! Sets of ROMs that each contain some of the bytes of every word, as the `split` step makes them.

use hexdrop_core::notation::parse_lane;
use hexdrop_core::number::parse_number;

const PAIR_SUFFIXES: [&str; 2] = ["-even", "-odd"];

/// A set of equally wide ROMs, and one selected ROM of the set.
#[derive(Clone, Copy)]
pub struct RomSet {
    /// The number of adjacent bytes that one ROM contains.
    width: u64,
    pub count: u64,
    /// The index of the selected ROM, counted from 0.
    pub selected: u64,
}

impl RomSet {
    /// Returns the set that the two arguments of a `split` step describe, or `None` if its ROMs would differ in width.
    pub fn from_arguments(lane: &str, width: &str) -> Option<Self> {
        let (first, total) = parse_lane(lane).ok()?;
        let width = parse_number(width).ok()?;
        let is_regular = width < total && total.is_multiple_of(width) && first.is_multiple_of(width);
        is_regular.then(|| Self { width, count: total / width, selected: first / width })
    }

    /// Returns the two arguments of the `split` step that keeps `rom`.
    pub fn arguments_for(&self, rom: u64) -> [String; 2] {
        [format!("{}/{}", rom * self.width, self.count * self.width), self.width.to_string()]
    }

    /// Returns the file name of `rom` without its extension. `stem` may belong to any ROM of the set or to the whole
    /// image.
    pub fn stem_for(&self, rom: u64, stem: &str) -> String {
        let base = (0..self.count).find_map(|other| stem.strip_suffix(&self.suffix(other))).unwrap_or(stem);
        format!("{base}{}", self.suffix(rom))
    }

    /// Rejects a file name that calls the even ROM odd, or the odd ROM even.
    pub fn check_stem(&self, stem: &str) -> Result<(), String> {
        if self.count != 2 || !stem.to_lowercase().ends_with(&self.suffix(1 - self.selected)) {
            return Ok(());
        }
        Err(format!("This is the other ROM's name. End it with “{}”.", self.suffix(self.selected)))
    }

    /// Returns the suffix of the file name of `rom`, which goes before the extension.
    pub fn suffix(&self, rom: u64) -> String {
        if self.count == 2 { PAIR_SUFFIXES[rom as usize].to_owned() } else { format!("-{rom}") }
    }
}
