//! TI-Tagged (SDSMAC): fields that each begin with a tag, and a sum of the characters on each line.
//!
//! Its two forms differ only in whether addresses count bytes or 16-bit words.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{hex, hex_bytes};
use hexdrop_core::printable::is_printable_ascii;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, GrammarStatistics, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::{Chunks, RecordLimits};
use crate::codec::{
    ChecksumScope, Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "ti-tagged",
    name: "TI-Tagged",
    group: FormatGroup::RareText,
    extensions: &["tag"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &IN_BYTES, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(254, "16"), LINE_END.spec], |context, output| {
        write(context, output, 1)
    })),
};

pub static FORMAT_16: Format = Format {
    id: "ti-tagged-16",
    name: "TI-Tagged with word addresses",
    group: FormatGroup::RareText,
    extensions: &["tag16"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &IN_WORDS, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(254, "16"), LINE_END.spec], |context, output| {
        write(context, output, 2)
    })),
};

static IN_BYTES: Grammar = Grammar {
    checksum_scope: ChecksumScope::Record,
    end_record: Some("colon at the end"),
    default_address: Some(0),
    address_end: ADDRESS_LIMIT,
    ..Grammar::new(|record| parse(record, 1), b"K*:")
};

static IN_WORDS: Grammar =
    Grammar { parse: |record| parse(record, 2), address_end: 2 * ADDRESS_LIMIT, ..IN_BYTES };

const ADDRESS_LIMIT: u64 = 0x1_0000;
const NAME_LENGTH: usize = 8;
/// The length in a `K` field includes the tag and the length itself.
const IDENTIFIER_PREFIX_LENGTH: usize = 5;
/// The longest identifier that is written. No line is longer, and SRecord keeps no more than this.
const MAX_IDENTIFIER_LENGTH: usize = 250;

fn parse(record: &mut RecordCursor, unit: u64) -> ParseResult {
    if record.accept(b':', FieldKind::Start) {
        record.emit(Statement::END);
        return Ok(());
    }
    loop {
        match record.expect_one_of(b"B9*7801K", FieldKind::Type)? {
            b'B' => record.hex_data(2)?,
            b'*' => record.hex_data(1)?,
            tag @ (b'9' | b'1') => {
                let address = record.number(FieldKind::Address, 4)?;
                record.emit(if tag == b'9' {
                    Statement::Address(address * unit)
                } else {
                    Statement::Start(address * unit)
                });
            }
            b'0' => header(record, unit)?,
            b'K' => identifier(record)?,
            tag => return end_of_line(record, tag == b'7'),
        }
    }
}

fn header(record: &mut RecordCursor, unit: u64) -> ParseResult {
    // TI's assemblers leave the size at zero for absolute code.
    if let units @ 1.. = record.number(FieldKind::Count, 4)? {
        record.emit(Statement::Size { units, unit });
    }
    record.text(FieldKind::Text, NAME_LENGTH)?;
    record.emit(Statement::Header);
    Ok(())
}

fn identifier(record: &mut RecordCursor) -> ParseResult {
    let length = (record.number(FieldKind::Count, 4)? as usize).checked_sub(IDENTIFIER_PREFIX_LENGTH);
    let length = length.ok_or_else(|| {
        record.invalid(Code::Length, "This length must be at least 5, as it includes itself.")
    })?;
    record.text(FieldKind::Text, length)?;
    record.emit(Statement::Header);
    Ok(())
}

/// Parses the checksum and the end of the line. The checksum after tag 8 is not verified.
fn end_of_line(record: &mut RecordCursor, is_checked: bool) -> ParseResult {
    let covered = record.consumed();
    // The line may have been converted to lower case after the checksum was computed.
    let is_lower_case = !covered.iter().any(u8::is_ascii_uppercase);
    if is_checked {
        record.hex_checksum(
            4,
            checksum(&if is_lower_case { covered.to_ascii_uppercase() } else { covered.to_vec() }),
        )?;
    } else {
        record.number(FieldKind::Skipped, 4)?;
    }
    record.expect_one_of(b"F", FieldKind::Type)?;
    // On a punched card, the last columns hold the line number.
    let blanks = record.rest().iter().take_while(|&&c| c == b' ').count();
    let digits = record.rest()[blanks..].iter().take(5).take_while(|c| c.is_ascii_digit()).count();
    if blanks > 0 && digits == 4 && record.rest().get(blanks + digits).is_none_or(|&c| c <= b' ') {
        record.text(FieldKind::Skipped, blanks + digits)?;
    }
    Ok(())
}

fn checksum(characters: &[u8]) -> u64 {
    (sum(characters) as u16).wrapping_neg().into()
}

/// Both forms have the same checksums, so the addresses and the stated size decide between them.
fn weigh(statistics: &GrammarStatistics, grammar: &Grammar) -> Option<Evidence> {
    let is_consistent = statistics.has_stated_size || statistics.contiguous_addresses > 0;
    // If all addresses are zero, both forms give the same image, so prefer byte addresses.
    let is_plain = statistics.highest_address == 0 && grammar.address_end == ADDRESS_LIMIT;
    let support = 4 * usize::from(statistics.backward_addresses == 0)
        + 2 * usize::from(is_consistent)
        + usize::from(is_plain);
    let evidence =
        statistics.evidence(grammar).filter(|_| statistics.is_one_block() || statistics.checked > 0)?;
    let caveat =
        "They differ only in whether an address counts bytes or 16-bit words, and the file does not say.";
    Some(Evidence { caveat, ..evidence.with_checked(statistics.checked + support) })
}

fn write_record(output: &mut Output, fields: &str) {
    let covered = format!("{fields}7");
    output.line(&format!("{covered}{}F", hex(checksum(covered.as_bytes()), 4)));
}

fn write(context: &WriteContext, output: &mut Output, unit: u64) -> Result<(), Diagnostic> {
    let chunks =
        Chunks::with_word_size(context, RecordLimits::new(context.name, ADDRESS_LIMIT, usize::MAX), unit)?;
    write_record(
        output,
        &format!("0{}{:NAME_LENGTH$}", hex(context.image.size() / unit % ADDRESS_LIMIT, 4), ""),
    );
    let header = context.image.meta.header.as_deref().and_then(|header| str::from_utf8(header).ok());
    let is_writable =
        |header: &&str| header.len() <= MAX_IDENTIFIER_LENGTH && header.bytes().all(is_printable_ascii);
    if let Some(header) = header.filter(is_writable) {
        output.info.has_header = true;
        write_record(
            output,
            &format!("K{}{header}", hex((IDENTIFIER_PREFIX_LENGTH + header.len()) as u64, 4)),
        );
    }
    chunks.for_each(|address, data| {
        let field =
            |bytes: &[u8]| format!("{}{}", if bytes.len() == 2 { "B" } else { "*" }, hex_bytes(bytes));
        write_record(
            output,
            &format!("9{}{}", hex(address.into(), 4), data.chunks(2).map(field).collect::<String>()),
        );
    });
    output.line(":");
    Ok(())
}
