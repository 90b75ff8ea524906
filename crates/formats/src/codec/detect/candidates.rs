//! Collects the evidence for each format, and ranks it.

use hexdrop_core::text::Encoding;

use super::sample::{Sample, SampleWindows};
use crate::codec::evidence::{Evidence, EvidenceLevel, LayoutMarkers, Proportion};
use crate::codec::format::{FileStructure, Format};
use crate::codec::frames::FileStart;
use crate::codec::lines::{GrammarStatistics, SampleLines};
use crate::codec::records::RecordCounts;
use crate::codec::registry::Registry;

/// A format and encoding that the file may have, with the evidence for them.
#[derive(Clone)]
pub struct FormatCandidate {
    pub format: &'static Format,
    pub encoding: Encoding,
    pub evidence: Evidence,
}

/// Statistics on the records of one format that were found in a sample, in one encoding.
#[derive(Clone)]
pub struct RecordStats {
    pub format: &'static Format,
    pub mark: u8,
    pub encoding: Encoding,
    pub counts: RecordCounts,
    /// The number of characters in the sample that are not whitespace or filler.
    pub significant_characters: usize,
    pub is_text: bool,
}

/// All candidates for one file, and the record statistics that were collected for it.
#[derive(Clone, Default)]
pub struct Candidates {
    all: Vec<FormatCandidate>,
    pub record_stats: Vec<RecordStats>,
}

impl FormatCandidate {
    pub fn level(&self) -> EvidenceLevel {
        self.evidence.strength.level
    }
}

impl RecordStats {
    fn share(&self, characters: usize) -> Proportion {
        Proportion::of(characters, self.significant_characters)
    }

    /// Whether valid records, including data records, make up most of the sample.
    pub fn is_mostly_valid(&self) -> bool {
        self.counts.has_data && self.share(self.counts.valid.characters) >= Proportion::Most
    }

    /// Whether the sample is text that consists almost entirely of invalid records.
    pub fn is_mostly_damaged(&self) -> bool {
        self.is_text
            && self.share(self.counts.invalid.characters + self.counts.malformed.characters)
                == Proportion::NearlyAll
    }

    /// Whether the sample has a single record among other text.
    fn is_single_record(&self) -> bool {
        self.is_text
            && self.counts.records() == 1
            && self.share(self.counts.valid.characters) < Proportion::NearlyAll
    }

    fn evidence(&self) -> Option<Evidence> {
        let RecordCounts { valid, invalid, malformed, commented, repairable_characters, has_data } =
            self.counts;
        let fitting = valid.characters + invalid.characters + malformed.characters + commented.characters;
        let is_checked = match (self.is_text, has_data) {
            (true, true) => true,
            // An end record can be all zeros, and any text may have zeros after a colon.
            (true, false) => valid.records > 0 && self.share(fitting) >= Proportion::Most,
            // Binary firmware can contain a few records among its strings.
            (false, true) => self.share(valid.characters) >= Proportion::Most,
            (false, false) => false,
        };
        if is_checked {
            return Some(if self.is_single_record() {
                Evidence::single_record(fitting)
            } else {
                Evidence::checksums(valid.characters, fitting)
            });
        }
        if self.is_text && self.share(invalid.characters) >= Proportion::Most {
            // Even if all checksums are wrong, records that have their declared lengths are evidence of the layout.
            return Some(
                Evidence::layout(LayoutMarkers::Shared, invalid.characters)
                    .with_checked(repairable_characters),
            );
        }
        let is_commented_out = self.is_text && self.share(commented.characters) == Proportion::NearlyAll;
        is_commented_out.then(|| Evidence::single_record(commented.characters))
    }
}

