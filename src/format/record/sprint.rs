//! The fast path: sound data records, one to a line. Anything else is left to the scanner.

use super::Loader;
use crate::text::hex::{self, Decoded};
use crate::text::is_line_end;

/// How far one sprint goes, so that progress can be reported between them.
const STRETCH: usize = 1 << 20;

/// A data record that passed its format's checks.
pub struct Quick<'a> {
    /// As in [`super::Meaning::Data`].
    pub kind: u8,
    pub offset: u32,
    pub data: &'a [u8],
    /// How many bytes come before the data.
    pub head: usize,
}

impl<'a> Quick<'a> {
    /// Checks a [`super::Shape::twice_checked`] data record.
    #[inline(always)]
    pub fn twice_checked(bytes: &'a [u8], checksum: impl Fn(&[u8]) -> u8) -> Option<Self> {
        let [high, low, count @ 1..=255, first, data @ .., second] = bytes else { return None };
        let is_sound = usize::from(*count) == data.len()
            && checksum(&[*high, *low, *count]) == *first
            && checksum(data) == *second;
        is_sound.then_some(Self { kind: 1, offset: u32::from(*high) << 8 | u32::from(*low), data, head: 4 })
    }
}

/// Loads records from the line that starts at `at`, and gives the start of the first line that it
/// leaves. A record is `mark`, then `typed` characters, then bytes in hex. `check` gets the last
/// of those characters and the bytes.
#[inline(always)]
pub fn sprint(
    loader: &mut Loader,
    mut at: usize,
    mark: u8,
    typed: usize,
    check: impl Fn(u8, &[u8]) -> Option<Quick<'_>>,
) -> usize {
    let text = loader.reader.text;
    if text.get(at).is_none_or(|c| c.to_ascii_uppercase() != mark) {
        return at;
    }
    let mut decoded: Decoded = [[0; 16]; 17];
    let stop = text.len().saturating_sub(4).min(at + STRETCH);
    while at < stop && (text[at] == mark || text[at] == mark.to_ascii_lowercase()) {
        let body = at + 1 + typed;
        let Some(digits) = hex::decode_run(&text[body..], &mut decoded) else { break };
        let end = body + digits;
        if digits % 2 == 1 || !is_line_end(text[end]) {
            break;
        }
        let Some(quick) = check(text[body - 1], &decoded.as_flattened()[..digits / 2]) else { break };
        loader.data(quick.kind, quick.offset, quick.data, at, body + 2 * quick.head);
        at = end + 1;
        while at < stop && is_line_end(text[at]) {
            at += 1;
        }
    }
    at
}
