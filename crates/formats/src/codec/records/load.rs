//! Applies records in file order, and tracks base addresses, record counts and end records.

use hexdrop_core::address::{ADDRESS_END, Address, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, grouped};

use super::dialect::CurrentPart;
use super::syntax::{BaseKind, Record, RecordKind, Syntax};
use crate::codec::listing::FieldKind;
use crate::codec::options::{INPUT_UNIT, OnDamage};
use crate::codec::reader::{Reader, SectionRecord};
use crate::codec::type_digit::{TypeDigitChecker, TypedRecord};

const SEGMENT: u64 = 0x1_0000;
/// A buffer of this size holds the largest possible count of 16-bit words.
const MAX_DATA_BYTES: usize = 512;

/// The state that an end record resets.
#[derive(Default)]
pub(super) struct FileState {
    pub(super) base: u64,
    base_kind: BaseKind,
    latest_linear: u32,
    latest_segment: u32,
    /// Whether the addresses are unknown because a base record is damaged.
    pub(super) is_base_unknown: bool,
    /// Whether both kinds of base are set, so that tools disagree about the next address. Cleared after the warning.
    bases_conflict: bool,
    /// The number of data records so far.
    pub(super) records: u64,
    /// The number of data records at the last count record.
    counted: u64,
    /// The number of lines that may or may not have been data records.
    pub(super) uncertain: u64,
}

/// The state of reading a file of records.
pub struct Loader<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    /// The module whose symbols are being read, for formats that have them.
    pub module: Option<Span>,
    /// Whether the file would be complete if the text ended here.
    pub may_end: bool,
    pub(super) syntax: &'static Syntax,
    /// The number of bytes per address.
    pub(super) unit: u64,
    pub(super) file: FileState,
    pub(super) begun: bool,
    ended: bool,
    /// The kind of the latest data record, or zero if the next data record needs the full checks.
    pub(super) fast_kind: u8,
    /// Data that ends at or before this offset does not need the full checks.
    fast_end: u64,
    type_digits: TypeDigitChecker,
    /// The end offset of the latest data record, in bytes and without the base address.
    pub(super) last_end: Option<u64>,
    /// The id of the part that is read, in a file that has parts.
    pub(super) selected_part: Option<u32>,
    pub(super) current_part: CurrentPart,
    /// The number of bytes so far in records that are not loaded into memory.
    attachment_bytes: u64,
    /// The number of bytes so far in signature records.
    signature_bytes: u64,
}

impl<'r, 'a> Loader<'r, 'a> {
    pub(super) fn new(syntax: &'static Syntax, reader: &'r mut Reader<'a>) -> Self {
        Self {
            unit: if syntax.word_bytes > 1 {
                syntax.word_bytes as u64
            } else {
                reader.options.get(&INPUT_UNIT).into()
            },
            begun: reader.mode.fragment,
            reader,
            module: None,
            may_end: false,
            syntax,
            file: FileState::default(),
            ended: false,
            fast_kind: 0,
            fast_end: 0,
            type_digits: TypeDigitChecker::default(),
            last_end: None,
            selected_part: None,
            current_part: CurrentPart::Selected,
            attachment_bytes: 0,
            signature_bytes: 0,
        }
    }

    /// Returns whether a record has been read and no end record has followed.
    pub fn is_in_records(&self) -> bool {
        self.begun && !self.ended
    }

    /// Updates the state for a record that starts at `at`.
    fn begin(&mut self, at: usize) {
        if self.ended {
            self.reader.warn_after_end(at..at + 1);
        }
        (self.begun, self.ended, self.may_end, self.fast_kind) = (true, false, false, 0);
    }

    pub(super) fn end(&mut self) {
        (self.ended, self.file, self.last_end, self.type_digits) =
            (true, FileState::default(), None, TypeDigitChecker::default());
    }

