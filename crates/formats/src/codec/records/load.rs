//! Passes a valid record to the loader.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;

use super::syntax::{Record, Syntax};
use crate::codec::listing::FieldKind;
use crate::codec::loader::{CurrentPart, Loader, Statement};

/// A buffer of this size holds the largest possible count of 16-bit words.
const MAX_DATA_BYTES: usize = 512;

/// Returns whether a record adds nothing to the image that is being read.
pub fn is_skipped(loader: &Loader, statement: &Statement) -> bool {
    match statement {
        Statement::Padding | Statement::Attachment | Statement::Signature => true,
        Statement::Data { .. } => loader.current_part == CurrentPart::Unselected,
        _ => false,
    }
}

/// Applies `statement`, which is the meaning of the record whose start character is at `at`.
pub fn load(loader: &mut Loader, syntax: &Syntax, at: usize, record: &Record, statement: &Statement) {
    let field = |field: FieldKind| at + 1 + record.span(field).start..at + 1 + record.span(field).end;
    let mut buffer = [0; MAX_DATA_BYTES];
    let data = record.bytes(FieldKind::Data, FieldKind::Data);
    let length = buffer.iter_mut().zip(data).map(|(slot, byte)| *slot = byte).count();
    let bytes = &mut buffer[..length];

    match *statement {
        Statement::Data { address } => {
            if syntax.word_bytes > 1 {
                bytes.chunks_mut(syntax.word_bytes).for_each(<[u8]>::reverse);
            }
            let (address, origin) = (address.unwrap_or(0) as u32, field(FieldKind::Data).start);
            return loader.load_hex_record(record.data_kind(), address, bytes, at, origin);
        }
        // CP/M tools write the end record twice.
        Statement::Empty | Statement::End { start: None, count: None } if loader.has_ended => return,
        // These records may follow the end record.
        Statement::Padding | Statement::Attachment | Statement::Signature => {}
        _ => loader.begin_record(&(at..at + 1)),
    }
    let span = match *statement {
        Statement::Count(_) | Statement::End { .. } => field(FieldKind::Address),
        Statement::Section { .. } => at..field(FieldKind::Data).end,
        Statement::Invalid(invalid_field, ..) => field(invalid_field),
        _ => field(FieldKind::Data),
    };
    if matches!(statement, Statement::Header) {
        check_header(loader, record, bytes, span.clone());
    }
    loader.apply(statement, bytes, &span);
}

/// Warns of a header that may be a data record. No checksum covers the type digit that tells them apart.
fn check_header(loader: &mut Loader, record: &Record, header: &[u8], span: Span) {
    let message = if record.value(FieldKind::Address) != Some(0)
        || loader.file.counter.has_uncounted_records()
    {
        "This header has an address or is among data records. It may be a data record with a wrong type digit."
    } else if loader.reader.meta.header.as_ref().is_some_and(|first| first != header) {
        "This is a second header. The first is kept."
    } else {
        return;
    };
    loader.reader.warn(Code::LoneType, span, &|| message.into());
}
