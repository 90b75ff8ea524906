//! Builds the summary of a file.

use hexdrop_core::diagnostic::{Diagnostic, FixKind};
use hexdrop_core::printable::printable;
use hexdrop_formats::codec::options::OnDamage;

use super::listing;
use crate::worker::document::ListedDocument;
use crate::worker::protocol::{PartEntry, Problem, Summary, TruncatedList};

pub fn summary(document: &ListedDocument) -> Summary {
    let reading = &document.reading;
    let (image, listed) = (&reading.image, &reading.log.listed);
    let with_fix = |kind| {
        listed.iter().filter(|diagnostic| diagnostic.details.fixes.iter().any(|fix| fix.kind == kind)).count()
            as u32
    };
    let problem = |diagnostic: &Diagnostic| {
        let row = listing::row_of(document, diagnostic.details.span.as_ref()?.start);
        Some(Problem { row, severity: diagnostic.severity() })
    };
    let parts = &reading.parts;
    let part = |index| PartEntry {
        selector: parts.selector(index),
        title: parts.title(index),
        size: parts.list[index].size,
        is_file: parts.list[index].is_file,
        is_firmware: parts.list[index].is_firmware,
    };
    Summary {
        format: reading.format.map(|format| format.id.to_owned()),
        evidence: match reading.encoding.name() {
            Some(encoding) => format!("{} The file is {encoding}.", reading.evidence),
            None => reading.evidence.clone(),
        },
        size: image.size(),
        start: image.meta.start,
        header: image.meta.header.as_deref().map(printable),
        facts: reading.facts.clone(),
        segments: TruncatedList::of(image.segments().map(|segment| segment.range()), image.segment_count()),
        symbols: image.meta.symbols.len() as u64,
        parts: TruncatedList::of((0..parts.list.len()).map(part), parts.list.len()),
        default_parts: parts.default_parts,
        affected: TruncatedList::of(reading.damaged_ranges.iter().cloned(), reading.damaged_ranges.len()),
        counts: reading.log.counts,
        unlisted: reading.log.unlisted(),
        general: listed.iter().filter(|diagnostic| diagnostic.details.span.is_none()).cloned().collect(),
        problems: listed.iter().filter_map(problem).collect(),
        rows: listing::row_starts(document).len() as u32,
        is_text: reading.is_text(),
        confirmed: with_fix(FixKind::Confirmed),
        recomputable: with_fix(FixKind::Recompute),
        has_damage: reading.is_damaged && document.on_damage() == OnDamage::Refuse,
    }
}
