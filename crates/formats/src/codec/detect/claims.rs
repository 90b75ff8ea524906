//! Gathers each format's evidence, and ranks it.

use hexdrop_core::text::Encoding;

use super::sample::{Sample, Stretches};
use crate::codec::evidence::{Evidence, Level, Marks, Share};
use crate::codec::format::{Format, Source};
use crate::codec::frames::Opening;
use crate::codec::lines::{Probes, Survey};
use crate::codec::records::Tally;
use crate::codec::table::Table;

/// One format's evidence, for the file in one encoding.
#[derive(Clone)]
pub struct Claim {
    pub format: &'static Format,
    pub encoding: Encoding,
    pub evidence: Evidence,
}

/// The records that were found of one format, in one encoding.
#[derive(Clone)]
pub struct Count {
    pub format: &'static Format,
    pub mark: u8,
    pub encoding: Encoding,
    pub tally: Tally,
    /// The characters of the sample that are not blank or filler.
    pub substance: usize,
    pub is_text: bool,
}

#[derive(Clone, Default)]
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
    fn share(&self, characters: usize) -> Share {
        Share::of(characters, self.substance)
    }

    /// Whether sound records with data make up most of the sample.
    pub fn is_mostly_sound(&self) -> bool {
        self.tally.has_data && self.share(self.tally.sound.characters) >= Share::Most
    }

    /// Whether nearly all of a text is records that are not sound.
    pub fn is_mostly_damage(&self) -> bool {
        self.is_text
            && self.share(self.tally.whole.characters + self.tally.broken.characters) == Share::NearlyAll
    }

    /// Whether one record stands amid other text.
    fn is_lone(&self) -> bool {
        self.is_text
            && self.tally.records() == 1
            && self.share(self.tally.sound.characters) < Share::NearlyAll
    }

    fn evidence(&self) -> Option<Evidence> {
        let Tally { sound, whole, broken, commented, mendable, has_data } = self.tally;
        let fitting = sound.characters + whole.characters + broken.characters + commented.characters;
        let is_checked = match (self.is_text, has_data) {
            (true, true) => true,
            // An end record can be all zeros, which any text may have after a colon.
            (true, false) => sound.records > 0 && self.share(fitting) >= Share::Most,
            // Firmware can hold a few records among its strings.
            (false, true) => self.share(sound.characters) >= Share::Most,
            (false, false) => false,
        };
        if is_checked {
            return Some(if self.is_lone() {
                Evidence::lone(fitting)
            } else {
                Evidence::checksums(sound.characters, fitting)
            });
        }
        if self.is_text && self.share(whole.characters) >= Share::Most {
            // Records whose checksums are all wrong still have the lengths that they state.
            return Some(Evidence::layout(Marks::Shared, whole.characters).checking(mendable));
        }
        let is_commented_out = self.is_text && self.share(commented.characters) == Share::NearlyAll;
        is_commented_out.then(|| Evidence::lone(commented.characters))
    }
}

