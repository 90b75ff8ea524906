//! The DragonBall's bootstrap records: an address, a count and data, or a count of zero to run the program.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Grammar, Parsed, Record, Statement, Survey};
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers,
    Output, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "b-record",
    name: "Motorola B-record",
    group: FormatGroup::RareText,
    extensions: &["brec"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &GRAMMAR, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(LENGTH as u32, "16"), START.spec, LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar { is_self_contained: true, ..Grammar::new(parse, b"") };

// The bits of the count. The two above these give the width of the bus access, which changes no data.
const LENGTH: u64 = 0x1F;
const READS: u64 = 0x20;

fn parse(record: &mut Record) -> Parsed {
    let address = record.number(FieldKind::Address, 8)?;
    record.states(Statement::Address(address));
    let stated = record.number(FieldKind::Count, 2)?;
    if stated & READS != 0 {
        return Err(record.invalid(
            Code::RecordType,
            "With bit 5 of this count set, the record reads memory and loads none.",
        ));
    }
    if stated & LENGTH == 0 {
        record.states(Statement::Start(address));
    }
    record.hex_data((stated & LENGTH) as usize)?;
    // With no mark and no checksum, only the end of the line shows that the count is right.
    match record.digits_ahead(1) {
        0 => Ok(()),
        _ => Err(record.invalid(Code::Length, "The record has more digits than its byte count calls for.")),
    }
}

/// A string of hex digits has a count that fits once in a hundred times.
fn weigh(survey: &Survey, _: &Grammar) -> Option<Evidence> {
    let is_program = survey.has_start && survey.falling == 0;
    // Those that set up a board's registers jump about, and have a remark on each line.
    let is_setup = survey.is_annotated_list() && survey.has_varied_lengths;
    if is_setup || ((survey.is_orderly() || is_program) && survey.is_one_block()) {
        return Some(Evidence::layout(LayoutMarkers::Unique, survey.fitting));
    }
    // Few such strings begin with a zero byte as well.
    let marks = if survey.highest_address >> 24 == 0 && survey.addresses == 1 {
        LayoutMarkers::Shared
    } else {
        LayoutMarkers::None
    };
    if survey.is_all() {
        return Some(Evidence::layout(marks, survey.fitting));
    }
    let doubt = "Each line may be an address, a count and data in hex, as a B-record has them.";
    survey.is_annotated_list().then(|| Evidence::resemblance(doubt))
}

fn put(output: &mut Output, address: u64, data: &[u8]) {
    output.number(address << 8 | data.len() as u64, 10);
    output.hex_bytes(data, &ByteTemplate::BARE);
    output.end_line();
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::within(job, ADDRESS_END)?.for_each(false, |address, data| put(output, address.into(), data));
    if let Some(start) = job.start_to_write(ADDRESS_END, output) {
        put(output, start, &[]);
    }
    Ok(())
}
