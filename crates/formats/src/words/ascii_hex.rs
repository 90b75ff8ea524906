//! ASCII-hex: bytes in hex between STX and ETX, with `$A` for an address and `$S` for a sum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{hex, parse_digits};
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::printable::printable;
use hexdrop_core::text::hex::{count_digits, sum};

use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::words::{
    self, DataLineSurvey, Lexer, LexerRules, LinePattern, LineTemplate, LoadCursor, TokenClass,
};
use crate::codec::{
    ByteTemplate, Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers,
    Output, Preset, Reader, WriteContext,
};

const STX: &[u8] = b"\x02";
const ETX: &[u8] = b"\x03";
const LEXER_RULES: LexerRules =
    LexerRules { separators: b"%',.", punctuation: b"\x02\x03", ..LexerRules::PLAIN };

choices! {
    enum Separator {
        Space = "space" as "Space",
        Percent = "percent" as "Percent sign",
        Apostrophe = "apostrophe" as "Apostrophe",
        Comma = "comma" as "Comma",
    }
}

choices! {
    enum Device {
        Any = "none" as "None",
        Needham = "needham" as "Needham's EMP programmers",
    }
}

const PRESET: Opt<Device> = Opt::new("preset", "Preset", Device::Any.word());
const SEPARATOR: Opt<Separator> = Opt::new("separator", "Separator", Separator::Space.word());
const CHECKSUM: Opt<bool> = Opt::new("checksum", "Checksum ($S)", "yes");
const STX_ETX: Opt<bool> = Opt::new("stx-etx", "STX and ETX", "yes");

const NEEDHAM: Preset = Preset {
    when: PRESET.with_value(Device::Needham.word()),
    defaults: &[STX_ETX.with_value("no"), CHECKSUM.with_value("no")],
};

pub static FORMAT: Format = Format {
    id: "ascii-hex",
    name: "ASCII-hex",
    group: FormatGroup::Classic,
    extensions: &["asc"],
    decoder: Some(Decoder::new(FileStructure::Text { recognise, read }, &[])),
    encoder: Some(Encoder {
        presets: &[NEEDHAM],
        ..Encoder::new(
            &[
                PRESET.spec,
                SEPARATOR.spec,
                record_bytes(255, "16"),
                LINE_END.spec,
                CHECKSUM.spec,
                STX_ETX.spec,
            ],
            write,
        )
    }),
};

/// Returns the digits of `token` if it is the command with this `letter`: `$A` or `$S`.
fn command(token: &[u8], letter: u8) -> Option<&[u8]> {
    match token {
        [b'$', found, digits @ ..] if found.to_ascii_uppercase() == letter && digits.len() > 1 => {
            Some(digits)
        }
        _ => None,
    }
}

fn classify(token: &[u8]) -> TokenClass {
    let is_command = command(token, b'A')
        .or(command(token, b'S'))
        .is_some_and(|digits| words::classify_token(digits, 4) != TokenClass::Text);
    if token == STX || token == ETX || is_command {
        TokenClass::Command
    } else {
        words::classify_token(token, 2)
    }
}

