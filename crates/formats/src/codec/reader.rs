//! The state that a format's reader works with: the input, and the data and diagnostics collected so far.

use hexdrop_core::address::{ADDRESS_END, Address, AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Fix, FixKind, Severity, Span};
use hexdrop_core::image::{ImageBuilder, ImageMetadata};
use hexdrop_core::limits::{MAX_BYTES, check_size};
use hexdrop_core::log::DiagnosticLog;
use hexdrop_core::number;
use hexdrop_core::options::Options;
use hexdrop_core::text::{TextEdit, is_line_end};
use serde::{Deserialize, Serialize};

use super::listing::{FieldKind, FileFact, ListingMark};
use super::options::{DAMAGED, LOAD_ADDRESS, OnDamage, PART};
use super::outline::Outline;
use super::parts::{PartKind, Parts};

/// A few lines with repeat counts can expand to gigabytes. Above this image size, repeats are only counted at first,
/// and are expanded in a second pass if the total fits the size limit.
const MAX_UNCHECKED_REPEAT_SIZE: u64 = 8 << 20;

/// Two marks of the same kind are merged if at most this many characters lie between them.
pub const MAX_MARK_GAP: usize = 2;

/// How to read a file, and what to collect besides the image and the diagnostics.
#[derive(Clone, Copy, Default)]
pub struct ReadMode {
    /// Collect the marks that a listing needs.
    pub marks: bool,
    /// Collect every fix of this kind that is the only such fix for its record, even if its diagnostic is not listed.
    pub edits: Option<FixKind>,
    /// Use only the reference parser, so that tests can compare it with the fast path.
    pub reference_only: bool,
    /// The text is a few lines from the middle of a file.
    pub fragment: bool,
}

/// A record that declares the bounds of a section.
pub struct SectionRecord {
    pub name: String,
    pub range: AddressRange,
    /// The position of the record in the text.
    pub span: Span,
    /// Whether the record could also be a symbol. The specification uses the same form for a symbol, whose name may
    /// look like an address.
    pub may_be_symbol: bool,
}

/// The number of characters that were skipped because they are not part of the format.
#[derive(Clone, Copy, Default)]
pub struct SkippedCounts {
    /// Characters of titles, comments and prompts.
    pub text: u64,
    /// NULs, flow control characters and similar filler.
    pub filler: u64,
}

/// The address range of damaged records. `taken` is true if their data was loaded under "export anyway".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DamagedRange {
    pub range: AddressRange,
    pub taken: bool,
}

impl std::fmt::Display for DamagedRange {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let treatment = if self.taken { "taken unchecked" } else { "left out" };
        write!(formatter, "{} {treatment}", inclusive_range_text(&self.range))
    }
}

/// Where the addresses of a file's data come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AddressSource {
    #[default]
    File,
    /// The user gave a load address.
    Given,
    /// The file has no addresses and the user gave no load address, so the data starts at 0.
    Assumed,
}

/// The state of reading one file.
pub struct Reader<'a> {
    pub text: &'a [u8],
    pub options: &'a Options,
    pub mode: ReadMode,
    pub on_damage: OnDamage,
    pub builder: ImageBuilder,
    pub meta: ImageMetadata,
    pub address_source: AddressSource,
    pub facts: Vec<FileFact>,
    pub sections: Vec<SectionRecord>,
    pub log: DiagnosticLog,
    pub marks: Vec<ListingMark>,
    pub outline: Outline,
    pub parts: Parts,
    pub edits: Vec<TextEdit>,
    pub damaged_ranges: Vec<DamagedRange>,
    /// Set by a format in which a later value replaces an earlier one by design.
    pub overwrites: bool,
    pub skipped: SkippedCounts,
    /// The number of repeated bytes that were counted but not expanded. `None` once the repeats are known to fit.
    pub deferred_repeat_bytes: Option<u64>,
    /// Whether any damage was found, regardless of the `damaged` option.
    pub is_damaged: bool,
    /// Whether the data has exceeded the size limit.
    pub is_over_limit: bool,
}

impl<'a> Reader<'a> {
    /// Returns the address for data that has no addresses, and records whether the user gave that address.
    pub fn load_address(&mut self) -> Address {
        self.address_source =
            if self.options.is_given(&LOAD_ADDRESS) { AddressSource::Given } else { AddressSource::Assumed };
        self.options.get(&LOAD_ADDRESS)
    }

    pub fn new(text: &'a [u8], options: &'a Options, mode: ReadMode) -> Self {
        Self {
            text,
            options,
            mode,
            on_damage: options.get(&DAMAGED),
            builder: ImageBuilder::default(),
            meta: ImageMetadata::default(),
            address_source: AddressSource::File,
            facts: Vec::new(),
            sections: Vec::new(),
            log: DiagnosticLog::default(),
            marks: Vec::new(),
            outline: Outline::default(),
            parts: Parts::default(),
            edits: Vec::new(),
            damaged_ranges: Vec::new(),
            overwrites: false,
            skipped: SkippedCounts::default(),
            deferred_repeat_bytes: Some(0),
            is_damaged: false,
            is_over_limit: false,
        }
    }

