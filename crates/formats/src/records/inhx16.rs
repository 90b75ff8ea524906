//! INHX16: Intel HEX whose counts and addresses are in 16-bit words, each with its high byte first.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use super::intel;
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::records::{Chunks, Record, RecordFormat, RecordLayout, RecordLimits, Syntax};
use crate::codec::{
    BaseKind, Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, RecordHead, Statement,
    WriteContext,
};

pub static FORMAT: Format = Format {
    id: "inhx16",
    name: "INHX16 (word-wide Intel HEX)",
    group: FormatGroup::RareText,
    extensions: &["inhx16"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[])),
    encoder: Some(Encoder::new(
        &[record_bytes(MAX_DATA_BYTES as u32, "16"), START.spec, LINE_END.spec],
        write,
    )),
};

static RECORDS: RecordFormat = RecordFormat::new(&SYNTAX);
static SYNTAX: Syntax =
    Syntax { layout, statement, word_bytes: WORD, address_end: ADDRESS_END / WORD as u64, ..intel::SYNTAX };

const WORD: usize = 2;
const MAX_DATA_BYTES: usize = 254;

fn layout(text: &[u8]) -> RecordLayout {
    let in_bytes = (intel::SYNTAX.layout)(text);
    let uncounted = in_bytes.head.iter().map(|(_, width)| width).sum::<usize>() + in_bytes.checksum_width;
    let length = in_bytes.length.map(|length| (length - uncounted) * WORD + uncounted);
    RecordLayout { length, count_unit: 2 * WORD, ..in_bytes }
}

/// Only SRecord writes base and start address records, and it swaps their bytes in the same way as data bytes.
fn statement(record: &Record) -> Statement {
    let value = record.value(FieldKind::Data).unwrap_or(0).swap_bytes().rotate_left(16);
    match intel::statement(record) {
        Statement::Base { kind: kind @ BaseKind::Linear, .. } => {
            Statement::Base { address: value << 16, kind }
        }
        Statement::Base { kind, .. } => Statement::Base { address: value << 4, kind },
        Statement::Start(_) => Statement::Start(value.into()),
        Statement::FarStart(_) => Statement::Start(u64::from((value >> 16 << 4) + (value & 0xFFFF))),
        other => other,
    }
}

fn write_record(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    let words: Vec<u8> = data.chunks(WORD).flat_map(|word| word.iter().rev()).copied().collect();
    let head = RecordHead::new(
        ((data.len() / WORD) as u64) << 24 | u64::from(offset & 0xFFFF) << 8 | u64::from(kind),
        4,
    );
    output.record(b":", head, &words, 1, || (head.sum() + sum(data)).wrapping_neg());
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::with_word_size(
        context,
        RecordLimits::new(context.name, SYNTAX.address_end, MAX_DATA_BYTES),
        WORD as u64,
    )?;
    context.check_fixed_words(WORD, ByteOrder::Little, output);
    let mut page = 0;
    chunks.for_each_within_64k(|address, data| {
        if std::mem::replace(&mut page, address >> 16) != page {
            write_record(output, 0, 4, &(page as u16).to_be_bytes());
        }
        write_record(output, address, 0, data);
    });
    if let Some(start) = chunks.start {
        output.info.has_start = true;
        write_record(output, 0, 5, &start.to_be_bytes());
    }
    write_record(output, 0, 1, &[]);
    Ok(())
}
