//! INHX16: Intel HEX whose counts and addresses are in 16-bit words, each with its high byte first.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use super::intel;
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::records::{BaseKind, Chunks, Meaning, Reach, Record, Records, Shape, Syntax};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, RecordHead, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "inhx16",
    name: "INHX16 (word-wide Intel HEX)",
    group: FormatGroup::RareText,
    extensions: &["inhx16"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(LONGEST as u32, "16"), START.spec, LINE_END.spec], write)),
};

static RECORDS: Records = Records::new(&SYNTAX);
static SYNTAX: Syntax =
    Syntax { shape, meaning, word: WORD, address_end: ADDRESS_END / WORD as u64, ..intel::SYNTAX };

const WORD: usize = 2;
const LONGEST: usize = 254;

fn shape(text: &[u8]) -> Shape {
    let in_bytes = (intel::SYNTAX.shape)(text);
    let uncounted = in_bytes.head.iter().map(|(_, width)| width).sum::<usize>() + in_bytes.tail;
    let length = in_bytes.length.map(|length| (length - uncounted) * WORD + uncounted);
    Shape { length, count_unit: 2 * WORD, ..in_bytes }
}

/// SRecord, which alone writes bases and start addresses, turns their bytes round as it does the data's.
fn meaning(record: &Record) -> Meaning {
    let value = record.value(FieldKind::Data).unwrap_or(0).swap_bytes().rotate_left(16);
    match intel::meaning(record) {
        Meaning::Base { kind: kind @ BaseKind::Linear, .. } => Meaning::Base { address: value << 16, kind },
        Meaning::Base { kind, .. } => Meaning::Base { address: value << 4, kind },
        Meaning::Start(_) => Meaning::Start(value),
        Meaning::FarStart(_) => Meaning::Start((value >> 16 << 4) + (value & 0xFFFF)),
        other => other,
    }
}

fn put(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    let words: Vec<u8> = data.chunks(WORD).flat_map(|word| word.iter().rev()).copied().collect();
    let head = RecordHead::new(
        ((data.len() / WORD) as u64) << 24 | u64::from(offset & 0xFFFF) << 8 | u64::from(kind),
        4,
    );
    output.record(b":", head, &words, 1, || (head.sum() + sum(data)).wrapping_neg());
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::of_words(job, Reach::new(job.name, SYNTAX.address_end, LONGEST), WORD as u64)?;
    job.check_fixed_words(WORD, ByteOrder::Little, output);
    let mut page = 0;
    chunks.for_each(true, |address, data| {
        if std::mem::replace(&mut page, address >> 16) != page {
            put(output, 0, 4, &(page as u16).to_be_bytes());
        }
        put(output, address, 0, data);
    });
    if let Some(start) = chunks.start {
        output.info.has_start = true;
        put(output, 0, 5, &start.to_be_bytes());
    }
    put(output, 0, 1, &[]);
    Ok(())
}
