//! Reads a text line by line, and decides what becomes of whatever is no sound record.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::progress;
use hexdrop_core::text::{line_end, next_line, skip_whitespace};

use super::fixes::Surroundings;
use super::grammar::{Check, Grammar};
use super::load::Loader;
use super::mend::{Draft, Grounds, LONGEST, Mender};
use super::record::{Before, Fault, Record, Statement};
use super::remark::{Neighbour, Suspect};
use super::resemblance::{after_comment_mark, is_plainly_data};
use super::sums::Verdicts;
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};

/// Progress is reported at each multiple of this.
const STRETCH: usize = 1 << 20;

pub fn read(grammar: &Grammar, reader: &mut Reader) {
    let verdicts = Pass::run(grammar, &Verdicts::default(), reader);
    if grammar.check == Check::Running && reader.is_damaged {
        reader.restart();
        Pass::run(grammar, &verdicts, reader);
    }
}

struct Pass<'r, 'a> {
    grammar: &'r Grammar,
    verdicts: &'r Verdicts,
    text: &'a [u8],
    loader: Loader<'r, 'a>,
    before: Before,
    neighbour: Neighbour,
    /// The statement of the data's size, as units, bytes in a unit, and place.
    size: Option<(u64, u64, Span)>,
}

impl<'r, 'a> Pass<'r, 'a> {
    fn run(grammar: &'r Grammar, verdicts: &'r Verdicts, reader: &'r mut Reader<'a>) -> Verdicts {
        let text = reader.text;
        let loader = Loader::new(grammar, verdicts, reader);
        let mut pass = Self {
            grammar,
            verdicts,
            text,
            loader,
            before: Before::default(),
            neighbour: Neighbour::None,
            size: None,
        };
        let mut at = 0;
        while at < text.len() && !pass.loader.reader.is_over_limit {
            let next = next_line(text, pass.line(at));
            if at / STRETCH != next / STRETCH {
                progress::report("Reading", next as u64, text.len() as u64);
            }
            at = next;
        }
        let mut loader = pass.loader;
        if !loader.may_end && !loader.reader.is_over_limit {
            loader.reader.warn_missing_end(
                grammar.end_record.unwrap_or("line after the last one's continuation mark"),
            );
        }
        if let Some((units, unit, span)) = pass.size {
            loader.check_size(units, unit, span);
        }
        loader.sum.verdicts
    }

    /// Reads the line at `start`, and gives its end, which a wrapped record puts further down.
    fn line(&mut self, start: usize) -> usize {
        let mut end = line_end(self.text, start);
        let first = self.after_filler(start);
        let mut at = self.grammar.after_margin(self.text, first..end, self.before);
        self.loader.reader.skip(first..at);
        self.neighbour = Neighbour::None;
        self.before.is_blank_line |= at == end;
        while at < end {
            let next = self.item(at..end);
            end = if next > end { line_end(self.text, next) } else { end };
            at = self.after_filler(next);
        }
        end
    }

    fn after_filler(&mut self, at: usize) -> usize {
        let next = self.grammar.after_filler(self.text, at);
        let filler = self.text[at..next].iter().filter(|&&c| c.is_ascii_control() && c != b'\t');
        self.loader.reader.skipped.filler += filler.count() as u64;
        next
    }

    /// Takes the record or other text with which the `rest` of a line begins, and gives its end.
    fn item(&mut self, rest: Span) -> usize {
        let (record, fault) = self.grammar.record(self.text, rest.start, self.before);
        let (text, digits) =
            (&self.text[rest.start..rest.end.min(rest.start + LONGEST)], self.grammar.digits);
        if fault.is_none() && record.mismatch.is_none() {
            // Where letters are digits, a title can be well-formed.
            if !self.loader.is_inside
                && record.is_bare()
                && !is_plainly_data(text, digits)
                && !digits.are_hex()
            {
                return self.skip(rest);
            }
            self.mark(&record);
            self.take(&record);
            return record.span().end;
        }
        if let Some(end) = self.commented(&rest) {
            return end;
        }
        let later_record = self.grammar.later_record(self.text, &rest, self.before);
        if let Some(start) = later_record
            && record.fields.is_empty()
            && self.grammar.is_label(&self.text[rest.start..start])
        {
            return self.skip(rest.start..start);
        }
        let mender = Mender::new(self.grammar, &self.text[rest.start..], self.before);
        let suggested = mender.suggested();
        let is_mendable = suggested.iter().any(|draft| self.is_no_title(&mender.record(draft).0));
        let suspect = Suspect {
            grammar: self.grammar,
            record: &record,
            is_broken: fault.is_some(),
            text,
            hides_record: later_record.is_some(),
            neighbour: self.neighbour,
            is_apart: rest.start == 0 || !self.text[rest.start - 1].is_ascii_graphic(),
            is_inside: self.loader.is_inside,
        };
        if !is_mendable && suspect.is_remark() {
            if suspect.is_doubtful() {
                self.loader.reader.warn(Code::Doubtful, rest.clone(), &|| {
                    "This is taken for a remark, not for data, though it is no comment.".into()
                });
            }
            return self.skip(rest);
        }
        self.damaged(rest, &record, fault.as_ref(), &mender, suggested)
    }

    fn mark(&mut self, record: &Record) {
        record.fields.iter().for_each(|(span, field)| self.loader.reader.mark(span.clone(), *field));
    }

