//! Finds the changes after which a damaged record's checksum matches.

use hexdrop_core::diagnostic::{Fix, FixKind};
use hexdrop_core::number::hex;
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::whitespace_length;

use super::classify::{Damage, DamageKind};
use super::syntax::{Meaning, Syntax};
use crate::codec::listing::FieldKind;

/// Digits that a scanner or a tired eye takes for each other.
pub const CONFUSED: [[u8; 2]; 4] = [*b"8B", *b"B8", *b"0D", *b"D0"];
/// More matching guesses than this say nothing.
pub const MOST_GUESSES: usize = 4;
/// Trying every place is quadratic, and in a longer record some place always matches.
pub const LONGEST_GUESSED: usize = 80;

/// What the data records around a damaged one say, in the units of its address field.
#[derive(Default)]
pub struct Neighbours {
    /// Where the record before it ends, and where the one after it begins.
    pub before: Option<u64>,
    pub after: Option<u64>,
    pub bytes_per_address: u64,
}

struct Search<'a> {
    syntax: &'a Syntax,
    text: &'a [u8],
    damage: &'a Damage,
    fixes: Vec<Fix>,
}

/// The fixes for a damaged record, the likeliest first.
pub fn suggest_fixes(syntax: &Syntax, text: &[u8], damage: &Damage, neighbours: &Neighbours) -> Vec<Fix> {
    let mut search = Search { syntax, text, damage, fixes: Vec::new() };
    let raw = &text[damage.body..damage.span.end];
    if damage.kind != DamageKind::Body {
        let change = match damage.kind {
            DamageKind::Wrapped => "With the lines joined".to_owned(),
            _ => format!("With “{}” at the start", char::from(syntax.mark)),
        };
        search.offer(FixKind::Confirmed, &change, &damage.clean);
    } else if raw != damage.clean
        || raw.iter().any(|c| !c.is_ascii_hexdigit()) && !(syntax.shape)(raw).is_text
    {
        search.characters(raw);
    } else if syntax.whole(raw).is_none() {
        search.count(neighbours);
    } else {
        search.address(neighbours);
        search.confused_digits();
        search.recompute();
    }
    search.fixes
}

fn with_field(body: &[u8], span: std::ops::Range<usize>, value: u64) -> Vec<u8> {
    [&body[..span.start], hex(value, span.len()).as_bytes(), &body[span.end..]].concat()
}

