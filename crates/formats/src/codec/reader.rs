//! What a format's reader is given: the input, and places to put what it finds.

use hexdrop_core::address::{ADDRESS_END, Address, Addresses, hex_address, span_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Fix, FixKind, Severity, Span};
use hexdrop_core::image::{Builder, Meta};
use hexdrop_core::limits::{MAX_BYTES, check_size};
use hexdrop_core::log::Log;
use hexdrop_core::number;
use hexdrop_core::options::Options;
use hexdrop_core::text::{Edit, is_line_end};
use serde::{Deserialize, Serialize};

use super::listing::{Fact, Field, Mark};
use super::options::{DAMAGED, LOAD_ADDRESS, OnDamage, PART};
use super::outline::Outline;
use super::parts::{PartKind, Parts};

/// A few lines can stand for gigabytes. Past this size, repeats are added up before any is made.
const UNTESTED_REPEATS: u64 = 8 << 20;

/// Marks of one kind become one if no more characters than this lie between them.
pub const JOINED_MARKS: usize = 2;

/// What a caller wants of a read beyond the image and the diagnostics.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// The marks that a listing needs.
    pub marks: bool,
    /// Every fix of this kind that is the only one for its record, listed or not.
    pub edits: Option<FixKind>,
    /// Leave the fast path out, so that tests can hold the two to each other.
    pub careful: bool,
    /// The text is a few lines from the middle of a file.
    pub fragment: bool,
}

/// A record that gives a section's bounds.
pub struct Section {
    pub name: String,
    pub range: Addresses,
    /// Where the record is.
    pub span: Span,
    /// The specification has the same form for a symbol, whose name may look like an address.
    pub may_be_symbol: bool,
}

/// How many characters were no part of the format.
#[derive(Clone, Copy, Default)]
pub struct Skipped {
    /// Of titles, comments and prompts.
    pub text: u64,
    /// NULs, flow control and the like.
    pub filler: u64,
}

/// The addresses of damaged records, and what became of them under "export anyway".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Affected {
    pub range: Addresses,
    pub taken: bool,
}

/// Where the addresses of a file's data come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    InTheFile,
    Given,
    /// It has none and was given none, so it lies at 0.
    Assumed,
}

/// The state of reading one file.
pub struct Reader<'a> {
    pub text: &'a [u8],
    pub options: &'a Options,
    pub wanted: Wanted,
    pub on_damage: OnDamage,
    pub builder: Builder,
    pub meta: Meta,
    pub placement: Placement,
    pub facts: Vec<Fact>,
    pub sections: Vec<Section>,
    pub log: Log,
    pub marks: Vec<Mark>,
    pub outline: Outline,
    pub parts: Parts,
    pub edits: Vec<Edit>,
    pub affected: Vec<Affected>,
    /// Set by a format in which a later value replaces an earlier one by design.
    pub overwrites: bool,
    pub skipped: Skipped,
    /// Bytes of repeats that were only counted, unless the file is known to fit.
    pub postponed: Option<u64>,
    /// Set once there was damage, whatever the user decided about it.
    pub is_damaged: bool,
    /// Set once the data has passed the limit on size.
    pub full: bool,
}

impl<'a> Reader<'a> {
    /// Where data that has no addresses of its own goes.
    pub fn load_address(&mut self) -> Address {
        self.placement =
            if self.options.is_given(&LOAD_ADDRESS) { Placement::Given } else { Placement::Assumed };
        self.options.get(&LOAD_ADDRESS)
    }

    pub fn new(text: &'a [u8], options: &'a Options, wanted: Wanted) -> Self {
        Self {
            text,
            options,
            wanted,
            on_damage: options.get(&DAMAGED),
            builder: Builder::default(),
            meta: Meta::default(),
            placement: Placement::InTheFile,
            facts: Vec::new(),
            sections: Vec::new(),
            log: Log::default(),
            marks: Vec::new(),
            outline: Outline::default(),
            parts: Parts::default(),
            edits: Vec::new(),
            affected: Vec::new(),
            overwrites: false,
            skipped: Skipped::default(),
            postponed: Some(0),
            is_damaged: false,
            full: false,
        }
    }

    /// Forgets all that was read, except that the file's repeats are known to fit.
    pub fn start_again(&mut self) {
        let text_length = self.builder.text_length;
        *self = Self {
            postponed: self.postponed.and(Some(0)),
            ..Self::new(self.text, self.options, self.wanted)
        };
        self.builder.text_length = text_length;
    }

