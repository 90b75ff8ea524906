//! Formulas as they are typed into a field: in hex where addresses are, and without needless parentheses.

use hexdrop_core::address::range_text;
use hexdrop_core::formula::{
    BYTES, END, Expression, FIRST, Formula, RANDOM, Token, TokenKind, first_word, split_outside_brackets,
    tokens, variables_in,
};
use hexdrop_core::notation::{Notation, unquote};
use hexdrop_core::number::{count, hex, hex_bytes, parse_bytes, spaced_hex};
use hexdrop_core::typed;

use super::literals::{Understood, decimals_in_hex, understand_written};
use crate::worker::protocol::Choice;

const MEANINGS: [(&str, &str); 5] = [
    (FIRST, "The first byte of the data"),
    (END, "Just after the data"),
    ("first..end", "All the data, whatever its size"),
    ("(end-first)", "The data's length, whatever it is"),
    ("-first", "Down to address 0"),
];

pub fn understand(formula: Formula, text: &str) -> Result<Understood, String> {
    let understood = match formula {
        Formula::Data => data(text)?,
        Formula::Filler => filler(text)?,
        _ => match understand_written(formula.plain(), text) {
            Ok(plain) if formula == Formula::Number => number_both_ways(plain),
            Ok(plain) => plain,
            Err(_) if is_formula(formula, text) => translated(formula, text)?,
            Err(_) if is_name(text) => {
                return Err(format!("This is no number. For a symbol, type ({text})."));
            }
            Err(_) if formula == Formula::Number => {
                return Err("Type a decimal number, or hex with 0x.".to_owned());
            }
            Err(why) => return Err(why),
        },
    };
    formula.check(&understood.value).map(|()| understood)
}

fn number_both_ways(plain: Understood) -> Understood {
    let number: u64 = plain.value.parse().unwrap_or_default();
    Understood::new(plain.value, format!("= {number} (0x{})", hex(number, 1)))
}

/// One stray letter is more likely a slip in a number.
fn is_name(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric())
        && text.starts_with(char::is_alphabetic)
        && text.chars().filter(|c| !c.is_ascii_hexdigit()).count() > 1
}

/// Whether the text is meant as more than a plain value, so that a mistyped number never passes for a symbol.
fn is_formula(formula: Formula, text: &str) -> bool {
    tokens(text).iter().any(|&Token { kind, text, at }| match kind {
        TokenKind::Variable => true,
        TokenKind::Mark if formula == Formula::Ranges => matches!(text, "(" | ","),
        TokenKind::Mark => {
            matches!(text, "(" | "+" | "-" | "*" | "/")
                && (at > 0 || text == "(" || formula == Formula::Number)
        }
        TokenKind::Word if text.starts_with(|c: char| c.is_ascii_digit()) => {
            formula == Formula::Number && text.len() > 9
        }
        TokenKind::Word => {
            keyword(text).is_some() || text.contains(['_', '$']) && typed::number(text).is_err()
        }
    })
}

fn keyword(word: &str) -> Option<&'static str> {
    [FIRST, END].into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn translated(formula: Formula, text: &str) -> Result<Understood, String> {
    let value = match formula {
        Formula::Ranges => ranges(text)?,
        _ => enclosed(respelled(text, formula.plain().is_hex_by_habit())?),
    };
    let meaning = match MEANINGS.iter().find(|(known, _)| *known == value) {
        Some((_, meaning)) => (*meaning).to_owned(),
        None if value.starts_with('{') && value.ends_with('}') && formula != Formula::Ranges => {
            "A variable".to_owned()
        }
        None => format!("= {value}"),
    };
    Ok(Understood::new(value, meaning))
}

/// The text with its numbers as a step has them, and no blanks.
fn respelled(text: &str, is_hex: bool) -> Result<String, String> {
    let tokens = tokens(text);
    if tokens.windows(2).any(|pair| pair.iter().all(|token| token.kind != TokenKind::Mark)) {
        return Err("One of + - * / is missing.".to_owned());
    }
    // Parentheses of its own make `(adc)` a symbol.
    let is_enclosed = |index: usize| {
        index > 0
            && tokens[index - 1].text == "("
            && tokens.get(index + 1).is_some_and(|next| next.text == ")")
    };
    let respell = |(index, &Token { kind, text, .. }): (usize, &Token)| {
        let is_number = text.starts_with(|c: char| c.is_ascii_digit())
            || text.chars().all(|c| c.is_ascii_hexdigit()) && !is_enclosed(index);
        Ok(match kind {
            TokenKind::Word if is_hex && is_number => format!("0x{}", hex(typed::number(text)?, 1)),
            _ => keyword(text).unwrap_or(text).to_owned(),
        })
    };
    tokens.iter().enumerate().map(respell).collect()
}

fn enclosed(expression: String) -> String {
    let is_balanced = expression.matches('(').count() == expression.matches(')').count();
    match expression.is_empty() || !is_balanced || Expression::parse(&expression).is_ok() {
        true => expression,
        false => format!("({expression})"),
    }
}

