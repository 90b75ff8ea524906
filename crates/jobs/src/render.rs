//! Diagnostics as text, in the style of a compiler.

use hexdrop_core::address::inclusive_range_text;
use hexdrop_core::diagnostic::{Diagnostic, FixKind, RemedyAction, Span};
use hexdrop_core::number::{count, hex};
use hexdrop_core::printable::printable;
use hexdrop_core::text::line_at;
use hexdrop_formats::codec::options::{OnDamage, PART};

use crate::document::Document;
use crate::shell::shell_word;

/// How much of a long line is shown on either side of a fault.
const REACH: usize = 100;
/// The same for the row of a frame, which is seldom longer.
const OUTLINE_REACH: usize = 400;

/// Who reads the text: only the command's users can act on a flag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Command,
    /// The command, about one of several inputs, counted from 0. Its flags must not affect the other inputs.
    CommandInput(usize),
    Page,
}

/// One diagnostic about `name`, with its line of `document` if it points to one.
pub fn describe(
    name: &str,
    diagnostic: &Diagnostic,
    document: Option<&Document>,
    audience: Audience,
) -> String {
    let details = &diagnostic.details;
    let place = match (details.position, details.offset) {
        (Some(place), _) => format!(":{}:{}", place.line, place.column),
        (None, Some(offset)) => format!(":0x{}", hex(offset, 1)),
        (None, None) => String::new(),
    };
    let mut text = format!(
        "{}{place}: {}[{}]: {diagnostic}\n",
        printable(name.as_bytes()),
        details.severity.name(),
        details.code.id()
    );
    if let Some((document, span)) = document.filter(|_| !place.is_empty()).zip(details.span.as_ref()) {
        if let Some(earlier) = details.earlier {
            text += &excerpt(document, &(earlier..earlier + 2));
        }
        text += &excerpt(document, span);
    }
    let earlier_fixes = document
        .filter(|_| !details.fixes.is_empty())
        .map_or(0, |document| fixes_before(document, diagnostic));
    for (number, fix) in (earlier_fixes + 1..).zip(&details.fixes) {
        let how = match (audience, fix.kind) {
            (Audience::Page, _) => String::new(),
            (_, FixKind::Confirmed) => " (hexdrop repair)".to_owned(),
            _ => format!(" (hexdrop repair --choose {}:{number})", diagnostic.line().unwrap_or(0)),
        };
        text += &format!("       = {}{how}\n", fix.description);
        if fix.kind != FixKind::Recompute {
            text += &format!("         {}\n", fix.after);
        }
    }
    for remedy in details.remedies.iter().filter(|_| audience != Audience::Page) {
        let input = if let Audience::CommandInput(input) = audience { Some(input) } else { None };
        let flag = flag_for(&remedy.action, input);
        text += &format!("       = {}: {flag}\n", printable(remedy.label.as_bytes()));
    }
    text
}

/// The flag that performs `action`, on one `input` or else on the whole command line.
fn flag_for(action: &RemedyAction, input: Option<usize>) -> String {
    match (action, input) {
        (RemedyAction::ForInput(input, action), _) => flag_for(action, Some(*input)),
        (RemedyAction::ReadMember(name), _) => flag_for(&PART.set_to(Some(name.clone())), input),
        (RemedyAction::Step(step), None) => format!("--step {}", shell_word(step)),
        (RemedyAction::Step(step), Some(input)) => format!("--for {} {}", input + 1, shell_word(step)),
        (RemedyAction::Set { option, value }, None) => format!("--{option} {}", shell_word(value)),
        (RemedyAction::Set { option, value }, Some(input)) => {
            format!("--for {} {}", input + 1, shell_word(&format!("{option}={value}")))
        }
    }
}

/// How many fixes are listed for earlier faults on the same line. `--choose` counts along a line.
fn fixes_before(document: &Document, diagnostic: &Diagnostic) -> usize {
    let listed = &document.reading.log.listed;
    let on_line = &listed[listed.partition_point(|other| other.line() < diagnostic.line())..];
    on_line
        .iter()
        .take_while(|&other| other.details.span != diagnostic.details.span)
        .map(|other| other.details.fixes.len())
        .sum()
}

/// The line that `span` begins in, with marks beneath the span.
fn excerpt(document: &Document, span: &Span) -> String {
    let text = document.text();
    let line = line_at(text, span.start, if document.reading.is_text() { REACH } else { OUTLINE_REACH });
    let width = |part: Span| printable(&text[part]).chars().count();
    let marks = " ".repeat(width(line.start..span.start))
        + &"^".repeat(width(span.start..span.end.min(line.end)).max(1));
    // The rows of an outline begin with their offsets.
    let reading = &document.reading;
    let number = if reading.is_text() {
        reading.lines.locate(text, span.start).line.to_string()
    } else {
        String::new()
    };
    format!("{number:>6} | {}\n       | {marks}\n", printable(&text[line]))
}

/// Every listed diagnostic of a file, and the addresses that damage affects.
pub fn describe_all(name: &str, document: &Document, audience: Audience) -> String {
    let reading = &document.reading;
    let mut text: String = reading
        .log
        .listed
        .iter()
        .map(|diagnostic| describe(name, diagnostic, Some(document), audience))
        .collect();
    let name = printable(name.as_bytes());
    if let unlisted @ 1.. = reading.log.unlisted() {
        text += &format!(
            "{name}: {} past the limit of 10,000 are counted but not listed.\n",
            count(unlisted, "more problem")
        );
    }
    if audience != Audience::Page && reading.is_damaged && document.on_damage() == OnDamage::Refuse {
        text += &format!(
            "{name}: `--damaged omit` leaves damaged records out, and `--damaged keep` takes them as they stand.\n"
        );
    }
    for affected in reading.damaged_ranges.iter().filter(|_| document.on_damage() != OnDamage::Refuse) {
        text += &format!(
            "{name}: {} {}\n",
            if affected.taken { "taken unchecked:" } else { "left out:" },
            inclusive_range_text(&affected.range)
        );
    }
    text
}
