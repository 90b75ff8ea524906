//! Applies the statements of the records in file order.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Fix, Span};
use hexdrop_core::image::Symbol;
use hexdrop_core::number::count;

use super::grammar::{ChecksumScope, Grammar};
use super::record::{ChecksumMismatch, Record, Statement};
use super::running_sum::{RunningSum, SumResults};
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};
use crate::codec::words::reads_little_endian;

/// The address of the next data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NextAddress {
    NotGiven,
    /// The address is unknown, because damaged text may have changed it.
    Lost,
    /// An address that no data has followed yet.
    Given(u64),
    AfterData(u64),
}

/// An address that does not continue from the previous data.
struct AddressJump {
    span: Span,
    /// The address at which the sequence would continue if this data belonged to it.
    resumes_at: u64,
}

pub struct Loader<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub sum: RunningSum,
    /// Whether records have begun and no end record has closed them.
    pub is_in_records: bool,
    /// Whether the file would be complete if the text ended here.
    pub may_end: bool,
    grammar: &'r Grammar,
    sum_results: &'r SumResults,
    is_little_endian: bool,
    has_ended: bool,
    next_address: NextAddress,
    /// The end address of the most recent data.
    last_end: Option<u64>,
    /// The position of the most recent address field.
    address_span: Span,
    jump: Option<AddressJump>,
    has_jumped: bool,
    has_passed_limit: bool,
}

impl<'r, 'a> Loader<'r, 'a> {
    pub fn new(grammar: &'r Grammar, sum_results: &'r SumResults, reader: &'r mut Reader<'a>) -> Self {
        reader.meta.word_bits = (grammar.word_bytes > 1).then_some(8 * grammar.word_bytes as u32);
        Self {
            is_little_endian: grammar.word_bytes > 1 && reads_little_endian(reader, grammar.word_bytes),
            reader,
            sum: RunningSum::default(),
            is_in_records: false,
            may_end: true,
            grammar,
            sum_results,
            has_ended: false,
            next_address: grammar.default_address.map_or(NextAddress::NotGiven, NextAddress::AfterData),
            last_end: None,
            address_span: 0..0,
            jump: None,
            has_jumped: false,
            has_passed_limit: false,
        }
    }

    /// Returns the end address of the most recent data.
    pub fn last_end(&self) -> Option<u64> {
        self.last_end
    }

    /// Applies the statements of a record and loads its data.
    pub fn load(&mut self, record: &Record) {
        self.begin(&record.span());
        for (span, statement) in &record.statements {
            match statement {
                Statement::Data(range) => self.data(&record.data[range.clone()], 1, span),
                Statement::Zeros(length) => self.data(&[0], *length, span),
                Statement::Start(start) => self.start(*start, span),
                Statement::Run => {
                    if let NextAddress::Given(start) = self.next_address {
                        self.start(start, span);
                    }
                }
                Statement::Header if self.reader.meta.header.is_none() => {
                    let header = record.text_at(span).trim_ascii_end();
                    self.reader.meta.header = (!header.is_empty()).then(|| header.to_vec());
                }
                Statement::Symbol => self.symbol(record.text_at(span)),
                Statement::Warning(message) => {
                    self.reader.warn(Code::Doubtful, span.clone(), &|| (*message).to_owned())
                }
                _ => self.update_state(statement, span),
            }
        }
    }

    /// Updates the state for a record that is not loaded, and returns the address ranges of its data. `span` is the
    /// record's position in the text.
    pub fn skip_record(&mut self, record: &Record, span: &Span) -> Vec<DamagedRange> {
        let mut lost = Vec::new();
        self.begin(span);
        for (_, statement) in &record.statements {
            let length = match statement {
                Statement::Data(range) => {
                    self.sum.add(&record.data[range.clone()], span);
                    range.len() as u64
                }
                Statement::Zeros(length) => *length,
                _ => {
                    self.update_state(statement, span);
                    continue;
                }
            };
            lost.extend(
                self.advance(length).map(|start| DamagedRange { range: start..start + length, taken: false }),
            );
        }
        lost
    }

    /// Marks the address and the running sum as unknown, after damaged text that could have contained anything.
    pub fn mark_state_unknown(&mut self) {
        (self.next_address, self.last_end, self.jump) = (NextAddress::Lost, None, None);
        self.sum.mark_bytes_lost();
        // The damaged text may have been the end record. If it is reported as an error, a second message is not
        // needed.
        self.may_end = self.reader.on_damage == OnDamage::Refuse;
    }

    /// Clears the running sum, and warns if there is data that no checksum has covered.
    pub fn clear_sum(&mut self, at: usize) {
        if let Some(span) =
            self.sum.clear(at).filter(|_| self.grammar.checksum_scope == ChecksumScope::Running)
        {
            self.reader.warn(Code::Doubtful, span, &|| "No checksum covers the data from here on.".into());
        }
    }

    fn begin(&mut self, span: &Span) {
        if std::mem::take(&mut self.has_ended) {
            self.reader.warn_after_end(span.clone());
        }
        (self.is_in_records, self.may_end) = (true, self.grammar.end_record.is_none());
    }

