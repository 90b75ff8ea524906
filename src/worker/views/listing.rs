//! The rows of a file's listing. Only their offsets are kept; fields are worked out when shown.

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
use crate::worker::protocol::{EarlierRecord, Found, MadeRepair, Piece, Repair, Row};

/// A longer line is shown in several rows. The longest record fits.
const LONGEST_ROW: usize = 600;
/// Up to this size, the check of an edited line reads the whole file again, and so sees conflicts too.
const REREAD_SIZE: usize = 2 << 20;

fn is_record(mark: &ListingMark) -> bool {
    matches!(mark.field, FieldKind::Record | FieldKind::Damaged)
}

/// The marks that overlap `span`.
fn marks_in<'a>(reading: &'a ReadResult, span: &Span) -> &'a [ListingMark] {
    let rest = &reading.marks[reading.marks.partition_point(|mark| mark.end as usize <= span.start)..];
    &rest[..rest.partition_point(|mark| (mark.start as usize) < span.end)]
}

/// Where each row begins: at each line, and at each further record of a line.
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

/// Takes some lines from `at` on, and gives where the next begins.
// A browser optimises a function only between calls.
#[inline(never)]
fn add_rows(
    text: &[u8],
    mut at: usize,
    records: &mut Peekable<impl Iterator<Item = usize>>,
    starts: &mut Vec<u32>,
) -> usize {
    const STRETCH: usize = 64 << 10;
    let stop = text.len().min(at + STRETCH);
    while at < stop {
        let end = line_end(text, at);
        records.next_if(|&first| first < end);
        loop {
            starts.push(at as u32);
            let next = records.peek().map_or(end, |&record| record.min(end));
            if next - at > LONGEST_ROW {
                at = break_before(text, at + LONGEST_ROW);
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

/// A place shortly before `at` that is after a blank, or at least between characters.
fn break_before(text: &[u8], at: usize) -> usize {
    let near = || (at - 80..=at).rev();
    near().find(|&at| text[at - 1] == b' ').or(near().find(|&at| text[at] & 0xC0 != 0x80)).unwrap_or(at)
}

pub fn row_of(document: &ListedDocument, offset: usize) -> u32 {
    row_starts(document).partition_point(|&start| start as usize <= offset).saturating_sub(1) as u32
}

/// The offset at which the row after `row` begins. For the last, that is past the end.
fn next_start(document: &ListedDocument, row: usize) -> usize {
    row_starts(document).get(row + 1).map_or(document.text().len() + 1, |&next| next as usize)
}

/// A row's text, without its line end.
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
    // Past the limit on the list, a damaged record is explained when it comes into view.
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
struct Paint {
    field: FieldKind,
    is_flagged: bool,
}

/// Cuts a row into stretches that have one field and are all flagged or not.
fn pieces(reading: &ReadResult, text: &[u8], span: &Span, diagnostics: &[Diagnostic]) -> Vec<Piece> {
    let mut paint = vec![Paint { field: FieldKind::Plain, is_flagged: false }; span.len()];
    let within = |other: Span| {
        other.start.clamp(span.start, span.end) - span.start
            ..other.end.clamp(span.start, span.end) - span.start
    };
    let syntax = reading.format.and_then(|format| format.syntax());
    // The fast path leaves no marks.
    let is_unmarked_record = diagnostics.iter().all(|diagnostic| !diagnostic.is(Code::OtherFormat))
        && syntax.is_some_and(|syntax| text[span.clone()].first().is_some_and(|&c| syntax.is_mark(c)));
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
            paint[within(start + part.start..start + part.end)]
                .iter_mut()
                .for_each(|place| place.field = field);
        }
    }
    for flagged in diagnostics.iter().filter_map(|diagnostic| diagnostic.details.span.clone()) {
        paint[within(flagged)].iter_mut().for_each(|place| place.is_flagged = true);
    }

    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    let row = &text[span.clone()];
    while at < row.len() {
        at += character_length(&row[at..]);
        if paint.get(at) != Some(&paint[start]) {
            let Paint { field, is_flagged } = paint[start];
            pieces.push(Piece { field, text: printable(&row[start..at]), is_flagged });
            start = at;
        }
    }
    pieces
}

/// The rows that `span` would become if it read as `text`.
pub fn check(document: &ListedDocument, span: &Span, text: &str) -> Result<Vec<Row>, Diagnostic> {
    let format = document.reading.format;
    if let Some(format) =
        format.filter(|format| format.syntax().is_some() && document.text().len() > REREAD_SIZE)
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
        &[MadeRepair { repair: Repair::Edit(span.clone(), text.to_owned()), options: options.clone() }],
        &options,
    )?;
    let first = row_of(&edited, span.start);
    Ok(rows(&edited, first..if text.is_empty() || !edited.reading.is_text() { first } else { first + 1 }))
}

/// The row of the record that gives the byte at `address`.
pub fn record_of(document: &ListedDocument, address: Address) -> Result<Found, Diagnostic> {
    let reading = &document.reading;
    let missing = || {
        Diagnostic::usage(format!(
            "No record of the file gives {address}. A step or a note says where it comes from."
        ))
    };
    let origin = reading.origins.origin(address, reading.last_wins).ok_or_else(missing)?;
    Ok(Found { row: row_of(document, origin.data), range: address.get()..address.get() + 1 })
}
