//! Tektronix hex: `/AAAACCSS…SS`, whose two checksums add up digits rather than bytes.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::printable::printable;
use hexdrop_core::text::hex::{self, nibble_sum};

use crate::codec::options::{INPUT_UNIT, LINE_END, START, UNIT, record_bytes};
use crate::codec::records::{Chunks, Loader, Meaning, Quick, Reach, Records, Shape, Syntax, fast_path};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, RecordHead, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "tektronix",
    name: "Tektronix",
    group: FormatGroup::Classic,
    extensions: &["tek"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), START.spec, LINE_END.spec, UNIT.spec], write)),
};

static RECORDS: Records = Records {
    aside: Some(abort_record),
    fast_path: Some(|loader, position| {
        fast_path(
            loader,
            position,
            b'/',
            0,
            #[inline(always)]
            |_, bytes| Quick::twice_checked(bytes, checksum),
        )
    }),
    ..Records::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax {
    mark: b'/',
    shape: |text| match Shape::twice_checked(text) {
        // An end record has its checksum; without it, it is cut short.
        bare @ Shape { length: Some(6), .. } => Shape { length: Some(8), ..bare },
        shape => shape,
    },
    checksum: |record, field| record.covered_by(field).map(|byte| u32::from((byte >> 4) + (byte & 15))).sum(),
    meaning: |record| match record.data_length() {
        0 => Meaning::End {
            start: record.value(FieldKind::Address).filter(|&start| start != 0),
            counts: false,
        },
        _ => record.data(1),
    },
    address_end: 0x1_0000,
    end_record: "end record (a slash, an address, 00 and a checksum)",
    word: 1,
};

#[inline(always)]
fn checksum(bytes: &[u8]) -> u8 {
    nibble_sum(bytes) as u8
}

/// Takes two slashes and a message. Before the first record, or around a record, they are a comment.
fn abort_record(loader: &mut Loader, line: Span) -> bool {
    let Some(message) = loader.reader.text[line.clone()].strip_prefix(b"//") else { return false };
    let has_record = (line.start + 1..line.end).any(|at| {
        let rest = &loader.reader.text[at..line.end.min(at + 9)];
        rest[0] == b'/' && hex::count_digits(&rest[1..]) == 8
    });
    if has_record || !loader.is_inside() {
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

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(job, Reach::new(FORMAT.name, SYNTAX.address_end, 255))?;
    chunks.for_each(
        false,
        #[inline(always)]
        |address, data| {
            output.record(b"/", RecordHead::checked(address, data.len(), checksum), data, 1, || {
                checksum(data).into()
            });
        },
    );
    // Zero stands for no start address.
    let start = chunks.start.filter(|start| (1..=0xFFFF).contains(start));
    output.info.has_start = start.is_some();
    output.record(b"/", RecordHead::checked(start.unwrap_or(0), 0, checksum), &[], 0, || 0);
    Ok(())
}
