//! Reads a file of records: by the fast path where it can, and otherwise item by item.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::progress;
use hexdrop_core::text::{hex, line_end, line_prefix_end};

use super::dialect::{Dialect, Owner};
use super::fast_path::STRETCH;
use super::load::Loader;
use super::position::Position;
use super::recover::recover;
use super::scan::{Foreign, Item, Scanner};
use super::syntax::Syntax;
use crate::codec::listing::FieldKind;
use crate::codec::reader::Reader;

/// A format's records, and what it adds to the shared way of reading them.
pub struct Records {
    pub syntax: &'static Syntax,
    /// Takes a line that belongs to the format but is no record, and says whether it did.
    pub aside: Option<fn(&mut Loader, line: Span) -> bool>,
    /// [`fast_path`](super::fast_path::fast_path) with the format's own check of a data record.
    pub fast_path: Option<fn(&mut Loader, &mut Position)>,
    pub dialect: Option<Dialect>,
}

impl Records {
    pub const fn new(syntax: &'static Syntax) -> Self {
        Self { syntax, aside: None, fast_path: None, dialect: None }
    }

    /// Whether `text` could be in this format rather than in the one that it is a dialect of.
    pub fn may_claim(&self, text: &[u8]) -> bool {
        /// So many records from either end show whether their counts are of words.
        const TRIED: usize = 8;
        if self.syntax.word > 1 {
            let marks = || memchr::memchr_iter(self.syntax.mark, text);
            let has_words =
                |at: usize| self.syntax.whole(&text[at + 1..]).is_some_and(|record| record.data_length() > 0);
            let is_record =
                |at: &usize| hex::count_digits(&text[at + 1..text.len().min(at + 1 + TRIED)]) == TRIED;
            return marks()
                .filter(is_record)
                .take(TRIED)
                .chain(marks().rev().filter(is_record).take(TRIED))
                .any(has_words);
        }
        self.dialect.as_ref().is_none_or(|dialect| dialect.occurs_in(self.syntax, text))
    }

    pub fn read(&self, foreign: &[Foreign], reader: &mut Reader) {
        let (text, wanted) = (reader.text, reader.mode);
        let mut loader = Loader::new(self.syntax, reader);
        loader.reader.meta.word_bits = (loader.unit > 1).then_some(8 * loader.unit as u32);
        // The loader reverses the bytes of a format whose records always count words.
        loader.reader.meta.word_order =
            Some(if self.syntax.word > 1 { ByteOrder::Little } else { ByteOrder::Big })
                .filter(|_| loader.unit > 1);
        if let Some(dialect) = self.dialect.as_ref().filter(|_| !wanted.fragment) {
            (loader.read_part, loader.owner) =
                (dialect.choose(self.syntax, foreign, loader.reader), Owner::Nobody);
        }
        let mut scanner = Scanner::new(self.syntax, foreign, text);
        let mut reported = 0;
        loop {
            let position = &mut scanner.position;
            if let Some(fast_path) =
                self.fast_path.filter(|_| !wanted.reference_only && !position.line.commented)
            {
                fast_path(&mut loader, position);
            }
            if position.at >= reported + STRETCH {
                reported = position.at;
                progress::report("Reading", reported as u64, text.len() as u64);
                continue;
            }
            if position.is_at_line_start() {
                self.take_aside(&mut loader, position);
            }
            position.inside = loader.is_inside();
            let Some(item) = scanner.next() else { break };
            take(&mut loader, item, &scanner);
        }
        if loader.is_inside() && !loader.may_end && !wanted.fragment {
            loader.reader.warn_missing_end(self.syntax.end_record);
        }
        loader.note_attachments();
    }

    /// Lets the format take the line that starts here, if it is one of its own that is no record.
    fn take_aside(&self, loader: &mut Loader, position: &mut Position) {
        let Position { text, at, .. } = *position;
        let is_record = matches!(text[at..], [mark, b'0'..=b'9', ..] if mark == self.syntax.mark);
        let Some(aside) = self.aside.filter(|_| !is_record) else { return };
        let end = line_end(text, at);
        let content = line_prefix_end(text, at..end);
        if content < end && aside(loader, content..end) {
            position.at = end;
        }
    }
}

fn take(loader: &mut Loader, item: Item, scanner: &Scanner) {
    let reader = &mut *loader.reader;
    match item {
        Item::Record(at, record) => {
            let field = if loader.passes_over(&record) { FieldKind::Skipped } else { FieldKind::Record };
            loader.reader.mark(at..at + 1 + record.body.len(), field);
            loader.record(at, &record);
        }
        Item::Damaged(damage) => recover(loader, &damage, scanner),
        Item::Commented(span) => {
            loader.file.uncertain += 1;
            reader.mark(span.clone(), FieldKind::Skipped);
            reader.warn(Code::CommentedOut, span, &|| {
                "This record is behind a comment mark, so it is not loaded.".into()
            });
        }
        Item::Foreign(span, name) => reader.report_damage(Code::OtherFormat, span, None, &|| {
            format!(
                "This is a record of another format, {name}. Put it in a file of its own and merge the two."
            )
        }),
        Item::Misencoded(span) => reader.report_damage(Code::Encoding, span, None, &|| {
            "This looks like records in another encoding than the rest of the file.".into()
        }),
        Item::Doubtful(span) => {
            reader.mark(span.clone(), FieldKind::Skipped);
            reader.warn(Code::Doubtful, span, &|| {
                "These hex digits are no record, so they are not loaded.".into()
            });
        }
        Item::Text(span) => reader.skip(span),
        Item::Filler(span) => reader.skipped.filler += span.len() as u64,
        Item::LineEnd(_) => {}
    }
}
