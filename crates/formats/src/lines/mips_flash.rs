//! The input of the flash loaders of MIPS boards: 32-bit words, `@` before an address, `!` before a command, and `>`
//! before eight characters for the board's display.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::count;
use hexdrop_core::suggested_step::SuggestedStep;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{BYTE_ORDER, INPUT_BYTE_ORDER, LINE_END};
use crate::codec::words::{WordFormat, WordSeparator};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "mips-flash",
    name: "MIPS flash",
    group: FormatGroup::RareText,
    extensions: &["fl"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[INPUT_BYTE_ORDER.spec])),
    encoder: Some(Encoder::new(&[BYTE_ORDER.spec, LINE_END.spec], write)),
};

static GRAMMAR: Grammar =
    Grammar { word_bytes: WORD, end_record: Some(">FINISHED at the end"), ..Grammar::new(parse, b"@!>") };

const WORD: usize = 4;
const ROW: usize = 8 * WORD;
const DISPLAY: usize = 8;
/// The board's loader gathers 16 words before it writes them.
const BLOCK: usize = 16 * WORD;
/// The number of bytes that one command erases.
const SECTOR: u64 = 128 << 10;
/// The boot flash, which is unlocked before it is written, and locked afterwards.
const BOOT: AddressRange = 0x1FC0_0000..0x1FD0_0000;

fn parse(record: &mut RecordCursor) -> ParseResult {
    if record.accept(b'@', FieldKind::Start) {
        let address = record.number(FieldKind::Address, 2 * WORD)?;
        record.emit(Statement::Address(address));
    } else if record.accept(b'!', FieldKind::Start) {
        // Reset, erase, clear the locks, set a lock.
        record.expect_one_of(b"RECS", FieldKind::Type)?;
        record.is_distinctive = true;
    } else if record.accept(b'>', FieldKind::Start) {
        display(record)?;
    } else {
        record.hex_data(WORD)?;
        while record.has_more() {
            record.hex_data(WORD)?;
        }
    }
    Ok(())
}

fn display(record: &mut RecordCursor) -> ParseResult {
    let text = record.text(FieldKind::Text, DISPLAY)?;
    // Email also uses `>`, to quote a line.
    if text.starts_with(b" ") || record.rest().first().is_some_and(u8::is_ascii_graphic) {
        return Err(record.invalid(Code::Length, "Display text must be eight characters."));
    }
    if text.eq_ignore_ascii_case(b"FINISHED") {
        record.emit(Statement::END);
        record.is_distinctive = true;
    }
    Ok(())
}

/// Warns of a partial block. SRecord reads and writes such data unchanged, but MIPS's own converters pad it.
fn warn_of_short_block(context: &WriteContext, output: &mut Output) {
    let Some(range) = context.unaligned_ranges(BLOCK as u64).next() else { return };
    let message = format!(
        "The board's loader writes whole blocks of 16 words, so it may lose part of {}.",
        inclusive_range_text(&range)
    );
    let warning = Diagnostic::warning(Code::Alignment, message);
    output.report(warning.with_step_remedy("Fill up with FF", SuggestedStep::Align(BLOCK as u64)));
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_whole_words(WORD as u64)?;
    warn_of_short_block(context, output);
    let sectors = context.image.blocks(SECTOR);
    let erased = count(sectors.iter().map(|range| (range.end - range.start) / SECTOR).sum(), "sector");
    output.note(Code::Overwrite, format!("Loading this file erases {erased} of 128 KiB, gaps included."));
    let form = WordFormat::fixed(context, WORD, output);
    let has_boot = context.image.size_within(&BOOT) > 0;
    output.line("!R");
    if has_boot {
        output.line(&format!(">UNLOCKFL @{:08x} !C", BOOT.start));
    }
    for sector in sectors.into_iter().flat_map(|range| range.step_by(SECTOR as usize)) {
        output.line(&format!(">{:05x}xxx @{sector:08x} !E", sector >> 12));
        for segment in context.image.within(&(sector..sector + SECTOR)) {
            output.line(&format!("@{0:08x}\n>{0:08x}", segment.address.get()));
            for row in segment.bytes.chunks(ROW) {
                form.write(output, row, 16, WordSeparator::SPACE);
                output.end_line();
            }
        }
    }
    if has_boot {
        output.line(">LOCKFLSH");
        BOOT.step_by(SECTOR as usize).for_each(|sector| output.line(&format!("@{sector:08x} !S")));
    }
    output.line(">#DL_DONE\n>FINISHED");
    Ok(())
}