impl Candidates {
    /// Returns the candidates among the binary formats.
    pub fn from_binary_formats(formats: &[&'static Format], file: &[u8]) -> Self {
        let mut candidates = Self::default();
        for &format in formats {
            if let Some(FileStructure::Binary { recognise, .. }) = format.structure() {
                candidates.add(format, Encoding::Plain, recognise(file));
            }
        }
        // Parsing binary records costs more than all the tests above, and cannot outrank a signature.
        if candidates.level() == Some(EvidenceLevel::Signature) {
            return candidates;
        }
        let Some(file_start) = FileStart::of(file) else { return candidates };
        for &format in formats {
            if let Some(FileStructure::BinaryRecords(chain)) = format.structure() {
                candidates.add(format, Encoding::Plain, chain.recognise(&file_start));
            }
        }
        candidates
    }

    /// Adds the candidates among the text formats.
    pub fn with_text_formats(
        mut self,
        registry: &Registry,
        formats: &[&'static Format],
        windows: &SampleWindows,
    ) -> Self {
        let foreign = registry.record_syntaxes();
        for sample in windows.samples() {
            let mut is_settled = false;
            for &format in formats {
                let records = format.records().filter(|records| records.may_match(&sample.text));
                let Some(syntax) = records.map(|records| records.syntax) else { continue };
                // Scanning binary data is slow, and binary data only matches if it has valid data records.
                if !sample.is_text && !RecordCounts::may_contain_data(syntax, &sample.text) {
                    continue;
                }
                let counts = RecordCounts::of(syntax, &foreign, &sample.text);
                let count = RecordStats {
                    format,
                    mark: syntax.start_char,
                    encoding: sample.encoding,
                    counts,
                    significant_characters: sample.significant_characters,
                    is_text: sample.is_text,
                };
                is_settled |= count.is_mostly_valid() && !count.is_single_record();
                self.add(format, sample.encoding, count.evidence());
                self.record_stats.push(count);
            }
            if !is_settled {
                self.add_other_text(formats, &sample);
            }
        }
        self
    }

    /// Adds the candidates among the text formats that do not use the shared record scanner.
    fn add_other_text(&mut self, formats: &[&'static Format], sample: &Sample) {
        // Except for eight-bit formats, these formats are only tried on a sample that is plausibly text.
        let lines = (sample.is_text && !sample.is_unlikely_encoding).then(|| SampleLines::of(&sample.text));
        for &format in formats {
            match (format.structure(), &lines) {
                (Some(FileStructure::Lines { grammar, weigh }), _) if grammar.is_eight_bit => {
                    let bytes = Some(&sample.text).filter(|_| sample.encoding == Encoding::Plain);
                    let statistics =
                        bytes.and_then(|bytes| GrammarStatistics::of_eight_bit_text(grammar, bytes));
                    self.add(
                        format,
                        Encoding::EightBit,
                        statistics.and_then(|statistics| weigh(&statistics, grammar)),
                    );
                }
                (Some(FileStructure::Lines { grammar, weigh }), Some(lines)) => {
                    let statistics = GrammarStatistics::of(grammar, lines);
                    self.add(
                        format,
                        sample.encoding,
                        statistics.and_then(|statistics| weigh(&statistics, grammar)),
                    );
                }
                (Some(FileStructure::Text { recognise, .. }), Some(_)) => {
                    self.add(format, sample.encoding, recognise(&sample.text))
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, format: &'static Format, encoding: Encoding, evidence: Option<Evidence>) {
        self.all.extend(evidence.map(|evidence| FormatCandidate { format, encoding, evidence }));
    }

    /// Returns the evidence level of the strongest candidate.
    pub fn level(&self) -> Option<EvidenceLevel> {
        self.strongest().first().map(|candidate| candidate.level())
    }

    /// Returns the candidates that tie for the strongest evidence: one for each format, in its most likely encoding.
    pub fn strongest(&self) -> Vec<&FormatCandidate> {
        let max_matched =
            self.all.iter().map(|candidate| candidate.evidence.strength.matched).max().unwrap_or(0);
        // A candidate that matches much less of the file than another candidate is probably a quotation.
        let is_significant = |candidate: &&FormatCandidate| {
            candidate.level() == EvidenceLevel::Signature
                || max_matched == 0
                || Proportion::of(candidate.evidence.strength.matched, max_matched) >= Proportion::Much
        };
        let significant = || self.all.iter().filter(is_significant);
        let max_strength = significant().map(|candidate| candidate.evidence.strength).max();
        let mut strongest: Vec<&FormatCandidate> = Vec::new();
        for candidate in significant().filter(|candidate| Some(candidate.evidence.strength) == max_strength) {
            if strongest.iter().all(|known| known.format.id != candidate.format.id) {
                strongest.push(candidate);
            }
        }
        strongest
    }

    /// Whether one format has the strongest evidence, and examining more of the file could not change that.
    pub fn are_decisive(&self) -> bool {
        let [only] = self.strongest()[..] else { return false };
        // A plain list of numbers may be the body of a file whose header identifies another format.
        let is_plain_list =
            only.evidence.strength.markers < LayoutMarkers::Unique && self.stats_for(only).is_none();
        only.level() > EvidenceLevel::Layout || (only.level() == EvidenceLevel::Layout && !is_plain_list)
    }

    /// Whether the strongest candidate is a list with addresses, and both ends of the file also match that format. In
    /// that case no long comment can hide a header or an end marker.
    pub fn matches_both_ends(&self, registry: &Registry, windows: &SampleWindows) -> bool {
        let [only] = self.strongest()[..] else { return false };
        let is_list = |end| {
            Self::default().with_text_formats(registry, &[only.format], end).level()
                >= Some(EvidenceLevel::Layout)
        };
        only.evidence.has_addresses && windows.ends().iter().all(is_list)
    }

    /// Returns the record statistics for `candidate`, if its format has records.
    pub fn stats_for(&self, candidate: &FormatCandidate) -> Option<&RecordStats> {
        self.record_stats
            .iter()
            .find(|count| count.format.id == candidate.format.id && count.encoding == candidate.encoding)
    }
}
