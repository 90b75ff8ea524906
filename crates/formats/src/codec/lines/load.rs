//! Acts on what records state, in file order.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Fix, Span};
use hexdrop_core::image::Symbol;
use hexdrop_core::number::count;

use super::grammar::{Check, Grammar};
use super::record::{Mismatch, Record, Statement};
use super::sums::{RunningSum, Verdicts};
use crate::codec::options::OnDamage;
use crate::codec::reader::{DamagedRange, Reader};
use crate::codec::words::reads_little_endian;

/// Where the next data goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    NotGiven,
    /// After damage that may have changed it.
    Lost,
    /// No data has come since it was given.
    Given(u64),
    AfterData(u64),
}

/// Data whose address broke a run.
struct Stray {
    span: Span,
    /// Where the run would go on after it.
    resumes: u64,
}

pub struct Loader<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub sum: RunningSum,
    /// Whether records have begun and no end record has closed them.
    pub is_inside: bool,
    /// Whether the file would be complete if the text ended here.
    pub may_end: bool,
    grammar: &'r Grammar,
    verdicts: &'r Verdicts,
    is_little_endian: bool,
    has_ended: bool,
    place: Place,
    /// Where the latest data ended, and the latest address field.
    last_end: Option<u64>,
    address_span: Span,
    stray: Option<Stray>,
    has_jumped: bool,
    has_passed_reach: bool,
}

impl<'r, 'a> Loader<'r, 'a> {
    pub fn new(grammar: &'r Grammar, verdicts: &'r Verdicts, reader: &'r mut Reader<'a>) -> Self {
        reader.meta.word_bits = (grammar.word > 1).then_some(8 * grammar.word as u32);
        Self {
            is_little_endian: grammar.word > 1 && reads_little_endian(reader, grammar.word),
            reader,
            sum: RunningSum::default(),
            is_inside: false,
            may_end: true,
            grammar,
            verdicts,
            has_ended: false,
            place: grammar.origin.map_or(Place::NotGiven, Place::AfterData),
            last_end: None,
            address_span: 0..0,
            stray: None,
            has_jumped: false,
            has_passed_reach: false,
        }
    }

    /// Where the latest data ended.
    pub fn last_end(&self) -> Option<u64> {
        self.last_end
    }

    /// Acts on a record of the text.
    pub fn take(&mut self, record: &Record) {
        self.begin(&record.span());
        for (span, statement) in &record.statements {
            match statement {
                Statement::Data(held) => self.data(&record.data[held.clone()], 1, span),
                Statement::Zeros(length) => self.data(&[0], *length, span),
                Statement::Start(start) => self.start(*start, span),
                Statement::Run => {
                    if let Place::Given(start) = self.place {
                        self.start(start, span);
                    }
                }
                Statement::Header if self.reader.meta.header.is_none() => {
                    let header = record.text_at(span).trim_ascii_end();
                    self.reader.meta.header = (!header.is_empty()).then(|| header.to_vec());
                }
                Statement::Symbol => self.symbol(record.text_at(span)),
                Statement::Doubt(message) => {
                    self.reader.warn(Code::Doubtful, span.clone(), &|| (*message).to_owned())
                }
                _ => self.follow(statement, span),
            }
        }
    }

    /// Allows for a record that is not loaded, and gives the addresses of its data. `span` is its place in the text.
    pub fn pass_over(&mut self, record: &Record, span: &Span) -> Vec<DamagedRange> {
        let mut lost = Vec::new();
        self.begin(span);
        for (_, statement) in &record.statements {
            let length = match statement {
                Statement::Data(held) => {
                    self.sum.add(&record.data[held.clone()], span);
                    held.len() as u64
                }
                Statement::Zeros(length) => *length,
                _ => {
                    self.follow(statement, span);
                    continue;
                }
            };
            lost.extend(
                self.advance(length).map(|start| DamagedRange { range: start..start + length, taken: false }),
            );
        }
        lost
    }

    /// Allows for damage that may have stated anything.
    pub fn lose_track(&mut self) {
        (self.place, self.last_end, self.stray) = (Place::Lost, None, None);
        self.sum.note_lost();
        // If the file stops here, this may have been its end record, and the error says enough.
        self.may_end = self.reader.on_damage == OnDamage::Refuse;
    }

    /// Says so if data has come that no checksum covers.
    pub fn clear_sum(&mut self, at: usize) {
        if let Some(span) = self.sum.clear(at).filter(|_| self.grammar.check == Check::Running) {
            self.reader.warn(Code::Doubtful, span, &|| "No checksum covers the data from here on.".into());
        }
    }