    fn take(&mut self, record: &Record) {
        self.loader.take(record);
        self.before = record.as_before();
        let is_closed = record.is_checked || !self.loader.is_inside;
        self.neighbour = if is_closed { Neighbour::Checked } else { Neighbour::Unchecked };
        for (span, statement) in &record.statements {
            if let Statement::Size { units, unit } = *statement {
                // Files that were joined have a header each.
                self.size = (self.loader.reader.builder.size() == 0).then(|| (units, unit, span.clone()));
            }
        }
    }

    /// Whether a mended record says more than a short word could by chance.
    fn is_no_title(&self, record: &Record) -> bool {
        record.is_checked || record.address().is_some() || (self.loader.is_inside && !record.data.is_empty())
    }

    fn skip(&mut self, span: Span) -> usize {
        self.loader.reader.skip(span.clone());
        span.end
    }

    /// Takes `rest` if it is a record behind a comment mark.
    fn commented(&mut self, rest: &Span) -> Option<usize> {
        let hidden = after_comment_mark(&self.text[rest.clone()])?;
        let record = self.grammar.sound(
            self.text,
            skip_whitespace(self.text, rest.end - hidden.len()),
            self.before,
        )?;
        let is_all = self.grammar.after_filler(self.text, record.span().end) == rest.end;
        let begins_line = self.neighbour == Neighbour::None;
        let says_enough = record.is_checked || record.address().is_some();
        if !is_all || !says_enough || !(begins_line || record.is_checked) {
            return None;
        }
        // The records after it may have no address of their own, and must not move up.
        if self.loader.is_inside && self.grammar.check != Check::Running && !record.data.is_empty() {
            self.loader.pass_over(&record, rest);
        }
        self.loader.reader.mark(rest.clone(), FieldKind::Skipped);
        self.loader.reader.warn(Code::CommentedOut, rest.clone(), &|| {
            "This record is behind a comment mark, so it is not loaded.".into()
        });
        Some(rest.end)
    }

    /// Reports a damaged record, and gives its end.
    fn damaged(
        &mut self,
        rest: Span,
        record: &Record,
        fault: Option<&Fault>,
        mender: &Mender,
        suggested: Vec<Draft>,
    ) -> usize {
        let likeliest = match &suggested[..] {
            [only] => Some(only.clone()),
            _ => None,
        };
        let end = match (&likeliest, fault) {
            (Some(draft), _) => rest.start + mender.replaced(draft),
            (None, None) => record.span().end,
            (None, Some(_)) => rest.end,
        };
        let span = rest.start..end.max(rest.start + 1);
        let is_listed = self.loader.reader.count_damage();
        let wants_fixes = is_listed || self.loader.reader.mode.edits.is_some();
        let surroundings = Surroundings {
            grammar: self.grammar,
            text: self.text,
            start: rest.start,
            last_end: self.loader.last_end(),
            is_confirmed_later: self.verdicts.confirm(rest.start),
        };
        let fixes = if wants_fixes { surroundings.fixes(mender, suggested) } else { Vec::new() };
        self.loader.reader.collect_edit(&fixes);

        self.mark(record);
        let is_wrapped = likeliest.as_ref().is_some_and(|draft| draft.grounds == Grounds::Wrapped);
        let affected = self.allow_for(&span, record, fault.is_none(), mender, likeliest);
        let explained = match (fault, &record.mismatch) {
            (Some(fault), _) => Some(fault.explain(self.text, rest.start, is_wrapped)),
            (None, mismatch) => mismatch.as_ref().map(|mismatch| mismatch.explain()),
        };
        if let Some(mut diagnostic) = explained.filter(|_| is_listed) {
            diagnostic.details.fixes = fixes;
            self.loader.reader.list_damage(diagnostic, affected.first());
        }
        affected.into_iter().for_each(|affected| self.loader.reader.add_damaged_range(affected));
        span.end
    }

    /// Lets the records after a damaged one go on as well as is known, and gives the addresses of its data.
    fn allow_for(
        &mut self,
        span: &Span,
        record: &Record,
        is_whole: bool,
        mender: &Mender,
        likeliest: Option<Draft>,
    ) -> Vec<DamagedRange> {
        if is_whole {
            return self.allow_for_checksum(span, record);
        }
        let is_mended = likeliest.is_some();
        let Some(draft) = likeliest.or_else(|| mender.outlined()) else {
            self.loader.lose_track();
            self.before = Before::default();
            return Vec::new();
        };
        if is_mended {
            self.loader.sum.note_mended()
        } else {
            self.loader.sum.note_lost()
        }
        let (mended, _) = mender.record(&draft);
        self.before = mended.as_before();
        let affected = self.loader.pass_over(&mended, span);
        if mender.moves_unchecked(&draft) {
            self.loader.lose_track();
        }
        affected
    }

    /// The same for a record of which only the checksum fails.
    fn allow_for_checksum(&mut self, span: &Span, record: &Record) -> Vec<DamagedRange> {
        self.before = record.as_before();
        if self.loader.reader.on_damage == OnDamage::Keep {
            self.loader.take(record);
            let range = self.loader.last_end().map(|end| end.saturating_sub(record.data.len() as u64)..end);
            return Vec::from_iter(
                range.filter(|range| !range.is_empty()).map(|range| DamagedRange { range, taken: true }),
            );
        }
        let affected = self.loader.pass_over(record, span);
        // The fault may be in its address.
        if self.grammar.check == Check::Record && record.address().is_some() {
            self.loader.lose_track();
        }
        affected
    }
}
