//! ASCII-hex: bytes in hex between STX and ETX, with `$A` for an address and `$S` for a sum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{hex, parse_digits};
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::printable::printable;
use hexdrop_core::text::hex::{run, sum};

use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::words::{self, Cursor, Lexer, Lexicon, Look, Model, Pattern, Survey};
use crate::codec::{
    Cell, Decoder, Encoder, Evidence, Field, Format, Group, Job, Marks, Output, Preset, Reader, Source,
};

const STX: &[u8] = b"\x02";
const ETX: &[u8] = b"\x03";
const LEXICON: Lexicon = Lexicon { separators: b"%',.", punctuation: b"\x02\x03", ..Lexicon::PLAIN };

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
const GUARDS: Opt<bool> = Opt::new("stx-etx", "STX and ETX", "yes");

const NEEDHAM: Preset =
    Preset { when: PRESET.is(Device::Needham.word()), defaults: &[GUARDS.is("no"), CHECKSUM.is("no")] };

pub static FORMAT: Format = Format {
    id: "ascii-hex",
    name: "ASCII-hex",
    group: Group::Classic,
    extensions: &["asc"],
    decoder: Some(Decoder::new(Source::Text { recognise, read }, &[])),
    encoder: Some(Encoder {
        presets: &[NEEDHAM],
        ..Encoder::new(
            &[
                PRESET.spec,
                SEPARATOR.spec,
                record_bytes(255, "16"),
                LINE_END.spec,
                CHECKSUM.spec,
                GUARDS.spec,
            ],
            write,
        )
    }),
};

/// The digits of a `$A` or `$S` command.
fn command(token: &[u8], letter: u8) -> Option<&[u8]> {
    match token {
        [b'$', found, digits @ ..] if found.to_ascii_uppercase() == letter && digits.len() > 1 => {
            Some(digits)
        }
        _ => None,
    }
}

fn look(token: &[u8]) -> Look {
    let is_command = command(token, b'A')
        .or(command(token, b'S'))
        .is_some_and(|digits| words::look(digits, 4) != Look::Prose);
    if token == STX || token == ETX || is_command { Look::Command } else { words::look(token, 2) }
}

fn recognise(text: &[u8]) -> Option<Evidence> {
    let is_address = |digits: &[u8]| run(digits) == digits.len() && digits.len() >= 4;
    let (mut has_address, mut has_bytes) = (false, false);
    let survey = Survey::of(text, &LEXICON, &look, &mut |tokens| {
        for &token in tokens {
            has_address |= command(token, b'A').is_some_and(is_address);
            has_bytes |= words::look(token, 2) == Look::Data;
        }
    });
    // On a serial line, any format may come between STX and ETX.
    let has_other_addresses = || text.split(u8::is_ascii_whitespace).any(|word| word.starts_with(b"@"));
    // In prose, `$A000` is how the 6502's users write an address.
    let is_marked = text.contains(&STX[0]) || (has_address && survey.is_one_block());
    (is_marked && has_bytes && !has_other_addresses())
        .then(|| Evidence::layout(Marks::Own, survey.characters))
}

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, Cursor::new(Some(0)));
    let mut lexer = Lexer::new(text, &LEXICON);
    // What comes before STX is no data. Editors drop control characters, so it may be missing.
    let begin = memchr::memchr(STX[0], text).unwrap_or(0);
    let (mut ended, mut total) = (false, Some(0u16));
    while lexer.read_line(reader) {
        let (before, tokens) =
            lexer.tokens.split_at(lexer.tokens.partition_point(|token| token.start < begin));
        before.iter().for_each(|token| reader.skip(token.clone()));
        let looks = || before.iter().map(|token| look(&text[token.clone()]));
        if looks().any(|look| look == Look::Command)
            || (before.len() > 1 && looks().all(|look| look == Look::Data))
        {
            reader.warn(Code::Doubtful, before[0].clone(), &|| {
                "This comes before the STX character, so it is not loaded.".into()
            });
        }
        for token in cursor.select(reader, tokens, &look) {
            let word = &text[token.clone()];
            if let Some(digits) = command(word, b'S') {
                check_sum(reader, token, digits, total);
                continue;
            }
            if std::mem::replace(&mut ended, word == ETX) && !ended {
                reader.after_end(token.clone());
                (cursor.address, total) = (Some(0), Some(0));
            }
            if word == STX || ended {
                reader.mark(token.clone(), Field::Keyword);
                cursor.inside = !ended;
            } else if let Some(digits) = command(word, b'A') {
                cursor.seek(reader, token, digits, 1);
            } else {
                total = cursor
                    .byte(reader, token)
                    .zip(total)
                    .map(|(byte, total)| total.wrapping_add(byte.into()));
            }
        }
        if let Some(pattern) = Pattern::of(&lexer, reader, &Model::new(None, &lexer.tokens)) {
            pattern.follow(&mut lexer, |row| {
                let is_loaded = cursor.load_row(reader, row, 1);
                if is_loaded {
                    total = total.map(|total| total.wrapping_add(sum(row.bytes) as u16));
                }
                is_loaded
            });
        }
    }
    if !ended {
        reader.missing_end("ETX character at the end");
    }
}

/// `total` is unknown after damage, which has been reported.
fn check_sum(reader: &mut Reader, token: &Span, digits: &[u8], total: Option<u16>) {
    reader.mark(token.clone(), Field::Checksum);
    let Some(total) = total.map(u64::from).filter(|&total| parse_digits(digits, 16) != Some(total)) else {
        return;
    };
    if reader.count_damage() {
        let (found, expected) = (printable(&digits[..digits.len().min(16)]), hex(total, 4));
        let message = format!("Checksum is {found}, but the bytes before it give {expected}.");
        reader.list_damage(
            Diagnostic::error(Code::Checksum, message).at(token.clone()).values(found, expected),
            None,
        );
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let (separator, close) = match job.options.get(&SEPARATOR) {
        Separator::Percent => ("%", ","),
        Separator::Apostrophe => ("'", ","),
        Separator::Comma => (",", "."),
        Separator::Space => (" ", ","),
    };
    let (mut total, cell) = (0u32, Cell::new("", separator));
    let has_guards = job.options.get(&GUARDS);
    if has_guards {
        output.bytes(b"\x02 ");
    }
    for segment in job.image.segments() {
        let digits = (segment.address.get().max(1).ilog2() as usize / 8 + 1).max(2) * 2;
        output.line(&format!("$A{}{close}", hex(segment.address.get(), digits)));
        for row in segment.bytes.chunks(job.record_bytes()) {
            output.spaced(row, &cell);
            output.line(separator.trim_ascii());
        }
        total = total.wrapping_add(sum(segment.bytes));
    }
    if has_guards {
        output.line("\x03");
    }
    if job.options.get(&CHECKSUM) {
        output.line(&format!("$S{}{close}", hex(u64::from(total & 0xFFFF), 4)));
    }
    Ok(())
}
