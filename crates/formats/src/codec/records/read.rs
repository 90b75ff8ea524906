//! Reads a file of records, with the fast path where possible and with the scanner otherwise.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::progress;
use hexdrop_core::text::{hex, line_end, line_prefix_end};

use super::dialect::Dialect;
use super::fast_path::MAX_BYTES_PER_CALL;
use super::load::{is_skipped, load};
use super::position::Position;
use super::recover::recover;
use super::scan::{Item, NamedSyntax, Scanner};
use super::syntax::Syntax;
use crate::codec::listing::FieldKind;
use crate::codec::loader::{ChecksumScope, CurrentPart, LoadRules, Loader};
use crate::codec::options::INPUT_UNIT;
use crate::codec::reader::Reader;

/// A format's record syntax and its optional extensions to the shared reader.
pub struct RecordFormat {
    pub syntax: &'static Syntax,
    /// Reads a line that belongs to the format but is not a record. Returns whether it accepted the line.
    pub non_record_line: Option<fn(&mut Loader, line: Span) -> bool>,
    /// Calls [`fast_path`](super::fast_path::fast_path) with the format's function for checking a data record.
    pub fast_path: Option<fn(&mut Loader, &mut Position)>,
    pub dialect: Option<Dialect>,
}

impl RecordFormat {
    pub const fn new(syntax: &'static Syntax) -> Self {
        Self { syntax, non_record_line: None, fast_path: None, dialect: None }
    }

    /// Returns whether `text` could be in this format rather than in the base format that it is a variant of.
    pub fn may_match(&self, text: &[u8]) -> bool {
        /// The number of records at each end of the text that are checked for counts in words. It is also the number
        /// of digits that such a record must start with.
        const SAMPLE_SIZE: usize = 8;
        if self.syntax.word_bytes > 1 {
            let starts = || memchr::memchr_iter(self.syntax.start_char, text);
            let has_words = |at: usize| {
                self.syntax.complete_record(&text[at + 1..]).is_some_and(|record| record.data_length() > 0)
            };
            let is_record = |at: &usize| {
                hex::count_digits(&text[at + 1..text.len().min(at + 1 + SAMPLE_SIZE)]) == SAMPLE_SIZE
            };
            return starts()
                .filter(is_record)
                .take(SAMPLE_SIZE)
                .chain(starts().rev().filter(is_record).take(SAMPLE_SIZE))
                .any(has_words);
        }
        self.dialect.as_ref().is_none_or(|dialect| dialect.occurs_in(self.syntax, text))
    }

    pub fn read(&self, other_formats: &[NamedSyntax], reader: &mut Reader) {
        let (text, mode) = (reader.text, reader.mode);
        let word_bytes = self.syntax.word_bytes as u64;
        let bytes_per_address =
            if word_bytes > 1 { word_bytes } else { reader.options.get(&INPUT_UNIT).into() };
        if bytes_per_address > 1 {
            reader.meta.word_bits = Some(8 * bytes_per_address as u32);
            // `load` reverses the bytes of a format whose records always count words.
            reader.meta.word_order = Some(if word_bytes > 1 { ByteOrder::Little } else { ByteOrder::Big });
        }
        let rules = LoadRules {
            end_record: Some(self.syntax.end_record),
            checksum_scope: ChecksumScope::Record,
            default_address: None,
            address_end: self.syntax.address_end,
            bytes_per_address,
        };
        let mut loader = Loader::new(rules, reader);
        if let Some(dialect) = self.dialect.as_ref().filter(|_| !mode.fragment) {
            (loader.selected_part, loader.current_part) =
                (dialect.select_part(self.syntax, other_formats, loader.reader), CurrentPart::Outside);
        }
        let mut scanner = Scanner::new(self.syntax, other_formats, text);
        let mut reported = 0;
        loop {
            let position = &mut scanner.position;
            if let Some(fast_path) =
                self.fast_path.filter(|_| !mode.reference_only && !position.line.commented)
            {
                fast_path(&mut loader, position);
            }
            if position.at >= reported + MAX_BYTES_PER_CALL {
                reported = position.at;
                progress::report("Reading", reported as u64, text.len() as u64);
                continue;
            }
            if position.is_at_line_start() {
                self.read_non_record_line(&mut loader, position);
            }
            position.in_records = loader.is_in_records();
            let Some(item) = scanner.next() else { break };
            handle_item(&mut loader, item, &scanner);
        }
        loader.finish(loader.reader.end_of_text());
    }

    /// Lets the format read the line at `position` if it is one of the format's non-record lines.
    fn read_non_record_line(&self, loader: &mut Loader, position: &mut Position) {
        let Position { text, at, .. } = *position;
        let is_record =
            matches!(text[at..], [start_char, b'0'..=b'9', ..] if start_char == self.syntax.start_char);
        let Some(non_record_line) = self.non_record_line.filter(|_| !is_record) else { return };
        let end = line_end(text, at);
        let content = line_prefix_end(text, at..end);
        if content < end && non_record_line(loader, content..end) {
            position.at = end;
        }
    }
}

fn handle_item(loader: &mut Loader, item: Item, scanner: &Scanner) {
    let reader = &mut *loader.reader;
    match item {
        Item::Record(at, record) => {
            let syntax = scanner.position.syntax;
            let statement = (syntax.statement)(&record);
            let field = if is_skipped(loader, &statement) { FieldKind::Skipped } else { FieldKind::Record };
            loader.reader.mark(at..at + 1 + record.body.len(), field);
            load(loader, syntax, at, &record, &statement);
        }
        Item::Damaged(damage) => recover(loader, &damage, scanner),
        Item::Commented(span) => {
            loader.file.counter.allow_for(1);
            reader.mark(span.clone(), FieldKind::Skipped);
            reader.warn(Code::CommentedOut, span, &|| {
                "This record is commented out, so it is not loaded.".into()
            });
        }
        Item::OtherFormat(span, name) => reader.report_damage(Code::OtherFormat, span, None, &|| {
            format!(
                "This is a record of another format, {name}. Move it to a separate file and merge the files."
            )
        }),
        Item::Misencoded(span) => reader.report_damage(Code::Encoding, span, None, &|| {
            "This looks like records in a different encoding from the rest of the file.".into()
        }),
        Item::Doubtful(span) => {
            reader.mark(span.clone(), FieldKind::Skipped);
            reader.warn(Code::Doubtful, span, &|| {
                "These hex digits are not a record, so they are not loaded.".into()
            });
        }
        Item::Text(span) => reader.skip(span),
        Item::Filler(span) => reader.skipped.filler += span.len() as u64,
        Item::LineEnd(_) => {}
    }
}
