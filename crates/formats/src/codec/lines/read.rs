//! Reads a text line by line, and decides how to handle text that is not a valid record.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::progress;
use hexdrop_core::text::{line_end, next_line, skip_whitespace};

use super::classify::{Neighbour, UnparsedText};
use super::fixes::FixContext;
use super::grammar::Grammar;
use super::heuristics::{after_comment_mark, is_clearly_data};
use super::load::{load, skip_record};
use super::record::{ParseError, PrecedingText, RecordCursor};
use super::suggestions::{MAX_RECORD_LENGTH, Repairer};
use crate::codec::listing::FieldKind;
use crate::codec::loader::{ChecksumScope, Loader, SumResults};
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};
use crate::codec::repair::{FixReason, RepairCandidate, find_fixes};
use crate::codec::words::reads_little_endian;

/// Progress is reported at each multiple of this many bytes.
const PROGRESS_INTERVAL: usize = 1 << 20;

pub fn read(grammar: &Grammar, reader: &mut Reader) {
    let sum_results = Pass::run(grammar, SumResults::default(), reader);
    if grammar.checksum_scope == ChecksumScope::Running && reader.is_damaged {
        reader.restart();
        Pass::run(grammar, sum_results, reader);
    }
}

struct Pass<'r, 'a> {
    grammar: &'r Grammar,
    text: &'a [u8],
    loader: Loader<'r, 'a>,
    /// The word size, if the bytes of each word are loaded in reverse order.
    reversed_word_bytes: Option<usize>,
    before: PrecedingText,
    neighbour: Neighbour,
}

impl<'r, 'a> Pass<'r, 'a> {
    fn run(grammar: &'r Grammar, previous_pass: SumResults, reader: &'r mut Reader<'a>) -> SumResults {
        let word_bytes = Some(grammar.word_bytes).filter(|&bytes| bytes > 1);
        reader.meta.word_bits = word_bytes.map(|bytes| 8 * bytes as u32);
        let reversed_word_bytes = word_bytes.filter(|&bytes| reads_little_endian(reader, bytes));
        let text = reader.text;
        let mut loader = Loader::new(grammar.load_rules(), reader);
        loader.sum.previous_pass = previous_pass;
        let mut pass = Self {
            grammar,
            text,
            loader,
            reversed_word_bytes,
            before: PrecedingText::default(),
            neighbour: Neighbour::None,
        };
        let mut at = 0;
        while at < text.len() && !pass.loader.reader.is_over_limit {
            let next = next_line(text, pass.read_line(at));
            if at / PROGRESS_INTERVAL != next / PROGRESS_INTERVAL {
                progress::report("Reading", next as u64, text.len() as u64);
            }
            at = next;
        }
        let mut loader = pass.loader;
        loader.finish(loader.reader.end_of_text());
        loader.sum.results
    }

