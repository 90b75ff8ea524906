//! Reads the words after the header.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};

use super::header::Header;
use crate::codec::Reader;
use crate::codec::words::{
    Item, Lexer, Lexicon, Number, Padding, WordList, address_and_values, items, look_addressed, without_0x,
};

const MARK: &[u8] = b":";

pub fn read(reader: &mut Reader) {
    let (text, header) = (reader.text, Header::read(reader));
    if header.base.is_none() && reader.log.counts.errors == 0 {
        reader.log.push(Diagnostic::warning(
            Code::Assumed,
            "The header states no format, so the words are read as hex.",
        ));
    }
    WordList::read(reader, 0, Padding::Rare, &|reader, list| {
        header.width.into_iter().for_each(|bits| list.state_width(bits));
        let mut end = header.depth.map(|depth| (depth, depth.saturating_mul(list.word_bytes() as u64)));
        let mut lexer = Lexer::new(text, &Lexicon::PLAIN);
        let mut has_addresses = false;
        while lexer.read_line(reader) {
            list.cursor.inside |= lexer.tokens.first().is_some_and(|first| first.start > header.end);
            let data = list.cursor.select(reader, &lexer.tokens, &|token| look_addressed(token, MARK));
            for item in items(text, data, MARK) {
                let token = match item {
                    Item::Address(token) => {
                        has_addresses = true;
                        list.seek(reader, &token, without_0x(&text[token.clone()]));
                        continue;
                    }
                    Item::Value(token) => token,
                };
                if let Some((depth, _)) = end.take_if(|(_, end)| list.cursor.address >= Some(*end)) {
                    reader.warn(Code::AddressRange, token.clone(), &|| {
                        format!(
                            "This goes past the depth of {}. It is loaded all the same.",
                            count(depth, "word")
                        )
                    });
                }
                list.load(reader, &token, Number::new(&text[token.clone()], header.base.unwrap_or(16)), 1);
            }
            if header.base.is_none_or(|base| base == 16)
                && let Some((address, words)) = address_and_values(items(text, data, MARK))
                && let Some(pattern) = list.pattern(&lexer, reader, address, &words)
            {
                let word = list.word_bytes();
                pattern.follow(&mut lexer, |row| {
                    let after =
                        list.cursor.place_of(row, word).map(|place| place + (row.word_count() * word) as u64);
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