    fn begin(&mut self, span: &Span) {
        if std::mem::take(&mut self.has_ended) {
            self.reader.warn_after_end(span.clone());
        }
        (self.is_inside, self.may_end) = (true, self.grammar.end_record.is_none());
    }

    /// Acts on a statement that the records after it depend on.
    fn follow(&mut self, statement: &Statement, span: &Span) {
        match *statement {
            Statement::Address(address) => {
                let is_valid = self.reader.is_addressable(address, 0, span);
                self.place = if is_valid { Place::Given(address) } else { Place::Lost };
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
                (self.has_ended, self.is_inside, self.may_end) = (true, false, true);
                (self.place, self.last_end) =
                    (self.grammar.origin.map_or(Place::NotGiven, Place::AfterData), None);
            }
            _ => {}
        }
    }

    fn report_sum(&mut self, mismatch: &Mismatch) {
        let fixes =
            vec![Fix::recompute_checksum(self.reader.text, mismatch.span.clone(), mismatch.right.clone())];
        self.reader.collect_edit(&fixes);
        if self.reader.count_damage() {
            let mut diagnostic = mismatch.explain().with_sentence("The damage may be anywhere in that data.");
            diagnostic.details.fixes = fixes;
            self.reader.list_failed_checksum(diagnostic);
        }
    }

    /// Moves on by `length` bytes, and gives their address.
    fn advance(&mut self, length: u64) -> Option<u64> {
        let (Place::Given(address) | Place::AfterData(address)) = self.place else { return None };
        let end = address.saturating_add(length);
        (self.place, self.last_end) = (Place::AfterData(end), Some(end));
        Some(address)
    }

    fn data(&mut self, bytes: &[u8], times: u64, span: &Span) {
        let (length, last_end) = (bytes.len() as u64 * times, self.last_end);
        self.sum.add(bytes, span);
        let Some(address) = self.advance(length) else { return self.leave_out(span) };
        self.watch_address(address, length, last_end, span);
        if self.verdicts.condemn(span.start) {
            let taken = self.reader.on_damage == OnDamage::Keep;
            self.reader.add_damaged_range(DamagedRange { range: address..address + length, taken });
            if !taken {
                return;
            }
        }
        if times != 1 {
            self.reader.load_repeated(address, bytes, length, span);
        } else if self.is_little_endian {
            let words = bytes.chunks(self.grammar.word).flat_map(|word| word.iter().rev());
            self.reader.load(address, &words.copied().collect::<Vec<_>>(), span);
        } else {
            self.reader.load(address, bytes, span);
        }
    }

    fn leave_out(&mut self, span: &Span) {
        if std::mem::replace(&mut self.place, Place::Lost) == Place::NotGiven {
            self.reader.report_damage(Code::Syntax, span.clone(), None, &|| {
                "No address comes before this data.".into()
            });
        } else if self.reader.on_damage != OnDamage::Refuse {
            self.reader.warn(Code::LeftOut, span.clone(), &|| {
                "Left out, since damage above it leaves its address unknown.".into()
            });
        }
    }

    /// Warns of an address that the format's loaders do not reach, or that is probably garbled.
    fn watch_address(&mut self, address: u64, length: u64, last_end: Option<u64>, span: &Span) {
        let reach = self.grammar.address_end;
        if address + length > reach && !std::mem::replace(&mut self.has_passed_reach, true) {
            self.reader.warn_past_address_limit(reach, span.clone());
        }
        if self.grammar.check == Check::Record || last_end == Some(address) {
            self.stray = None;
            return;
        }
        let has_checksums = self.grammar.check != Check::Nothing;
        if has_checksums && last_end.is_some() && !std::mem::replace(&mut self.has_jumped, true) {
            let message = "The addresses jump here. This format's checksums cover only the data, so a wrong address would pass.";
            self.reader.log.push(Diagnostic::note(Code::Assumed, message).at(self.address_span.clone()));
        }
        match self.stray.take().filter(|stray| stray.resumes == address) {
            Some(stray) => self.reader.warn(Code::AmbiguousAddress, stray.span, &|| {
                "This address is out of sequence with the records around it. No checksum covers it, so check it.".into()
            }),
            None => {
                self.stray =
                    last_end.map(|end| Stray { span: self.address_span.clone(), resumes: end + length })
            }
        }
    }

    fn start(&mut self, start: u64, span: &Span) {
        if let Some(start) = Address::new(start) {
            self.reader.set_start(start, span.clone());
        }
    }

    fn symbol(&mut self, name: &[u8]) {
        let (Place::Given(address) | Place::AfterData(address)) = self.place else { return };
        // That address was the symbol's, and is no start address.
        self.place = Place::AfterData(address);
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
