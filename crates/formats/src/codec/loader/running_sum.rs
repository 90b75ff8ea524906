//! Verifies a checksum that covers the data of several records.
//!
//! Whether a record's data is valid is only known when that checksum is reached. A damaged file is therefore read
//! twice, and the second pass uses the [`SumResults`] of the first.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;
use hexdrop_core::text::hex::sum;

use crate::codec::checksum_mismatch::ChecksumMismatch;
use crate::codec::digits::Digits;

/// The results of the checksums, as spans of the text in file order. Each span ends with its checksum.
#[derive(Default)]
pub struct SumResults {
    /// The spans whose checksum is valid after their damaged records are repaired.
    confirmed: Vec<Span>,
    /// The spans whose checksum is invalid, although all their records are well-formed.
    failed: Vec<Span>,
}

fn is_in(spans: &[Span], at: usize) -> bool {
    spans.get(spans.partition_point(|span| span.end <= at)).is_some_and(|span| span.contains(&at))
}

impl SumResults {
    pub fn is_confirmed(&self, at: usize) -> bool {
        is_in(&self.confirmed, at)
    }

    pub fn is_checksum_failed(&self, at: usize) -> bool {
        is_in(&self.failed, at)
    }
}

#[derive(Default)]
pub struct RunningSum {
    pub results: SumResults,
    /// Empty in the first pass.
    pub previous_pass: SumResults,
    /// The first data that no checksum has covered yet.
    unchecked: Option<Span>,
    total: u16,
    /// The start of the span that the next checksum ends.
    start: usize,
    is_repaired: bool,
    has_lost_bytes: bool,
}

impl RunningSum {
    pub fn add(&mut self, bytes: &[u8], span: &Span) {
        self.total = self.total.wrapping_add(sum(bytes) as u16);
        self.unchecked.get_or_insert(span.clone());
    }

    /// Records that the next bytes come from a repaired record.
    pub fn mark_repaired(&mut self) {
        self.is_repaired = true;
    }

    /// Records that some bytes are unknown because of damage that has already been reported.
    pub fn mark_bytes_lost(&mut self) {
        self.has_lost_bytes = true;
    }

    /// Ends the current span with the checksum at `span`. Returns a mismatch unless known damage explains it.
    pub fn compare(&mut self, stated: u64, span: &Span, digits: &Digits) -> Option<ChecksumMismatch> {
        let (total, covered) = (u64::from(self.total), self.start..span.end);
        let is_new_failure = !self.has_lost_bytes && !self.is_repaired && stated != total;
        if is_new_failure {
            self.results.failed.push(covered);
        } else if self.is_repaired && !self.has_lost_bytes && stated == total {
            self.results.confirmed.push(covered);
        }
        // The next checksum may include this sum. Continue from the stated value, so that it does not fail as well.
        self.restart(span.end, stated as u16);
        is_new_failure.then(|| ChecksumMismatch {
            span: span.clone(),
            found: hex(stated, 4),
            expected: hex(total, 4),
            corrected_text: digits.encode(total, span.len()),
        })
    }

    /// Ends the current span without a checksum. Returns the position of its first data, unless the span had damage.
    pub fn clear(&mut self, at: usize) -> Option<Span> {
        let unchecked = self.unchecked.take().filter(|_| !self.has_lost_bytes && !self.is_repaired);
        self.restart(at, 0);
        unchecked
    }

    fn restart(&mut self, start: usize, total: u16) {
        self.start = start;
        self.total = total;
        self.unchecked = None;
        self.is_repaired = false;
        self.has_lost_bytes = false;
    }
}