    /// Reads the line at `start` and returns its end. If a record is wrapped, that is the end of a later line.
    fn read_line(&mut self, start: usize) -> usize {
        let mut end = line_end(self.text, start);
        let first = self.after_filler(start);
        let mut at = self.grammar.after_prefix(self.text, first..end, self.before);
        self.loader.reader.skip(first..at);
        self.neighbour = Neighbour::None;
        self.before.is_blank_line |= at == end;
        while at < end {
            let next = self.read_item(at..end);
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

    /// Reads the record or other text at the start of `rest`, which is the rest of a line, and returns its end.
    fn read_item(&mut self, rest: Span) -> usize {
        let (record, error) = self.grammar.record(self.text, rest.start, self.before);
        let (text, digits) =
            (&self.text[rest.start..rest.end.min(rest.start + MAX_RECORD_LENGTH)], self.grammar.digits);
        if error.is_none() && record.mismatch.is_none() {
            // In a format that uses letters as digits, a title can parse as a record.
            if !self.loader.is_in_records()
                && record.is_data_only()
                && !is_clearly_data(text, digits)
                && !digits.is_hex()
            {
                return self.skip(rest);
            }
            self.mark(&record);
            self.load(&record);
            return record.span().end;
        }
        if let Some(end) = self.skip_commented_record(&rest) {
            return end;
        }
        let later_record = self.grammar.later_record(self.text, &rest, self.before);
        if let Some(start) = later_record
            && record.fields.is_empty()
            && self.grammar.is_label(&self.text[rest.start..start])
        {
            return self.skip(rest.start..start);
        }
        let repairer = Repairer::new(self.grammar, &self.text[rest.start..], self.before);
        let suggested = repairer.suggested();
        let is_repairable =
            suggested.iter().any(|candidate| self.is_convincing_record(&repairer.record(candidate).0));
        let unparsed = UnparsedText {
            grammar: self.grammar,
            record: &record,
            has_parse_error: error.is_some(),
            text,
            contains_record: later_record.is_some(),
            neighbour: self.neighbour,
            is_separated: rest.start == 0 || !self.text[rest.start - 1].is_ascii_graphic(),
            is_in_records: self.loader.is_in_records(),
        };
        if !is_repairable && unparsed.is_remark() {
            if unparsed.is_doubtful() {
                self.loader.reader.warn(Code::Doubtful, rest.clone(), &|| {
                    "This text is skipped as a remark, but it has no comment marker.".into()
                });
            }
            return self.skip(rest);
        }
        self.report_damaged(rest, &record, error.as_ref(), &repairer, suggested)
    }

    fn mark(&mut self, record: &RecordCursor) {
        record.fields.iter().for_each(|(span, field)| self.loader.reader.mark(span.clone(), *field));
    }

    fn load(&mut self, record: &RecordCursor) {
        load(&mut self.loader, record, self.reversed_word_bytes);
        self.before = record.as_preceding_text();
        let is_closed = record.is_checked || !self.loader.is_in_records();
        self.neighbour = if is_closed { Neighbour::Checked } else { Neighbour::Unchecked };
    }

    /// Returns whether a repaired record has more content than a short word could produce by chance.
    fn is_convincing_record(&self, record: &RecordCursor) -> bool {
        record.is_checked
            || record.address().is_some()
            || (self.loader.is_in_records() && !record.data.is_empty())
    }

    fn skip(&mut self, span: Span) -> usize {
        self.loader.reader.skip(span.clone());
        span.end
    }

    /// If `rest` is a commented-out record, skips it with a warning and returns its end.
    fn skip_commented_record(&mut self, rest: &Span) -> Option<usize> {
        let hidden = after_comment_mark(&self.text[rest.clone()])?;
        let record = self.grammar.valid_record(
            self.text,
            skip_whitespace(self.text, rest.end - hidden.len()),
            self.before,
        )?;
        let fills_line = self.grammar.after_filler(self.text, record.span().end) == rest.end;
        let begins_line = self.neighbour == Neighbour::None;
        let is_convincing = record.is_checked || record.address().is_some();
        if !fills_line || !is_convincing || !(begins_line || record.is_checked) {
            return None;
        }
        // Later records may have no address of their own, so advance the address past this record's data.
        if self.loader.is_in_records()
            && self.grammar.checksum_scope != ChecksumScope::Running
            && !record.data.is_empty()
        {
            skip_record(&mut self.loader, &record, rest);
        }
        self.loader.reader.mark(rest.clone(), FieldKind::Skipped);
        self.loader.reader.warn(Code::CommentedOut, rest.clone(), &|| {
            "This record is commented out, so it is not loaded.".into()
        });
        Some(rest.end)
    }

    /// Reports a damaged record and returns its end.
    fn report_damaged(
        &mut self,
        rest: Span,
        record: &RecordCursor,
        error: Option<&ParseError>,
        repairer: &Repairer,
        suggested: Vec<RepairCandidate>,
    ) -> usize {
        let most_likely = match &suggested[..] {
            [only] => Some(only.clone()),
            _ => None,
        };
        let end = match (&most_likely, error) {
            (Some(candidate), _) => rest.start + repairer.replaced_length(candidate),
            (None, None) => record.span().end,
            (None, Some(_)) => rest.end,
        };
        let span = rest.start..end.max(rest.start + 1);
        let is_listed = self.loader.reader.count_damage();
        let wants_fixes = is_listed || self.loader.reader.mode.edits.is_some();
        let context = FixContext {
            grammar: self.grammar,
            text: self.text,
            start: rest.start,
            repairer,
            suggested: &suggested,
            last_end: self.loader.file.last_end,
            is_confirmed_later: self.loader.sum.previous_pass.is_confirmed(rest.start),
        };
        let fixes = if wants_fixes { find_fixes(&context) } else { Vec::new() };
        self.loader.reader.collect_edit(&fixes);

        self.mark(record);
        let is_wrapped =
            most_likely.as_ref().is_some_and(|candidate| candidate.reason == FixReason::WrappedLine);
        let affected = self.recover(&span, record, error.is_none(), repairer, most_likely);
        let diagnostic = match (error, &record.mismatch) {
            (Some(error), _) => Some(error.explain(self.text, rest.start, is_wrapped)),
            (None, mismatch) => mismatch.as_ref().map(|mismatch| mismatch.explain()),
        };
        if let Some(mut diagnostic) = diagnostic.filter(|_| is_listed) {
            diagnostic.details.fixes = fixes;
            self.loader.reader.list_damage(diagnostic, affected.first());
        }
        affected.into_iter().for_each(|affected| self.loader.reader.add_damaged_range(affected));
        span.end
    }

    /// Updates the state as far as it is known, so that reading can continue after a damaged record. Returns the
    /// address ranges of the record's data.
    fn recover(
        &mut self,
        span: &Span,
        record: &RecordCursor,
        is_well_formed: bool,
        repairer: &Repairer,
        most_likely: Option<RepairCandidate>,
    ) -> Vec<DamagedRange> {
        if is_well_formed {
            return self.recover_from_checksum(span, record);
        }
        let is_repaired = most_likely.is_some();
        let Some(candidate) = most_likely.or_else(|| repairer.with_placeholder_digit()) else {
            self.loader.mark_state_unknown();
            self.before = PrecedingText::default();
            return Vec::new();
        };
        if is_repaired {
            self.loader.sum.mark_repaired()
        } else {
            self.loader.sum.mark_bytes_lost()
        }
        let (repaired, _) = repairer.record(&candidate);
        self.before = repaired.as_preceding_text();
        let affected = skip_record(&mut self.loader, &repaired, span);
        if repairer.affects_unchecked_address(&candidate) {
            self.loader.mark_state_unknown();
        }
        affected
    }

    /// Like [`Self::recover`], for a record whose only error is an invalid checksum.
    fn recover_from_checksum(&mut self, span: &Span, record: &RecordCursor) -> Vec<DamagedRange> {
        self.before = record.as_preceding_text();
        if self.loader.reader.on_damage == OnDamage::Keep {
            load(&mut self.loader, record, self.reversed_word_bytes);
            let range =
                self.loader.file.last_end.map(|end| end.saturating_sub(record.data.len() as u64)..end);
            return Vec::from_iter(
                range.filter(|range| !range.is_empty()).map(|range| DamagedRange { range, taken: true }),
            );
        }
        let affected = skip_record(&mut self.loader, record, span);
        // The damage may be in the address.
        if self.grammar.checksum_scope == ChecksumScope::Record && record.address().is_some() {
            self.loader.mark_state_unknown();
        }
        affected
    }
}
