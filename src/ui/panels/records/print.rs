//! The printed form of a row of the record listing.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;

use super::row::{MAX_DIAGNOSTICS, field_class};
use crate::ui::panels::printout::{Printable, PrintedLine};
use crate::worker::protocol::Row;

impl Printable for Row {
    fn lines(&self) -> Vec<PrintedLine> {
        let mut record = PrintedLine::new("record").with("number", self.line.to_string());
        for piece in &self.pieces {
            let class = if piece.is_flagged { Some("flagged") } else { field_class(piece.field) };
            record = record.with(class.unwrap_or_default(), piece.text.clone());
        }
        let explain = |diagnostic: &Diagnostic| {
            let severity = diagnostic.severity().name();
            PrintedLine::new("said")
                .with("", format!("{severity}: {}", printable(diagnostic.message().as_bytes())))
        };
        std::iter::once(record).chain(self.diagnostics.iter().take(MAX_DIAGNOSTICS).map(explain)).collect()
    }
}
