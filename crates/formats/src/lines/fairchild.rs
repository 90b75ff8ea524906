//! Fairchild Fairbug: `S` and an address, `X` with eight bytes and the sum of their digits, and `*` at the end.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::text::hex::nibble_sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::LINE_END;
use crate::codec::{
    ByteTemplate, ChecksumScope, Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "fairchild",
    name: "Fairchild Fairbug",
    group: FormatGroup::RareText,
    extensions: &["fair"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    checksum_scope: ChecksumScope::Data,
    end_record: Some("* at the end"),
    address_end: 0x1_0000,
    ..Grammar::new(parse, START_CHARACTERS)
};

const START_CHARACTERS: &[u8] = b"XS*";
const ROW: usize = 8;

fn parse(record: &mut RecordCursor) -> ParseResult {
    match record.expect_one_of(START_CHARACTERS, FieldKind::Start)? {
        b'X' => {
            record.hex_data(ROW)?;
            record.hex_checksum(1, nibble_sum(record.data()).into())?;
        }
        b'S' => {
            let address = record.number(FieldKind::Address, 4)?;
            record.emit(Statement::Address(address));
        }
        _ => record.emit(Statement::END),
    }
    Ok(())
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_address_limit(context.name, GRAMMAR.address_end)?;
    context.check_whole_words(ROW as u64)?;
    for segment in context.image.segments() {
        output.line(&format!("S{}", hex(segment.address.get(), 4)));
        for row in segment.bytes.chunks(ROW) {
            output.text("X");
            output.hex_bytes(row, &ByteTemplate::BARE);
            output.number(nibble_sum(row).into(), 1);
            output.end_line();
        }
    }
    output.line("*");
    Ok(())
}
