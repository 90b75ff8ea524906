//! Reads the words after the header.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};

use super::header::MemHeader;
use crate::codec::Reader;
use crate::codec::words::{
    Lexer, LexerRules, LineItem, NumberToken, WordListLoader, ZeroPadding, address_and_values,
    classify_addressed, line_items, without_0x,
};

const ADDRESS_DELIMITER: &[u8] = b":";

pub fn read(reader: &mut Reader) {
    let (text, header) = (reader.text, MemHeader::read(reader));
    if header.base.is_none() && reader.log.counts.errors == 0 {
        reader.log.push(Diagnostic::warning(
            Code::Assumed,
            "The header states no format, so the words are read as hex.",
        ));
    }
    WordListLoader::read(reader, 0, ZeroPadding::Rare, &|reader, list| {
        header.width.into_iter().for_each(|bits| list.set_stated_width(bits));
        let mut end = header.depth.map(|depth| (depth, depth.saturating_mul(list.word_bytes() as u64)));
        let mut lexer = Lexer::new(text, &LexerRules::PLAIN);
        let mut has_addresses = false;
        while lexer.read_line(reader) {
            list.cursor.in_data |= lexer.tokens.first().is_some_and(|first| first.start > header.end);
            let data = list
                .cursor
                .select_data(reader, &lexer.tokens, &|token| classify_addressed(token, ADDRESS_DELIMITER));
            for item in line_items(text, data, ADDRESS_DELIMITER) {
                let token = match item {
                    LineItem::Address(token) => {
                        has_addresses = true;
                        list.seek(reader, &token, without_0x(&text[token.clone()]));
                        continue;
                    }
                    LineItem::Value(token) => token,
                };
                if let Some((depth, _)) = end.take_if(|(_, end)| list.cursor.address >= Some(*end)) {
                    reader.warn(Code::AddressRange, token.clone(), &|| {
                        format!("This goes past the depth of {}. It is loaded anyway.", count(depth, "word"))
                    });
                }
                list.load(
                    reader,
                    &token,
                    NumberToken::new(&text[token.clone()], header.base.unwrap_or(16)),
                    1,
                );
            }
            if header.base.is_none_or(|base| base == 16)
                && let Some((address, words)) = address_and_values(line_items(text, data, ADDRESS_DELIMITER))
                && let Some(pattern) = list.pattern(&lexer, reader, address, &words)
            {
                let word = list.word_bytes();
                pattern.read_matching_lines(&mut lexer, |row| {
                    let after = list
                        .cursor
                        .row_address(row, word)
                        .map(|start| start + (row.word_count() * word) as u64);
                    end.is_none_or(|(_, end)| after <= Some(end)) && list.load_row(reader, row, word)
                });
            }
        }
        let words = list.cursor.address.map(|next| next / list.word_bytes() as u64);
        if let Some((words, depth)) =
            words.zip(header.depth).filter(|(words, depth)| words < depth && !has_addresses)
        {
            let message = format!(
                "The file has {} of the {} that its depth states, so it may be cut short.",
                grouped(words),
                count(depth, "word")
            );
            reader.log.push(Diagnostic::warning(Code::NoEnd, message));
        }
        reader.meta.depth = header.depth;
    });
}
