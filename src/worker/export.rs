//! Previews and writes an output file.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::spaced_hex;
use hexdrop_core::printable::printable;
use hexdrop_core::text::is_line_end;
use hexdrop_formats::codec::{Sink, WriteResult};

use super::outcome::JobOutcome;
use super::protocol::{ExportPlan, PlannedFile, Target};

const PREVIEW_LINES: usize = 5;
/// Enough for [`PREVIEW_LINES`] of the longest records.
const PREVIEW_BYTES: usize = 2048;
const BYTES_PER_PREVIEW_LINE: usize = 16;

pub fn export(outcome: &JobOutcome, target: &Target, sink: Sink) -> Result<WriteResult, Diagnostic> {
    outcome.check()?;
    outcome.processed.write(
        outcome.registry,
        outcome.registry.find_writable(&target.to)?,
        &target.options,
        sink,
    )
}

pub fn plan(outcome: &JobOutcome, target: &Target) -> ExportPlan {
    let (blockers, warnings) = (outcome.blockers(), outcome.warnings());
    if !blockers.is_empty() {
        return ExportPlan { blockers, warnings: Vec::new(), diagnostics: Vec::new(), file: None };
    }
    let mut start = Vec::new();
    let keep_start = &mut |chunk: &[u8]| {
        start.extend_from_slice(&chunk[..chunk.len().min(PREVIEW_BYTES)]);
        false
    };
    match export(outcome, target, keep_start) {
        Ok(WriteResult { size, extension, is_binary, diagnostics }) => {
            let preview = preview(&start, is_binary);
            let diagnostics =
                outcome.repair_notes().chain(outcome.damage_notes()).chain(diagnostics).collect();
            let file = PlannedFile { extension: extension.to_owned(), size, is_binary, preview };
            ExportPlan { blockers, warnings, diagnostics, file: Some(file) }
        }
        Err(error) => ExportPlan { blockers, warnings, diagnostics: vec![error], file: None },
    }
}

fn preview(start: &[u8], is_binary: bool) -> String {
    let lines: Vec<String> = if is_binary {
        start.chunks(BYTES_PER_PREVIEW_LINE).take(PREVIEW_LINES).map(spaced_hex).collect()
    } else {
        let lines = start.split(|&c| is_line_end(c)).filter(|line| !line.is_empty());
        lines.take(PREVIEW_LINES).map(printable).collect()
    };
    lines.join("\n")
}
