//! Names that tell files apart when their own names are equal, or too long to show in full.

/// The number of characters that fit in a tab.
const MAX_TAB_LENGTH: usize = 28;
/// How many characters before the first difference are kept, so that a version such as `1.4.2` stays whole.
const CONTEXT_LENGTH: usize = 6;
const ELLIPSIS: char = '…';

/// Returns `name`, or else `name` with the first number that makes it unique, as in `app (2).hex`.
pub fn numbered(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let without_gz = name.strip_suffix(".gz").unwrap_or(name);
    let (stem, extension) =
        name.split_at(without_gz.rfind('.').filter(|&dot| dot > 0).unwrap_or(without_gz.len()));
    let mut candidate = name.to_owned();
    for number in 2.. {
        if !is_taken(&candidate) {
            break;
        }
        candidate = format!("{stem} ({number}){extension}");
    }
    candidate
}

/// Shortens a label to fit in a tab. It keeps its beginning, its end, and the part that differs from the most similar
/// of the `others`.
pub fn shortened<'a>(label: &str, others: impl Iterator<Item = &'a str>) -> String {
    let characters: Vec<char> = label.chars().collect();
    if characters.len() <= MAX_TAB_LENGTH {
        return label.to_owned();
    }
    let common_length =
        |other: &str| label.chars().zip(other.chars()).take_while(|(own, other)| own == other).count();
    let difference = others.filter(|other| *other != label).map(common_length).max().unwrap_or(0);
    let (half, quarter) = (MAX_TAB_LENGTH / 2, MAX_TAB_LENGTH / 4);
    let part = |start: usize, length: usize| String::from_iter(&characters[start..start + length]);
    let end = |length: usize| part(characters.len() - length, length);
    if difference + 1 < half || difference > characters.len() - half {
        return format!("{}{ELLIPSIS}{}", part(0, half), end(half - 1));
    }
    let middle = part(difference - CONTEXT_LENGTH, half);
    format!("{}{ELLIPSIS}{middle}{ELLIPSIS}{}", part(0, quarter), end(quarter - 2))
}
