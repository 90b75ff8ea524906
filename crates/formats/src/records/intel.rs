//! Intel HEX: `:CCAAAATT…SS`, with segment (02, 03) or linear (04, 05) addresses.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::FarAddress;
use hexdrop_core::number::hex;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex::sum;

use crate::codec::options::{INPUT_UNIT, LINE_END, LineEnd, START, UNIT, record_bytes};
use crate::codec::records::{
    Chunks, FastRecord, ONLY_DATA_KIND, Record, RecordFormat, RecordLayout, RecordLimits, Syntax, fast_path,
};
use crate::codec::{
    BaseKind, Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Preset, RecordHead,
    Statement, WriteContext,
};

choices! {
    enum Device {
        Any = "none" as "None",
        Mcs86 = "mcs-86" as "Intel MCS-86",
    }
}

choices! {
    enum Width {
        Auto = "auto" as "As needed",
        Plain = "16" as "16 bits (no base)",
        Segmented = "20" as "20 bits (02, 03)",
        Linear = "32" as "32 bits (04, 05)",
    }
}

impl Width {
    fn bits(self) -> u32 {
        match self {
            Self::Plain => 16,
            Self::Segmented => 20,
            Self::Auto | Self::Linear => 32,
        }
    }
}

choices! {
    enum Bases {
        Changes = "changes" as "When needed",
        Ranges = "ranges" as "For every range",
    }
}

const PRESET: Opt<Device> = Opt::new("preset", "Preset", Device::Any.word());
const WIDTH: Opt<Width> = Opt::new("address-width", "Address width", Width::Auto.word());
const BASES: Opt<Bases> = Opt::new("base-records", "Base records", Bases::Changes.word());

const MCS_86: Preset = Preset {
    when: PRESET.with_value(Device::Mcs86.word()),
    defaults: &[WIDTH.with_value(Width::Segmented.word()), LINE_END.with_value(LineEnd::CrLf.word())],
};

pub static FORMAT: Format = Format {
    id: "intel",
    name: "Intel HEX",
    group: FormatGroup::Common,
    extensions: &["hex", "ihex", "ihx", "mcs", "a43", "h86", "eep"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])),
    encoder: Some(Encoder {
        presets: &[MCS_86],
        ..Encoder::new(
            &[
                PRESET.spec,
                record_bytes(255, "16"),
                WIDTH.spec,
                BASES.spec,
                START.spec,
                LINE_END.spec,
                UNIT.spec,
            ],
            write,
        )
    }),
};

static RECORDS: RecordFormat = RecordFormat {
    fast_path: Some(|loader, position| fast_path(loader, position, b':', 0, check_data_record)),
    ..RecordFormat::new(&SYNTAX)
};

pub(super) static SYNTAX: Syntax = Syntax {
    start_char: b':',
    layout: |text| {
        RecordLayout::new(
            text,
            &[(FieldKind::Count, 2), (FieldKind::Address, 4), (FieldKind::Type, 2)],
            2,
            10,
        )
    },
    checksum: |record, _| record.sum(FieldKind::Count, FieldKind::Data).wrapping_neg(),
    statement,
    address_end: ADDRESS_END,
    end_record: "end record (:00000001FF)",
    word_bytes: 1,
};

#[inline(always)]
fn check_data_record(_: u8, bytes: &[u8]) -> Option<FastRecord<'_>> {
    let [count @ 1..=255, high, low, 0, data @ .., _] = bytes else { return None };
    let offset = u32::from(*high) << 8 | u32::from(*low);
    (usize::from(*count) == data.len() && sum(bytes) as u8 == 0).then_some(FastRecord {
        kind: ONLY_DATA_KIND,
        offset,
        data,
        head: 4,
    })
}

pub(super) fn statement(record: &Record) -> Statement {
    let (kind, length, value) =
        (record.value(FieldKind::Type), record.data_length(), record.value(FieldKind::Data).unwrap_or(0));
    if record.is_damaged && resembles_base(record.body) {
        return Statement::Base { address: 0, kind: BaseKind::Linear };
    }
    match (kind, length) {
        (Some(0), 0) if !record.is_damaged => Statement::Empty,
        (Some(0), _) => record.data(),
        // Tools for 8-bit processors put the start address in the end record.
        (Some(1), 0) => record.end_with_start(),
        (Some(2), 2) => Statement::Base { address: value << 4, kind: BaseKind::Segment },
        (Some(3), 4) => {
            Statement::FarStart(FarAddress { segment: (value >> 16) as u16, offset: value as u16 })
        }
        (Some(4), 2) => Statement::Base { address: value << 16, kind: BaseKind::Linear },
        (Some(5), 4) => Statement::Start(value.into()),
        // MakeCode stores a project's source in these records, even in a file for a single micro:bit version.
        (Some(0x0E), _) => Statement::Attachment,
        // Logitech's firmware updates have these records, and fwupd reads them.
        (Some(0xFD), _) if !record.is_damaged => Statement::Signature,
        _ if record.is_damaged => record.data(),
        (Some(kind @ 1..=5), _) => {
            let expected = [0, 2, 4, 2, 4][kind as usize - 1];
            Statement::Invalid(
                FieldKind::Count,
                Code::Length,
                format!("A type 0{kind} record has {expected} data bytes, not {length}."),
            )
        }
        (kind, _) => {
            let advice = match kind {
                Some(0x0A..=0x0D) => "It belongs to micro:bit Universal Hex.",
                _ => "The types are 00 to 05. It may hold data.",
            };
            let kind = hex(kind.unwrap_or(0).into(), 2);
            Statement::Invalid(
                FieldKind::Type,
                Code::RecordType,
                format!("Record type {kind} is not Intel HEX. {advice}"),
            )
        }
    }
}

