//! Finds changes that make a damaged record's checksum match.

use hexdrop_core::diagnostic::{Fix, FixKind};
use hexdrop_core::number::hex;
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::whitespace_length;

use super::classify::{Damage, DamageKind};
use super::syntax::{RecordKind, Syntax};
use crate::codec::listing::FieldKind;

/// Pairs of digits that OCR or a person easily confuses.
pub const CONFUSABLE_DIGITS: [[u8; 2]; 4] = [*b"8B", *b"B8", *b"0D", *b"D0"];
/// If more guesses than this match, none of them is useful.
pub const MAX_GUESSES: usize = 4;
/// The maximum record length for guessing. Trying every position takes quadratic time, and in a longer record some
/// position always matches by chance.
pub const MAX_GUESS_LENGTH: usize = 80;

/// The addresses of the data records around a damaged record, in the units of its address field.
#[derive(Default)]
pub struct Neighbours {
    /// The end address of the previous record.
    pub before: Option<u64>,
    /// The start address of the next record.
    pub after: Option<u64>,
    pub bytes_per_address: u64,
}

struct FixSearch<'a> {
    syntax: &'a Syntax,
    text: &'a [u8],
    damage: &'a Damage,
    fixes: Vec<Fix>,
}

/// Returns the fixes for a damaged record, with the most likely fix first.
pub fn suggest_fixes(syntax: &Syntax, text: &[u8], damage: &Damage, neighbours: &Neighbours) -> Vec<Fix> {
    let mut search = FixSearch { syntax, text, damage, fixes: Vec::new() };
    let raw = &text[damage.body..damage.span.end];
    if damage.kind != DamageKind::Body {
        let change = match damage.kind {
            DamageKind::Wrapped => "With the lines joined".to_owned(),
            _ => format!("With “{}” at the start", char::from(syntax.start_char)),
        };
        search.add_if_valid(FixKind::Confirmed, &change, &damage.normalised);
    } else if raw != damage.normalised
        || raw.iter().any(|c| !c.is_ascii_hexdigit()) && !(syntax.layout)(raw).is_text
    {
        search.fix_characters(raw);
    } else if syntax.complete_record(raw).is_none() {
        search.fix_count(neighbours);
    } else {
        search.fix_address(neighbours);
        search.fix_confusable_digits();
        search.recompute();
    }
    search.fixes
}

fn with_field(body: &[u8], span: std::ops::Range<usize>, value: u64) -> Vec<u8> {
    [&body[..span.start], hex(value, span.len()).as_bytes(), &body[span.end..]].concat()
}

