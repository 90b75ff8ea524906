//! Spectrum: a decimal address and one byte in binary on each line, between STX and ETX.

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::lines::{Grammar, GrammarStatistics, ParseResult, RecordCursor};
use crate::codec::options::LINE_END;
use crate::codec::records::Chunks;
use crate::codec::{
    Decoder, Digits, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers, Output,
    Statement, WriteContext,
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
const MAX_DIGITS: usize = 10;

fn parse(record: &mut RecordCursor) -> ParseResult {
    if record.accept(STX, FieldKind::Keyword) {
        record.emit(Statement::Begin);
    } else if record.accept(ETX, FieldKind::Keyword) {
        record.emit(Statement::END);
        record.is_distinctive = true;
    } else {
        let address = record.number_in(&Digits::DECIMAL, FieldKind::Address, 1..=MAX_DIGITS)?;
        record.emit(Statement::Address(address));
        record.expect_whitespace()?;
        let byte = record.number_in(&Digits::BINARY, FieldKind::Data, 8..=8)?;
        record.push_data(&[byte as u8]);
    }
    Ok(())
}

/// Editors drop control characters, so only the addresses may distinguish the file from a list of binary words.
fn weigh(statistics: &GrammarStatistics, grammar: &Grammar) -> Option<Evidence> {
    let is_sequential = statistics.is_one_block() && statistics.is_mostly_contiguous();
    statistics
        .evidence(grammar)
        .or(is_sequential.then(|| Evidence::layout(LayoutMarkers::None, statistics.matched)))
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    output.bytes(&[STX]);
    Chunks::with_record_length(context.image, 1)
        .for_each(|address, byte| output.line(&format!("{address:04} {:08b}", byte[0])));
    output.bytes(&[ETX]);
    Ok(())
}
