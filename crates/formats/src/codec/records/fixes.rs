//! Describes a damaged hex record to the repair search.

use std::ops::RangeInclusive;

use hexdrop_core::diagnostic::{Fix, FixKind, Span};
use hexdrop_core::number::hex;
use hexdrop_core::printable::{character_length, printable};
use hexdrop_core::text::whitespace_length;

use super::classify::{Damage, DamageKind};
use super::syntax::{Record, Syntax};
use crate::codec::digits::Digits;
use crate::codec::listing::FieldKind;
use crate::codec::loader::Statement;
use crate::codec::repair::{DamagedRecord, FixReason, RepairCandidate, Suspect};

/// A damaged record and its neighbours. The text of a candidate is a start character and a body.
pub struct FixContext<'a> {
    pub syntax: &'a Syntax,
    pub text: &'a [u8],
    pub damage: &'a Damage,
    /// The end address of the previous data record, in the units of the address field.
    pub previous_end: Option<u64>,
    /// The start address of the next data record, in the units of the address field.
    pub next_start: Option<u64>,
    pub bytes_per_address: u64,
}

impl DamagedRecord for FixContext<'_> {
    fn digits(&self) -> &'static Digits {
        &Digits::HEX
    }

    fn unchanged(&self) -> RepairCandidate {
        self.candidate(self.raw_body())
    }

    fn is_valid(&self, candidate: &RepairCandidate) -> bool {
        self.syntax.is_valid(&candidate.text[1..])
    }

    fn suggested(&self) -> Vec<RepairCandidate> {
        let normalised = |change: &str| self.candidate(&self.damage.normalised).with_description(change);
        let mut candidates = match self.damage.kind {
            DamageKind::Wrapped => vec![normalised("With the lines joined")],
            DamageKind::Start => {
                vec![normalised(&format!("With “{}” at the start", char::from(self.syntax.start_char)))]
            }
            DamageKind::Body if self.has_stray_characters() => {
                let digits: Vec<u8> = self.raw_body().iter().copied().filter(u8::is_ascii_hexdigit).collect();
                let only_digits = self.candidate(&digits).with_description("Without the non-hex characters");
                vec![normalised(&self.describe_normalising()), only_digits]
            }
            DamageKind::Body => Vec::new(),
        };
        candidates.retain(|candidate| self.is_valid(candidate));
        candidates
    }

    fn with_corrected_field(&self) -> Vec<RepairCandidate> {
        let record = self.syntax.record(self.raw_body(), true);
        let mut candidates = if !self.is_readable() {
            Vec::new()
        } else if self.is_complete() {
            self.with_neighbouring_address(&record)
        } else {
            Vec::from_iter(self.with_matching_count(&record))
        };
        candidates.retain(|candidate| self.is_valid(candidate));
        candidates
    }

    fn suspect(&self) -> Option<Suspect> {
        if self.is_complete() {
            return Some(Suspect::AnyDigit { length: 1 + self.raw_body().len() });
        }
        match &self.stray_characters()[..] {
            [stray] if self.damage.kind == DamageKind::Body && self.has_stray_characters() => {
                Some(Suspect::Character(1 + stray.start..1 + stray.end))
            }
            _ => None,
        }
    }

    fn recomputed(&self) -> Option<RepairCandidate> {
        let body = self.is_readable().then(|| with_recomputed_checksums(self.syntax, self.raw_body()))??;
        Some(self.candidate(&body).with_reason(FixReason::RecomputedChecksum))
    }

    fn to_fix(&self, candidate: &RepairCandidate) -> Option<Fix> {
        let span = self.damage.span.clone();
        let before = &self.text[span.clone()];
        let mut after = candidate.text.clone();
        // Keep the letter case of the original.
        let has = |letters: RangeInclusive<u8>| before.iter().any(|c| letters.contains(c));
        if has(b'a'..=b'f') && !has(b'A'..=b'F') && !(self.syntax.layout)(&after[1..]).is_text {
            after[1..].make_ascii_lowercase();
        }
        let after = printable(&after);
        let kind = match candidate.reason {
            FixReason::RecomputedChecksum => return Some(Fix::recompute_checksum(self.text, span, after)),
            FixReason::SuggestedByDamage | FixReason::WrappedLine => FixKind::Confirmed,
            FixReason::NeedsNeighbours | FixReason::Guess => FixKind::Guess,
        };
        let description = format!("{} the checksum matches.", candidate.change);
        Some(Fix { kind, description, span, before: printable(before), after })
    }
}