impl Search<'_> {
    /// Offers `body` if it is sound and new.
    fn offer(&mut self, kind: FixKind, change: &str, body: &[u8]) {
        if self.syntax.is_sound(body) {
            self.add(kind, format!("{change} the checksum matches."), body);
        }
    }

    fn add(&mut self, kind: FixKind, description: String, body: &[u8]) {
        let before = &self.text[self.damage.span.clone()];
        let mark = if self.damage.has_mark() { before[0] } else { self.syntax.mark };
        let has = |letters: std::ops::RangeInclusive<u8>| before.iter().any(|c| letters.contains(c));
        let body = if has(b'a'..=b'f') && !has(b'A'..=b'F') && !(self.syntax.shape)(body).is_text {
            body.to_ascii_lowercase()
        } else {
            body.to_vec()
        };
        let after = printable(&[&[mark], &body[..]].concat());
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

    /// Characters that are no digits: they stand for a digit, or do not belong.
    fn characters(&mut self, raw: &[u8]) {
        let mut strays = Vec::new();
        let mut at = 0;
        while at < raw.len() {
            let size = character_length(&raw[at..]).max(whitespace_length(&raw[at..]));
            if !raw[at].is_ascii_hexdigit() {
                strays.push(at..at + size);
            }
            at += size;
        }
        let clean = &self.damage.clean;
        let change = match &strays[..] {
            _ if strays.iter().all(|stray| whitespace_length(&raw[stray.start..]) > 0) => {
                "Without the blanks".to_owned()
            }
            [stray] => format!("With {}", printable(clean.get(stray.start..=stray.start).unwrap_or(b""))),
            _ => "With digits for their look-alikes".to_owned(),
        };
        self.offer(FixKind::Confirmed, &change, clean);
        let digits: Vec<u8> = raw.iter().copied().filter(u8::is_ascii_hexdigit).collect();
        self.offer(FixKind::Confirmed, "Without what is no digit", &digits);
        if let ([stray], true) = (&strays[..], self.fixes.is_empty()) {
            for digit in b"0123456789ABCDEF" {
                let body = [&raw[..stray.start], &[*digit], &raw[stray.end..]].concat();
                self.offer(FixKind::Guess, &format!("With {}", char::from(*digit)), &body);
            }
        }
    }

    /// A count that does not suit the record's length.
    fn count(&mut self, neighbours: &Neighbours) {
        let body = &self.damage.clean;
        let record = self.syntax.record(body, true);
        let (Some(stated), Some(wanted)) = (record.value(FieldKind::Count), record.shape.length) else {
            return;
        };
        let surplus = (body.len() as i64 - wanted as i64) / record.shape.count_unit as i64;
        let Ok(count) = u8::try_from(i64::from(stated) + surplus) else { return };
        // A lost byte can make up for the change in the count, as FF does in a sum.
        // The next record's address tells which happened.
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
        let is_sure = follows(length) || length == 0 || surplus.abs() > 1;
        let change = format!("With the byte count {}", hex(count.into(), 2));
        let body = with_field(body, record.span(FieldKind::Count), count.into());
        self.offer(if is_sure { FixKind::Confirmed } else { FixKind::Guess }, &change, &body);
    }

    /// An address that fits neither neighbour.
    fn address(&mut self, neighbours: &Neighbours) {
        let body = &self.damage.clean;
        let record = self.syntax.record(body, true);
        let Meaning::Data { offset: Some(stated), .. } = (self.syntax.meaning)(&record) else { return };
        let length = record.data_length() as u64 / neighbours.bytes_per_address;
        let by_next = neighbours.after.and_then(|next| next.checked_sub(length));
        let given = [(neighbours.before, "before"), (by_next, "after")];
        if given.iter().any(|&(address, _)| address == Some(stated.into())) {
            return;
        }
        let span = record.span(FieldKind::Address);
        for (address, side) in given {
            let Some(address) = address.filter(|address| address >> (4 * span.len().min(15)) == 0) else {
                continue;
            };
            let change =
                format!("With the address {}, which the record {side} it gives,", hex(address, span.len()));
            // One neighbour alone may lie across a real gap.
            let changed =
                (0..16).filter(|digit| (address ^ u64::from(stated)) >> (4 * digit) & 15 != 0).count();
            let kind = if changed == 1 || neighbours.before == by_next {
                FixKind::Confirmed
            } else {
                FixKind::Guess
            };
            self.offer(kind, &change, &with_field(body, span.clone(), address));
        }
    }

    fn confused_digits(&mut self) {
        if !self.fixes.is_empty() || self.damage.clean.len() > LONGEST_GUESSED {
            return;
        }
        let mut body = self.damage.clean.clone();
        for at in 0..body.len() {
            let was = body[at];
            for [_, other] in CONFUSED.iter().filter(|pair| pair[0] == was.to_ascii_uppercase()) {
                body[at] = *other;
                if self.syntax.is_sound(&body) {
                    let change = format!(
                        "With {} for the {} that is digit {}",
                        char::from(*other),
                        char::from(was),
                        at + 1
                    );
                    self.offer(FixKind::Guess, &change, &body);
                }
            }
            body[at] = was;
        }
        if self.fixes.len() > MOST_GUESSES {
            self.fixes.clear();
        }
    }

    fn recompute(&mut self) {
        if let Some(body) = recomputed(self.syntax, &self.damage.clean) {
            // A guess that lands on the checksum is this same change, which must be named for what it is.
            self.fixes.retain(|fix| !fix.after.as_bytes()[1..].eq_ignore_ascii_case(&body));
            self.add(FixKind::Recompute, Fix::RECOMPUTE_DESCRIPTION.to_owned(), &body);
        }
    }
}

/// `body` with matching checksums, if nothing else is wrong with it.
pub fn recomputed(syntax: &Syntax, body: &[u8]) -> Option<Vec<u8>> {
    let record = syntax.whole(body)?;
    let put =
        |body: Vec<u8>, field| with_field(&body, record.span(field), syntax.expected(&record, field).into());
    Some(record.shape.checksums().fold(body.to_vec(), put)).filter(|body| syntax.is_sound(body))
}
