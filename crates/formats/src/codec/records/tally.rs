//! Counts the records in a text, for format detection.

use hexdrop_core::text::hex;

use super::scan::{Item, NamedSyntax, Scanner};
use super::syntax::Syntax;
use crate::codec::listing::FieldKind;
use crate::codec::loader::Statement;

/// The number of records in one category, and their total number of characters.
#[derive(Clone, Copy, Default)]
pub struct CategoryTotal {
    pub records: u32,
    pub characters: usize,
}

#[derive(Clone, Copy, Default)]
pub struct RecordCounts {
    pub valid: CategoryTotal,
    /// Records that have the correct length but are not valid.
    pub invalid: CategoryTotal,
    /// Damaged records that have the wrong length or unreadable characters.
    pub malformed: CategoryTotal,
    /// Valid records after a comment marker.
    pub commented: CategoryTotal,
    /// The number of characters in records that become valid when look-alikes and whitespace are fixed.
    pub repairable_characters: usize,
    /// Whether any valid record has data.
    pub has_data: bool,
}

impl RecordCounts {
    pub fn of(syntax: &'static Syntax, other_formats: &[NamedSyntax], text: &[u8]) -> Self {
        let mut counts = Self::default();
        if memchr::memchr2(syntax.start_char, syntax.start_char.to_ascii_lowercase(), text).is_none() {
            return counts;
        }
        let mut scanner = Scanner::new(syntax, other_formats, text);
        while let Some(item) = scanner.next() {
            let total = match &item {
                Item::Record(_, record) if matches!((syntax.statement)(record), Statement::Invalid(..)) => {
                    &mut counts.invalid
                }
                Item::Record(_, record) => {
                    scanner.position.in_records = true;
                    counts.has_data |= !record.span(FieldKind::Data).is_empty();
                    &mut counts.valid
                }
                Item::Damaged(damage) if damage.has_start_char() || damage.is_repairable => {
                    counts.repairable_characters += if damage.is_repairable { damage.span.len() } else { 0 };
                    let is_complete = syntax.complete_record(&damage.normalised).is_some();
                    scanner.position.in_records |= is_complete;
                    if is_complete { &mut counts.invalid } else { &mut counts.malformed }
                }
                Item::Commented(_) => &mut counts.commented,
                _ => continue,
            };
            total.records += 1;
            total.characters += item.span().len();
        }
        counts
    }

    /// Returns whether `text` contains the start of something that could be a valid data record.
    pub fn may_contain_data(syntax: &Syntax, text: &[u8]) -> bool {
        /// Every data record has an address of at least this many digits.
        const MIN_DIGITS: usize = 4;
        let starts = memchr::memchr2_iter(syntax.start_char, syntax.start_char.to_ascii_lowercase(), text);
        starts
            .filter_map(|at| text[at + 1..].first_chunk::<MIN_DIGITS>())
            .any(|digits| hex::count_digits(digits) == MIN_DIGITS)
    }

    pub fn records(&self) -> u32 {
        self.valid.records + self.invalid.records + self.malformed.records + self.commented.records
    }
}