/// Returns whether a damaged record may have been a base record, on which the following addresses depend.
fn resembles_base(body: &[u8]) -> bool {
    let zeros = body.iter().take(8).filter(|&&digit| digit == b'0').count();
    let has_base_type = body.len() >= 8 && matches!(&body[6..8], b"02" | b"04");
    match body.len() {
        13..=15 => has_base_type || zeros >= 5,
        _ => has_base_type && body.starts_with(b"020000"),
    }
}

#[inline(always)]
fn write_record(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    let head =
        RecordHead::new((data.len() as u64) << 24 | u64::from(offset & 0xFFFF) << 8 | u64::from(kind), 4);
    output.record(
        b":",
        head,
        data,
        1,
        #[inline(always)]
        || (head.sum() + sum(data)).wrapping_neg(),
    );
}

#[inline(never)]
pub(super) fn write_other_record(output: &mut Output, offset: u32, kind: u8, data: &[u8]) {
    write_record(output, offset, kind, data);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let width = context.options.get(&WIDTH);
    let name = format!("Intel HEX with {}-bit addresses", width.bits());
    let widen_remedy = (width != Width::Auto).then(|| WIDTH.set_to(Width::Auto));
    let chunks = Chunks::new(
        context,
        RecordLimits { widen_remedy, ..RecordLimits::new(&name, 1 << width.bits(), 255) },
    )?;
    let is_segmented = width == Width::Segmented;
    let base_per_range = context.options.get(&BASES) == Bases::Ranges;
    if base_per_range && width == Width::Plain {
        let error = Diagnostic::usage(format!("{name} has no base records."));
        return Err(error.with_remedy("Use wider addresses", WIDTH.set_to(Width::Auto)));
    }
    let needs_base = base_per_range
        || matches!(width, Width::Segmented | Width::Linear)
        || Chunks::last_address(context) > 0xFFFF;
    let mut page = if needs_base { u32::MAX } else { 0 };
    let (mut next, unit) = (0, chunks.unit());
    chunks.for_each_within_64k(
        #[inline(always)]
        |address, data| {
            let begins_range = base_per_range
                && std::mem::replace(&mut next, address.wrapping_add(data.len() as u32 / unit)) != address;
            if address >> 16 != page || begins_range {
                page = address >> 16;
                let (kind, base) = if is_segmented { (2, page << 12) } else { (4, page) };
                write_other_record(output, 0, kind, &(base as u16).to_be_bytes());
            }
            write_record(output, address, 0, data);
        },
    );

    write_end(chunks.start, context.image.meta.far_start, width, output);
    Ok(())
}

/// Writes the start address in the form that suits `width`, and then the end record.
fn write_end(start: Option<u32>, far: Option<FarAddress>, width: Width, output: &mut Output) {
    let far = far.filter(|far| Some(far.linear().into()) == start);
    let fitting = start.filter(|&start| u64::from(start) >> width.bits() == 0);
    let (kind, value) = match (width, far) {
        (Width::Auto | Width::Segmented, Some(far)) => {
            (3, Some(u32::from(far.segment) << 16 | u32::from(far.offset)))
        }
        (Width::Segmented, None) => (3, fitting.map(|start| start >> 16 << 28 | start & 0xFFFF)),
        (Width::Plain, _) => (1, fitting.filter(|&start| start != 0)),
        _ => (5, fitting),
    };
    output.info.has_start = value.is_some();
    if let Some(far) = far.filter(|far| kind != 3 && value.is_some() && far.segment != 0) {
        let [segment, offset] = [far.segment, far.offset].map(|half| hex(half.into(), 4));
        output.note(
            Code::NotCarried,
            format!("The start address {segment}:{offset} is written as one number."),
        );
    }
    if let Some(value) = value.filter(|_| kind != 1) {
        write_other_record(output, 0, kind, &value.to_be_bytes());
    }
    write_other_record(output, value.filter(|_| kind == 1).unwrap_or(0), 1, &[]);
}
