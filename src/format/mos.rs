//! MOS Technology: `;CCAAAA…SSSS`, ended by a count of the records, as the KIM-1 punches it.

use super::output::{Head, Output};
use super::reader::Field;
use super::record::{self, Chunks, Meaning, Quick, Record, Shape, Syntax};
use super::write::{Job, LINE_END, record_bytes};
use super::{Format, Group, Source, Writer};
use crate::base::diagnostic::Diagnostic;
use crate::base::options::{Kind, Spec};
use crate::text::hex::{run, sum};

const LAST_LINES: Kind = Kind::Choice(&[
    ("sum", "The usual sum, as the KIM-1 checks"),
    ("repeat", "The count again, as SRecord writes"),
]);

pub static FORMAT: Format = Format {
    id: "mos",
    name: "MOS Technology",
    group: Group::Classic,
    extensions: &["mos", "pap", "ptp"],
    source: Source::Records(&SYNTAX),
    read_options: &[record::INPUT_UNIT],
    writer: Some(Writer {
        options: &[
            Spec::new(
                "preset",
                "Preset",
                Kind::Choice(&[("none", "None"), ("kim-1", "KIM-1 paper tape")]),
                "none",
            ),
            record_bytes(255, "24"),
            Spec::new("last-checksum", "Checksum of the last line", LAST_LINES, "sum"),
            LINE_END,
            record::UNIT,
            Spec::new("tape", "Tape: CR LF and six NULs after each record, then XOFF", Kind::Switch, "no"),
        ],
        presets: &[("kim-1", &[("tape", "yes"), ("line-end", "crlf")])],
        write,
    }),
};

static SYNTAX: Syntax = Syntax {
    mark: b';',
    shape,
    checksum,
    meaning: |record| match record.data_length() {
        0 => Meaning::End { start: None, counts: record.shape.tail > 0 },
        _ => record.data(1),
    },
    aside: None,
    sprint: |loader, scanner| record::sprint(loader, scanner, b';', 0, quick),
    address_end: 0x1_0000,
    end_record: "last line (;00 and the number of records)",
};

fn shape(text: &[u8]) -> Shape {
    if text.starts_with(b"00") && run(&text[..text.len().min(3)]) == 2 {
        return Shape::new(text, &[(Field::Count, 2)], 0, 2);
    }
    Shape::new(text, &[(Field::Count, 2), (Field::Address, 4)], 4, 10)
}

fn checksum(record: &Record, _: Field) -> u32 {
    // In the last line, the checksum may repeat the count instead.
    let repeated = record
        .value(Field::Address)
        .filter(|&count| record.data_length() == 0 && record.value(Field::Checksum) == Some(count));
    repeated.unwrap_or_else(|| record.sum(Field::Count, Field::Data))
}

#[inline(always)]
fn quick(_: u8, bytes: &[u8]) -> Option<Quick<'_>> {
    let [count @ 1..=255, high, low, data @ .., sum_high, sum_low] = bytes else { return None };
    let total = u32::from(*count) + u32::from(*high) + u32::from(*low) + sum(data);
    let is_sound =
        usize::from(*count) == data.len() && total as u16 == u16::from_be_bytes([*sum_high, *sum_low]);
    is_sound.then_some(Quick { kind: 1, offset: u32::from(*high) << 8 | u32::from(*low), data, head: 3 })
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(job, FORMAT.name, SYNTAX.address_end, 255)?;
    let is_tape = job.options.on("tape");
    if is_tape {
        output.set_line_end(b"\r\n\0\0\0\0\0\0");
        output.remarks.extension = Some("ptp");
    }
    let records = chunks.for_each(
        false,
        #[inline(always)]
        |address, data| {
            let head = Head::new((data.len() as u64) << 16 | u64::from(address), 3);
            output.record(b";", head, data, 2, head.sum() + sum(data));
        },
    );
    let head = Head::new(records & 0xFFFF, 3);
    let repeats = job.options.text("last-checksum") == "repeat";
    output.record(b";", head, &[], 2, if repeats { records as u32 } else { head.sum() });
    if is_tape {
        output.bytes(b"\x13");
    }
    Ok(())
}
