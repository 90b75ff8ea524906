//! Follows a checksum that covers the data of many records.
//!
//! What it says of a record is only known further down. So a damaged file is read twice, the second
//! time with the [`Verdicts`] of the first.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;
use hexdrop_core::text::hex::sum;

use super::digits::Digits;
use super::record::Mismatch;

/// Stretches of the text, each up to its checksum, in order.
#[derive(Default)]
pub struct Verdicts {
    /// Those whose checksum holds once their damaged records are mended.
    confirmed: Vec<Span>,
    /// Those whose checksum fails, though all their records are well-formed.
    failed: Vec<Span>,
}

fn is_in(spans: &[Span], at: usize) -> bool {
    spans.get(spans.partition_point(|span| span.end <= at)).is_some_and(|span| span.contains(&at))
}

impl Verdicts {
    pub fn confirm(&self, at: usize) -> bool {
        is_in(&self.confirmed, at)
    }

    pub fn condemn(&self, at: usize) -> bool {
        is_in(&self.failed, at)
    }
}

#[derive(Default)]
pub struct RunningSum {
    pub verdicts: Verdicts,
    /// The first data that no checksum has covered yet.
    pub unchecked: Option<Span>,
    total: u16,
    /// Where the stretch begins that the next checksum ends.
    start: usize,
    is_mended: bool,
    is_lost: bool,
}

impl RunningSum {
    pub fn add(&mut self, bytes: &[u8], span: &Span) {
        self.total = self.total.wrapping_add(sum(bytes) as u16);
        self.unchecked.get_or_insert(span.clone());
    }

    /// Says that the bytes which follow are those of a mended record.
    pub fn note_mended(&mut self) {
        self.is_mended = true;
    }

    /// Says that damage, which has been reported, hides some bytes.
    pub fn note_lost(&mut self) {
        self.is_lost = true;
    }

    /// Ends a stretch with the checksum at `span`.
    pub fn compare(&mut self, stated: u64, span: &Span, digits: &Digits) -> Option<Mismatch> {
        let (total, stretch) = (u64::from(self.total), self.start..span.end);
        let is_news = !self.is_lost && !self.is_mended && stated != total;
        if is_news {
            self.verdicts.failed.push(stretch);
        } else if self.is_mended && !self.is_lost && stated == total {
            self.verdicts.confirmed.push(stretch);
        }
        // The next checksum may go on from this one, and is not to be blamed for it.
        self.restart(span.end, stated as u16);
        is_news.then(|| Mismatch {
            span: span.clone(),
            found: hex(stated, 4),
            expected: hex(total, 4),
            right: digits.spell(total, span.len()),
        })
    }

    /// Ends a stretch without a checksum, and gives its first data unless it had damage.
    pub fn clear(&mut self, at: usize) -> Option<Span> {
        let unchecked = self.unchecked.take().filter(|_| !self.is_lost && !self.is_mended);
        self.restart(at, 0);
        unchecked
    }

    fn restart(&mut self, start: usize, total: u16) {
        *self = Self { verdicts: std::mem::take(&mut self.verdicts), start, total, ..Self::default() };
    }
}