    /// Notes what `span` is, for the listing. Marks must not overlap.
    #[inline(always)]
    pub fn mark(&mut self, span: Span, field: Field) {
        if self.wanted.marks {
            self.add_mark(span, field);
        }
    }

    fn add_mark(&mut self, span: Span, field: Field) {
        let (start, end) = (span.start as u32, span.end as u32);
        let joins = |last: &Mark| {
            let between = self.text.get(last.end as usize..span.start).unwrap_or(b"\n");
            let is_near = between.len() <= JOINED_MARKS && !between.iter().any(|&c| is_line_end(c));
            is_near && last.field == field && !matches!(field, Field::Record | Field::Damaged)
        };
        match self.marks.last_mut() {
            Some(last) if self.outline.text.is_empty() && joins(last) => last.end = end,
            _ => self.marks.push(Mark { start, end, field }),
        }
    }

    /// Notes text that is no part of the format, such as a title or a prompt.
    pub fn skip(&mut self, span: Span) {
        let printing = self.text[span.clone()].iter().filter(|c| c.is_ascii_graphic() || **c >= 0xC3).count();
        if printing > 0 {
            self.skipped.text += printing as u64;
            self.mark(span, Field::Skipped);
        }
    }

    /// Logs a warning, which is only made if it will be listed.
    pub fn warn(&mut self, code: Code, span: Span, message: &dyn Fn() -> String) {
        if self.log.count(Severity::Warning) {
            self.log.listed.push(Diagnostic::warning(code, message()).at(span));
        }
    }

    /// Counts one piece of damage, and says whether it is worth describing.
    pub fn count_damage(&mut self) -> bool {
        self.is_damaged = true;
        self.log.count(if self.on_damage == OnDamage::Refuse { Severity::Error } else { Severity::Warning })
    }

    /// Takes the fix of the kind that the caller wants, if a record has just one.
    pub fn want_edit(&mut self, fixes: &[Fix]) {
        let mut wanted = fixes.iter().filter(|fix| Some(fix.kind) == self.wanted.edits);
        if let (Some(fix), None) = (wanted.next(), wanted.next()) {
            self.edits.push(Edit { span: fix.span.clone(), text: fix.after.clone() });
        }
    }

    /// Lists counted damage: an error, or under "export anyway" a warning that says what was done.
    pub fn list_damage(&mut self, mut diagnostic: Diagnostic, affected: Option<&Affected>) {
        if self.on_damage != OnDamage::Refuse {
            diagnostic.details.severity = Severity::Warning;
            diagnostic = diagnostic.and(&match affected {
                Some(Affected { range, taken: true }) => {
                    format!("Taken as it stands: {}.", span_text(range))
                }
                Some(Affected { range, .. }) => format!("Left out: {}.", span_text(range)),
                None => "Passed over.".to_owned(),
            });
        }
        self.log.listed.push(diagnostic);
    }

    /// The same for a checksum over data that lies elsewhere.
    pub fn list_failed_checksum(&mut self, mut diagnostic: Diagnostic) {
        if self.on_damage != OnDamage::Refuse {
            diagnostic.details.severity = Severity::Warning;
            let fate = if self.on_damage == OnDamage::Keep { "taken as it stands" } else { "left out" };
            diagnostic = diagnostic.and(&format!("The data that it covers is {fate}."));
        }
        self.log.listed.push(diagnostic);
    }

    /// Logs damage that costs the data at `lost`, where that is known.
    pub fn damage(&mut self, code: Code, span: Span, lost: Option<Addresses>, message: &dyn Fn() -> String) {
        let affected = lost.map(|range| Affected { range, taken: false });
        if self.count_damage() {
            self.list_damage(Diagnostic::error(code, message()).at(span), affected.as_ref());
        }
        if let Some(affected) = affected {
            self.affect(affected);
        }
    }

    pub fn affect(&mut self, affected: Affected) {
        match self.affected.last_mut() {
            Some(last) if last.taken == affected.taken && last.range.end == affected.range.start => {
                last.range.end = affected.range.end;
            }
            _ => self.affected.push(affected),
        }
    }

    /// Whether `length` more bytes may go at `address`.
    #[inline(always)]
    pub fn has_room(&self, address: u64, length: u64) -> bool {
        let size = self.builder.size() + self.postponed.unwrap_or(0);
        !self.full
            && size.saturating_add(length) <= MAX_BYTES
            && address.saturating_add(length) <= ADDRESS_END
    }

