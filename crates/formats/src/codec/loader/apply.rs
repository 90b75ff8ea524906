//! The loader's state, and the statements other than data.

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Fix, Span};
use hexdrop_core::image::Symbol;
use hexdrop_core::number::count;

use super::addresses::{AddressJump, Base, NextAddress};
use super::record_count::{RecordCount, RecordCounter};
use super::rules::LoadRules;
use super::running_sum::RunningSum;
use super::statement::Statement;
use super::type_digit::TypeDigitChecker;
use crate::codec::checksum_mismatch::ChecksumMismatch;
use crate::codec::options::OnDamage;
use crate::codec::reader::{Reader, SectionRecord};

/// The part that the next records belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CurrentPart {
    /// The part that is being read, or the whole file if it has no parts.
    Selected,
    /// A part that is not being read.
    Unselected,
    /// The records are outside every part.
    Outside,
    /// The record that identifies the part is damaged or missing. This has already been reported.
    Unknown,
}

/// The state that an end record resets.
#[derive(Default)]
pub struct FileState {
    pub base: Base,
    pub counter: RecordCounter,
    /// The end of the latest data, in bytes and without the base address.
    pub last_end: Option<u64>,
    pub(super) next_address: NextAddress,
    /// The position of the latest `Address` statement.
    pub(super) address_span: Span,
    pub(super) jump: Option<AddressJump>,
    /// The range that the file says its data is in. Cleared after the warning.
    pub(super) bounds: Option<AddressRange>,
    pub(super) type_digits: TypeDigitChecker,
}

impl FileState {
    fn new(rules: &LoadRules) -> Self {
        let next_address = rules.default_address.map_or(NextAddress::NotGiven, NextAddress::AfterData);
        Self { next_address, ..Self::default() }
    }
}

/// The size of the data according to a header.
struct StatedSize {
    units: u64,
    unit: u64,
    span: Span,
}

/// Applies the statements of a file's records, in file order.
pub struct Loader<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub rules: LoadRules,
    pub file: FileState,
    pub sum: RunningSum,
    /// The module whose symbols are being read, for formats that have them.
    pub module: Option<Span>,
    /// The id of the part that is read, in a file that has parts.
    pub selected_part: Option<u32>,
    pub current_part: CurrentPart,
    /// Whether any record has been found.
    pub has_begun: bool,
    /// Whether the latest record was an end record.
    pub has_ended: bool,
    /// Whether the file would be complete if it ended here, or an error has already been reported instead.
    pub may_end: bool,
    /// The position of the record that is being applied.
    pub(super) record_start: usize,
    /// The type of the data records that can skip the checks, or zero if the next data record must be checked.
    pub(super) fast_kind: u8,
    /// Data that ends at or before this offset can skip the checks.
    pub(super) fast_end: u64,
    pub(super) has_jumped: bool,
    pub(super) has_passed_limit: bool,
    stated_size: Option<StatedSize>,
    attachment_bytes: u64,
    signature_bytes: u64,
}

impl<'r, 'a> Loader<'r, 'a> {
    pub fn new(rules: LoadRules, reader: &'r mut Reader<'a>) -> Self {
        Self {
            file: FileState::new(&rules),
            has_begun: reader.mode.fragment,
            reader,
            rules,
            sum: RunningSum::default(),
            module: None,
            selected_part: None,
            current_part: CurrentPart::Selected,
            has_ended: false,
            may_end: true,
            record_start: 0,
            fast_kind: 0,
            fast_end: 0,
            has_jumped: false,
            has_passed_limit: false,
            stated_size: None,
            attachment_bytes: 0,
            signature_bytes: 0,
        }
    }

    /// Returns whether a record has been read and no end record has followed.
    pub fn is_in_records(&self) -> bool {
        self.has_begun && !self.has_ended
    }

    /// Starts the record at `span`. Call this before applying or skipping the record's statements.
    pub fn begin_record(&mut self, span: &Span) {
        if std::mem::take(&mut self.has_ended) {
            self.reader.warn_after_end(span.clone());
        }
        self.has_begun = true;
        self.may_end = self.rules.end_record.is_none();
        self.record_start = span.start;
        self.fast_kind = 0;
    }