    /// Discards everything that was read, but remembers whether the file's repeats are known to fit.
    pub fn restart(&mut self) {
        let text_length = self.builder.text_length;
        *self = Self {
            deferred_repeat_bytes: self.deferred_repeat_bytes.and(Some(0)),
            ..Self::new(self.text, self.options, self.mode)
        };
        self.builder.text_length = text_length;
    }

    /// Records the meaning of `span` for the listing. Marks must not overlap.
    #[inline(always)]
    pub fn mark(&mut self, span: Span, field: FieldKind) {
        if self.mode.marks {
            self.add_mark(span, field);
        }
    }

    fn add_mark(&mut self, span: Span, field: FieldKind) {
        let (start, end) = (span.start as u32, span.end as u32);
        let joins = |last: &ListingMark| {
            let between = self.text.get(last.end as usize..span.start).unwrap_or(b"\n");
            let is_near = between.len() <= MAX_MARK_GAP && !between.iter().any(|&c| is_line_end(c));
            is_near && last.field == field && !matches!(field, FieldKind::Record | FieldKind::Damaged)
        };
        match self.marks.last_mut() {
            Some(last) if self.outline.text.is_empty() && joins(last) => last.end = end,
            _ => self.marks.push(ListingMark { start, end, field }),
        }
    }

    /// Records skipped text that is not part of the format, such as a title or a prompt.
    pub fn skip(&mut self, span: Span) {
        let visible = self.text[span.clone()].iter().filter(|c| c.is_ascii_graphic() || **c >= 0xC3).count();
        if visible > 0 {
            self.skipped.text += visible as u64;
            self.mark(span, FieldKind::Skipped);
        }
    }

    /// Logs a warning. `message` is only called if the warning will be listed.
    pub fn warn(&mut self, code: Code, span: Span, message: &dyn Fn() -> String) {
        if self.log.count(Severity::Warning) {
            self.log.listed.push(Diagnostic::warning(code, message()).at(span));
        }
    }

    /// Counts one instance of damage, and returns whether its diagnostic should be listed.
    pub fn count_damage(&mut self) -> bool {
        self.is_damaged = true;
        self.log.count(if self.on_damage == OnDamage::Refuse { Severity::Error } else { Severity::Warning })
    }

    /// Collects the edit of the fix of the requested kind, if a record's `fixes` include exactly one of that kind.
    pub fn collect_edit(&mut self, fixes: &[Fix]) {
        let mut matching = fixes.iter().filter(|fix| Some(fix.kind) == self.mode.edits);
        if let (Some(fix), None) = (matching.next(), matching.next()) {
            self.edits.push(TextEdit { span: fix.span.clone(), text: fix.after.clone() });
        }
    }

    /// Lists damage that [`Self::count_damage`] has counted. The diagnostic is an error, or under "export anyway" a
    /// warning that explains what happened to the data.
    pub fn list_damage(&mut self, mut diagnostic: Diagnostic, affected: Option<&DamagedRange>) {
        if self.on_damage != OnDamage::Refuse {
            diagnostic.details.severity = Severity::Warning;
            diagnostic = diagnostic.with_sentence(&match affected {
                Some(DamagedRange { range, taken: true }) => {
                    format!("Loaded unchecked: {}.", inclusive_range_text(range))
                }
                Some(DamagedRange { range, .. }) => format!("Left out: {}.", inclusive_range_text(range)),
                None => "Skipped.".to_owned(),
            });
        }
        self.log.listed.push(diagnostic);
    }

    /// Like [`Self::list_damage`], for an invalid checksum that covers data elsewhere in the file.
    pub fn list_failed_checksum(&mut self, mut diagnostic: Diagnostic) {
        if self.on_damage != OnDamage::Refuse {
            diagnostic.details.severity = Severity::Warning;
            let outcome = if self.on_damage == OnDamage::Keep { "loaded unchecked" } else { "left out" };
            diagnostic = diagnostic.with_sentence(&format!("The data that it covers is {outcome}."));
        }
        self.log.listed.push(diagnostic);
    }

    /// Counts and lists damage. `lost` is the address range of the lost data, if it is known.
    pub fn report_damage(
        &mut self,
        code: Code,
        span: Span,
        lost: Option<AddressRange>,
        message: &dyn Fn() -> String,
    ) {
        let affected = lost.map(|range| DamagedRange { range, taken: false });
        if self.count_damage() {
            self.list_damage(Diagnostic::error(code, message()).at(span), affected.as_ref());
        }
        if let Some(affected) = affected {
            self.add_damaged_range(affected);
        }
    }

    pub fn add_damaged_range(&mut self, affected: DamagedRange) {
        match self.damaged_ranges.last_mut() {
            Some(last) if last.taken == affected.taken && last.range.end == affected.range.start => {
                last.range.end = affected.range.end;
            }
            _ => self.damaged_ranges.push(affected),
        }
    }

