//! A row of the listing on paper.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;

use super::row::{MOST_DIAGNOSTICS, class_of};
use crate::ui::panels::printout::{Line, Printable};
use crate::worker::protocol::Row;

impl Printable for Row {
    fn lines(&self) -> Vec<Line> {
        let mut record = Line::new("record").with("number", self.line.to_string());
        for piece in &self.pieces {
            let class = if piece.is_flagged { Some("flagged") } else { class_of(piece.field) };
            record = record.with(class.unwrap_or_default(), piece.text.clone());
        }
        let explain = |diagnostic: &Diagnostic| {
            let severity = diagnostic.severity().name();
            Line::new("said").with("", format!("{severity}: {}", printable(diagnostic.message().as_bytes())))
        };
        std::iter::once(record).chain(self.diagnostics.iter().take(MOST_DIAGNOSTICS).map(explain)).collect()
    }
}
