//! Detects and reads text that is typed into the monitor or printed by it.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;

use super::line::{self, ADDRESS_DELIMITERS, ADDRESS_END, DataLine, LEXER_RULES, MonitorCommand};
use crate::codec::words::{Lexer, LineItem, LoadCursor, TokenClass, data_tokens, line_items};
use crate::codec::{Evidence, FieldKind, LayoutMarkers, Proportion, Reader};

/// With fewer bytes after a short address, a line may be a time, a date or an item of a list.
const MIN_CONCLUSIVE_BYTES: usize = 3;
const MIN_CONCLUSIVE_ADDRESS_DIGITS: usize = 3;
/// A line of an assembler listing has up to three bytes and a line number before the source text.
const MAX_LISTING_NUMBERS: usize = 4;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut lexer, mut matching, mut all) = (Lexer::new(text, &LEXER_RULES), 0, 0);
    let (mut is_conclusive, mut next_in_decimal, mut is_decimal) = (false, None, false);
    while lexer.advance() {
        let (tokens, command) = line::split(text, &lexer.tokens);
        let characters: usize = tokens.iter().map(Span::len).sum();
        // A single byte on a line could equally be part of another kind of list.
        all += characters + command.map_or(0, |(_, span)| if span.len() <= 2 { span.len() } else { 0 });
        let data = without_other_text(text, tokens);
        let Some(DataLine { address, byte_count: bytes }) = DataLine::parse(text, data) else { continue };
        let has_other_text = data.len() < tokens.len();
        if has_other_text && bytes <= MAX_LISTING_NUMBERS && !is_conclusive {
            continue;
        }
        matching += data.iter().map(Span::len).sum::<usize>();
        let Some(digits) = address.map(|address| &text[address]) else { continue };
        let has_space = tokens.len() > 1;
        is_conclusive |=
            bytes >= MIN_CONCLUSIVE_BYTES || (digits.len() >= MIN_CONCLUSIVE_ADDRESS_DIGITS && has_space);
        let (in_hex, in_decimal) = (parse_digits(digits, 16), parse_digits(digits, 10));
        // The addresses 0000, 0016, 0032 are contiguous in decimal, but leave gaps in hex.
        is_decimal |=
            next_in_decimal.is_some_and(|(decimal, hex)| in_decimal == Some(decimal) && in_hex != Some(hex));
        next_in_decimal =
            in_decimal.zip(in_hex).map(|(decimal, hex)| (decimal + bytes as u64, hex + bytes as u64));
    }
    match (Proportion::of(matching, all) >= Proportion::Most && is_conclusive, is_decimal) {
        (false, _) => None,
        (true, true) => Some(Evidence::resemblance(
            "Its lines have addresses and bytes, but the addresses may be decimal.",
        )),
        (true, false) => Some(Evidence::layout(LayoutMarkers::Unique, matching)),
    }
}

fn without_other_text<'t>(text: &[u8], tokens: &'t [Span]) -> &'t [Span] {
    let classes: Vec<TokenClass> = tokens.iter().map(|token| line::classify(&text[token.clone()])).collect();
    &tokens[data_tokens(&classes, true)]
}

struct MonitorState {
    cursor: LoadCursor,
    /// The address that `R` runs when it has no address of its own.
    examined: Option<u64>,
    /// Whether an address has been read, or a missing address has been reported.
    has_started: bool,
    /// The previous line, if it contained only `*`.
    star: Option<Span>,
}

pub fn read(reader: &mut Reader) {
    let mut lexer = Lexer::new(reader.text, &LEXER_RULES);
    let mut monitor =
        MonitorState { cursor: LoadCursor::new(None), examined: None, has_started: false, star: None };
    while lexer.read_line(reader) {
        if lexer.words().eq([b"*"]) {
            monitor.star = Some(lexer.tokens[0].clone());
            continue;
        }
        let (tokens, command) = line::split(reader.text, &lexer.tokens);
        monitor.store(reader, tokens);
        if let Some((command, span)) = command {
            monitor.execute(reader, command, span);
        }
        monitor.star = None;
    }
}

impl MonitorState {
    fn execute(&mut self, reader: &mut Reader, command: MonitorCommand, span: Span) {
        reader.mark(span.clone(), FieldKind::Keyword);
        match command {
            MonitorCommand::Run(address) => {
                if let Some(start) = address.or(self.examined).and_then(Address::new) {
                    reader.set_start(start, span);
                }
            }
            MonitorCommand::Examine(address) => {
                if span.len() <= 2 {
                    reader.warn(Code::Doubtful, span, &|| {
                        "With no colon before it, this is an address, not a byte.".into()
                    });
                }
                (self.cursor.address, self.examined, self.has_started) = (Some(address), Some(address), true)
            }
        }
    }

    fn store(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let data = self.cursor.select_data(reader, tokens, &line::classify);
        let Some(first) = data.first() else { return };
        if !line::has_data_prefix(text, data) {
            self.cursor.address = None;
            return reader.report_damage(Code::Syntax, first.clone(), None, &|| {
                "A data line must start with an address and a colon, or just a colon.".into()
            });
        }
        for item in line_items(text, data, ADDRESS_DELIMITERS) {
            match item {
                LineItem::Address(token) => self.seek(reader, &token),
                LineItem::Value(token) => self.byte(reader, &token),
            }
        }
    }

    fn seek(&mut self, reader: &mut Reader, token: &Span) {
        reader.mark(token.clone(), FieldKind::Address);
        let address = line::parse_address(&reader.text[token.clone()]);
        if let Some(star) =
            self.star.take().filter(|_| self.cursor.address.is_some() && address > self.cursor.address)
        {
            reader.warn(Code::Gap, star, &|| {
                "This is read as a prompt, so a gap follows. In other dumps it means that the line above repeats.".into()
            });
        }
        (self.cursor.address, self.examined, self.has_started) = (address, address, true);
        if address.is_none() {
            reader.report_damage(Code::Digit, token.clone(), None, &|| {
                "An address must have one to four hex digits.".into()
            });
        }
    }

    fn byte(&mut self, reader: &mut Reader, token: &Span) {
        if !std::mem::replace(&mut self.has_started, true) {
            reader.report_damage(Code::Syntax, token.clone(), None, &|| {
                "There is no address before this data.".into()
            });
        }
        if self.cursor.address == Some(ADDRESS_END) {
            reader.warn(Code::AmbiguousAddress, token.clone(), &|| {
                "This is past 0xFFFF, where the monitor would wrap to 0. It is loaded without wrapping."
                    .into()
            });
        }
        match parse_digits(&reader.text[token.clone()], 16) {
            Some(byte) if token.len() == 1 => self.cursor.load(reader, token, &[byte as u8]),
            _ => _ = self.cursor.load_byte(reader, token),
        }
    }
}