    /// Applies a statement. `bytes` are the decoded bytes of the field at `span` that the statement refers to.
    pub fn apply(&mut self, statement: &Statement, bytes: &[u8], span: &Span) {
        let unit = self.rules.bytes_per_address;
        match *statement {
            Statement::Data { address } => self.load_data(address, bytes, bytes.len() as u64, span),
            Statement::Zeros(length) => self.load_data(None, &[0], length, span),
            Statement::Address(address) => self.set_address(address.saturating_mul(unit), span),
            Statement::Base { address, kind } => {
                self.file.base.set(u64::from(address) * unit, kind);
                self.file.last_end = None;
            }
            Statement::Part(None) => self.current_part = CurrentPart::Outside,
            Statement::Part(id) if id == self.selected_part => self.current_part = CurrentPart::Selected,
            Statement::Part(_) => self.current_part = CurrentPart::Unselected,

            Statement::Start(_) | Statement::FarStart(_) if self.current_part == CurrentPart::Unselected => {}
            Statement::Start(start) => self.set_start(start.saturating_mul(unit), span),
            Statement::FarStart(far) => {
                if self.reader.meta.start.is_none() {
                    self.reader.meta.far_start = Some(far);
                }
                self.set_start(far.linear().get() * unit, span);
            }
            Statement::Run => {
                if let NextAddress::Given(start) = self.file.next_address {
                    self.set_start(start, span);
                }
            }
            Statement::Header if self.reader.meta.header.is_some() || bytes.is_empty() => {}
            Statement::Header => self.reader.meta.header = Some(bytes.to_vec()),
            Statement::Symbol => self.add_symbol(bytes),
            Statement::Symbols(ref symbols) => self.reader.meta.symbols.extend_from_slice(symbols),
            Statement::Section { ref name, ref range, may_be_symbol } => {
                let range = range.start.saturating_mul(unit)..range.end.saturating_mul(unit);
                if self.reader.is_addressable(range.start, range.end - range.start, span) {
                    let section =
                        SectionRecord { name: name.clone(), range, span: span.clone(), may_be_symbol };
                    self.reader.sections.push(section);
                }
            }

            Statement::Count(stated) => {
                self.check_count(stated, span);
                self.may_end = true;
            }
            Statement::Size { units, unit } => {
                // Concatenated files have one header each, so the size is only checked if no data precedes the header.
                let is_first = self.reader.builder.size() == 0;
                self.stated_size = is_first.then(|| StatedSize { units, unit, span: span.clone() });
            }
            Statement::Bounds(ref bounds) => self.file.bounds = Some(bounds.clone()),
            Statement::Sum(stated, digits) => {
                if let Some(mismatch) = self.sum.compare(stated, span, digits) {
                    self.report_sum(&mismatch);
                }
            }
            Statement::ClearSum => self.clear_sum(span.end),

            Statement::Begin | Statement::Padding => {}
            Statement::Continued => self.may_end = false,
            Statement::Empty => self.may_end = true,
            Statement::End { start, count } => {
                if let Some(start) = start {
                    self.set_start(start.saturating_mul(unit), span);
                }
                if let Some(stated) = count {
                    self.check_count(stated, span);
                }
                self.end_file(span);
            }

            Statement::Attachment => self.attachment_bytes += bytes.len() as u64,
            Statement::Signature => self.signature_bytes += bytes.len() as u64,
            Statement::Warning(message) => {
                self.reader.warn(Code::Doubtful, span.clone(), &|| message.to_owned())
            }
            Statement::Invalid(_, code, ref message) => {
                self.file.counter.allow_for(1);
                self.reader.report_damage(code, span.clone(), None, &|| message.clone());
            }
        }
    }

    /// Like [`Self::apply`], for a record that is not loaded. It only updates the state that later records depend on.
    /// Returns the address range of the statement's data, if that is known.
    pub fn skip(&mut self, statement: &Statement, bytes: &[u8], span: &Span) -> Option<AddressRange> {
        match *statement {
            Statement::Data { address } => {
                self.add_to_sum(bytes, span);
                return self.advance(address, bytes.len() as u64);
            }
            Statement::Zeros(length) => return self.advance(None, length),
            Statement::Address(_) | Statement::Sum(..) | Statement::ClearSum | Statement::Continued => {
                self.apply(statement, bytes, span)
            }
            Statement::Count(_) => self.may_end = true,
            Statement::End { .. } => self.end_file(span),
            _ => {}
        }
        None
    }

