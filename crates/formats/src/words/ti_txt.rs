//! TI-TXT, for the MSP430: `@address`, bytes in hex, and `q` at the end.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;

use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::words::{
    self, DataLineSurvey, Lexer, LexerRules, LinePattern, LineTemplate, LoadCursor, TokenClass,
};
use crate::codec::{
    ByteTemplate, Decoder, Encoder, Evidence, FieldKind, FileStructure, Format, FormatGroup, LayoutMarkers,
    Output, Reader, WriteContext,
};

/// The MSP430's addresses have 16 or 20 bits.
const ADDRESS_DIGITS: [usize; 2] = [4, 5];

/// An address, bytes and `q` on three separate lines are unlikely to occur by chance, even in a long text.
const MIN_DATA_LINES: usize = 3;

pub static FORMAT: Format = Format {
    id: "ti-txt",
    name: "TI-TXT",
    group: FormatGroup::Vendor,
    extensions: &["txt"],
    decoder: Some(Decoder::new(FileStructure::Text { recognise, read }, &[])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec], write)),
};

fn is_end(token: &[u8]) -> bool {
    token.eq_ignore_ascii_case(b"q")
}

fn classify(token: &[u8]) -> TokenClass {
    if is_end(token)
        || (token[0] == b'@' && token.len() > 1 && words::classify_token(&token[1..], 4) != TokenClass::Text)
    {
        TokenClass::Command
    } else {
        words::classify_token(token, 2)
    }
}

/// Detects TI-TXT. Verilog memory files look similar, but have no `q` and usually have longer addresses.
fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut has_end, mut has_bytes, mut address_digits) = (false, false, None);
    let survey = DataLineSurvey::scan(text, &LexerRules::PLAIN, &classify, &mut |tokens| {
        for token in tokens {
            has_end |= is_end(token);
            has_bytes |= words::classify_token(token, 2) == TokenClass::Data;
            address_digits = address_digits.or(token.strip_prefix(b"@").map(<[u8]>::len));
        }
    });
    let has_comment = || text.windows(2).any(|pair| pair == b"//" || pair == b"/*");
    let is_ti_txt = match address_digits {
        Some(_) if has_end => {
            survey.is_mostly_data()
                || (has_bytes && (survey.is_one_block() || survey.data_lines >= MIN_DATA_LINES))
        }
        Some(digits) => {
            has_bytes && ADDRESS_DIGITS.contains(&digits) && survey.is_one_block() && !has_comment()
        }
        None => has_end && has_bytes && survey.is_mostly_data(),
    };
    is_ti_txt.then(|| Evidence::layout(LayoutMarkers::Unique, survey.data_characters))
}

fn read(reader: &mut Reader) {
    let (text, mut cursor) = (reader.text, LoadCursor::new(None));
    let mut lexer = Lexer::new(text, &LexerRules::PLAIN);
    let (mut ended, mut has_address) = (false, false);
    while lexer.read_line(reader) {
        for token in cursor.select_data(reader, &lexer.tokens, &classify) {
            let word = &text[token.clone()];
            if std::mem::replace(&mut ended, is_end(word)) && !ended {
                reader.warn_after_end(token.clone());
            }
            if ended {
                reader.mark(token.clone(), FieldKind::Keyword);
                (cursor.address, cursor.in_data, has_address) = (None, false, false);
            } else if let Some(digits) = word.strip_prefix(b"@") {
                cursor.seek(reader, token, digits, 1);
                has_address = true;
            } else if !std::mem::replace(&mut has_address, true) {
                reader.report_damage(Code::Syntax, token.clone(), None, &|| {
                    "There is no @address before this data.".into()
                });
            } else {
                cursor.load_byte(reader, token);
            }
        }
        if let Some(pattern) =
            LinePattern::from_template(&lexer, reader, &LineTemplate::new(None, &lexer.tokens))
        {
            pattern.read_matching_lines(&mut lexer, |row| cursor.load_row(reader, row, 1));
        }
    }
    if !ended {
        reader.warn_missing_end("q at the end");
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    for segment in context.image.segments() {
        output.line(&format!("@{}", hex(segment.address.get(), 4)));
        for row in segment.bytes.chunks(context.record_bytes()) {
            output.hex_bytes(row, &ByteTemplate::SPACED);
            output.end_line();
        }
    }
    output.line("q");
    Ok(())
}