    /// Returns whether `record` is skipped because it adds nothing to the image that is being read.
    pub(super) fn is_skipped(&self, record: &Record) -> bool {
        match (self.syntax.record_kind)(record) {
            RecordKind::Padding | RecordKind::Attachment | RecordKind::Signature => true,
            RecordKind::Data { .. } => self.current_part == CurrentPart::Unselected,
            _ => false,
        }
    }

    pub(super) fn report_skipped_bytes(&mut self) {
        if self.signature_bytes > 0 {
            let message = format!(
                "Left out a signature of {}. An updater that checks the signature will reject the output.",
                count(self.signature_bytes, "byte")
            );
            self.reader.log.push(Diagnostic::warning(Code::LeftOut, message));
        }
        if self.attachment_bytes > 0 {
            let message = format!(
                "Skipped {} in records that are not for memory, such as an editor's copy of the source.",
                count(self.attachment_bytes, "byte")
            );
            self.reader.log.push(Diagnostic::note(Code::Skipped, message));
        }
    }

    /// Applies a record whose start character is at `at`.
    pub(super) fn apply_record(&mut self, at: usize, record: &Record) {
        let field = |field: FieldKind| at + 1 + record.span(field).start..at + 1 + record.span(field).end;
        let data = || record.bytes(FieldKind::Data, FieldKind::Data);
        let record_kind = (self.syntax.record_kind)(record);
        match record_kind {
            RecordKind::Data { offset, kind } => {
                let mut bytes = [0; MAX_DATA_BYTES];
                let length = bytes.iter_mut().zip(data()).map(|(slot, byte)| *slot = byte).count();
                if self.syntax.word_bytes > 1 {
                    bytes[..length].chunks_mut(self.syntax.word_bytes).for_each(<[u8]>::reverse);
                }
                return self.load_data(
                    kind,
                    offset.unwrap_or(0),
                    &bytes[..length],
                    at,
                    field(FieldKind::Data).start,
                );
            }
            // CP/M tools write the end record twice.
            RecordKind::Empty | RecordKind::End { start: None, has_count: false } if self.ended => return,
            RecordKind::Attachment => return self.attachment_bytes += record.data_length() as u64,
            RecordKind::Signature => return self.signature_bytes += record.data_length() as u64,
            RecordKind::Padding => return,
            _ => self.begin(at),
        }
        match record_kind {
            RecordKind::Data { .. }
            | RecordKind::Attachment
            | RecordKind::Signature
            | RecordKind::Padding => {}
            RecordKind::Part(None) => self.current_part = CurrentPart::Outside,
            RecordKind::Part(id) => {
                self.current_part =
                    if id == self.selected_part { CurrentPart::Selected } else { CurrentPart::Unselected }
            }
            RecordKind::Start(_) | RecordKind::FarStart(_)
                if self.current_part == CurrentPart::Unselected => {}
            RecordKind::Header => {
                self.set_header(data().collect(), record.value(FieldKind::Address), field(FieldKind::Data))
            }
            RecordKind::Count => {
                self.check_count(record, field(FieldKind::Address));
                self.may_end = true;
            }
            RecordKind::End { start, has_count } => {
                if let Some(start) = start {
                    self.set_start(start.into(), field(FieldKind::Address));
                }
                if has_count {
                    self.check_count(record, field(FieldKind::Address));
                }
                self.end();
            }
            RecordKind::Empty => self.may_end = true,
            RecordKind::Base { address, kind } => self.set_base(address, kind),
            RecordKind::Start(start) => self.set_start(start.into(), field(FieldKind::Data)),
            RecordKind::FarStart(far) => {
                if self.reader.meta.start.is_none() {
                    self.reader.meta.far_start = Some(far);
                }
                self.set_start(far.linear(), field(FieldKind::Data));
            }
            RecordKind::Section { name, range, may_be_symbol } => {
                let range = range.start.saturating_mul(self.unit)..range.end.saturating_mul(self.unit);
                let span = at..field(FieldKind::Data).end;
                if self.reader.is_addressable(range.start, range.end - range.start, &span) {
                    self.reader.sections.push(SectionRecord { name, range, span, may_be_symbol });
                }
            }
            RecordKind::Symbols(symbols) => self.reader.meta.symbols.extend(symbols),
            RecordKind::Invalid(bad_field, code, message) => {
                self.file.uncertain += 1;
                self.reader.report_damage(code, field(bad_field), None, &|| message.clone());
            }
        }
    }

