//! The symbol table that may come before the records: `$$ MODULE`, then `NAME $VALUE`.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::Symbol;
use hexdrop_core::number::{count, hex, parse_digits};
use hexdrop_core::text::words;

use crate::codec::{FieldKind, Loader, Output};

/// Returns whether a name could be mistaken for a valid or damaged record.
fn resembles_record(name: &[u8]) -> bool {
    name.len() >= 10
        && matches!(name[0], b'S' | b's')
        && name.iter().filter(|c| !c.is_ascii_hexdigit()).count() <= 2
}

/// Reads a `$$ MODULE` line or a line of `NAME $VALUE` pairs. Returns false for any other line.
pub fn read_symbol_line(loader: &mut Loader, line: Span) -> bool {
    let text = loader.reader.text;
    let is_module = text[line.clone()].starts_with(b"$$");
    let all = || words(text, line.start + if is_module { 2 } else { 0 }..line.end);
    if memchr::memchr(b'$', &text[line.clone()]).is_none() || all().any(|word| resembles_record(&text[word]))
    {
        return false;
    }
    let is_value = |word: &Span| word.len() > 1 && text[word.start] == b'$';
    let has_pairs = |skipped: usize| {
        all().skip(skipped).count() % 2 == 0 && all().skip(skipped + 1).step_by(2).all(|word| is_value(&word))
    };
    let mut rest = all();
    if is_module {
        loader.reader.mark(line.start..line.start + 2, FieldKind::Keyword);
        let name = rest.next().map(|name| if has_pairs(1) { name } else { name.start..line.end });
        name.iter().for_each(|name| loader.reader.mark(name.clone(), FieldKind::Symbol));
        loader.module = name;
        if !has_pairs(1) {
            return true;
        }
    } else if !has_pairs(0)
        || (loader.module.is_none()
            && (loader.is_in_records() || all().skip(1).step_by(2).any(|value| value.len() < 5)))
    {
        return false;
    }
    while let (Some(name), Some(value)) = (rest.next(), rest.next()) {
        let reader = &mut *loader.reader;
        reader.mark(name.clone(), FieldKind::Symbol);
        reader.mark(value.clone(), FieldKind::Address);
        match parse_digits(&text[value.start + 1..value.end], 16).and_then(Address::new) {
            Some(value) => reader.meta.symbols.push(Symbol::new(
                &text[name],
                value,
                &text[loader.module.clone().unwrap_or(0..0)],
            )),
            None => reader.warn(Code::Symbol, value, &|| {
                "This symbol's value is not a 32-bit hex number, so it is left out.".into()
            }),
        }
    }
    true
}

pub fn write_symbols(symbols: &[Symbol], output: &mut Output) {
    let mut renamed = 0;
    let mut word = |name: &str| {
        let mut word: String =
            name.chars().map(|c| if c.is_ascii_graphic() && !"[>#;".contains(c) { c } else { '_' }).collect();
        if word.is_empty()
            || word.starts_with(|c: char| c == '$' || c.is_ascii_digit())
            || resembles_record(word.as_bytes())
        {
            word.insert(0, '_');
        }
        renamed += u64::from(word != name);
        word
    };
    let mut module = None;
    for symbol in symbols {
        if module.replace(&symbol.module) != Some(&symbol.module) {
            output.line(&format!(
                "$$ {}",
                word(if symbol.module.is_empty() { "MAIN" } else { &symbol.module })
            ));
        }
        output.line(&format!("  {} ${}", word(&symbol.name), hex(symbol.value.into(), 4)));
    }
    output.line("$$");
    output.info.has_symbols = true;
    if renamed > 0 {
        output.note(
            Code::Symbol,
            format!("Changed {} that the symbol table cannot hold.", count(renamed, "name")),
        );
    }
}
