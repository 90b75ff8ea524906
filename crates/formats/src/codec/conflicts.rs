//! Reports conflicts, where a file assigns two different values to one address.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::image::{BuiltImage, ByteOrigin, OriginMap, RecordConflict};
use hexdrop_core::number::{count, hex};
use hexdrop_core::text::{self, LineIndex};

use super::format::FileStructure;
use super::options::{CONFLICTS, Conflicts, INPUT_UNIT, MAX_WORD_BITS};
use super::outline::Outline;
use super::reader::Reader;

/// The maximum number of characters of a word that a diagnostic highlights.
const MAX_WORD_LENGTH: usize = 64;

/// The text that a file's spans refer to, and what kind of text it is.
pub struct ListingText<'a> {
    pub text: &'a [u8],
    pub lines: &'a LineIndex,
    pub outline: &'a Outline,
    pub structure: FileStructure,
}

impl ListingText<'_> {
    /// Returns the span of the text that encodes one byte: its two digits in a record, or otherwise its whole word.
    fn span_of(&self, ByteOrigin { data, index }: ByteOrigin) -> Span {
        let within = |span: Span| span.start.min(self.text.len())..span.end.min(self.text.len());
        match self.structure {
            FileStructure::Records(_) => within(data + 2 * index..data + 2 * index + 2),
            _ => text::words(self.text, within(data..data + MAX_WORD_LENGTH)).next().unwrap_or(0..0),
        }
    }

    fn describe_position(&self, at: usize) -> String {
        match self.outline.offset_of(at) {
            Some(offset) => format!("at offset 0x{}", hex(offset, 1)),
            None => format!("on line {}", self.lines.locate(self.text, at).line),
        }
    }
}

/// Returns the policy for conflicts in this file.
pub fn conflict_policy(reader: &Reader) -> Conflicts {
    match reader.options.get(&CONFLICTS) {
        Conflicts::Refuse if reader.overwrites => Conflicts::Last,
        policy => policy,
    }
}

/// Logs the conflicts that were found while the image was built.
pub fn report(reader: &mut Reader, built: &BuiltImage, listing: &ListingText) {
    let policy = conflict_policy(reader);
    for conflict in &built.conflicts {
        let earlier = listing.span_of(conflict.earlier).start;
        let mut diagnostic = describe(conflict, &listing.describe_position(earlier), policy);
        diagnostic.details.earlier = Some(earlier);
        reader.log.push(diagnostic.at(listing.span_of(conflict.later)));
    }
    match policy {
        Conflicts::First | Conflicts::Last => reader.log.counts.warnings += built.unlisted_conflicts,
        Conflicts::Refuse => reader.log.counts.errors += built.unlisted_conflicts,
    }
    if built.overlaps && matches!(listing.structure, FileStructure::Records(_)) {
        hint_word_addresses(reader, &built.origins, built.conflicts.is_empty());
    }
}

fn describe(conflict: &RecordConflict, earlier_position: &str, policy: Conflicts) -> Diagnostic {
    let [earlier, later] = conflict.values.map(|value| hex(value.into(), 2));
    let address = hex_address(conflict.address);
    let mut message = format!("Address {address} is {later} here, but {earlier} {earlier_position}.");
    if conflict.differing_bytes > 1 {
        message += &format!(" {} of this record differ.", count(conflict.differing_bytes as u64, "byte"));
    }
    let diagnostic = match policy {
        Conflicts::First => Diagnostic::warning(Code::Conflict, message).with_sentence("The first wins."),
        Conflicts::Last => Diagnostic::warning(Code::Conflict, message).with_sentence("The last wins."),
        Conflicts::Refuse => Diagnostic::error(Code::Conflict, message)
            .with_remedy("Keep the first", CONFLICTS.set_to(Conflicts::First))
            .with_remedy("Keep the last", CONFLICTS.set_to(Conflicts::Last)),
    };
    diagnostic.with_mismatch(later, earlier)
}

fn hint_word_addresses(reader: &mut Reader, origins: &OriginMap, values_agree: bool) {
    // If the values agree, one overlap is not enough: a record may simply repeat half of another record.
    let Some(size) = origins.guess_word_size(if values_agree { 2 } else { 1 }) else { return };
    let size = size * u64::from(reader.options.get(&INPUT_UNIT));
    if size * 8 <= MAX_WORD_BITS.into() {
        let message = format!(
            "The file looks word-addressed: its records are contiguous if each address has {size} bytes, \
             as in files from Quartus and TI's C2000 tools."
        );
        let label = format!("Read {size} bytes per address");
        reader.log.push(
            Diagnostic::warning(Code::WordAddressed, message)
                .with_remedy(&label, INPUT_UNIT.set_to(size as u32)),
        );
    }
}
