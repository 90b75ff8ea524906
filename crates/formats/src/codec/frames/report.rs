//! Passes a frame's listing row, error and data to the reader.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;

use super::frame::{Frame, FrameError, Validity};
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};

const GAP: &str = "  ";
/// Enough hex digits for any offset in a file within the size limit.
const OFFSET_DIGITS: usize = 8;

impl Frame<'_> {
    /// Lists the frame and reports its error. Returns the span of its row, for use in other diagnostics.
    pub fn list(self, reader: &mut Reader) -> Span {
        self.list_with(reader, None)
    }

    /// Lists the frame and loads `data`. If the frame is damaged, the `damaged` option decides whether the data is
    /// loaded. Use [`Self::list`] instead if the address may be garbage.
    pub fn load(self, reader: &mut Reader, address: u64, data: &[u8]) -> Span {
        let is_loadable = self.is_loadable(reader);
        let row = self.list_data(reader, address, data.len() as u64);
        if is_loadable {
            reader.load(address, data, &row);
        }
        row
    }

    pub(super) fn is_loadable(&self, reader: &Reader) -> bool {
        match self.validity {
            Validity::Valid => true,
            Validity::ChecksumFailed => reader.on_damage == OnDamage::Keep,
            Validity::Unusable => false,
        }
    }

    /// Like [`Self::list`], for a frame with `length` bytes of data. If the frame is damaged, their range is reported.
    pub(super) fn list_data(self, reader: &mut Reader, address: u64, length: u64) -> Span {
        let has_damaged_data = self.validity != Validity::Valid && length > 0;
        let range = address..address.saturating_add(length);
        let affected = has_damaged_data.then_some(DamagedRange { range, taken: self.is_loadable(reader) });
        let row = self.list_with(reader, affected.as_ref());
        if let Some(affected) = affected {
            reader.add_damaged_range(affected);
        }
        row
    }

    /// A file can have millions of data frames, so their fields are only written if the row will be shown.
    fn list_with(self, reader: &mut Reader, affected: Option<&DamagedRange>) -> Span {
        let has_data = self.cells.iter().any(|cell| cell.field == FieldKind::Data);
        let start = reader.outline.begin_row(self.start);
        self.write(reader, FieldKind::Skipped, &hex(self.start as u64, OFFSET_DIGITS));
        reader.outline.push(GAP);
        self.write(reader, FieldKind::Keyword, self.title);
        let error_span = if reader.mode.marks || self.error.is_some() || !has_data {
            self.write_cells(reader)
        } else {
            None
        };
        let row = start..reader.outline.end_row();

        if let Some(FrameError { cell, diagnostic, is_fatal }) = self.error {
            let mut diagnostic = diagnostic.at(error_span.unwrap_or(row.clone()));
            diagnostic.details.offset = self.cells.get(cell).map(|cell| cell.offset as u64);
            if is_fatal {
                reader.log.push(diagnostic);
            } else if reader.count_damage() {
                match affected {
                    None if self.validity == Validity::ChecksumFailed => {
                        reader.list_failed_checksum(diagnostic)
                    }
                    _ => reader.list_damage(diagnostic, affected),
                }
            }
        }
        row
    }

    /// Writes the fields, and returns the span of the field that has the error.
    fn write_cells(&self, reader: &mut Reader) -> Option<Span> {
        let mut error_span = None;
        for (index, cell) in self.cells.iter().enumerate() {
            let has_error = self.error.as_ref().is_some_and(|error| error.cell == index);
            if !has_error && !cell.is_shown() {
                continue;
            }
            reader.outline.push(GAP);
            if let Some(label) = cell.label() {
                self.write(reader, FieldKind::Plain, label);
                reader.outline.push(" ");
            }
            let span = self.write(reader, cell.field, &cell.value());
            if has_error {
                error_span = Some(span);
            }
        }
        error_span
    }

    fn write(&self, reader: &mut Reader, field: FieldKind, text: &str) -> Span {
        let span = reader.outline.push(text);
        reader.mark(span.clone(), if self.is_dimmed { FieldKind::Skipped } else { field });
        span
    }
}
