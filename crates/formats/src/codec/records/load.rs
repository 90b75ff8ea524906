//! Acts on records in file order: bases, counts and ends.

use hexdrop_core::address::{ADDRESS_END, Address, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, grouped};

use super::dialect::Owner;
use super::syntax::{BaseKind, Meaning, Record, Syntax};
use crate::codec::listing::FieldKind;
use crate::codec::options::{INPUT_UNIT, OnDamage};
use crate::codec::reader::{Reader, SectionRecord};
use crate::codec::type_digit::{Kinds, Seen};

const SEGMENT: u64 = 0x1_0000;
/// Room for the greatest count of 16-bit words.
const MOST_DATA: usize = 512;

/// What is reset by an end record.
#[derive(Default)]
pub(super) struct FileState {
    pub(super) base: u64,
    base_kind: BaseKind,
    latest_linear: u32,
    latest_segment: u32,
    /// Set while a damaged base record leaves the addresses unknown.
    pub(super) base_is_lost: bool,
    /// Set while tools would disagree about the next data, which has not been warned of.
    bases_clash: bool,
    /// Data records so far, and at the last count record.
    pub(super) records: u64,
    counted: u64,
    /// Lines that may or may not have been counted as data records.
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
    pub(super) unit: u64,
    pub(super) file: FileState,
    pub(super) begun: bool,
    ended: bool,
    /// The kind of the latest data record, or zero if the next one needs a closer look.
    pub(super) routine_kind: u8,
    /// Offsets up to this need no closer look.
    routine_end: u64,
    kinds: Kinds,
    /// Where the latest data record ended, as its address field would give it, in bytes.
    pub(super) last_end: Option<u64>,
    /// The id of the part that is read, in a file that has parts.
    pub(super) read_part: Option<u32>,
    pub(super) owner: Owner,
    /// The bytes so far that are not for memory.
    attached: u64,
    /// The bytes so far in signature records.
    signature_bytes: u64,
}

impl<'r, 'a> Loader<'r, 'a> {
    pub(super) fn new(syntax: &'static Syntax, reader: &'r mut Reader<'a>) -> Self {
        Self {
            unit: if syntax.word > 1 { syntax.word as u64 } else { reader.options.get(&INPUT_UNIT).into() },
            begun: reader.mode.fragment,
            reader,
            module: None,
            may_end: false,
            syntax,
            file: FileState::default(),
            ended: false,
            routine_kind: 0,
            routine_end: 0,
            kinds: Kinds::default(),
            last_end: None,
            read_part: None,
            owner: Owner::Read,
            attached: 0,
            signature_bytes: 0,
        }
    }

    /// Whether records have begun and no end record has closed them.
    pub fn is_inside(&self) -> bool {
        self.begun && !self.ended
    }

    /// Notes that a record starts at `at`.
    fn begin(&mut self, at: usize) {
        if self.ended {
            self.reader.warn_after_end(at..at + 1);
        }
        (self.begun, self.ended, self.may_end, self.routine_kind) = (true, false, false, 0);
    }

    pub(super) fn end(&mut self) {
        (self.ended, self.file, self.last_end, self.kinds) =
            (true, FileState::default(), None, Kinds::default());
    }

    /// Whether a record adds nothing to the image that is read.
    pub(super) fn passes_over(&self, record: &Record) -> bool {
        match (self.syntax.meaning)(record) {
            Meaning::Padding | Meaning::Attachment | Meaning::Signature => true,
            Meaning::Data { .. } => self.owner == Owner::Unread,
            _ => false,
        }
    }

    pub(super) fn note_attachments(&mut self) {
        if self.signature_bytes > 0 {
            let message = format!(
                "Left out a signature of {}. No output has it, so an updater that checks it will refuse the output.",
                count(self.signature_bytes, "byte")
            );
            self.reader.log.push(Diagnostic::warning(Code::LeftOut, message));
        }
        if self.attached > 0 {
            let message = format!(
                "Skipped {} in records that are not for memory, such as an editor's copy of the source.",
                count(self.attached, "byte")
            );
            self.reader.log.push(Diagnostic::note(Code::Skipped, message));
        }
    }