    /// Returns whether `length` more bytes at `address` fit the size limit and the 32-bit address space.
    #[inline(always)]
    pub fn has_room(&self, address: u64, length: u64) -> bool {
        let size = self.builder.size() + self.deferred_repeat_bytes.unwrap_or(0);
        !self.is_over_limit
            && size.saturating_add(length) <= MAX_BYTES
            && address.saturating_add(length) <= ADDRESS_END
    }

    /// Loads data that has passed [`Self::has_room`]. `origin` is the offset of the data in the text.
    #[inline(always)]
    pub fn load_prechecked(&mut self, address: u64, data: &[u8], origin: usize) {
        if let Some(address) = Address::new(address) {
            self.builder.push(address, data, origin);
        }
    }

    /// Like [`Self::has_room`], but returns the address if the data fits, and logs the reason if it does not.
    fn check_room(&mut self, address: u64, length: u64, span: &Span) -> Option<Address> {
        if self.is_over_limit {
            return None;
        }
        if let Err(error) = check_size(
            "The data",
            (self.builder.size() + self.deferred_repeat_bytes.unwrap_or(0)).saturating_add(length),
        ) {
            self.is_over_limit = true;
            self.log.push(error.at(span.clone()));
            return None;
        }
        self.is_addressable(address, length, span).then(|| Address::new(address))?
    }

    /// Returns whether `length` bytes at `address` fit in the 32-bit address space, and logs an error if not. Every
    /// address from a file passes this check before anything is added to it, so no address can wrap around.
    pub fn is_addressable(&mut self, address: u64, length: u64, span: &Span) -> bool {
        let fits = address.saturating_add(length) <= ADDRESS_END;
        if !fits {
            self.report_damage(Code::AddressRange, span.clone(), None, &|| match length {
                0 => "This is past the last address, 0xFFFFFFFF.".to_owned(),
                _ => {
                    let (length, address) = (number::count(length, "byte"), hex_address(address));
                    format!("{length} at {address} would run past the last address, 0xFFFFFFFF.")
                }
            });
        }
        fits
    }

    /// Loads `data`, which was decoded from `span`.
    pub fn load(&mut self, address: u64, data: &[u8], span: &Span) {
        if let Some(address) = self.check_room(address, data.len() as u64, span) {
            self.builder.push(address, data, span.start);
        }
    }

    /// Loads `length` bytes by repeating `pattern`. A large repeat is only counted until the file is known to fit.
    pub fn load_repeated(&mut self, address: u64, pattern: &[u8], length: u64, span: &Span) {
        if pattern.is_empty() {
            return;
        }
        let Some(address) = self.check_room(address, length, span) else { return };
        if length == pattern.len() as u64 {
            return self.builder.push(address, pattern, span.start);
        }
        if let Some(postponed) = self
            .deferred_repeat_bytes
            .as_mut()
            .filter(|_| self.builder.size() + length > MAX_UNCHECKED_REPEAT_SIZE)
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

    /// Declares the file's parts and applies the `part` option. [`Parts::is_read`] then tells which parts to load.
    pub fn declare_parts(&mut self, kind: &PartKind, parts: Parts) {
        self.declare_parts_with(kind, parts, self.options.get(&PART).as_deref());
    }

    /// Like [`Self::declare_parts`], but with a `selector` that may come from an option specific to the format.
    pub fn declare_parts_with(&mut self, kind: &PartKind, parts: Parts, selector: Option<&str>) {
        self.parts = parts;
        if !self.parts.list.is_empty() {
            self.log.extend(self.parts.choose(kind, selector));
        }
    }

    /// Sets the start address. If there already is a different one, keeps the earlier address and warns.
    pub fn set_start(&mut self, start: Address, span: Span) {
        let first = *self.meta.start.get_or_insert(start);
        if first != start {
            self.warn(Code::StartConflict, span, &|| {
                format!("This start address, {start}, differs from the earlier {first}, which is kept.")
            });
        }
    }

    /// Returns the position of the text's last visible character.
    pub fn end_of_text(&self) -> Span {
        let last = self.text.iter().rposition(u8::is_ascii_graphic).unwrap_or(0);
        last..last
    }

    /// Warns that the text ends without `expected`.
    pub fn warn_missing_end(&mut self, expected: &str) {
        self.warn_missing_end_at(self.end_of_text(), expected);
    }

    /// Like [`Self::warn_missing_end`], but reports the warning at `last`, the end of the listing.
    pub fn warn_missing_end_at(&mut self, last: Span, expected: &str) {
        self.warn(Code::NoEnd, last, &|| format!("There is no {expected}, so the file may be cut short."));
    }

    /// Warns that data follows an end record.
    pub fn warn_after_end(&mut self, span: Span) {
        let message =
            || "This comes after an end record. It is read as the start of another file.".to_owned();
        self.warn(Code::AfterEnd, span, &message);
    }
}
