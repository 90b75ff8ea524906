//! Tektronix hex: `/AAAACCSS…SS`, whose two checksums add up digits rather than bytes.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::printable::printable;
use hexdrop_core::text::hex::{self, nibble_sum};

use crate::codec::options::{INPUT_UNIT, LINE_END, START, UNIT, record_bytes};
use crate::codec::records::{
    Chunks, FastRecord, RecordFormat, RecordLayout, RecordLimits, Syntax, fast_path,
};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Loader, Output, RecordHead, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "tektronix",
    name: "Tektronix",
    group: FormatGroup::Classic,
    extensions: &["tek"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), START.spec, LINE_END.spec, UNIT.spec], write)),
};

static RECORDS: RecordFormat = RecordFormat {
    non_record_line: Some(read_abort_record),
    fast_path: Some(|loader, position| {
        fast_path(
            loader,
            position,
            b'/',
            0,
            #[inline(always)]
            |_, bytes| FastRecord::with_two_checksums(bytes, checksum),
        )
    }),
    ..RecordFormat::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax {
    start_char: b'/',
    layout: |text| match RecordLayout::with_two_checksums(text) {
        // An end record must have its checksum. Without the checksum, the record is truncated.
        bare @ RecordLayout { length: Some(6), .. } => RecordLayout { length: Some(8), ..bare },
        layout => layout,
    },
    checksum: |record, field| record.covered_by(field).map(|byte| u32::from((byte >> 4) + (byte & 15))).sum(),
    statement: |record| match record.data_length() {
        0 => record.end_with_start(),
        _ => record.data(),
    },
    address_end: 0x1_0000,
    end_record: "end record (a slash, an address, 00 and a checksum)",
    word_bytes: 1,
};

#[inline(always)]
fn checksum(bytes: &[u8]) -> u8 {
    nibble_sum(bytes) as u8
}

/// Reads an abort record, which is two slashes and a message. The line is a comment instead if it contains a record,
/// or comes before the first record or after an end record.
fn read_abort_record(loader: &mut Loader, line: Span) -> bool {
    let Some(message) = loader.reader.text[line.clone()].strip_prefix(b"//") else { return false };
    let has_record = (line.start + 1..line.end).any(|at| {
        let rest = &loader.reader.text[at..line.end.min(at + 9)];
        rest[0] == b'/' && hex::count_digits(&rest[1..]) == 8
    });
    if has_record || !loader.is_in_records() {
        return false;
    }
    loader.may_end = true;
    loader.reader.mark(line.clone(), FieldKind::Keyword);
    loader.reader.warn(Code::Abort, line, &|| {
        format!(
            "The sender aborted the transfer here: “{}”. Data may be missing.",
            printable(&message[..message.len().min(200)]).trim_ascii()
        )
    });
    true
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(context, RecordLimits::new(FORMAT.name, SYNTAX.address_end, 255))?;
    chunks.for_each(
        #[inline(always)]
        |address, data| {
            output.record(b"/", RecordHead::checked(address, data.len(), checksum), data, 1, || {
                checksum(data).into()
            });
        },
    );
    // Zero means that there is no start address.
    let start = chunks.start.filter(|start| (1..=0xFFFF).contains(start));
    output.info.has_start = start.is_some();
    output.record(b"/", RecordHead::checked(start.unwrap_or(0), 0, checksum), &[], 0, || 0);
    Ok(())
}
