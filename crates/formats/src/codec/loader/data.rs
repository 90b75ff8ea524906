//! Loads data, and checks its address.

use hexdrop_core::address::{ADDRESS_END, AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::count;

use super::addresses::{AddressJump, BaseKind, NextAddress};
use super::apply::{CurrentPart, Loader};
use super::rules::ChecksumScope;
use super::type_digit::TypedRecord;
use crate::codec::options::OnDamage;
use crate::codec::reader::DamagedRange;

const SEGMENT_SIZE: u64 = 0x1_0000;

impl Loader<'_, '_> {
    /// Warns if a data record's type digit is probably corrupted. Call this before applying the record's data.
    /// `prefix` is the letter before the digit, and `offsets` is the record's address range in bytes.
    pub fn check_type_digit(&mut self, prefix: u8, kind: u8, offsets: AddressRange) {
        let file = &mut self.file;
        let record = TypedRecord {
            kind,
            at: self.record_start,
            index: file.counter.records,
            offset: offsets.start,
            length: offsets.end - offsets.start,
        };
        if let Some((odd, usual)) = file.type_digits.check(record, file.last_end) {
            self.reader.warn(Code::LoneType, odd.at..odd.at + 2, &|| odd.describe(prefix, usual));
        }
    }

    /// Loads `length` bytes. They are `pattern`, which is repeated if it is shorter.
    pub(super) fn load_data(
        &mut self,
        stated_address: Option<u64>,
        pattern: &[u8],
        length: u64,
        span: &Span,
    ) {
        let previous_end = self.file.last_end;
        self.add_to_sum(pattern, span);
        let offsets = self.advance(stated_address, length);
        if self.current_part != CurrentPart::Selected {
            return self.skip_other_part(span);
        }
        let Some(offsets) = offsets.filter(|_| !self.file.base.is_unknown) else {
            return self.leave_out(span);
        };
        let base = self.file.base.address;
        let range = base.saturating_add(offsets.start)..base.saturating_add(offsets.end);
        self.check_base(range.start, span);
        if self.file.base.kind == BaseKind::Segment && offsets.end > self.offset_limit() {
            return self.load_wrapped(offsets.start, pattern, span);
        }
        self.check_range(&range, span);
        if stated_address.is_none() {
            self.check_sequence(&range, previous_end);
        }
        if self.sum.previous_pass.is_checksum_failed(span.start) {
            let taken = self.reader.on_damage == OnDamage::Keep;
            self.reader.add_damaged_range(DamagedRange { range: range.clone(), taken });
            if !taken {
                return;
            }
        }
        if length == pattern.len() as u64 {
            self.reader.load(range.start, pattern, span);
        } else {
            self.reader.load_repeated(range.start, pattern, length, span);
        }
    }

    pub(super) fn add_to_sum(&mut self, bytes: &[u8], span: &Span) {
        if self.rules.checksum_scope == ChecksumScope::Running {
            self.sum.add(bytes, span);
        }
    }

    /// Moves past `length` bytes of data. Returns their range in bytes and without the base address, if it is known.
    pub(super) fn advance(&mut self, stated_address: Option<u64>, length: u64) -> Option<AddressRange> {
        self.file.counter.records += 1;
        let start = match stated_address {
            Some(address) => address.saturating_mul(self.rules.bytes_per_address),
            None => self.file.next_address.get()?,
        };
        let end = start.saturating_add(length);
        self.file.next_address = NextAddress::AfterData(end);
        self.file.last_end = Some(end);
        Some(start..end)
    }

    /// Returns the offset from the base address, in bytes, past which data wraps or gets a warning.
    pub(super) fn offset_limit(&self) -> u64 {
        let addresses = match self.file.base.kind {
            BaseKind::Segment => SEGMENT_SIZE,
            BaseKind::Linear => self.rules.address_end,
        };
        addresses * self.rules.bytes_per_address
    }

    fn skip_other_part(&mut self, span: &Span) {
        match self.current_part {
            CurrentPart::Outside => {
                self.current_part = CurrentPart::Unknown;
                self.reader.report_damage(Code::Syntax, span.clone(), None, &|| {
                    "No block start record comes before this data, so its part is unknown.".into()
                });
            }
            CurrentPart::Unknown if self.reader.on_damage != OnDamage::Refuse => {
                self.reader
                    .warn(Code::LeftOut, span.clone(), &|| "Left out, because its part is unknown.".into())
            }
            CurrentPart::Unknown | CurrentPart::Unselected | CurrentPart::Selected => {}
        }
    }

    /// Reports data whose address is unknown.
    fn leave_out(&mut self, span: &Span) {
        if std::mem::replace(&mut self.file.next_address, NextAddress::Lost) == NextAddress::NotGiven {
            self.reader.report_damage(Code::Syntax, span.clone(), None, &|| {
                "No address comes before this data.".into()
            });
        } else if self.reader.on_damage != OnDamage::Refuse {
            self.reader.warn(Code::LeftOut, span.clone(), &|| {
                "Left out, because earlier damage makes its address unknown.".into()
            });
        }
    }

    fn check_base(&mut self, address: u64, span: &Span) {
        if std::mem::take(&mut self.file.base.is_ambiguous) {
            self.reader.warn(Code::AmbiguousAddress, self.record_start..span.start, &|| {
                format!(
                    "Both a segment base and a linear base are set. The latest one is used, which puts this data at {}; some tools add them.",
                    hex_address(address)
                )
            });
        }
    }

    /// Loads data that runs past the end of its segment, and continues at the start of the segment.
    fn load_wrapped(&mut self, offset: u64, data: &[u8], span: &Span) {
        let base = self.file.base.address;
        let fitting = data.len().min(self.offset_limit().saturating_sub(offset) as usize);
        let (before, wrapped) = data.split_at(fitting);
        self.reader.warn(Code::AmbiguousAddress, span.clone(), &|| {
            format!(
                "This record wraps inside its segment: loading continues at {} for the last {}. Some tools do not wrap.",
                hex_address(base),
                count(wrapped.len() as u64, "byte")
            )
        });
        let wrapped_span = span.start + span.len() * fitting / data.len().max(1)..span.end;
        self.reader.load(base + offset, before, span);
        self.reader.load(base, wrapped, &wrapped_span);
    }

    /// Warns, once each, of data that the format's own loaders cannot address and of data outside the stated bounds.
    fn check_range(&mut self, range: &AddressRange, span: &Span) {
        let limit = self.rules.address_end * self.rules.bytes_per_address;
        // Data past the 32-bit address space is an error, which the reader reports.
        if limit < ADDRESS_END && range.end > limit && !std::mem::replace(&mut self.has_passed_limit, true) {
            self.reader.warn(Code::AmbiguousAddress, span.clone(), &|| {
                let last = hex_address(limit - 1);
                format!(
                    "This data goes past the format's last address, {last}. It is loaded without wrapping."
                )
            });
        }
        if let Some(bounds) =
            self.file.bounds.take_if(|bounds| range.start < bounds.start || range.end > bounds.end)
        {
            self.reader.warn(Code::AddressRange, span.clone(), &|| {
                let (range, bounds) = (inclusive_range_text(range), inclusive_range_text(&bounds));
                format!(
                    "This data, at {range}, lies outside the header's {bounds}. No checksum covers either."
                )
            });
        }
    }

    /// Warns of an `Address` statement that no checksum covers and that is probably garbled.
    fn check_sequence(&mut self, range: &AddressRange, previous_end: Option<u64>) {
        let (scope, address_span) = (self.rules.checksum_scope, self.file.address_span.clone());
        let earlier_jump = self.file.jump.take();
        if scope == ChecksumScope::Record || previous_end == Some(range.start) {
            return;
        }
        if scope != ChecksumScope::None
            && previous_end.is_some()
            && !std::mem::replace(&mut self.has_jumped, true)
        {
            let message = "The addresses jump here. This format's checksums cover only the data, so a wrong address is not detected.";
            self.reader.log.push(Diagnostic::note(Code::Assumed, message).at(address_span.clone()));
        }
        if let Some(jump) = earlier_jump.filter(|jump| jump.resumes_at == range.start) {
            self.reader.warn(Code::AmbiguousAddress, jump.span, &|| {
                "This address is out of sequence with the records around it. No checksum covers it, so check it.".into()
            });
        } else if let Some(previous_end) = previous_end {
            let resumes_at = previous_end.saturating_add(range.end - range.start);
            self.file.jump = Some(AddressJump { span: address_span, resumes_at });
        }
    }
}
