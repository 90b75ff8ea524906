//! MOS Technology: `;CCAAAA…SSSS`, the KIM-1 paper tape format. The last line holds the number of records.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex::{count_digits, sum};

use crate::codec::options::{INPUT_UNIT, LINE_END, LineEnd, UNIT, record_bytes};
use crate::codec::records::{
    Chunks, FastRecord, ONLY_DATA_KIND, Record, RecordFormat, RecordLayout, RecordLimits, Syntax, fast_path,
};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Preset, RecordHead, Statement,
    WriteContext,
};

choices! {
    enum Device {
        Any = "none" as "None",
        Kim1 = "kim-1" as "KIM-1 paper tape",
    }
}

choices! {
    enum LastChecksum {
        Sum = "sum" as "The usual sum, as the KIM-1 checks",
        Repeat = "repeat" as "The count again, as SRecord writes",
    }
}

const PRESET: Opt<Device> = Opt::new("preset", "Preset", Device::Any.word());
const LAST_CHECKSUM: Opt<LastChecksum> =
    Opt::new("last-checksum", "Checksum of the last line", LastChecksum::Sum.word());
const TAPE: Opt<bool> = Opt::new("tape", "Tape: CR LF and six NULs after each record, then XOFF", "no");

const KIM_1: Preset = Preset {
    when: PRESET.with_value(Device::Kim1.word()),
    defaults: &[TAPE.with_value("yes"), LINE_END.with_value(LineEnd::CrLf.word())],
};

pub static FORMAT: Format = Format {
    id: "mos",
    name: "MOS Technology",
    group: FormatGroup::Classic,
    extensions: &["mos", "pap", "ptp"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])),
    encoder: Some(Encoder {
        presets: &[KIM_1],
        ..Encoder::new(
            &[PRESET.spec, record_bytes(255, "24"), LAST_CHECKSUM.spec, LINE_END.spec, UNIT.spec, TAPE.spec],
            write,
        )
    }),
};

static RECORDS: RecordFormat = RecordFormat {
    fast_path: Some(|loader, position| fast_path(loader, position, b';', 0, check_data_record)),
    ..RecordFormat::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax {
    start_char: b';',
    layout,
    checksum,
    statement: |record| match record.data_length() {
        0 => Statement::End {
            start: None,
            count: (record.layout.checksum_width > 0).then(|| record.record_count()),
        },
        _ => record.data(),
    },
    address_end: 0x1_0000,
    end_record: "last line (;00 and the number of records)",
    word_bytes: 1,
};

fn layout(text: &[u8]) -> RecordLayout {
    if text.starts_with(b"00") && count_digits(&text[..text.len().min(3)]) == 2 {
        return RecordLayout::new(text, &[(FieldKind::Count, 2)], 0, 2);
    }
    RecordLayout::new(text, &[(FieldKind::Count, 2), (FieldKind::Address, 4)], 4, 10)
}

fn checksum(record: &Record, _: FieldKind) -> u32 {
    // In the last line, the checksum may repeat the count instead.
    let repeated = record
        .value(FieldKind::Address)
        .filter(|&count| record.data_length() == 0 && record.value(FieldKind::Checksum) == Some(count));
    repeated.unwrap_or_else(|| record.sum(FieldKind::Count, FieldKind::Data))
}

#[inline(always)]
fn check_data_record(_: u8, bytes: &[u8]) -> Option<FastRecord<'_>> {
    let [count @ 1..=255, high, low, data @ .., sum_high, sum_low] = bytes else { return None };
    let total = u32::from(*count) + u32::from(*high) + u32::from(*low) + sum(data);
    let is_valid =
        usize::from(*count) == data.len() && total as u16 == u16::from_be_bytes([*sum_high, *sum_low]);
    is_valid.then_some(FastRecord {
        kind: ONLY_DATA_KIND,
        offset: u32::from(*high) << 8 | u32::from(*low),
        data,
        head: 3,
    })
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(context, RecordLimits::new(FORMAT.name, SYNTAX.address_end, 255))?;
    let is_tape = context.options.get(&TAPE);
    if is_tape {
        output.set_line_end(b"\r\n\0\0\0\0\0\0");
        output.info.extension = Some("ptp");
    }
    let records = chunks.for_each(
        #[inline(always)]
        |address, data| {
            let head = RecordHead::new((data.len() as u64) << 16 | u64::from(address), 3);
            output.record(b";", head, data, 2, || head.sum() + sum(data));
        },
    );
    let head = RecordHead::new(records & 0xFFFF, 3);
    let repeats = context.options.get(&LAST_CHECKSUM) == LastChecksum::Repeat;
    output.record(b";", head, &[], 2, || if repeats { records as u32 } else { head.sum() });
    if is_tape {
        output.bytes(b"\x13");
    }
    Ok(())
}