impl Claims {
    /// The claims of binary formats.
    pub fn to_binary(formats: &[&'static Format], file: &[u8]) -> Self {
        let mut claims = Self::default();
        for &format in formats {
            if let Some(Source::Binary { recognise, .. }) = format.source() {
                claims.add(format, Encoding::Plain, recognise(file));
            }
        }
        // Following records costs more than all those, and cannot beat a signature.
        if claims.level() == Some(Level::Signature) {
            return claims;
        }
        let Some(opening) = Opening::of(file) else { return claims };
        for &format in formats {
            if let Some(Source::Chain(chain)) = format.source() {
                claims.add(format, Encoding::Plain, chain.recognise(&opening));
            }
        }
        claims
    }

    /// Adds the claims of text formats.
    pub fn and_to_text(mut self, table: &Table, formats: &[&'static Format], stretches: &Stretches) -> Self {
        let foreign = table.record_kinds();
        for sample in stretches.samples() {
            let mut is_settled = false;
            for &format in formats {
                let records = format.records().filter(|records| records.may_claim(&sample.text));
                let Some(syntax) = records.map(|records| records.syntax) else { continue };
                // Scanning binary data is slow, and it is only claimed for sound records.
                if !sample.is_text && !Tally::may_find_data(syntax, &sample.text) {
                    continue;
                }
                let tally = Tally::of(syntax, &foreign, &sample.text);
                let count = Count {
                    format,
                    mark: syntax.mark,
                    encoding: sample.encoding,
                    tally,
                    substance: sample.substance,
                    is_text: sample.is_text,
                };
                is_settled |= count.is_mostly_sound() && !count.is_lone();
                self.add(format, sample.encoding, count.evidence());
                self.counts.push(count);
            }
            if !is_settled {
                self.add_other_text(formats, &sample);
            }
        }
        self
    }

    /// Adds the claims of formats whose records the shared scanner does not find.
    fn add_other_text(&mut self, formats: &[&'static Format], sample: &Sample) {
        // These are only believed of text.
        let probes = (sample.is_text && !sample.is_far_fetched).then(|| Probes::of(&sample.text));
        for &format in formats {
            match (format.source(), &probes) {
                (Some(Source::Lines { grammar, weigh }), _) if grammar.is_eight_bit => {
                    let bytes = Some(&sample.text).filter(|_| sample.encoding == Encoding::Plain);
                    let survey = bytes.and_then(|bytes| Survey::of_eight_bits(grammar, bytes));
                    self.add(format, Encoding::EightBit, survey.and_then(|survey| weigh(&survey, grammar)));
                }
                (Some(Source::Lines { grammar, weigh }), Some(probes)) => {
                    let survey = Survey::of(grammar, probes);
                    self.add(format, sample.encoding, survey.and_then(|survey| weigh(&survey, grammar)));
                }
                (Some(Source::Text { recognise, .. }), Some(_)) => {
                    self.add(format, sample.encoding, recognise(&sample.text))
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, format: &'static Format, encoding: Encoding, evidence: Option<Evidence>) {
        self.all.extend(evidence.map(|evidence| Claim { format, encoding, evidence }));
    }

    /// The level of the strongest.
    pub fn level(&self) -> Option<Level> {
        self.strongest().first().map(|claim| claim.level())
    }

    /// Those that none is stronger than: one for each format, in its likeliest encoding.
    pub fn strongest(&self) -> Vec<&Claim> {
        let widest = self.all.iter().map(|claim| claim.evidence.strength.fitting).max().unwrap_or(0);
        // What accounts for little beside another claim is a quotation.
        let is_serious = |claim: &&Claim| {
            claim.level() == Level::Signature
                || widest == 0
                || Share::of(claim.evidence.strength.fitting, widest) >= Share::Much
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

    /// Whether one format has more than any other, and no more of the file could change that.
    pub fn are_decisive(&self) -> bool {
        let [only] = self.strongest()[..] else { return false };
        // A mere list may be the body of a file whose header says more.
        let is_mere_list = only.evidence.strength.marks < Marks::Own && self.count_of(only).is_none();
        only.level() > Level::Layout || (only.level() == Level::Layout && !is_mere_list)
    }

    /// Whether the strongest is a list with addresses, and each end of the file is such a list by itself.
    /// No long comment then hides a header or an end mark.
    pub fn reach_both_ends(&self, table: &Table, stretches: &Stretches) -> bool {
        let [only] = self.strongest()[..] else { return false };
        let is_list =
            |end| Self::default().and_to_text(table, &[only.format], end).level() >= Some(Level::Layout);
        only.evidence.has_addresses && stretches.ends().iter().all(is_list)
    }

    /// The records behind a claim, if its format has records.
    pub fn count_of(&self, claim: &Claim) -> Option<&Count> {
        self.counts
            .iter()
            .find(|count| count.format.id == claim.format.id && count.encoding == claim.encoding)
    }
}