impl FixSearch<'_> {
    /// Adds a fix that changes the record to `body`, if `body` is valid and is not already suggested.
    fn add_if_valid(&mut self, kind: FixKind, change: &str, body: &[u8]) {
        if self.syntax.is_valid(body) {
            self.add(kind, format!("{change} the checksum matches."), body);
        }
    }

    fn add(&mut self, kind: FixKind, description: String, body: &[u8]) {
        let before = &self.text[self.damage.span.clone()];
        let start_char = if self.damage.has_start_char() { before[0] } else { self.syntax.start_char };
        let has = |letters: std::ops::RangeInclusive<u8>| before.iter().any(|c| letters.contains(c));
        let body = if has(b'a'..=b'f') && !has(b'A'..=b'F') && !(self.syntax.layout)(body).is_text {
            body.to_ascii_lowercase()
        } else {
            body.to_vec()
        };
        let after = printable(&[&[start_char], &body[..]].concat());
        if self.fixes.iter().all(|fix| !fix.after.eq_ignore_ascii_case(&after)) {
            self.fixes.push(Fix {
                kind,
                description,
                span: self.damage.span.clone(),
                before: printable(before),
                after,
            });
        }
    }

    /// Suggests replacing or removing characters that are not hex digits.
    fn fix_characters(&mut self, raw: &[u8]) {
        let mut strays = Vec::new();
        let mut at = 0;
        while at < raw.len() {
            let size = character_length(&raw[at..]).max(whitespace_length(&raw[at..]));
            if !raw[at].is_ascii_hexdigit() {
                strays.push(at..at + size);
            }
            at += size;
        }
        let normalised = &self.damage.normalised;
        let change = match &strays[..] {
            _ if strays.iter().all(|stray| whitespace_length(&raw[stray.start..]) > 0) => {
                "Without the spaces".to_owned()
            }
            [stray] => {
                format!("With {}", printable(normalised.get(stray.start..=stray.start).unwrap_or(b"")))
            }
            _ => "With look-alikes replaced by digits".to_owned(),
        };
        self.add_if_valid(FixKind::Confirmed, &change, normalised);
        let digits: Vec<u8> = raw.iter().copied().filter(u8::is_ascii_hexdigit).collect();
        self.add_if_valid(FixKind::Confirmed, "Without the non-hex characters", &digits);
        if let ([stray], true) = (&strays[..], self.fixes.is_empty()) {
            for digit in b"0123456789ABCDEF" {
                let body = [&raw[..stray.start], &[*digit], &raw[stray.end..]].concat();
                self.add_if_valid(FixKind::Guess, &format!("With {}", char::from(*digit)), &body);
            }
        }
    }

    /// Suggests a count that matches the record's length.
    fn fix_count(&mut self, neighbours: &Neighbours) {
        let body = &self.damage.normalised;
        let record = self.syntax.record(body, true);
        let (Some(stated), Some(expected_length)) = (record.value(FieldKind::Count), record.layout.length)
        else {
            return;
        };
        let surplus = (body.len() as i64 - expected_length as i64) / record.layout.count_unit as i64;
        let Ok(count) = u8::try_from(i64::from(stated) + surplus) else { return };
        // A lost byte can cancel out the change of the count, as FF does in a sum. The address of the next record
        // shows whether the count is wrong or a byte was lost.
        let end = |length: i64| {
            Some(
                u64::from(record.value(FieldKind::Address)?)
                    + length.max(0) as u64 / neighbours.bytes_per_address,
            )
        };
        let follows = |length: i64| neighbours.after.is_some() && neighbours.after == end(length);
        let length = record.data_length() as i64;
        if follows(length - surplus) && !follows(length) {
            return;
        }
        let is_certain = follows(length) || length == 0 || surplus.abs() > 1;
        let change = format!("With the byte count {}", hex(count.into(), 2));
        let body = with_field(body, record.span(FieldKind::Count), count.into());
        self.add_if_valid(if is_certain { FixKind::Confirmed } else { FixKind::Guess }, &change, &body);
    }

    /// Suggests an address from the neighbouring records, if the record's address is contiguous with neither of them.
    fn fix_address(&mut self, neighbours: &Neighbours) {
        let body = &self.damage.normalised;
        let record = self.syntax.record(body, true);
        let RecordKind::Data { offset: Some(stated), .. } = (self.syntax.record_kind)(&record) else {
            return;
        };
        let length = record.data_length() as u64 / neighbours.bytes_per_address;
        let by_next = neighbours.after.and_then(|next| next.checked_sub(length));
        let candidates = [(neighbours.before, "before"), (by_next, "after")];
        if candidates.iter().any(|&(address, _)| address == Some(stated.into())) {
            return;
        }
        let span = record.span(FieldKind::Address);
        for (address, side) in candidates {
            let Some(address) = address.filter(|address| address >> (4 * span.len().min(15)) == 0) else {
                continue;
            };
            let change =
                format!("With the address {}, which the record {side} it gives,", hex(address, span.len()));
            // One neighbour is weak evidence, since there may be a real gap between the records.
            let changed =
                (0..16).filter(|digit| (address ^ u64::from(stated)) >> (4 * digit) & 15 != 0).count();
            let kind = if changed == 1 || neighbours.before == by_next {
                FixKind::Confirmed
            } else {
                FixKind::Guess
            };
            self.add_if_valid(kind, &change, &with_field(body, span.clone(), address));
        }
    }

    fn fix_confusable_digits(&mut self) {
        if !self.fixes.is_empty() || self.damage.normalised.len() > MAX_GUESS_LENGTH {
            return;
        }
        let mut body = self.damage.normalised.clone();
        for at in 0..body.len() {
            let original = body[at];
            for [_, other] in CONFUSABLE_DIGITS.iter().filter(|pair| pair[0] == original.to_ascii_uppercase())
            {
                body[at] = *other;
                if self.syntax.is_valid(&body) {
                    let change = format!(
                        "With {} instead of {} at digit {}",
                        char::from(*other),
                        char::from(original),
                        at + 1
                    );
                    self.add_if_valid(FixKind::Guess, &change, &body);
                }
            }
            body[at] = original;
        }
        if self.fixes.len() > MAX_GUESSES {
            self.fixes.clear();
        }
    }

    fn recompute(&mut self) {
        if let Some(body) = with_recomputed_checksums(self.syntax, &self.damage.normalised) {
            // A guess that changes a checksum digit is the same edit, and must be labelled as a recomputed checksum.
            self.fixes.retain(|fix| !fix.after.as_bytes()[1..].eq_ignore_ascii_case(&body));
            self.add(FixKind::Recompute, Fix::RECOMPUTE_DESCRIPTION.to_owned(), &body);
        }
    }
}

/// Returns `body` with recomputed checksums, if nothing else is wrong with it.
pub fn with_recomputed_checksums(syntax: &Syntax, body: &[u8]) -> Option<Vec<u8>> {
    let record = syntax.complete_record(body)?;
    let put = |body: Vec<u8>, field| {
        with_field(&body, record.span(field), syntax.expected_checksum(&record, field).into())
    };
    Some(record.layout.checksums().fold(body.to_vec(), put)).filter(|body| syntax.is_valid(body))
}