    /// Acts on a record whose start character is at `at`.
    pub(super) fn record(&mut self, at: usize, record: &Record) {
        let field = |field: FieldKind| at + 1 + record.span(field).start..at + 1 + record.span(field).end;
        let data = || record.bytes(FieldKind::Data, FieldKind::Data);
        let meaning = (self.syntax.meaning)(record);
        match meaning {
            Meaning::Data { offset, kind } => {
                let mut bytes = [0; MOST_DATA];
                let length = bytes.iter_mut().zip(data()).map(|(place, byte)| *place = byte).count();
                if self.syntax.word > 1 {
                    bytes[..length].chunks_mut(self.syntax.word).for_each(<[u8]>::reverse);
                }
                return self.data(
                    kind,
                    offset.unwrap_or(0),
                    &bytes[..length],
                    at,
                    field(FieldKind::Data).start,
                );
            }
            // CP/M tools close a file twice.
            Meaning::Empty | Meaning::End { start: None, counts: false } if self.ended => return,
            Meaning::Attachment => return self.attached += record.data_length() as u64,
            Meaning::Signature => return self.signature_bytes += record.data_length() as u64,
            Meaning::Padding => return,
            _ => self.begin(at),
        }
        match meaning {
            Meaning::Data { .. } | Meaning::Attachment | Meaning::Signature | Meaning::Padding => {}
            Meaning::Part(None) => self.owner = Owner::Nobody,
            Meaning::Part(id) => self.owner = if id == self.read_part { Owner::Read } else { Owner::Unread },
            Meaning::Start(_) | Meaning::FarStart(_) if self.owner == Owner::Unread => {}
            Meaning::Header => {
                self.header(data().collect(), record.value(FieldKind::Address), field(FieldKind::Data))
            }
            Meaning::Count => {
                self.check_count(record, field(FieldKind::Address));
                self.may_end = true;
            }
            Meaning::End { start, counts } => {
                if let Some(start) = start {
                    self.start(start.into(), field(FieldKind::Address));
                }
                if counts {
                    self.check_count(record, field(FieldKind::Address));
                }
                self.end();
            }
            Meaning::Empty => self.may_end = true,
            Meaning::Base { address, kind } => self.base(address, kind),
            Meaning::Start(start) => self.start(start.into(), field(FieldKind::Data)),
            Meaning::FarStart(far) => {
                if self.reader.meta.start.is_none() {
                    self.reader.meta.far_start = Some(far);
                }
                self.start(far.linear(), field(FieldKind::Data));
            }
            Meaning::Section { name, range, may_be_symbol } => {
                let range = range.start.saturating_mul(self.unit)..range.end.saturating_mul(self.unit);
                let span = at..field(FieldKind::Data).end;
                if self.reader.is_addressable(range.start, range.end - range.start, &span) {
                    self.reader.sections.push(SectionRecord { name, range, span, may_be_symbol });
                }
            }
            Meaning::Symbols(symbols) => self.reader.meta.symbols.extend(symbols),
            Meaning::Invalid(culprit, code, message) => {
                self.file.uncertain += 1;
                self.reader.report_damage(code, field(culprit), None, &|| message.clone());
            }
        }
    }

    fn base(&mut self, address: u32, kind: BaseKind) {
        let file = &mut self.file;
        let (own, other) = match kind {
            BaseKind::Linear => (&mut file.latest_linear, file.latest_segment),
            BaseKind::Segment => (&mut file.latest_segment, file.latest_linear),
        };
        *own = address;
        file.bases_clash = other != 0;
        (file.base, file.base_kind, file.base_is_lost) = (address.into(), kind, false);
        self.last_end = None;
    }

    fn start(&mut self, start: Address, span: Span) {
        match start.checked_mul(self.unit) {
            Some(start) => self.reader.set_start(start, span),
            None => self.reader.report_damage(Code::AddressRange, span, None, &|| {
                "In bytes, this start address is past 0xFFFFFFFF.".into()
            }),
        }
    }

