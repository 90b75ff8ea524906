//! Intel HEX: `:CCAAAATT…SS`, with segment (02, 03) or linear (04, 05) addresses.

use super::output::{Head, Output};
use super::record::{self, Chunks, Meaning, Quick, Record, Shape, Syntax};
use super::write::{self, Job};
use super::{Field, Format, Group, Source, Writer};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::ADDRESS_END;
use crate::number::hex;
use crate::options::{Kind, Spec};
use crate::text::hex::sum;

const WIDTHS: Kind = Kind::Choice(&[
    ("auto", "As needed"),
    ("16", "16 bits: 8-bit Intel, no base records"),
    ("20", "20 bits: MCS-86, types 02 and 03"),
    ("32", "32 bits: types 04 and 05"),
]);

pub static FORMAT: Format = Format {
    id: "intel",
    name: "Intel HEX",
    group: Group::Common,
    extensions: &["hex", "ihex", "ihx", "mcs", "a43", "h86", "eep"],
    source: Source::Records(&SYNTAX),
    read_options: &[record::INPUT_UNIT],
    writer: Some(Writer {
        options: &[
            Spec::new(
                "preset",
                "Preset",
                Kind::Choice(&[("none", "None"), ("mcs-86", "Intel MCS-86")]),
                "none",
            ),
            write::record_bytes(255, "16"),
            Spec::new("address-width", "Address width", WIDTHS, "auto"),
            write::START,
            write::LINE_END,
            record::UNIT,
        ],
        presets: &[("mcs-86", &[("address-width", "20"), ("line-end", "crlf")])],
        write,
    }),
};

static SYNTAX: Syntax = Syntax {
    mark: b':',
    shape: |text| Shape::new(text, &[(Field::Count, 2), (Field::Address, 4), (Field::Type, 2)], 2, 10),
    checksum: |record, _| record.sum(Field::Count, Field::Data).wrapping_neg(),
    meaning,
    aside: None,
    sprint: |loader, scanner| record::sprint(loader, scanner, b':', 0, quick),
    address_end: ADDRESS_END,
    end_record: "end record (:00000001FF)",
};

#[inline(always)]
fn quick(_: u8, bytes: &[u8]) -> Option<Quick<'_>> {
    let [count @ 1..=255, high, low, 0, data @ .., _] = bytes else { return None };
    let offset = u32::from(*high) << 8 | u32::from(*low);
    (usize::from(*count) == data.len() && sum(bytes) as u8 == 0).then_some(Quick {
        kind: 1,
        offset,
        data,
        head: 4,
    })
}

fn meaning(record: &Record) -> Meaning {
    let (kind, length, value) =
        (record.value(Field::Type), record.data_length(), record.value(Field::Data).unwrap_or(0));
    if record.is_damaged && resembles_base(record.body) {
        return Meaning::Base { address: 0, segmented: false };
    }
    match (kind, length) {
        (Some(0), 0) if !record.is_damaged => Meaning::Empty,
        (Some(0), _) => record.data(1),
        // Tools for 8-bit processors put the start address here.
        (Some(1), 0) => {
            Meaning::End { start: record.value(Field::Address).filter(|&start| start != 0), counts: false }
        }
        (Some(2), 2) => Meaning::Base { address: value << 4, segmented: true },
        (Some(3), 4) => Meaning::Start((value >> 16 << 4) + (value & 0xFFFF)),
        (Some(4), 2) => Meaning::Base { address: value << 16, segmented: false },
        (Some(5), 4) => Meaning::Start(value),
        _ if record.is_damaged => record.data(1),
        (Some(kind @ 1..=5), _) => {
            let wanted = [0, 2, 4, 2, 4][kind as usize - 1];
            Meaning::Invalid(
                Field::Count,
                Code::Length,
                format!("A type 0{kind} record has {wanted} data bytes, not {length}."),
            )
        }
        (kind, _) => {
            let advice = match kind {
                Some(0x0A..=0x0E) => {
                    "It belongs to micro:bit Universal Hex, which holds a program for each board version. Export the program for one board."
                }
                _ => "The types are 00 to 05. It may hold data.",
            };
            let kind = hex(kind.unwrap_or(0).into(), 2);
            Meaning::Invalid(
                Field::Type,
                Code::RecordType,
                format!("Record type {kind} is not Intel HEX. {advice}"),
            )
        }
    }
}

/// Whether a damaged record may have been a base record, on which the following addresses depend.
fn resembles_base(body: &[u8]) -> bool {
    let zeros = body.iter().take(8).filter(|&&digit| digit == b'0').count();
    let is_typed = body.len() >= 8 && matches!(&body[6..8], b"02" | b"04");
    match body.len() {
        13..=15 => is_typed || zeros >= 5,
        _ => is_typed && body.starts_with(b"020000"),
    }
}

#[inline(always)]
fn put(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    let head = Head::new((data.len() as u64) << 24 | u64::from(offset & 0xFFFF) << 8 | u64::from(kind), 4);
    output.record(b":", head, data, 1, (head.sum() + sum(data)).wrapping_neg());
}

#[inline(never)]
fn put_other(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    put(output, offset, kind, data);
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let width = job.options.number("address-width");
    let end = 1 << width.unwrap_or(32);
    let chunks =
        Chunks::new(job, &format!("Intel HEX with {}-bit addresses", width.unwrap_or(32)), end, 255)?;
    let is_segmented = width == Some(20);
    let needs_base = matches!(width, Some(20 | 32)) || Chunks::last_address(job) > 0xFFFF;
    let mut page = if needs_base { u32::MAX } else { 0 };
    chunks.for_each(
        true,
        #[inline(always)]
        |address, data| {
            if address >> 16 != page {
                page = address >> 16;
                let (kind, base) = if is_segmented { (2, page << 12) } else { (4, page) };
                put_other(output, 0, kind, &(base as u16).to_be_bytes());
            }
            put(output, address, 0, data);
        },
    );

    let start = chunks.start.filter(|&start| u64::from(start) < end && (start != 0 || width != Some(16)));
    output.remarks.carries_start = start.is_some();
    match start {
        Some(start) if is_segmented => {
            put_other(output, 0, 3, &(start >> 16 << 28 | start & 0xFFFF).to_be_bytes())
        }
        Some(start) if width != Some(16) => put_other(output, 0, 5, &start.to_be_bytes()),
        _ => {}
    }
    put_other(output, start.filter(|_| width == Some(16)).unwrap_or(0), 1, &[]);
    Ok(())
}
