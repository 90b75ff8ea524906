//! Hands a frame over to the reader: its row in the listing, its fault and its data.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;

use super::frame::{Fault, Frame, Trust};
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};

const GAP: &str = "  ";
/// No file that is read is so large that its offsets need more.
const OFFSET_DIGITS: usize = 8;

impl Frame<'_> {
    /// Lists it and reports its fault. Gives its row, at which other diagnostics can point.
    pub fn list(self, reader: &mut Reader) -> Span {
        self.list_with(reader, None)
    }

    /// Lists it and loads `data`. If it is damaged, the user's choice decides what becomes of that.
    /// A frame whose address may be garbage is only to be listed.
    pub fn load(self, reader: &mut Reader, address: u64, data: &[u8]) -> Span {
        let is_taken = match self.trust {
            Trust::Sound => true,
            Trust::Unchecked => reader.on_damage == OnDamage::Keep,
            Trust::Unusable => false,
        };
        let is_placed = self.trust != Trust::Sound && !data.is_empty();
        let range = address..address.saturating_add(data.len() as u64);
        let affected = is_placed.then_some(DamagedRange { range, taken: is_taken });
        let row = self.list_with(reader, affected.as_ref());
        if let Some(affected) = affected {
            reader.add_damaged_range(affected);
        }
        if is_taken {
            reader.load(address, data, &row);
        }
        row
    }

    /// A file can have millions of frames with data, so their fields are left off rows that nobody will see.
    fn list_with(self, reader: &mut Reader, affected: Option<&DamagedRange>) -> Span {
        let has_data = self.cells.iter().any(|cell| cell.field == FieldKind::Data);
        let start = reader.outline.begin_row(self.start);
        self.write(reader, FieldKind::Skipped, &hex(self.start as u64, OFFSET_DIGITS));
        reader.outline.push(GAP);
        self.write(reader, FieldKind::Keyword, self.title);
        let flagged = if reader.mode.marks || self.fault.is_some() || !has_data {
            self.write_cells(reader)
        } else {
            None
        };
        let row = start..reader.outline.end_row();

        if let Some(Fault { cell, diagnostic, is_fatal }) = self.fault {
            let mut diagnostic = diagnostic.at(flagged.unwrap_or(row.clone()));
            diagnostic.details.offset = self.cells.get(cell).map(|cell| cell.offset as u64);
            if is_fatal {
                reader.log.push(diagnostic);
            } else if reader.count_damage() {
                match affected {
                    None if self.trust == Trust::Unchecked => reader.list_failed_checksum(diagnostic),
                    _ => reader.list_damage(diagnostic, affected),
                }
            }
        }
        row
    }

    /// Gives the place of the one that is at fault.
    fn write_cells(&self, reader: &mut Reader) -> Option<Span> {
        let mut flagged = None;
        for (index, cell) in self.cells.iter().enumerate() {
            let is_at_fault = self.fault.as_ref().is_some_and(|fault| fault.cell == index);
            if !is_at_fault && !cell.is_remarkable() {
                continue;
            }
            reader.outline.push(GAP);
            if let Some(label) = cell.label() {
                self.write(reader, FieldKind::Plain, label);
                reader.outline.push(" ");
            }
            let span = self.write(reader, cell.field, &cell.value());
            if is_at_fault {
                flagged = Some(span);
            }
        }
        flagged
    }

    fn write(&self, reader: &mut Reader, field: FieldKind, text: &str) -> Span {
        let span = reader.outline.push(text);
        reader.mark(span.clone(), if self.is_dimmed { FieldKind::Skipped } else { field });
        span
    }
}
