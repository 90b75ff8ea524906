//! Passes a record's statements to the loader.

use hexdrop_core::diagnostic::Span;

use super::record::RecordCursor;
use crate::codec::loader::{Loader, Statement};
use crate::codec::reader::DamagedRange;

/// Applies the statements of a record. If `reversed_word_bytes` is given, the data is words of that size, and the bytes
/// of each word are loaded in reverse order.
pub fn load(loader: &mut Loader, record: &RecordCursor, reversed_word_bytes: Option<usize>) {
    loader.begin_record(&record.span());
    for field in &record.statements {
        let bytes = record.bytes_of(field);
        if let (Statement::Data { .. }, Some(word_bytes)) = (&field.statement, reversed_word_bytes) {
            let reversed: Vec<u8> =
                bytes.chunks(word_bytes).flat_map(|word| word.iter().rev()).copied().collect();
            loader.apply(&field.statement, &reversed, &field.span);
        } else {
            loader.apply(&field.statement, bytes, &field.span);
        }
    }
}

/// Updates the loader's state for a record that is not loaded, and returns the address ranges of its data. `span` is
/// the record's position in the text.
pub fn skip_record(loader: &mut Loader, record: &RecordCursor, span: &Span) -> Vec<DamagedRange> {
    loader.begin_record(span);
    let lost = record
        .statements
        .iter()
        .filter_map(|field| loader.skip(&field.statement, record.bytes_of(field), span));
    lost.map(|range| DamagedRange { range, taken: false }).collect()
}
