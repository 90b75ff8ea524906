//! A file with what was read from it, and the repairs that make another file of it.

use std::cell::OnceCell;

use hexdrop_core::diagnostic::{Diagnostic, FixKind, Span};
use hexdrop_core::options::{Value, Values};
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::Edit;
use hexdrop_formats::TABLE;
use hexdrop_formats::archive::repack;
use hexdrop_formats::codec::options::{DAMAGED, OnDamage};
use hexdrop_formats::codec::{self, Reading, Wanted};
use hexdrop_jobs::pipeline;

use super::file_bytes::FileBytes;
use super::protocol::{MadeRepair, Repair};

pub struct Document {
    pub bytes: FileBytes,
    pub options: Values,
    pub reading: Reading,
    /// The offset at which each row of the listing begins.
    pub rows: OnceCell<Vec<u32>>,
}

impl Document {
    pub fn read(bytes: FileBytes, options: &Values, wanted: Wanted) -> Result<Self, Diagnostic> {
        let reading = pipeline::read(&bytes, options, wanted)?;
        Ok(Self { bytes, options: options.clone(), reading, rows: OnceCell::new() })
    }

    pub fn refused(refusal: Diagnostic) -> Self {
        Self {
            bytes: Vec::new().into(),
            options: Values::default(),
            reading: Reading::refused(refusal),
            rows: OnceCell::new(),
        }
    }

    /// The file `bytes` after `repairs`, read for a listing.
    pub fn repaired(
        mut bytes: FileBytes,
        repairs: &[MadeRepair],
        options: &Values,
    ) -> Result<Self, Diagnostic> {
        for MadeRepair { repair, options } in repairs {
            bytes = FileBytes::new(match repair {
                Repair::All(kind) => Self::with_fixes(bytes, options, *kind)?.mended()?,
                Repair::Edit(span, wanted) => codec::edit(&TABLE, &bytes, options, repack, |text| {
                    Vec::from_iter(smallest_edit(text, span, wanted))
                })?,
            });
        }
        Self::read(bytes, options, Wanted { marks: true, ..Wanted::default() })
    }

    /// Reads a file and gathers its fixes of one kind, for [`Self::mended`].
    pub fn with_fixes(bytes: FileBytes, options: &Values, kind: FixKind) -> Result<Self, Diagnostic> {
        Self::read(bytes, options, Wanted { edits: Some(kind), ..Wanted::default() })
    }

    /// The file with the gathered fixes, and every other byte as it was.
    pub fn mended(&self) -> Result<Vec<u8>, Diagnostic> {
        self.reading.edited(&self.bytes, &self.reading.edits, repack)
    }

    /// What the user has decided about damage.
    pub fn on_damage(&self) -> OnDamage {
        self.options.get(DAMAGED.spec.name).and_then(OnDamage::parse).unwrap_or(OnDamage::Refuse)
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &[u8] {
        self.reading.text(&self.bytes)
    }
}

/// The edit that makes `span` of `text` show as `wanted`. Characters at either end that already
/// show as wanted are left alone, so that a NUL or a code page letter keeps its byte.
fn smallest_edit(text: &[u8], span: &Span, wanted: &str) -> Option<Edit> {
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
    Some(Edit { span: offset(before)..offset(shown.len() - after), text })
}
