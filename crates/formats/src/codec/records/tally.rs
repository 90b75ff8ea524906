//! Counts the records of a text, for detection.

use hexdrop_core::text::hex;

use super::scan::{Foreign, Item, Scanner};
use super::syntax::{Meaning, Syntax};
use crate::codec::listing::FieldKind;

/// How many records there are of one kind, and the characters in them all.
#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub records: u32,
    pub characters: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub sound: Amount,
    /// Those that have the right length, but are not sound.
    pub whole: Amount,
    pub broken: Amount,
    /// Those that are sound, but behind a comment mark.
    pub commented: Amount,
    /// The characters of those that are sound once their look-alikes and blanks are mended.
    pub mendable: usize,
    /// Whether any sound record holds data.
    pub has_data: bool,
}

impl Tally {
    pub fn of(syntax: &'static Syntax, foreign: &[Foreign], text: &[u8]) -> Self {
        let mut tally = Self::default();
        if memchr::memchr2(syntax.mark, syntax.mark.to_ascii_lowercase(), text).is_none() {
            return tally;
        }
        let mut scanner = Scanner::new(syntax, foreign, text);
        while let Some(item) = scanner.next() {
            let amount = match &item {
                Item::Record(_, record) if matches!((syntax.meaning)(record), Meaning::Invalid(..)) => {
                    &mut tally.whole
                }
                Item::Record(_, record) => {
                    scanner.position.inside = true;
                    tally.has_data |= !record.span(FieldKind::Data).is_empty();
                    &mut tally.sound
                }
                Item::Damaged(damage) if damage.has_mark() || damage.is_mendable => {
                    tally.mendable += if damage.is_mendable { damage.span.len() } else { 0 };
                    let is_whole = syntax.whole(&damage.clean).is_some();
                    scanner.position.inside |= is_whole;
                    if is_whole { &mut tally.whole } else { &mut tally.broken }
                }
                Item::Commented(_) => &mut tally.commented,
                _ => continue,
            };
            amount.records += 1;
            amount.characters += item.span().len();
        }
        tally
    }

    /// Whether `text` has the start of any record that could be sound and hold data.
    pub fn may_find_data(syntax: &Syntax, text: &[u8]) -> bool {
        /// Each such record has an address.
        const FEWEST_DIGITS: usize = 4;
        let marks = memchr::memchr2_iter(syntax.mark, syntax.mark.to_ascii_lowercase(), text);
        marks
            .filter_map(|at| text[at + 1..].first_chunk::<FEWEST_DIGITS>())
            .any(|digits| hex::count_digits(digits) == FEWEST_DIGITS)
    }

    pub fn records(&self) -> u32 {
        self.sound.records + self.whole.records + self.broken.records + self.commented.records
    }
}
