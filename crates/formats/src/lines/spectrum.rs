//! Spectrum: a decimal address and one byte in binary on each line, between STX and ETX.

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Digits, Grammar, Parsed, Record, Statement, Survey};
use crate::codec::options::LINE_END;
use crate::codec::records::Chunks;
use crate::codec::{
    Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers, Output,
    WriteContext,
};

pub static FORMAT: Format = Format {
    id: "spectrum",
    name: "Spectrum",
    group: FormatGroup::RareText,
    extensions: &["spec"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &GRAMMAR, weigh }, &[])),
    encoder: Some(Encoder::new(&[LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    end_record: Some("ETX character at the end"),
    is_self_contained: true,
    ..Grammar::new(parse, &[STX, ETX])
};

const STX: u8 = 2;
const ETX: u8 = 3;
/// Enough for any 32-bit address.
const MOST_DIGITS: usize = 10;

fn parse(record: &mut Record) -> Parsed {
    if record.takes(STX, FieldKind::Keyword) {
        record.states(Statement::Begin);
    } else if record.takes(ETX, FieldKind::Keyword) {
        record.states(Statement::End);
        record.is_telling = true;
    } else {
        let address = record.number_in(&Digits::DECIMAL, FieldKind::Address, 1..=MOST_DIGITS)?;
        record.states(Statement::Address(address));
        record.blank()?;
        let byte = record.number_in(&Digits::BINARY, FieldKind::Data, 8..=8)?;
        record.holds(&[byte as u8]);
    }
    Ok(())
}

/// Editors drop control characters, so its addresses may be all that tells it from a list of binary words.
fn weigh(survey: &Survey, grammar: &Grammar) -> Option<Evidence> {
    let is_counted = survey.is_one_block() && survey.is_orderly();
    survey.evidence(grammar).or(is_counted.then(|| Evidence::layout(LayoutMarkers::None, survey.fitting)))
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    output.bytes(&[STX]);
    Chunks::of_bytes(job.image, 1)
        .for_each(false, |address, byte| output.line(&format!("{address:04} {:08b}", byte[0])));
    output.bytes(&[ETX]);
    Ok(())
}
