//! Atmel generic (`000080:ABCD`) and SPASM (`0080 ABCD`): a word address and one 16-bit word on each line.

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Grammar, Parsed, Record, Statement, Survey};
use crate::codec::options::{BYTE_ORDER, INPUT_BYTE_ORDER, LINE_END};
use crate::codec::records::{Chunks, Reach};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{
    Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers, Output,
    WriteContext,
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
    encoder: Some(Encoder::new(&[BYTE_ORDER.spec, LINE_END.spec], |job, output| {
        write(job, output, ATMEL_DIGITS, ":")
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
    encoder: Some(Encoder::new(&[BYTE_ORDER.spec, LINE_END.spec], |job, output| {
        write(job, output, SPASM_DIGITS, " ")
    })),
};

static ATMEL: Grammar = Grammar { word: WORD, is_self_contained: true, ..Grammar::new(parse_atmel, b"") };
static PARALLAX: Grammar = Grammar { parse: parse_spasm, ..ATMEL };

const WORD: usize = 2;
/// Below this, an address has two leading zeros, which a time of day seldom has.
const SMALL_FLASH: u64 = 0x2_0000;

// The digits of an address.
const ATMEL_DIGITS: usize = 6;
const SPASM_DIGITS: usize = 4;

fn address(record: &mut Record, digits: usize) -> Parsed {
    let address = record.number(FieldKind::Address, digits)?;
    record.states(Statement::Address(address * WORD as u64));
    Ok(())
}

fn parse_atmel(record: &mut Record) -> Parsed {
    address(record, ATMEL_DIGITS)?;
    record.one_of(b":", FieldKind::Start)?;
    record.is_telling = true;
    record.hex_data(WORD)
}

fn parse_spasm(record: &mut Record) -> Parsed {
    address(record, SPASM_DIGITS)?;
    record.blank()?;
    record.hex_data(WORD)
}

/// A log can have a time, a colon and a decimal reading.
fn weigh_atmel(survey: &Survey, grammar: &Grammar) -> Option<Evidence> {
    let evidence = survey.evidence(grammar)?;
    let doubt = Evidence::resemblance(
        "Each line may be an address and a word in hex, as Atmel's assembler writes them.",
    );
    Some(if survey.has_letters || survey.is_orderly() || survey.highest_address < SMALL_FLASH {
        evidence
    } else {
        doubt
    })
}

/// SPASM has no marks, so only its addresses tell it from any two columns of numbers.
fn weigh_spasm(survey: &Survey, _: &Grammar) -> Option<Evidence> {
    if !survey.is_one_block() || survey.shared_lines > 0 {
        return None;
    }
    match (survey.is_orderly() || survey.only_rises(), survey.has_letters) {
        (true, true) => Some(Evidence::layout(LayoutMarkers::None, survey.fitting)),
        _ if survey.falling > 0 => None,
        _ => Some(Evidence::resemblance(
            "Each line may be an address and a word in hex, as SPASM writes them.",
        )),
    }
}

fn write(job: &WriteContext, output: &mut Output, digits: usize, separator: &str) -> Result<(), Diagnostic> {
    let chunks = Chunks::of_words(job, Reach::new(job.name, 1 << (4 * digits), WORD), WORD as u64)?;
    let form = WordFormat::fixed(job, WORD, output);
    chunks.for_each(false, |address, word| {
        output.number(address.into(), digits);
        output.text(separator);
        form.write(output, word, 16, WordSeparator::SPACE);
        output.end_line();
    });
    Ok(())
}
