//! Tells of two values for one address.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::image::{Built, Conflict, Origin, Origins};
use hexdrop_core::number::{count, hex};
use hexdrop_core::text::{self, Lines};

use super::format::Source;
use super::options::{CONFLICTS, Conflicts, INPUT_UNIT, WIDEST_WORD};
use super::outline::Outline;
use super::reader::Reader;

/// No more of a word is marked, in characters.
const LONGEST_WORD: usize = 64;

/// The text that a file's spans refer to, and what kind of text it is.
pub struct Listing<'a> {
    pub text: &'a [u8],
    pub lines: &'a Lines,
    pub outline: &'a Outline,
    pub source: Source,
}

impl Listing<'_> {
    /// The text that gives one byte: its two digits in a record, otherwise its word.
    fn span_of(&self, Origin { data, index }: Origin) -> Span {
        let within = |span: Span| span.start.min(self.text.len())..span.end.min(self.text.len());
        match self.source {
            Source::Records(_) => within(data + 2 * index..data + 2 * index + 2),
            _ => text::words(self.text, within(data..data + LONGEST_WORD)).next().unwrap_or(0..0),
        }
    }

    fn name_of(&self, at: usize) -> String {
        match self.outline.offset_of(at) {
            Some(offset) => format!("at offset 0x{}", hex(offset, 1)),
            None => format!("on line {}", self.lines.locate(self.text, at).line),
        }
    }
}

/// What becomes of two values for one address in this file.
pub fn rule(reader: &Reader) -> Conflicts {
    match reader.options.get(&CONFLICTS) {
        Conflicts::Refuse if reader.overwrites => Conflicts::Last,
        choice => choice,
    }
}

pub fn report(reader: &mut Reader, built: &Built, listing: &Listing) {
    let rule = rule(reader);
    for conflict in &built.conflicts {
        let earlier = listing.span_of(conflict.earlier).start;
        let mut diagnostic = describe(conflict, &listing.name_of(earlier), rule);
        diagnostic.details.earlier = Some(earlier);
        reader.log.push(diagnostic.at(listing.span_of(conflict.later)));
    }
    match rule {
        Conflicts::First | Conflicts::Last => reader.log.counts.warnings += built.unlisted_conflicts,
        Conflicts::Refuse => reader.log.counts.errors += built.unlisted_conflicts,
    }
    if built.overlaps && matches!(listing.source, Source::Records(_)) {
        hint_word_addresses(reader, &built.origins, built.conflicts.is_empty());
    }
}

fn describe(conflict: &Conflict, earlier_place: &str, choice: Conflicts) -> Diagnostic {
    let [earlier, later] = conflict.values.map(|value| hex(value.into(), 2));
    let address = hex_address(conflict.address);
    let mut message = format!("Address {address} is {later} here, but {earlier} {earlier_place}.");
    if conflict.differing > 1 {
        message += &format!(" {} of this record differ.", count(conflict.differing as u64, "byte"));
    }
    let diagnostic = match choice {
        Conflicts::First => Diagnostic::warning(Code::Conflict, message).and("The first wins."),
        Conflicts::Last => Diagnostic::warning(Code::Conflict, message).and("The last wins."),
        Conflicts::Refuse => Diagnostic::error(Code::Conflict, message)
            .with_remedy("Keep the first", CONFLICTS.set_to(Conflicts::First))
            .with_remedy("Keep the last", CONFLICTS.set_to(Conflicts::Last)),
    };
    diagnostic.values(later, earlier)
}

fn hint_word_addresses(reader: &mut Reader, origins: &Origins, values_agree: bool) {
    // One record that repeats half of another is no pattern.
    let Some(size) = origins.word_size(if values_agree { 2 } else { 1 }) else { return };
    let size = size * u64::from(reader.options.get(&INPUT_UNIT));
    if size * 8 <= WIDEST_WORD.into() {
        let message = format!(
            "The file looks word-addressed: its records follow each other if an address holds {size} bytes, \
             as in files from Quartus and TI's C2000 tools."
        );
        let label = format!("Read {size} bytes per address");
        reader.log.push(
            Diagnostic::warning(Code::WordAddressed, message)
                .with_remedy(&label, INPUT_UNIT.set_to(size as u32)),
        );
    }
}