    fn set_base(&mut self, address: u32, kind: BaseKind) {
        let file = &mut self.file;
        let (own, other) = match kind {
            BaseKind::Linear => (&mut file.latest_linear, file.latest_segment),
            BaseKind::Segment => (&mut file.latest_segment, file.latest_linear),
        };
        *own = address;
        file.bases_conflict = other != 0;
        (file.base, file.base_kind, file.is_base_unknown) = (address.into(), kind, false);
        self.last_end = None;
    }

    fn set_start(&mut self, start: Address, span: Span) {
        match start.checked_mul(self.unit) {
            Some(start) => self.reader.set_start(start, span),
            None => self.reader.report_damage(Code::AddressRange, span, None, &|| {
                "In bytes, this start address is past 0xFFFFFFFF.".into()
            }),
        }
    }

    fn set_header(&mut self, header: Vec<u8>, address: Option<u32>, span: Span) {
        let is_second = self.reader.meta.header.as_ref().is_some_and(|first| *first != header);
        if address != Some(0) || self.file.records > self.file.counted {
            let message = "This header has an address or is among data records. It may be a data record with a wrong type digit.";
            self.reader.warn(Code::LoneType, span, &|| message.into());
        } else if is_second {
            self.reader.warn(Code::LoneType, span, &|| "This is a second header. The first is kept.".into());
        }
        if self.reader.meta.header.is_none() && !header.is_empty() {
            self.reader.meta.header = Some(header);
        }
    }

    /// Checks the number of data records that a record's address field states.
    fn check_count(&mut self, record: &Record, span: Span) {
        let file = &mut self.file;
        let (stated, modulus) =
            (u64::from(record.value(FieldKind::Address).unwrap_or(0)), 1u64 << (4 * span.len()));
        let agrees = |records: u64| (stated + modulus - records % modulus) % modulus <= file.uncertain;
        let matches =
            agrees(file.records) || (file.records > file.counted && agrees(file.records - file.counted));
        let records = file.records;
        file.counted = records;
        if !matches && !self.reader.mode.fragment && self.reader.count_damage() {
            let message = format!(
                "The file says that it has {}, but it has {}.",
                count(stated, "data record"),
                grouped(records)
            );
            let diagnostic = Diagnostic::error(Code::RecordCount, message)
                .with_mismatch(stated.to_string(), records.to_string());
            self.reader.list_damage(diagnostic.at(span), None);
        }
    }

    /// Loads a data record that starts at `at` and has its data at `origin`. `kind` must not be zero.
    #[inline(always)]
    pub(super) fn load_data(&mut self, kind: u8, offset: u32, data: &[u8], at: usize, origin: usize) {
        let offset = u64::from(offset) * self.unit;
        let end = offset + data.len() as u64;
        let is_fast = kind == self.fast_kind && end <= self.fast_end;
        match Address::new(self.file.base * self.unit + offset) {
            Some(address) if is_fast => self.reader.builder.push(address, data, origin),
            _ => self.load_data_checked(kind, offset, data, at, origin),
        }
        self.file.records += 1;
        self.last_end = Some(end);
    }

    /// Returns the offset of the next contiguous record, and the buffer space for further records of this kind and
    /// size that do not need the full checks.
    #[inline(always)]
    pub(super) fn space_for_records(
        &mut self,
        kind: u8,
        length: usize,
        stride: usize,
    ) -> Option<(u32, &mut [u8])> {
        let offset = self.last_end.filter(|_| kind == self.fast_kind && self.unit == 1)?;
        let room = self.reader.builder.space_for_records(length, stride)?;
        let usable = self.fast_end.saturating_sub(offset).min(room.len() as u64);
        Some((offset as u32, &mut room[..usable as usize]))
    }