    /// Marks the next address and the running sum as unknown, after damaged text that could have contained anything.
    pub fn mark_state_unknown(&mut self) {
        self.file.next_address = NextAddress::Lost;
        self.file.last_end = None;
        self.file.jump = None;
        self.fast_kind = 0;
        self.sum.mark_bytes_lost();
        // The damaged text may have been the end record. If it is reported as an error, a second message is not needed.
        self.may_end = self.reader.on_damage == OnDamage::Refuse;
    }

    /// Reports what can only be checked at the end of the input. A missing end record is reported at `last`.
    pub fn finish(&mut self, last: Span) {
        let reader = &mut *self.reader;
        if !self.may_end && !self.has_ended && !reader.mode.fragment && !reader.is_over_limit {
            let expected = self.rules.end_record.unwrap_or("line after the last one's continuation mark");
            reader.warn_missing_end_at(last, expected);
        }
        let size = reader.builder.size();
        if let Some(StatedSize { units, unit, span }) = self.stated_size.take()
            && size / unit % 0x1_0000 != units
            && !reader.is_damaged
        {
            reader.warn(Code::Length, span, &|| {
                format!("The header states {}, but the file has {size}.", count(units * unit, "byte"))
            });
        }
        if self.signature_bytes > 0 {
            let message = format!(
                "Left out a signature of {}. An updater that checks the signature will reject the output.",
                count(self.signature_bytes, "byte")
            );
            reader.log.push(Diagnostic::warning(Code::LeftOut, message));
        }
        if self.attachment_bytes > 0 {
            let message = format!(
                "Skipped {} in records that are not for memory, such as source code or debug information.",
                count(self.attachment_bytes, "byte")
            );
            reader.log.push(Diagnostic::note(Code::Skipped, message));
        }
    }

    fn end_file(&mut self, span: &Span) {
        self.clear_sum(span.end);
        self.file = FileState::new(&self.rules);
        self.has_ended = true;
        self.may_end = true;
    }

    fn set_address(&mut self, address: u64, span: &Span) {
        let is_valid = self.reader.is_addressable(address, 0, span);
        self.file.next_address = if is_valid { NextAddress::Given(address) } else { NextAddress::Lost };
        self.file.address_span = span.clone();
    }

    fn set_start(&mut self, start: u64, span: &Span) {
        match Address::new(start) {
            Some(start) => self.reader.set_start(start, span.clone()),
            None => self.reader.report_damage(Code::AddressRange, span.clone(), None, &|| {
                "In bytes, this start address is past 0xFFFFFFFF.".into()
            }),
        }
    }

    fn add_symbol(&mut self, name: &[u8]) {
        let Some(address) = self.file.next_address.get() else { return };
        // The address belongs to the symbol, so it must not be used as a start address.
        self.file.next_address = NextAddress::AfterData(address);
        self.reader.meta.symbols.extend(Address::new(address).map(|address| Symbol::new(name, address, b"")));
    }

    fn check_count(&mut self, stated: RecordCount, span: &Span) {
        if let Some(error) = self.file.counter.check(stated)
            && !self.reader.mode.fragment
            && self.reader.count_damage()
        {
            self.reader.list_damage(error.at(span.clone()), None);
        }
    }

    /// Clears the running sum, and warns if there is data that no checksum has covered.
    fn clear_sum(&mut self, at: usize) {
        if let Some(span) = self.sum.clear(at) {
            self.reader.warn(Code::Doubtful, span, &|| "No checksum covers the data from here on.".into());
        }
    }

    fn report_sum(&mut self, mismatch: &ChecksumMismatch) {
        let fix =
            Fix::recompute_checksum(self.reader.text, mismatch.span.clone(), mismatch.corrected_text.clone());
        let fixes = vec![fix];
        self.reader.collect_edit(&fixes);
        if self.reader.count_damage() {
            let mut diagnostic = mismatch.explain().with_sentence("The damage may be anywhere in that data.");
            diagnostic.details.fixes = fixes;
            self.reader.list_failed_checksum(diagnostic);
        }
    }
}