fn recognise(text: &[u8]) -> Option<Evidence> {
    let is_address = |digits: &[u8]| count_digits(digits) == digits.len() && digits.len() >= 4;
    let (mut has_address, mut has_bytes) = (false, false);
    let survey = DataLineSurvey::scan(text, &LEXER_RULES, &classify, &mut |tokens| {
        for &token in tokens {
            has_address |= command(token, b'A').is_some_and(is_address);
            has_bytes |= words::classify_token(token, 2) == TokenClass::Data;
        }
    });
    // On a serial line, any format may come between STX and ETX.
    let has_other_addresses = || text.split(u8::is_ascii_whitespace).any(|word| word.starts_with(b"@"));
    // In ordinary text, `$A000` is the 6502 notation for an address.
    let has_format_marker = text.contains(&STX[0]) || (has_address && survey.is_one_block());
    (has_format_marker && has_bytes && !has_other_addresses())
        .then(|| Evidence::layout(LayoutMarkers::Unique, survey.data_characters))
}

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, LoadCursor::new(Some(0)));
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    // Text before STX is not data. Editors drop control characters, so STX may be missing.
    let begin = memchr::memchr(STX[0], text).unwrap_or(0);
    let (mut ended, mut total) = (false, Some(0u16));
    while lexer.read_line(reader) {
        let (before, tokens) =
            lexer.tokens.split_at(lexer.tokens.partition_point(|token| token.start < begin));
        before.iter().for_each(|token| reader.skip(token.clone()));
        let classes = || before.iter().map(|token| classify(&text[token.clone()]));
        if classes().any(|class| class == TokenClass::Command)
            || (before.len() > 1 && classes().all(|class| class == TokenClass::Data))
        {
            reader.warn(Code::Doubtful, before[0].clone(), &|| {
                "This comes before the STX character, so it is not loaded.".into()
            });
        }
        for token in cursor.select_data(reader, tokens, &classify) {
            let word = &text[token.clone()];
            if let Some(digits) = command(word, b'S') {
                verify_checksum(reader, token, digits, total);
                continue;
            }
            if std::mem::replace(&mut ended, word == ETX) && !ended {
                reader.warn_after_end(token.clone());
                (cursor.address, total) = (Some(0), Some(0));
            }
            if word == STX || ended {
                reader.mark(token.clone(), FieldKind::Keyword);
                cursor.in_data = !ended;
            } else if let Some(digits) = command(word, b'A') {
                cursor.seek(reader, token, digits, 1);
            } else {
                total = cursor
                    .load_byte(reader, token)
                    .zip(total)
                    .map(|(byte, total)| total.wrapping_add(byte.into()));
            }
        }
        if let Some(pattern) =
            LinePattern::from_template(&lexer, reader, &LineTemplate::new(None, &lexer.tokens))
        {
            pattern.read_matching_lines(&mut lexer, |row| {
                let is_loaded = cursor.load_row(reader, row, 1);
                if is_loaded {
                    total = total.map(|total| total.wrapping_add(sum(row.bytes) as u16));
                }
                is_loaded
            });
        }
    }
    if !ended {
        reader.warn_missing_end("ETX character at the end");
    }
}

/// Checks a `$S` checksum. `total` is `None` after damage, which has already been reported.
fn verify_checksum(reader: &mut Reader, token: &Span, digits: &[u8], total: Option<u16>) {
    reader.mark(token.clone(), FieldKind::Checksum);
    let Some(total) = total.map(u64::from).filter(|&total| parse_digits(digits, 16) != Some(total)) else {
        return;
    };
    if reader.count_damage() {
        let (found, expected) = (printable(&digits[..digits.len().min(16)]), hex(total, 4));
        let message = format!("Checksum is {found}, but the bytes before it give {expected}.");
        reader.list_damage(
            Diagnostic::error(Code::Checksum, message).at(token.clone()).with_mismatch(found, expected),
            None,
        );
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let (separator, terminator) = match context.options.get(&SEPARATOR) {
        Separator::Percent => ("%", ","),
        Separator::Apostrophe => ("'", ","),
        Separator::Comma => (",", "."),
        Separator::Space => (" ", ","),
    };
    let (mut total, cell) = (0u32, ByteTemplate::new("", separator));
    let has_stx_etx = context.options.get(&STX_ETX);
    if has_stx_etx {
        output.bytes(b"\x02 ");
    }
    for segment in context.image.segments() {
        let digits = (segment.address.get().max(1).ilog2() as usize / 8 + 1).max(2) * 2;
        output.line(&format!("$A{}{terminator}", hex(segment.address.get(), digits)));
        for row in segment.bytes.chunks(context.record_bytes()) {
            output.hex_bytes(row, &cell);
            output.line(separator.trim_ascii());
        }
        total = total.wrapping_add(sum(segment.bytes));
    }
    if has_stx_etx {
        output.line("\x03");
    }
    if context.options.get(&CHECKSUM) {
        output.line(&format!("$S{}{terminator}", hex(u64::from(total & 0xFFFF), 4)));
    }
    Ok(())
}
