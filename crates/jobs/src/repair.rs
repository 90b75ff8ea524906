//! Repairs a damaged file by editing its text. The result is a new file, which is then read like any other.

use hexdrop_core::diagnostic::{Diagnostic, FixKind, Span};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::TextEdit;
use hexdrop_formats::archive::repack;
use hexdrop_formats::codec::{self, ReadMode, Registry};
use serde::{Deserialize, Serialize};

use crate::document::Document;
use crate::file_bytes::FileBytes;

/// One change to a file's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Repair {
    /// Replaces the span with this text, changing as few characters as possible.
    Edit(Span, String),
    /// Like `Edit`, for new text in which only the checksum differs.
    Recompute(Span, String),
    /// Applies every fix of this kind that is the only one for its record.
    All(FixKind),
}

impl Repair {
    /// Whether the repair accepts a record's data without evidence that the data is right.
    pub fn recomputes_checksum(&self) -> bool {
        matches!(self, Self::Recompute(..) | Self::All(FixKind::Recompute))
    }

    /// Returns the repaired file. `options` are the reading options under which the repair was chosen.
    pub fn apply(
        &self,
        registry: &Registry,
        bytes: FileBytes,
        options: &OptionValues,
    ) -> Result<Vec<u8>, Diagnostic> {
        match self {
            Self::All(kind) => RepairPlan::new(registry, bytes, options, *kind)?.apply(),
            Self::Edit(span, new_text) | Self::Recompute(span, new_text) => {
                codec::edit(registry, &bytes, options, repack, |text| {
                    Vec::from_iter(smallest_edit(text, span, new_text))
                })
            }
        }
    }
}

/// A file, and the fixes that are to be applied to it.
pub struct RepairPlan {
    pub document: Document,
}

/// What a [`RepairPlan`] does to one record.
pub struct RecordChange<'a> {
    /// The line number, counted from 1.
    pub line: u32,
    pub before: &'a [u8],
    pub after: &'a str,
}

impl RepairPlan {
    /// Reads a file, and selects every fix of this `kind` that is the only one for its record.
    pub fn new(
        registry: &Registry,
        bytes: FileBytes,
        options: &OptionValues,
        kind: FixKind,
    ) -> Result<Self, Diagnostic> {
        let mode = ReadMode { edits: Some(kind), ..ReadMode::default() };
        Ok(Self { document: Document::read(registry, bytes, options, mode)? })
    }

    /// Also selects one of the fixes that are listed for a line. Both numbers are counted from 1.
    /// Returns false if there is no such fix.
    pub fn choose(&mut self, line: u32, number: usize) -> bool {
        let reading = &mut self.document.reading;
        let on_line = reading.log.listed.iter().filter(|diagnostic| diagnostic.line() == Some(line));
        let mut fixes = on_line.flat_map(|diagnostic| &diagnostic.details.fixes);
        let Some(fix) = number.checked_sub(1).and_then(|index| fixes.nth(index)) else { return false };
        let edits = &mut reading.edits;
        edits.retain(|edit| edit.span != fix.span);
        let position = edits.partition_point(|edit| edit.span.start < fix.span.start);
        edits.insert(position, TextEdit { span: fix.span.clone(), text: fix.after.clone() });
        true
    }

    /// Returns the selected fixes, in file order.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = RecordChange<'_>> {
        let (reading, text) = (&self.document.reading, self.document.text());
        reading.edits.iter().map(move |edit| RecordChange {
            line: reading.lines.locate(text, edit.span.start).line,
            before: &text[edit.span.clone()],
            after: &edit.text,
        })
    }

    /// Returns the file with the selected fixes, and with every other byte unchanged.
    pub fn apply(&self) -> Result<Vec<u8>, Diagnostic> {
        let Document { bytes, reading, .. } = &self.document;
        reading.edited(bytes, &reading.edits, repack)
    }
}

/// Returns the smallest edit after which `span` of `text` is displayed as `wanted`. Matching characters at both ends
/// are not replaced, so that a NUL or a letter from a legacy code page keeps its original byte.
fn smallest_edit(text: &[u8], span: &Span, wanted: &str) -> Option<TextEdit> {
    let old = text.get(span.clone())?;
    let shown: Vec<char> = printable(old).chars().collect();
    let wanted: Vec<char> = wanted.chars().collect();
    let before = shown.iter().zip(&wanted).take_while(|(old, new)| old == new).count();
    let after = shown[before..]
        .iter()
        .rev()
        .zip(wanted[before..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let offset =
        |characters: usize| span.start + (0..characters).fold(0, |at, _| at + character_length(&old[at..]));
    let text = wanted[before..wanted.len() - after].iter().collect();
    Some(TextEdit { span: offset(before)..offset(shown.len() - after), text })
}
