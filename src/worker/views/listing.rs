//! The rows of a file's listing. Only row offsets are stored; fields are computed when a row is shown.

use std::iter::Peekable;
use std::ops::Range;

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::limits::MAX_FETCHED_ROWS;
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::{line_end, next_line};
use hexdrop_formats::codec::options::FROM;
use hexdrop_formats::codec::{FieldKind, ListingMark, ReadResult, read_fragment};
use hexdrop_jobs::document::Document;

use crate::worker::document::ListedDocument;
use crate::worker::protocol::{AppliedRepair, EarlierRecord, Repair, Row, RowLocation, RowPiece};

/// A longer line is split into several rows. The longest record fits in one row.
const MAX_ROW_LENGTH: usize = 600;
/// Up to this file size, checking an edited line rereads the whole file, and so also finds conflicts.
const MAX_REREAD_SIZE: usize = 2 << 20;

fn is_record(mark: &ListingMark) -> bool {
    matches!(mark.field, FieldKind::Record | FieldKind::Damaged)
}

/// Returns the marks that overlap `span`.
fn marks_in<'a>(reading: &'a ReadResult, span: &Span) -> &'a [ListingMark] {
    let rest = &reading.marks[reading.marks.partition_point(|mark| mark.end as usize <= span.start)..];
    &rest[..rest.partition_point(|mark| (mark.start as usize) < span.end)]
}

/// Returns the offset of each row. A row begins at each line, and at each additional record within a line.
pub fn row_starts(document: &ListedDocument) -> &[u32] {
    document.rows.get_or_init(|| {
        let (text, marks) = (document.text(), &document.reading.marks);
        let mut records =
            marks.iter().filter(|mark| is_record(mark)).map(|mark| mark.start as usize).peekable();
        let (mut starts, mut at) = (Vec::with_capacity(text.len() / 40), 0);
        while at < text.len() {
            at = add_rows(text, at, &mut records, &mut starts);
        }
        starts
    })
}

/// Adds the rows for a chunk of lines starting at `at`, and returns the offset of the next line.
// Not inlined, because a browser only switches to a function's optimised code between calls.
#[inline(never)]
fn add_rows(
    text: &[u8],
    mut at: usize,
    records: &mut Peekable<impl Iterator<Item = usize>>,
    starts: &mut Vec<u32>,
) -> usize {
    const CHUNK_SIZE: usize = 64 << 10;
    let stop = text.len().min(at + CHUNK_SIZE);
    while at < stop {
        let end = line_end(text, at);
        records.next_if(|&first| first < end);
        loop {
            starts.push(at as u32);
            let next = records.peek().map_or(end, |&record| record.min(end));
            if next - at > MAX_ROW_LENGTH {
                at = break_before(text, at + MAX_ROW_LENGTH);
            } else if next < end {
                at = next;
                records.next();
            } else {
                break;
            }
        }
        at = next_line(text, end);
    }
    at
}

/// Returns an offset shortly before `at` that follows a space, or at least is on a character boundary.
fn break_before(text: &[u8], at: usize) -> usize {
    let near = || (at - 80..=at).rev();
    near().find(|&at| text[at - 1] == b' ').or(near().find(|&at| text[at] & 0xC0 != 0x80)).unwrap_or(at)
}

pub fn row_of(document: &ListedDocument, offset: usize) -> u32 {
    row_starts(document).partition_point(|&start| start as usize <= offset).saturating_sub(1) as u32
}

/// Returns the offset at which the row after `row` begins. For the last row, this is past the end of the text.
fn next_start(document: &ListedDocument, row: usize) -> usize {
    row_starts(document).get(row + 1).map_or(document.text().len() + 1, |&next| next as usize)
}

/// Returns the span of a row's text, without its line ending.
fn row_span(document: &ListedDocument, row: usize) -> Span {
    let (start, text) = (row_starts(document)[row] as usize, document.text());
    start..line_end(&text[..next_start(document, row).min(text.len())], start)
}

pub fn rows(document: &ListedDocument, range: Range<u32>) -> Vec<Row> {
    let end = row_starts(document).len().min(range.end as usize);
    (range.start as usize..end).take(MAX_FETCHED_ROWS).map(|index| row(document, index)).collect()
}

fn row(document: &ListedDocument, index: usize) -> Row {
    let (reading, text) = (&document.reading, document.text());
    let span = row_span(document, index);
    let mut diagnostics = diagnostics_in(reading, span.start..next_start(document, index));
    // Diagnostics beyond the list's limit are not stored, so reread a damaged record when it is shown.
    let is_damaged = marks_in(reading, &span)
        .iter()
        .any(|mark| mark.field == FieldKind::Damaged && span.contains(&(mark.start as usize)));
    if let Some(format) = reading.format.filter(|_| is_damaged && diagnostics.is_empty()) {
        diagnostics =
            diagnostics_in(&read_fragment(document.registry, &text[span.clone()], format), 0..span.len());
        diagnostics.iter_mut().for_each(|diagnostic| shift(diagnostic, span.start));
    }
    let earlier = diagnostics.iter().find_map(|diagnostic| diagnostic.details.earlier).map(|offset| {
        let row = row_of(document, offset);
        let record = printable(&text[row_span(document, row as usize)]);
        EarlierRecord { row, line: reading.lines.locate(text, offset).line, text: record }
    });
    Row {
        line: reading.lines.locate(text, span.start).line,
        pieces: pieces(reading, text, &span, &diagnostics),
        address: reading.origins.address(&span),
        span,
        diagnostics,
        earlier,
    }
}