impl FixContext<'_> {
    fn raw_body(&self) -> &[u8] {
        &self.text[self.damage.body..self.damage.span.end]
    }

    fn candidate(&self, body: &[u8]) -> RepairCandidate {
        let start_char = if self.damage.has_start_char() {
            self.text[self.damage.span.start]
        } else {
            self.syntax.start_char
        };
        RepairCandidate::new([&[start_char], body].concat())
    }

    fn has_stray_characters(&self) -> bool {
        let raw = self.raw_body();
        raw != self.damage.normalised
            || (raw.iter().any(|c| !c.is_ascii_hexdigit()) && !(self.syntax.layout)(raw).is_text)
    }

    /// Returns whether the record has its start character and only valid characters after it.
    fn is_readable(&self) -> bool {
        self.damage.kind == DamageKind::Body && !self.has_stray_characters()
    }

    /// Returns whether the record is readable and its length matches its count.
    fn is_complete(&self) -> bool {
        self.is_readable() && self.syntax.complete_record(self.raw_body()).is_some()
    }

    /// Returns the positions in the body of the characters that are not hex digits.
    fn stray_characters(&self) -> Vec<Span> {
        let raw = self.raw_body();
        let mut strays = Vec::new();
        let mut at = 0;
        while at < raw.len() {
            let size = character_length(&raw[at..]).max(whitespace_length(&raw[at..]));
            if !raw[at].is_ascii_hexdigit() {
                strays.push(at..at + size);
            }
            at += size;
        }
        strays
    }

    /// Describes how the normalised body differs from the raw body.
    fn describe_normalising(&self) -> String {
        let strays = self.stray_characters();
        if strays.iter().all(|stray| whitespace_length(&self.raw_body()[stray.start..]) > 0) {
            "Without the spaces".to_owned()
        } else if let [stray] = &strays[..] {
            let digit = self.damage.normalised.get(stray.start..=stray.start).unwrap_or(b"");
            format!("With {}", printable(digit))
        } else {
            "With look-alikes replaced by digits".to_owned()
        }
    }

    /// Returns the record with a count that matches its length.
    fn with_matching_count(&self, record: &Record) -> Option<RepairCandidate> {
        let surplus =
            (record.body.len() as i64 - record.layout.length? as i64) / record.layout.count_unit as i64;
        let count = u8::try_from(i64::from(record.value(FieldKind::Count)?) + surplus).ok()?;
        // A lost byte can cancel out the change of the count, as FF does in a sum. The address of the next record
        // shows whether the count is wrong or a byte was lost.
        let meets_next_record = |length: i64| {
            let addresses = length.max(0) as u64 / self.bytes_per_address;
            let end = record.address().map(|address| address + addresses);
            end.is_some() && end == self.next_start
        };
        let length = record.data_length() as i64;
        if meets_next_record(length - surplus) && !meets_next_record(length) {
            return None;
        }
        let is_certain = meets_next_record(length) || length == 0 || surplus.abs() > 1;
        let candidate = self
            .candidate(&with_field(record.body, record.span(FieldKind::Count), count.into()))
            .with_description(&format!("With the byte count {}", hex(count.into(), 2)));
        Some(if is_certain { candidate } else { candidate.with_reason(FixReason::Guess) })
    }

    /// Returns the record with the address that each neighbour gives, unless it is already contiguous with one of them.
    fn with_neighbouring_address(&self, record: &Record) -> Vec<RepairCandidate> {
        let Statement::Data { address: Some(stated) } = (self.syntax.statement)(record) else {
            return Vec::new();
        };
        let length = record.data_length() as u64 / self.bytes_per_address;
        let from_next = self.next_start.and_then(|next| next.checked_sub(length));
        if [self.previous_end, from_next].contains(&Some(stated)) {
            return Vec::new();
        }
        let span = record.span(FieldKind::Address);
        let candidate = |(address, side): (Option<u64>, &str)| {
            let address = address.filter(|address| address >> (4 * span.len().min(15)) == 0)?;
            let change =
                format!("With the address {}, which the record {side} it gives,", hex(address, span.len()));
            let candidate =
                self.candidate(&with_field(record.body, span.clone(), address)).with_description(&change);
            // One neighbour is weak evidence, since there may be a real gap between the records.
            let changed_digits = (0..16).filter(|digit| (address ^ stated) >> (4 * digit) & 15 != 0).count();
            let is_certain = changed_digits == 1 || self.previous_end == from_next;
            Some(if is_certain { candidate } else { candidate.with_reason(FixReason::Guess) })
        };
        [(self.previous_end, "before"), (from_next, "after")].into_iter().filter_map(candidate).collect()
    }
}

fn with_field(body: &[u8], span: Span, value: u64) -> Vec<u8> {
    [&body[..span.start], hex(value, span.len()).as_bytes(), &body[span.end..]].concat()
}

/// Returns `body` with recomputed checksums, if nothing else is wrong with it.
pub fn with_recomputed_checksums(syntax: &Syntax, body: &[u8]) -> Option<Vec<u8>> {
    let record = syntax.complete_record(body)?;
    let put = |body: Vec<u8>, field| {
        with_field(&body, record.span(field), syntax.expected_checksum(&record, field).into())
    };
    Some(record.layout.checksums().fold(body.to_vec(), put)).filter(|body| syntax.is_valid(body))
}