    /// Adds `count` records of `length` bytes that were written into the buffer from [`Self::space_for_records`].
    #[inline(always)]
    pub(super) fn commit_records(&mut self, count: usize, length: usize) {
        self.reader.builder.commit_records(count);
        self.file.records += count as u64;
        self.last_end = self.last_end.map(|end| end + (count * length) as u64);
    }

    fn skip_data(&mut self, span: Span) {
        match self.current_part {
            CurrentPart::Outside => {
                self.current_part = CurrentPart::Unknown;
                self.reader.report_damage(Code::Syntax, span, None, &|| {
                    "No block start record comes before this data, so its part is unknown.".into()
                });
            }
            CurrentPart::Unknown if self.reader.on_damage != OnDamage::Refuse => {
                self.reader.warn(Code::LeftOut, span, &|| "Left out, since its part is not known.".into())
            }
            CurrentPart::Unknown | CurrentPart::Unselected | CurrentPart::Selected => {}
        }
    }

    /// Loads a data record with the full checks. They are needed after any other kind of record, and at an address
    /// boundary.
    #[inline(never)]
    fn load_data_checked(&mut self, kind: u8, offset: u64, data: &[u8], at: usize, origin: usize) {
        self.begin(at);
        if self.current_part != CurrentPart::Selected {
            return self.skip_data(origin..origin + 2 * data.len());
        }
        let record = TypedRecord { kind, at, index: self.file.records, offset, length: data.len() as u64 };
        if let Some((odd, usual)) = self.type_digits.check(record, self.last_end) {
            self.reader
                .warn(Code::LoneType, odd.at..odd.at + 2, &|| odd.describe(self.syntax.start_char, usual));
        }
        let (span, base) = (origin..origin + 2 * data.len(), self.file.base * self.unit);
        if self.file.is_base_unknown {
            if self.reader.on_damage != OnDamage::Refuse {
                self.reader.warn(Code::LeftOut, span, &|| {
                    "Left out, since the base record above it is damaged.".into()
                });
            }
            return;
        }
        if std::mem::take(&mut self.file.bases_conflict) {
            let message = || {
                let address = hex_address(base + offset);
                format!(
                    "Both a segment base and a linear base are set. The latest one is used, which puts this data at {address}; some tools add them."
                )
            };
            self.reader.warn(Code::AmbiguousAddress, at..origin, &message);
        }
        let is_segmented = self.file.base_kind == BaseKind::Segment;
        let boundary = self.unit * if is_segmented { SEGMENT } else { self.syntax.address_end };
        let fitting = data.len().min(boundary.saturating_sub(offset) as usize);
        if is_segmented && fitting < data.len() {
            let message = || {
                let (wrapped, base) = (count((data.len() - fitting) as u64, "byte"), hex_address(base));
                format!(
                    "This record wraps inside its segment: loading continues at {base} for the last {wrapped}. Some tools do not wrap."
                )
            };
            self.reader.warn(Code::AmbiguousAddress, span.clone(), &message);
            self.reader.load(base + offset, &data[..fitting], &span);
            self.reader.load(base, &data[fitting..], &(origin + 2 * fitting..span.end));
            return;
        }
        if boundary == SEGMENT * self.unit && offset + data.len() as u64 > boundary {
            let message =
                || "This record runs past the format's last address. It is loaded without wrapping.".into();
            self.reader.warn(Code::AmbiguousAddress, span.clone(), &message);
        }
        self.reader.load(base + offset, data, &span);
        self.fast_kind = kind;
        self.fast_end = boundary.min(ADDRESS_END.saturating_sub(base));
    }
}