    /// Applies a statement that later records depend on.
    fn update_state(&mut self, statement: &Statement, span: &Span) {
        match *statement {
            Statement::Address(address) => {
                let is_valid = self.reader.is_addressable(address, 0, span);
                self.next_address = if is_valid { NextAddress::Given(address) } else { NextAddress::Lost };
                self.address_span = span.clone();
            }
            Statement::Sum(stated) => {
                if let Some(mismatch) = self.sum.compare(stated, span, self.grammar.digits) {
                    self.report_sum(&mismatch);
                }
            }
            Statement::ClearSum => self.clear_sum(span.end),
            Statement::Continued => self.may_end = false,
            Statement::End => {
                self.clear_sum(span.end);
                (self.has_ended, self.is_in_records, self.may_end) = (true, false, true);
                (self.next_address, self.last_end) = (
                    self.grammar.default_address.map_or(NextAddress::NotGiven, NextAddress::AfterData),
                    None,
                );
            }
            _ => {}
        }
    }

    fn report_sum(&mut self, mismatch: &ChecksumMismatch) {
        let fixes = vec![Fix::recompute_checksum(
            self.reader.text,
            mismatch.span.clone(),
            mismatch.corrected_text.clone(),
        )];
        self.reader.collect_edit(&fixes);
        if self.reader.count_damage() {
            let mut diagnostic = mismatch.explain().with_sentence("The damage may be anywhere in that data.");
            diagnostic.details.fixes = fixes;
            self.reader.list_failed_checksum(diagnostic);
        }
    }

    /// Advances the address by `length` bytes, and returns the previous address.
    fn advance(&mut self, length: u64) -> Option<u64> {
        let (NextAddress::Given(address) | NextAddress::AfterData(address)) = self.next_address else {
            return None;
        };
        let end = address.saturating_add(length);
        (self.next_address, self.last_end) = (NextAddress::AfterData(end), Some(end));
        Some(address)
    }

    fn data(&mut self, bytes: &[u8], times: u64, span: &Span) {
        let (length, last_end) = (bytes.len() as u64 * times, self.last_end);
        self.sum.add(bytes, span);
        let Some(address) = self.advance(length) else { return self.leave_out(span) };
        self.check_address(address, length, last_end, span);
        if self.sum_results.is_checksum_failed(span.start) {
            let taken = self.reader.on_damage == OnDamage::Keep;
            self.reader.add_damaged_range(DamagedRange { range: address..address + length, taken });
            if !taken {
                return;
            }
        }
        if times != 1 {
            self.reader.load_repeated(address, bytes, length, span);
        } else if self.is_little_endian {
            let words = bytes.chunks(self.grammar.word_bytes).flat_map(|word| word.iter().rev());
            self.reader.load(address, &words.copied().collect::<Vec<_>>(), span);
        } else {
            self.reader.load(address, bytes, span);
        }
    }

    fn leave_out(&mut self, span: &Span) {
        if std::mem::replace(&mut self.next_address, NextAddress::Lost) == NextAddress::NotGiven {
            self.reader.report_damage(Code::Syntax, span.clone(), None, &|| {
                "No address comes before this data.".into()
            });
        } else if self.reader.on_damage != OnDamage::Refuse {
            self.reader.warn(Code::LeftOut, span.clone(), &|| {
                "Left out, because earlier damage makes its address unknown.".into()
            });
        }
    }

    /// Warns of an address that the format's loaders do not support, or that is probably garbled.
    fn check_address(&mut self, address: u64, length: u64, last_end: Option<u64>, span: &Span) {
        let limit = self.grammar.address_end;
        if address + length > limit && !std::mem::replace(&mut self.has_passed_limit, true) {
            self.reader.warn_past_address_limit(limit, span.clone());
        }
        if self.grammar.checksum_scope == ChecksumScope::Record || last_end == Some(address) {
            self.jump = None;
            return;
        }
        let has_checksums = self.grammar.checksum_scope != ChecksumScope::None;
        if has_checksums && last_end.is_some() && !std::mem::replace(&mut self.has_jumped, true) {
            let message = "The addresses jump here. This format's checksums cover only the data, so a wrong address is not detected.";
            self.reader.log.push(Diagnostic::note(Code::Assumed, message).at(self.address_span.clone()));
        }
        match self.jump.take().filter(|jump| jump.resumes_at == address) {
            Some(jump) => self.reader.warn(Code::AmbiguousAddress, jump.span, &|| {
                "This address is out of sequence with the records around it. No checksum covers it, so check it.".into()
            }),
            None => {
                self.jump =
                    last_end.map(|end| AddressJump { span: self.address_span.clone(), resumes_at: end + length })
            }
        }
    }

    fn start(&mut self, start: u64, span: &Span) {
        if let Some(start) = Address::new(start) {
            self.reader.set_start(start, span.clone());
        }
    }

    fn symbol(&mut self, name: &[u8]) {
        let (NextAddress::Given(address) | NextAddress::AfterData(address)) = self.next_address else {
            return;
        };
        // The address belongs to the symbol, so it must not be used as a start address.
        self.next_address = NextAddress::AfterData(address);
        self.reader.meta.symbols.extend(Address::new(address).map(|address| Symbol::new(name, address, b"")));
    }

    /// Compares the number of `units` that a header states with the data that was loaded.
    pub fn check_size(&mut self, units: u64, unit: u64, span: Span) {
        let size = self.reader.builder.size();
        if size / unit % 0x1_0000 != units && !self.reader.is_damaged {
            self.reader.warn(Code::Length, span, &|| {
                format!("The header states {}, but the file has {size}.", count(units * unit, "byte"))
            });
        }
    }
}
