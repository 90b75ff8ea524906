//! Atmel generic (`000080:ABCD`) and SPASM (`0080 ABCD`): a word address and one 16-bit word on each line.

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Grammar, GrammarStatistics, ParseResult, RecordCursor};
use crate::codec::options::{BYTE_ORDER, INPUT_BYTE_ORDER, LINE_END};
use crate::codec::records::{Chunks, RecordLimits};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{
    Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers, Output,
    Statement, WriteContext,
};

pub static ATMEL_GENERIC: Format = Format {
    id: "atmel-generic",
    name: "Atmel generic",
    group: FormatGroup::RareText,
    extensions: &["gen"],
    decoder: Some(Decoder::new(
        FileStructure::Lines { grammar: &ATMEL, weigh: weigh_atmel },
        &[INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(&[BYTE_ORDER.spec, LINE_END.spec], |context, output| {
        write(context, output, ATMEL_DIGITS, ":")
    })),
};

pub static SPASM: Format = Format {
    id: "spasm",
    name: "Parallax SPASM",
    group: FormatGroup::RareText,
    extensions: &["spasm"],
    decoder: Some(Decoder::new(
        FileStructure::Lines { grammar: &PARALLAX, weigh: weigh_spasm },
        &[INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(&[BYTE_ORDER.spec, LINE_END.spec], |context, output| {
        write(context, output, SPASM_DIGITS, " ")
    })),
};

static ATMEL: Grammar =
    Grammar { word_bytes: WORD, is_self_contained: true, ..Grammar::new(parse_atmel, b"") };
static PARALLAX: Grammar = Grammar { parse: parse_spasm, ..ATMEL };

const WORD: usize = 2;
/// Below this limit, an address has two leading zeros, which is rare for a time of day.
const SMALL_FLASH: u64 = 0x2_0000;

// The number of digits in an address.
const ATMEL_DIGITS: usize = 6;
const SPASM_DIGITS: usize = 4;

fn address(record: &mut RecordCursor, digits: usize) -> ParseResult {
    let address = record.number(FieldKind::Address, digits)?;
    record.emit(Statement::Address(address * WORD as u64));
    Ok(())
}

fn parse_atmel(record: &mut RecordCursor) -> ParseResult {
    address(record, ATMEL_DIGITS)?;
    record.expect_one_of(b":", FieldKind::Start)?;
    record.is_distinctive = true;
    record.hex_data(WORD)
}

fn parse_spasm(record: &mut RecordCursor) -> ParseResult {
    address(record, SPASM_DIGITS)?;
    record.expect_whitespace()?;
    record.hex_data(WORD)
}

/// A log file can look similar, with a time, a colon and a decimal reading on each line.
fn weigh_atmel(statistics: &GrammarStatistics, grammar: &Grammar) -> Option<Evidence> {
    let evidence = statistics.evidence(grammar)?;
    let caveat = Evidence::resemblance(
        "Each line may be an address and a word in hex, as Atmel's assembler writes them.",
    );
    Some(
        if statistics.has_letters
            || statistics.is_mostly_contiguous()
            || statistics.highest_address < SMALL_FLASH
        {
            evidence
        } else {
            caveat
        },
    )
}

/// SPASM has no markers, so only its addresses distinguish it from any other two columns of numbers.
fn weigh_spasm(statistics: &GrammarStatistics, _: &Grammar) -> Option<Evidence> {
    if !statistics.is_one_block() || statistics.multi_record_lines > 0 {
        return None;
    }
    match (statistics.is_mostly_contiguous() || statistics.is_ascending(), statistics.has_letters) {
        (true, true) => Some(Evidence::layout(LayoutMarkers::None, statistics.matched)),
        _ if statistics.backward_addresses > 0 => None,
        _ => Some(Evidence::resemblance(
            "Each line may be an address and a word in hex, as SPASM writes them.",
        )),
    }
}

fn write(
    context: &WriteContext,
    output: &mut Output,
    digits: usize,
    separator: &str,
) -> Result<(), Diagnostic> {
    let chunks = Chunks::with_word_size(
        context,
        RecordLimits::new(context.name, 1 << (4 * digits), WORD),
        WORD as u64,
    )?;
    let form = WordFormat::fixed(context, WORD, output);
    chunks.for_each(|address, word| {
        output.number(address.into(), digits);
        output.text(separator);
        form.write(output, word, 16, WordSeparator::SPACE);
        output.end_line();
    });
    Ok(())
}