fn ranges(mut text: &str) -> Result<String, String> {
    let mut listed = Vec::new();
    while let Some([first, _, rest]) = split_outside_brackets(text, &[","]) {
        listed.push(range(first)?);
        text = rest;
    }
    listed.push(range(text)?);
    Ok(listed.join(","))
}

fn range(text: &str) -> Result<String, String> {
    if !is_formula(Formula::Ranges, text) {
        return typed::range(text).map(|range| range_text(&range));
    }
    let parts = split_outside_brackets(text, &["..", "..="]).or(split_outside_brackets(text, &["+"]));
    // A dash could be a minus here.
    let [start, mark, second] = parts.ok_or("Put two dots between the ends, like first..end-4.")?;
    if mark == "+" && split_outside_brackets(second, &["+", "-"]).is_some() {
        return Err("Put the start or the length in parentheses.".to_owned());
    }
    Ok(format!("{}{mark}{}", enclosed(respelled(start, true)?), enclosed(respelled(second, true)?)))
}

fn data(text: &str) -> Result<Understood, String> {
    // Some keyboards curl quotes as they are typed.
    let curled =
        text.strip_prefix(['“', '„']).map(|rest| format!("\"{}\"", rest.trim_end_matches(['”', '“', '"'])));
    let (text, has_variables) = (curled.as_deref().unwrap_or(text), !variables_in(text).is_empty());
    match (text.starts_with('"'), has_variables) {
        (true, _) if text.len() == 1 || !text.ends_with('"') => {
            Err("End the text with a double quote.".to_owned())
        }
        (true, true) => Ok(Understood::new(text, "Text, with variables filled in")),
        (true, false) => {
            let size = unquote(&text.replace("{{", "{").replace("}}", "}"))?.len();
            Ok(Understood::new(text, format!("Text of {}, with no closing 00", count(size as u64, "byte"))))
        }
        (false, _) if text.contains('{') => {
            Ok(Understood::new(text, "Bytes in hex. For text, add double quotes."))
        }
        (false, _) => {
            understand_written(Notation::Bytes, text).map_err(|why| why + " Text goes in double quotes.")
        }
    }
}

fn filler(text: &str) -> Result<Understood, String> {
    let pattern = |text: &str| {
        data(text).map(|data| Understood::new(format!("{BYTES} {}", data.value), "Repeated from the start"))
    };
    match first_word(text) {
        (word, "") if word.eq_ignore_ascii_case(RANDOM) => {
            Err("Add any number as a seed, like “random 1”.".to_owned())
        }
        (word, seed) if word.eq_ignore_ascii_case(RANDOM) => {
            let seed = understand(Formula::Number, seed)?.value;
            Ok(Understood::new(format!("{RANDOM} {seed}"), "The same bytes for the same seed"))
        }
        (BYTES, bytes) => pattern(bytes),
        _ if text.starts_with('"') => pattern(text),
        _ if is_formula(Formula::Byte, text) => understand(Formula::Byte, text),
        _ => match &typed_pattern(text)?[..] {
            [_] => understand(Formula::Byte, text),
            bytes => pattern(&hex_bytes(bytes)),
        },
    }
}

/// One byte, or several with blanks between them. Whether `3FFF` is a word or two bytes cannot be told.
pub fn typed_pattern(text: &str) -> Result<Vec<u8>, String> {
    let byte = |word: &str| match typed::bytes(word) {
        Ok(bytes) if bytes.len() > 1 => {
            Err("Type each byte by itself, in memory's order, like FF 3F.".to_owned())
        }
        _ => typed::byte(word),
    };
    text.split_whitespace().map(byte).collect()
}

/// The text that a field would read as `value`.
pub fn spell(formula: Formula, value: &str) -> String {
    let text = match (formula, first_word(value)) {
        (Formula::Data, _) | (Formula::Filler, (RANDOM, _)) => return value.to_owned(),
        (Formula::Filler, (BYTES, pattern)) => {
            return parse_bytes(pattern).map_or(value.to_owned(), |bytes| spaced_hex(&bytes));
        }
        _ if formula.plain().is_hex_by_habit() => decimals_in_hex(value),
        _ => value.to_owned(),
    };
    let bare = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let is_same =
        |bare: &&str| understand(formula, bare).is_ok_and(|bare| understand(formula, &text) == Ok(bare));
    bare.filter(is_same).unwrap_or(&text).to_owned()
}

/// What nobody would guess that a field takes.
pub fn suggestions(formula: Formula) -> Vec<Choice> {
    let offers: &[(&str, &str)] = match formula {
        Formula::Number => {
            &[("end-first", "The length"), (END, "The address after the data"), ("{serial}", "A variable")]
        }
        Formula::Filler => &[
            ("FF", "Erased flash"),
            ("00", "Zeros"),
            ("FF 3F", "A pattern: PIC's 3FFF"),
            ("random 1", "Random bytes"),
        ],
        _ => &[],
    };
    offers.iter().map(|&(text, remark)| Choice::new(text, remark)).collect()
}