    fn header(&mut self, header: Vec<u8>, address: Option<u32>, span: Span) {
        let is_second = self.reader.meta.header.as_ref().is_some_and(|first| *first != header);
        if address != Some(0) || self.file.records > self.file.counted {
            let message = "This header has an address or lies amid data. It may be a data record with a wrong type digit.";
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

    /// Loads a data record that starts at `at` and has its data at `origin`. `kind` is not zero.
    #[inline(always)]
    pub(super) fn data(&mut self, kind: u8, offset: u32, data: &[u8], at: usize, origin: usize) {
        let offset = u64::from(offset) * self.unit;
        let end = offset + data.len() as u64;
        let is_routine = kind == self.routine_kind && end <= self.routine_end;
        match Address::new(self.file.base * self.unit + offset) {
            Some(address) if is_routine => self.reader.builder.push(address, data, origin),
            _ => self.unusual_data(kind, offset, data, at, origin),
        }
        self.file.records += 1;
        self.last_end = Some(end);
    }

    /// The offset at which records like the last would go on, and the place for those that need no closer look.
    #[inline(always)]
    pub(super) fn room_for_more(
        &mut self,
        kind: u8,
        length: usize,
        stride: usize,
    ) -> Option<(u32, &mut [u8])> {
        let offset = self.last_end.filter(|_| kind == self.routine_kind && self.unit == 1)?;
        let room = self.reader.builder.space_for_records(length, stride)?;
        let routine = self.routine_end.saturating_sub(offset).min(room.len() as u64);
        Some((offset as u32, &mut room[..routine as usize]))
    }

    /// Takes `count` records of `length` bytes that were written there.
    #[inline(always)]
    pub(super) fn took_more(&mut self, count: usize, length: usize) {
        self.reader.builder.commit_records(count);
        self.file.records += count as u64;
        self.last_end = self.last_end.map(|end| end + (count * length) as u64);
    }

    fn pass_over_data(&mut self, span: Span) {
        match self.owner {
            Owner::Nobody => {
                self.owner = Owner::Unknown;
                self.reader.report_damage(Code::Syntax, span, None, &|| {
                    "No block start record comes before this data, so nothing says which part it is for."
                        .into()
                });
            }
            Owner::Unknown if self.reader.on_damage != OnDamage::Refuse => {
                self.reader.warn(Code::LeftOut, span, &|| "Left out, since its part is not known.".into())
            }
            Owner::Unknown | Owner::Unread | Owner::Read => {}
        }
    }

    /// The first data record after any other, or one that reaches a boundary.
    #[inline(never)]
    fn unusual_data(&mut self, kind: u8, offset: u64, data: &[u8], at: usize, origin: usize) {
        self.begin(at);
        if self.owner != Owner::Read {
            return self.pass_over_data(origin..origin + 2 * data.len());
        }
        let record = Seen { kind, at, index: self.file.records, offset, length: data.len() as u64 };
        if let Some((odd, usual)) = self.kinds.watch(record, self.last_end) {
            self.reader.warn(Code::LoneType, odd.at..odd.at + 2, &|| odd.describe(self.syntax.mark, usual));
        }
        let (span, base) = (origin..origin + 2 * data.len(), self.file.base * self.unit);
        if self.file.base_is_lost {
            if self.reader.on_damage != OnDamage::Refuse {
                self.reader.warn(Code::LeftOut, span, &|| {
                    "Left out, since the base record above it is damaged.".into()
                });
            }
            return;
        }
        if std::mem::take(&mut self.file.bases_clash) {
            let message = || {
                let address = hex_address(base + offset);
                format!(
                    "Both a segment base and a linear base are set. The latest wins, which puts this at {address}; some tools add them."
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
                    "This record wraps inside its segment: the last {wrapped} go to {base}. Some tools let them run on."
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
        self.routine_kind = kind;
        self.routine_end = boundary.min(ADDRESS_END.saturating_sub(base));
    }
}
