//! The DragonBall's bootstrap records: an address, a count and data, or a count of zero to run the program.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Grammar, GrammarStatistics, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers,
    Output, Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "b-record",
    name: "Motorola B-record",
    group: FormatGroup::RareText,
    extensions: &["brec"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &GRAMMAR, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(LENGTH_MASK as u32, "16"), START.spec, LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar { is_self_contained: true, ..Grammar::new(parse, b"") };

// The bits of the count. The two above these give the width of the bus access, which changes no data.
const LENGTH_MASK: u64 = 0x1F;
const READ_FLAG: u64 = 0x20;

fn parse(record: &mut RecordCursor) -> ParseResult {
    let address = record.number(FieldKind::Address, 8)?;
    record.emit(Statement::Address(address));
    let stated = record.number(FieldKind::Count, 2)?;
    if stated & READ_FLAG != 0 {
        return Err(record.invalid(
            Code::RecordType,
            "With bit 5 of this count set, the record reads memory and loads no data.",
        ));
    }
    if stated & LENGTH_MASK == 0 {
        record.emit(Statement::Start(address));
    }
    record.hex_data((stated & LENGTH_MASK) as usize)?;
    // Without a start character or a checksum, only the end of the line confirms the count.
    match record.digits_ahead(1) {
        0 => Ok(()),
        _ => Err(record.invalid(Code::Length, "The record has more digits than its byte count allows.")),
    }
}

/// About one in a hundred arbitrary strings of hex digits has a matching count, so more evidence is needed.
fn weigh(statistics: &GrammarStatistics, _: &Grammar) -> Option<Evidence> {
    let is_program = statistics.has_start && statistics.backward_addresses == 0;
    // Files that set up a board's registers have scattered addresses and a remark on each line.
    let is_setup = statistics.is_annotated_list() && statistics.has_varied_lengths;
    if is_setup || ((statistics.is_mostly_contiguous() || is_program) && statistics.is_one_block()) {
        return Some(Evidence::layout(LayoutMarkers::Unique, statistics.matched));
    }
    // Few arbitrary strings have both a matching count and a leading zero byte.
    let markers = if statistics.highest_address >> 24 == 0 && statistics.addresses == 1 {
        LayoutMarkers::Shared
    } else {
        LayoutMarkers::None
    };
    if statistics.is_only_data_block() {
        return Some(Evidence::layout(markers, statistics.matched));
    }
    let caveat = "Each line may be an address, a count and data in hex, as a B-record has them.";
    statistics.is_annotated_list().then(|| Evidence::resemblance(caveat))
}

fn write_record(output: &mut Output, address: u64, data: &[u8]) {
    output.number(address << 8 | data.len() as u64, 10);
    output.hex_bytes(data, &ByteTemplate::BARE);
    output.end_line();
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::with_address_end(context, ADDRESS_END)?
        .for_each(|address, data| write_record(output, address.into(), data));
    if let Some(start) = context.start_to_write(ADDRESS_END, output) {
        write_record(output, start, &[]);
    }
    Ok(())
}
