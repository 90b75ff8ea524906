//! Recognises and reads what is typed into the monitor, or printed by it.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;

use super::line::{self, ADDRESS_END, Command, LEXICON, MARKS, Row};
use crate::codec::words::{Cursor, Item, Lexer, Look, data_tokens, items};
use crate::codec::{Evidence, Field, Marks, Reader, Share};

/// With fewer bytes after a short address, a line may be a time, a date or an item of a list.
const TELLING_BYTES: usize = 3;
const TELLING_ADDRESS_DIGITS: usize = 3;
/// An assembler's listing has up to three bytes and a line number before its words.
const MOST_IN_A_LISTING: usize = 4;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut lexer, mut fitting, mut all) = (Lexer::new(text, &LEXICON), 0, 0);
    let (mut is_telling, mut next_in_decimal, mut is_decimal) = (false, None, false);
    while lexer.advance() {
        let (tokens, command) = line::split(text, &lexer.tokens);
        let characters: usize = tokens.iter().map(Span::len).sum();
        // A lone byte is as likely a line of some other list.
        all += characters + command.map_or(0, |(_, span)| if span.len() <= 2 { span.len() } else { 0 });
        let data = without_remarks(text, tokens);
        let Some(Row { address, bytes }) = Row::of(text, data) else { continue };
        let has_remark = data.len() < tokens.len();
        if has_remark && bytes <= MOST_IN_A_LISTING && !is_telling {
            continue;
        }
        fitting += data.iter().map(Span::len).sum::<usize>();
        let Some(digits) = address.map(|address| &text[address]) else { continue };
        let has_blank = tokens.len() > 1;
        is_telling |= bytes >= TELLING_BYTES || (digits.len() >= TELLING_ADDRESS_DIGITS && has_blank);
        let (in_hex, in_decimal) = (parse_digits(digits, 16), parse_digits(digits, 10));
        // 0000, 0016, 0032 follow each other in decimal, and leave gaps in hex.
        is_decimal |=
            next_in_decimal.is_some_and(|(decimal, hex)| in_decimal == Some(decimal) && in_hex != Some(hex));
        next_in_decimal =
            in_decimal.zip(in_hex).map(|(decimal, hex)| (decimal + bytes as u64, hex + bytes as u64));
    }
    match (Share::of(fitting, all) >= Share::Most && is_telling, is_decimal) {
        (false, _) => None,
        (true, true) => {
            Some(Evidence::likeness("Its lines have addresses and bytes, but the addresses may be decimal."))
        }
        (true, false) => Some(Evidence::layout(Marks::Own, fitting)),
    }
}

fn without_remarks<'t>(text: &[u8], tokens: &'t [Span]) -> &'t [Span] {
    let looks: Vec<Look> = tokens.iter().map(|token| line::look(&text[token.clone()])).collect();
    &tokens[data_tokens(&looks, true)]
}

struct Monitor {
    cursor: Cursor,
    /// The address that a bare `R` runs.
    examined: Option<u64>,
    /// Whether an address has been given, or the lack of one reported.
    has_begun: bool,
    /// The line before, if it was nothing but a star.
    star: Option<Span>,
}

pub fn read(reader: &mut Reader) {
    let mut lexer = Lexer::new(reader.text, &LEXICON);
    let mut monitor = Monitor { cursor: Cursor::new(None), examined: None, has_begun: false, star: None };
    while lexer.read_line(reader) {
        if lexer.words().eq([b"*"]) {
            monitor.star = Some(lexer.tokens[0].clone());
            continue;
        }
        let (tokens, command) = line::split(reader.text, &lexer.tokens);
        monitor.store(reader, tokens);
        if let Some((command, span)) = command {
            monitor.obey(reader, command, span);
        }
        monitor.star = None;
    }
}

impl Monitor {
    fn obey(&mut self, reader: &mut Reader, command: Command, span: Span) {
        reader.mark(span.clone(), Field::Keyword);
        match command {
            Command::Run(address) => {
                if let Some(start) = address.or(self.examined).and_then(Address::new) {
                    reader.start(start, span);
                }
            }
            Command::Examine(address) => {
                if span.len() <= 2 {
                    reader.warn(Code::Doubtful, span, &|| {
                        "With no colon before it, this is an address, not a byte.".into()
                    });
                }
                (self.cursor.address, self.examined, self.has_begun) = (Some(address), Some(address), true)
            }
        }
    }

    fn store(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let data = self.cursor.select(reader, tokens, &line::look);
        let Some(first) = data.first() else { return };
        if !line::is_marked(text, data) {
            self.cursor.address = None;
            return reader.damage(Code::Syntax, first.clone(), None, &|| {
                "A line of data begins with an address and a colon, or with a colon alone.".into()
            });
        }
        for item in items(text, data, MARKS) {
            match item {
                Item::Address(token) => self.seek(reader, &token),
                Item::Value(token) => self.byte(reader, &token),
            }
        }
    }

    fn seek(&mut self, reader: &mut Reader, token: &Span) {
        reader.mark(token.clone(), Field::Address);
        let address = line::address(&reader.text[token.clone()]);
        if let Some(star) =
            self.star.take().filter(|_| self.cursor.address.is_some() && address > self.cursor.address)
        {
            reader.warn(Code::Gap, star, &|| {
                "This is taken for a prompt, so a gap follows. In other dumps it means that the line above repeats.".into()
            });
        }
        (self.cursor.address, self.examined, self.has_begun) = (address, address, true);
        if address.is_none() {
            reader.damage(Code::Digit, token.clone(), None, &|| {
                "An address has one to four hex digits.".into()
            });
        }
    }

    fn byte(&mut self, reader: &mut Reader, token: &Span) {
        if !std::mem::replace(&mut self.has_begun, true) {
            reader.damage(Code::Syntax, token.clone(), None, &|| {
                "There is no address before this data.".into()
            });
        }
        if self.cursor.address == Some(ADDRESS_END) {
            reader.warn(Code::AmbiguousAddress, token.clone(), &|| {
                "This is past 0xFFFF, where the monitor would go on at 0. It is loaded without wrapping."
                    .into()
            });
        }
        match parse_digits(&reader.text[token.clone()], 16) {
            Some(byte) if token.len() == 1 => self.cursor.load(reader, token, &[byte as u8]),
            _ => _ = self.cursor.byte(reader, token),
        }
    }
}
