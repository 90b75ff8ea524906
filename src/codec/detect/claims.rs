//! Gathers each format's evidence, and ranks it.

use super::sample::{Sample, Stretches};
use crate::codec::evidence::{Evidence, Level, Marks};
use crate::codec::format::{Format, Source};
use crate::codec::records::Tally;
use crate::codec::table::Table;
use crate::text::Encoding;

/// A claim is to a quotation, such as a record in a title, if another accounts for this many times as much.
const QUOTATION: usize = 4;

/// One format's evidence, for the file in one encoding.
pub struct Claim {
    pub format: &'static Format,
    pub encoding: Encoding,
    pub evidence: Evidence,
}

/// The records that were found of one format, in one encoding.
pub struct Count {
    pub format: &'static Format,
    pub mark: u8,
    pub encoding: Encoding,
    pub tally: Tally,
    /// The characters of the sample that are not blank or filler.
    pub substance: usize,
    pub is_text: bool,
}

#[derive(Default)]
pub struct Claims {
    all: Vec<Claim>,
    pub counts: Vec<Count>,
}

impl Claim {
    pub fn level(&self) -> Level {
        self.evidence.strength.level
    }
}

impl Count {
    /// Whether sound records with data make up more than half of the sample.
    pub fn is_mostly_sound(&self) -> bool {
        self.tally.has_data && self.tally.sound.characters * 2 > self.substance
    }

    /// Whether three quarters of a text are records, none of them sound.
    pub fn is_mostly_damage(&self) -> bool {
        self.is_text && (self.tally.whole.characters + self.tally.broken.characters) * 4 > self.substance * 3
    }

    fn evidence(&self) -> Option<Evidence> {
        let Tally { sound, whole, broken, commented, mendable, has_data } = self.tally;
        let fitting = sound.characters + whole.characters + broken.characters + commented.characters;
        let is_checked = match (self.is_text, has_data) {
            (true, true) => true,
            // An end record can be all zeros, which any text may have after a colon.
            (true, false) => sound.records > 0 && fitting * 2 > self.substance,
            // Firmware can hold a few records among its strings.
            (false, true) => sound.characters * QUOTATION >= self.substance,
            (false, false) => false,
        };
        if is_checked {
            return Some(Evidence::checksums(sound.characters, fitting));
        }
        // Records whose checksums are all wrong still have the lengths that they state.
        let laid_out = whole.characters + commented.characters;
        let is_laid_out = self.is_text && laid_out * 2 > self.substance;
        is_laid_out
            .then(|| Evidence::layout(Marks::Shared, laid_out).checking(mendable + commented.characters))
    }
}

impl Claims {
    /// The claims of binary formats.
    pub fn to_binary(formats: &[&'static Format], file: &[u8]) -> Self {
        let claim = |&format: &&'static Format| match format.source()? {
            Source::Binary { recognise, .. } => {
                Some(Claim { format, encoding: Encoding::Plain, evidence: recognise(file)? })
            }
            Source::Records(_) | Source::Text { .. } => None,
        };
        Self { all: formats.iter().filter_map(claim).collect(), counts: Vec::new() }
    }

    /// Adds the claims of text formats.
    pub fn and_to_text(mut self, table: &Table, formats: &[&'static Format], stretches: &Stretches) -> Self {
        let foreign = table.record_kinds();
        for sample in stretches.samples() {
            let mut is_settled = false;
            for &format in formats {
                let Some(syntax) = format.syntax() else { continue };
                let tally = Tally::of(syntax, &foreign, &sample.text);
                let count = Count {
                    format,
                    mark: syntax.mark,
                    encoding: sample.encoding,
                    tally,
                    substance: sample.substance,
                    is_text: sample.is_text,
                };
                is_settled |= count.is_mostly_sound();
                self.add(format, &sample, count.evidence());
                self.counts.push(count);
            }
            // Without checksums, a format is only believed of text.
            if is_settled || !sample.is_text || sample.is_far_fetched {
                continue;
            }
            for &format in formats {
                if let Some(Source::Text { recognise, .. }) = format.source() {
                    self.add(format, &sample, recognise(&sample.text));
                }
            }
        }
        self
    }

    fn add(&mut self, format: &'static Format, sample: &Sample, evidence: Option<Evidence>) {
        self.all.extend(evidence.map(|evidence| Claim { format, encoding: sample.encoding, evidence }));
    }

    /// The level of the strongest.
    pub fn level(&self) -> Option<Level> {
        self.strongest().first().map(|claim| claim.level())
    }

    /// Those that none is stronger than: one for each format, in its likeliest encoding.
    pub fn strongest(&self) -> Vec<&Claim> {
        let widest = self.all.iter().map(|claim| claim.evidence.strength.fitting).max().unwrap_or(0);
        let is_serious = |claim: &&Claim| {
            claim.level() == Level::Signature || claim.evidence.strength.fitting * QUOTATION >= widest
        };
        let serious = || self.all.iter().filter(is_serious);
        let most = serious().map(|claim| claim.evidence.strength).max();
        let mut strongest: Vec<&Claim> = Vec::new();
        for claim in serious().filter(|claim| Some(claim.evidence.strength) == most) {
            if strongest.iter().all(|known| known.format.id != claim.format.id) {
                strongest.push(claim);
            }
        }
        strongest
    }

    /// Whether one format has more than a likeness, and more than any other.
    pub fn are_decisive(&self) -> bool {
        matches!(self.strongest()[..], [only] if only.level() > Level::Likeness)
    }

    /// The records behind a claim, if its format has records.
    pub fn count_of(&self, claim: &Claim) -> Option<&Count> {
        self.counts
            .iter()
            .find(|count| count.format.id == claim.format.id && count.encoding == claim.encoding)
    }
}