fn diagnostics_in(reading: &ReadResult, span: Span) -> Vec<Diagnostic> {
    let listed = &reading.log.listed;
    let before = |offset: usize| {
        listed.partition_point(|diagnostic| {
            diagnostic.details.span.as_ref().is_none_or(|own| own.start < offset)
        })
    };
    listed[before(span.start)..before(span.end)].to_vec()
}

fn shift(diagnostic: &mut Diagnostic, by: usize) {
    let details = &mut *diagnostic.details;
    for span in details.span.iter_mut().chain(details.fixes.iter_mut().map(|fix| &mut fix.span)) {
        *span = span.start + by..span.end + by;
    }
}

/// How one byte of a row is shown.
#[derive(Clone, Copy, PartialEq)]
struct ByteStyle {
    field: FieldKind,
    is_flagged: bool,
}

/// Splits a row into runs that each belong to one field and are either entirely flagged or not flagged.
fn pieces(reading: &ReadResult, text: &[u8], span: &Span, diagnostics: &[Diagnostic]) -> Vec<RowPiece> {
    let mut styles = vec![ByteStyle { field: FieldKind::Plain, is_flagged: false }; span.len()];
    let within = |other: Span| {
        other.start.clamp(span.start, span.end) - span.start
            ..other.end.clamp(span.start, span.end) - span.start
    };
    let syntax = reading.format.and_then(|format| format.syntax());
    // The fast path does not produce marks for the records that it reads.
    let is_unmarked_record = diagnostics.iter().all(|diagnostic| !diagnostic.is(Code::OtherFormat))
        && syntax.is_some_and(|syntax| text[span.clone()].first().is_some_and(|&c| syntax.is_start_char(c)));
    let whole = [ListingMark { start: span.start as u32, end: span.end as u32, field: FieldKind::Record }];
    let marks = marks_in(reading, span);
    for mark in if marks.is_empty() && is_unmarked_record { &whole } else { marks } {
        let (start, end) = (mark.start as usize, (mark.end as usize).min(span.end));
        let fields = match syntax.filter(|_| is_record(mark)) {
            Some(_) if start < span.start => vec![(0..end - start, FieldKind::Data)],
            Some(syntax) => syntax.fields(&text[start..end]),
            None => vec![(0..end - start, mark.field)],
        };
        for (part, field) in fields {
            styles[within(start + part.start..start + part.end)]
                .iter_mut()
                .for_each(|style| style.field = field);
        }
    }
    for flagged in diagnostics.iter().filter_map(|diagnostic| diagnostic.details.span.clone()) {
        styles[within(flagged)].iter_mut().for_each(|style| style.is_flagged = true);
    }

    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    let row = &text[span.clone()];
    while at < row.len() {
        at += character_length(&row[at..]);
        if styles.get(at) != Some(&styles[start]) {
            let ByteStyle { field, is_flagged } = styles[start];
            pieces.push(RowPiece { field, text: printable(&row[start..at]), is_flagged });
            start = at;
        }
    }
    pieces
}

/// Returns the rows that would result from replacing `span` with `text`.
pub fn check(document: &ListedDocument, span: &Span, text: &str) -> Result<Vec<Row>, Diagnostic> {
    let format = document.reading.format;
    if let Some(format) =
        format.filter(|format| format.syntax().is_some() && document.text().len() > MAX_REREAD_SIZE)
    {
        let reading = read_fragment(document.registry, text.as_bytes(), format);
        let fragment =
            Document { bytes: text.as_bytes().to_vec().into(), options: Default::default(), reading };
        let fragment = ListedDocument::new(document.registry, fragment);
        return Ok(rows(&fragment, 0..4));
    }
    let mut options = document.options.clone();
    options.set(FROM.spec.name, format.map_or("", |format| format.id));
    let edited = ListedDocument::repaired(
        document.registry,
        document.bytes.clone(),
        &[AppliedRepair { repair: Repair::Edit(span.clone(), text.to_owned()), options: options.clone() }],
        &options,
    )?;
    let first = row_of(&edited, span.start);
    Ok(rows(&edited, first..if text.is_empty() || !edited.reading.is_text() { first } else { first + 1 }))
}

/// Returns the row of the record that contains the byte at `address`.
pub fn record_of(document: &ListedDocument, address: Address) -> Result<RowLocation, Diagnostic> {
    let reading = &document.reading;
    let missing = || {
        Diagnostic::usage(format!(
            "No record in the file contains {address}. See the steps and notes for its source."
        ))
    };
    let origin = reading.origins.origin(address, reading.last_wins).ok_or_else(missing)?;
    Ok(RowLocation { row: row_of(document, origin.data), range: address.get()..address.get() + 1 })
}