    /// Loads data that [`Self::has_room`], and that stands at offset `origin`.
    #[inline(always)]
    pub fn load_fitting(&mut self, address: u64, data: &[u8], origin: usize) {
        if let Some(address) = Address::new(address) {
            self.builder.push(address, data, origin);
        }
    }

    /// Like [`Self::has_room`], and logs why not.
    fn room_at(&mut self, address: u64, length: u64, span: &Span) -> Option<Address> {
        if self.full {
            return None;
        }
        if let Err(refusal) =
            check_size("The data", (self.builder.size() + self.postponed.unwrap_or(0)).saturating_add(length))
        {
            self.full = true;
            self.log.push(refusal.at(span.clone()));
            return None;
        }
        self.is_addressable(address, length, span).then(|| Address::new(address))?
    }

    /// Says whether `length` bytes at `address` stay within 32 bits, and logs why not. Every
    /// address from a file passes this before anything is added to it, so none can wrap.
    pub fn is_addressable(&mut self, address: u64, length: u64, span: &Span) -> bool {
        let fits = address.saturating_add(length) <= ADDRESS_END;
        if !fits {
            self.damage(Code::AddressRange, span.clone(), None, &|| match length {
                0 => "This is past the last address, 0xFFFFFFFF.".to_owned(),
                _ => {
                    let (length, address) = (number::count(length, "byte"), hex_address(address));
                    format!("{length} at {address} would run past the last address, 0xFFFFFFFF.")
                }
            });
        }
        fits
    }

    /// Loads the `data` that `span` stands for.
    pub fn load(&mut self, address: u64, data: &[u8], span: &Span) {
        if let Some(address) = self.room_at(address, data.len() as u64, span) {
            self.builder.push(address, data, span.start);
        }
    }

    /// Loads `length` bytes made by repeating `pattern`, once it is clear that they fit.
    pub fn load_repeated(&mut self, address: u64, pattern: &[u8], length: u64, span: &Span) {
        if pattern.is_empty() {
            return;
        }
        let Some(address) = self.room_at(address, length, span) else { return };
        if length == pattern.len() as u64 {
            return self.builder.push(address, pattern, span.start);
        }
        if let Some(postponed) =
            self.postponed.as_mut().filter(|_| self.builder.size() + length > UNTESTED_REPEATS)
        {
            *postponed += length;
            return;
        }
        self.builder.reserve(length as usize);
        let block = pattern.repeat((length as usize).min(1 << 20).div_ceil(pattern.len()).max(1));
        for done in (0..length).step_by(block.len()) {
            let Some(next) = address.checked_add(done) else { break };
            self.builder.push(next, &block[..block.len().min((length - done) as usize)], span.start);
        }
    }

    /// Declares the file's parts, of which the user's choice is then [`Parts::is_read`].
    pub fn offer_parts(&mut self, kind: &PartKind, parts: Parts) {
        self.choose_part(kind, parts, self.options.get(&PART).as_deref());
    }

    /// The same, where an option of the format's own has made the choice.
    pub fn choose_part(&mut self, kind: &PartKind, parts: Parts, wanted: Option<&str>) {
        self.parts = parts;
        if !self.parts.list.is_empty() {
            self.log.extend(self.parts.choose(kind, wanted));
        }
    }

    /// Takes a start address; the first one stays.
    pub fn start(&mut self, start: Address, span: Span) {
        let first = *self.meta.start.get_or_insert(start);
        if first != start {
            self.warn(Code::StartConflict, span, &|| {
                format!("This start address, {start}, differs from the earlier {first}, which is kept.")
            });
        }
    }

    /// Warns that the text ends without `expected`.
    pub fn missing_end(&mut self, expected: &str) {
        let last = self.text.iter().rposition(u8::is_ascii_graphic).unwrap_or(0);
        self.missing_end_at(last..last, expected);
    }

    /// The same, where `last` is the end of the listing.
    pub fn missing_end_at(&mut self, last: Span, expected: &str) {
        self.warn(Code::NoEnd, last, &|| format!("There is no {expected}, so the file may be cut short."));
    }

    /// Warns of data at or past `end`, which the format's own loaders do not reach.
    pub fn past_reach(&mut self, end: u64, span: Span) {
        self.warn(Code::AmbiguousAddress, span, &|| {
            format!(
                "This data goes past the format's last address, {}. It is loaded without wrapping.",
                hex_address(end - 1)
            )
        });
    }

    /// Warns that data follows the end of the file.
    pub fn after_end(&mut self, span: Span) {
        let message =
            || "This comes after an end record. It is read as the start of a further file.".to_owned();
        self.warn(Code::AfterEnd, span, &message);
    }
}
