//! TI-Tagged (SDSMAC): fields that each begin with a tag, and a sum of the characters on each line.
//!
//! Its two forms differ only in whether addresses count bytes or 16-bit words.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{hex, hex_bytes};
use hexdrop_core::printable::is_printable_ascii;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Check, Grammar, Parsed, Record, Statement, Survey};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::{Chunks, Reach};
use crate::codec::{
    Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, Output, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "ti-tagged",
    name: "TI-Tagged",
    group: FormatGroup::RareText,
    extensions: &["tag"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &IN_BYTES, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(254, "16"), LINE_END.spec], |job, output| {
        write(job, output, 1)
    })),
};

pub static FORMAT_16: Format = Format {
    id: "ti-tagged-16",
    name: "TI-Tagged with word addresses",
    group: FormatGroup::RareText,
    extensions: &["tag16"],
    decoder: Some(Decoder::new(FileStructure::Lines { grammar: &IN_WORDS, weigh }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(254, "16"), LINE_END.spec], |job, output| {
        write(job, output, 2)
    })),
};

static IN_BYTES: Grammar = Grammar {
    check: Check::Record,
    end_record: Some("colon at the end"),
    origin: Some(0),
    address_end: ADDRESSES,
    ..Grammar::new(|record| parse(record, 1), b"K*:")
};

static IN_WORDS: Grammar =
    Grammar { parse: |record| parse(record, 2), address_end: 2 * ADDRESSES, ..IN_BYTES };

const ADDRESSES: u64 = 0x1_0000;
const NAME_LENGTH: usize = 8;
/// The length of a `K` field counts its tag and itself.
const IDENTIFIER_HEAD: usize = 5;
/// No line is longer, and SRecord keeps no more.
const LONGEST_IDENTIFIER: usize = 250;

fn parse(record: &mut Record, unit: u64) -> Parsed {
    if record.takes(b':', FieldKind::Start) {
        record.states(Statement::End);
        return Ok(());
    }
    loop {
        match record.one_of(b"B9*7801K", FieldKind::Type)? {
            b'B' => record.hex_data(2)?,
            b'*' => record.hex_data(1)?,
            tag @ (b'9' | b'1') => {
                let address = record.number(FieldKind::Address, 4)?;
                record.states(if tag == b'9' {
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

fn header(record: &mut Record, unit: u64) -> Parsed {
    // TI's assemblers leave it at zero for absolute code.
    if let units @ 1.. = record.number(FieldKind::Count, 4)? {
        record.states(Statement::Size { units, unit });
    }
    record.text(FieldKind::Text, NAME_LENGTH)?;
    record.states(Statement::Header);
    Ok(())
}

fn identifier(record: &mut Record) -> Parsed {
    let length = (record.number(FieldKind::Count, 4)? as usize).checked_sub(IDENTIFIER_HEAD);
    let length = length
        .ok_or_else(|| record.invalid(Code::Length, "This length is at least 5, since it counts itself."))?;
    record.text(FieldKind::Text, length)?;
    record.states(Statement::Header);
    Ok(())
}

/// Tag 8 has a checksum that is not to be checked.
fn end_of_line(record: &mut Record, is_checked: bool) -> Parsed {
    let covered = record.taken();
    // The line may have been put into lower case after the sum was made.
    let is_lowered = !covered.iter().any(u8::is_ascii_uppercase);
    if is_checked {
        record.hex_checksum(
            4,
            checksum(&if is_lowered { covered.to_ascii_uppercase() } else { covered.to_vec() }),
        )?;
    } else {
        record.number(FieldKind::Skipped, 4)?;
    }
    record.one_of(b"F", FieldKind::Type)?;
    // On a card, the last columns number the lines.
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

/// Both forms pass the same checksums, so what else fits one of them tips the scale.
fn weigh(survey: &Survey, grammar: &Grammar) -> Option<Evidence> {
    let is_consistent = survey.has_stated_size || survey.following > 0;
    // With no address but zero, they give the same.
    let is_plain = survey.highest_address == 0 && grammar.address_end == ADDRESSES;
    let support =
        4 * usize::from(survey.falling == 0) + 2 * usize::from(is_consistent) + usize::from(is_plain);
    let evidence = survey.evidence(grammar).filter(|_| survey.is_one_block() || survey.checked > 0)?;
    let doubt =
        "They differ only in whether an address counts bytes or 16-bit words, and the file does not say.";
    Some(Evidence { caveat: doubt, ..evidence.with_checked(survey.checked + support) })
}

fn put(output: &mut Output, fields: &str) {
    let covered = format!("{fields}7");
    output.line(&format!("{covered}{}F", hex(checksum(covered.as_bytes()), 4)));
}

fn write(job: &WriteContext, output: &mut Output, unit: u64) -> Result<(), Diagnostic> {
    let chunks = Chunks::of_words(job, Reach::new(job.name, ADDRESSES, usize::MAX), unit)?;
    put(output, &format!("0{}{:NAME_LENGTH$}", hex(job.image.size() / unit % ADDRESSES, 4), ""));
    let header = job.image.meta.header.as_deref().and_then(|header| str::from_utf8(header).ok());
    let is_fit = |header: &&str| header.len() <= LONGEST_IDENTIFIER && header.bytes().all(is_printable_ascii);
    if let Some(header) = header.filter(is_fit) {
        output.info.has_header = true;
        put(output, &format!("K{}{header}", hex((IDENTIFIER_HEAD + header.len()) as u64, 4)));
    }
    chunks.for_each(false, |address, data| {
        let field =
            |bytes: &[u8]| format!("{}{}", if bytes.len() == 2 { "B" } else { "*" }, hex_bytes(bytes));
        put(output, &format!("9{}{}", hex(address.into(), 4), data.chunks(2).map(field).collect::<String>()));
    });
    output.line(":");
    Ok(())
}
