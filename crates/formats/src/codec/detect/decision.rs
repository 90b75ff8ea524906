//! Chooses a file's format from the candidates, or reports why none can be chosen.

use std::cmp::Reverse;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::text::{Encoding, is_line_end};

use super::candidates::{Candidates, FormatCandidate, RecordStats};
use super::sample::{SampleWindows, is_text, without_filler};
use super::{padding, unrecognised};
use crate::codec::evidence::{EvidenceLevel, LayoutMarkers};
use crate::codec::format::Format;
use crate::codec::registry::{Registry, UnsupportedFormat};

/// The detected format and encoding of a file.
#[derive(Default)]
pub struct DetectionResult {
    pub format: Option<&'static Format>,
    pub encoding: Encoding,
    /// A sentence for the user on why this format was chosen.
    pub evidence: String,
    /// An error if there is no format, or a warning if the format is uncertain.
    pub diagnostic: Option<Diagnostic>,
}

/// Detects the encoding of `file`, and also its format unless the user gave a `chosen_format`.
pub fn detect(registry: &Registry, file: &[u8], chosen_format: Option<&'static Format>) -> DetectionResult {
    if let Some(format) = chosen_format {
        let encoding = encoding_for(registry, format, file);
        return DetectionResult {
            format: Some(format),
            encoding,
            evidence: "Chosen by you.".to_owned(),
            diagnostic: None,
        };
    }
    let binary = Candidates::from_binary_formats(registry.formats, file);
    if binary.level() == Some(EvidenceLevel::Signature) {
        return decide(registry, &binary, true);
    }
    if let Some(unsupported) =
        registry.unsupported.iter().find(|unsupported| unsupported.matches_archive(file))
    {
        return reject(registry, Encoding::Plain, unsupported.error());
    }

    let (candidates, windows) = examine(registry, registry.formats, file, &binary);
    if let Some(detected) = as_memory_image(registry, file, &candidates) {
        return detected;
    }
    let document = windows.document_encoding();
    let text = document.map(|encoding| encoding.decode(windows.first()));
    if candidates.level() < Some(EvidenceLevel::Checksums)
        && let Some(unsupported) = unsupported_text(registry, text.as_deref(), windows.first())
    {
        return reject(registry, document.unwrap_or_default(), unsupported.error());
    }
    if candidates.level() > Some(EvidenceLevel::Resemblance) {
        return decide(registry, &candidates, windows.is_whole);
    }
    if let Some((encoding, text)) = document.zip(text) {
        return reject(registry, encoding, unrecognised::text_error(&text, &candidates));
    }
    let error = unrecognised::damage_error(&candidates).or_else(|| {
        unrecognised::is_mostly_digits(windows.first()).then(|| unrecognised::hex_digits_error(&candidates))
    });
    if let Some(error) =
        error.filter(|_| !padding::is_padded_text(file, LayoutMarkers::None, Encoding::Plain))
    {
        return reject(registry, Encoding::Plain, error);
    }
    match registry.unsupported.iter().find(|unsupported| unsupported.matches_binary(file)) {
        Some(unsupported) => {
            DetectionResult { diagnostic: Some(unsupported.warning()), ..raw(registry, &candidates) }
        }
        None => detect_from_prefix(registry, file).unwrap_or_else(|| raw(registry, &candidates)),
    }
}

/// Detects raw binary if the file is a repeated fill pattern, or if a text format would have to ignore most of it.
fn as_memory_image(registry: &Registry, file: &[u8], candidates: &Candidates) -> Option<DetectionResult> {
    let best = candidates.strongest().first().copied();
    let is_fill = padding::is_fill(file);
    if !is_fill && !best.is_some_and(|candidate| padding::ignores_padding(candidate, file)) {
        return None;
    }
    let is_plausible = |candidate: &&FormatCandidate| {
        candidate.level() > EvidenceLevel::Resemblance
            && !candidate.format.is_binary()
            && (!is_fill || file[0].is_ascii_hexdigit())
    };
    let remark = best.filter(is_plausible).map(|FormatCandidate { format, .. }| {
        let message = format!("Read as raw binary, although its text could be read as {}.", format.name);
        unrecognised::with_format_remedy(Diagnostic::warning(Code::Doubtful, message), format)
    });
    let evidence = "The file looks like a memory dump, so it is read as raw binary.".to_owned();
    Some(DetectionResult {
        format: Some(registry.raw),
        encoding: Encoding::Plain,
        evidence,
        diagnostic: remark,
    })
}

/// Returns the unsupported text format that the file matches, if any. The text may be framed by STX and ETX.
fn unsupported_text<'t>(
    registry: &'t Registry,
    document: Option<&[u8]>,
    start: &[u8],
) -> Option<&'t UnsupportedFormat> {
    let unframed = without_filler(start);
    let text = document.or(is_text(&unframed).then_some(&unframed))?;
    registry.unsupported.iter().find(|unsupported| unsupported.matches_text(text))
}

/// Returns the candidates among the text `formats` together with the `binary` candidates, and the windows of the file
/// that were examined.
fn examine<'a>(
    registry: &Registry,
    formats: &[&'static Format],
    file: &'a [u8],
    binary: &Candidates,
) -> (Candidates, SampleWindows<'a>) {
    let examine_windows = |windows| (binary.clone().with_text_formats(registry, formats, &windows), windows);
    let (candidates, windows) = examine_windows(SampleWindows::of(file));
    // Short windows can miss the records, the one record that breaks a tie, or a header before a list.
    let is_settled =
        candidates.are_decisive() || windows.is_whole || candidates.matches_both_ends(registry, &windows);
    if is_settled || windows.document_encoding().is_none() {
        return (candidates, windows);
    }
    examine_windows(SampleWindows::long(file))
}

/// Returns the encoding in which the file best matches `format`, even if the match is poor.
fn encoding_for(registry: &Registry, format: &'static Format, file: &[u8]) -> Encoding {
    if format.is_binary() {
        return Encoding::Plain;
    }
    if format.is_eight_bit() {
        return Encoding::EightBit;
    }
    let (candidates, windows) = examine(registry, &[format], file, &Candidates::default());
    let best_encoding = candidates.strongest().first().map(|candidate| candidate.encoding);
    let with_records = candidates.record_stats.iter().filter(|stats| stats.counts.records() > 0);
    let counted =
        with_records.min_by_key(|stats| Reverse((stats.counts.valid.records, stats.counts.records())));
    best_encoding
        .or(counted.map(|count| count.encoding))
        .or_else(|| windows.document_encoding())
        .unwrap_or_default()
}

/// Chooses the strongest of `candidates`, which must not be empty. For a tie, the result has an error that asks the
/// user to choose.
fn decide(registry: &Registry, candidates: &Candidates, is_whole: bool) -> DetectionResult {
    let strongest = candidates.strongest();
    let FormatCandidate { format, encoding, .. } = *strongest[0];
    let evidence = describe_evidence(candidates, strongest[0], is_whole);
    if strongest.len() == 1 {
        return DetectionResult { format: Some(format), encoding, evidence, diagnostic: None };
    }
    let count = candidates.stats_for(strongest[0]);
    if let Some(count) = count.filter(|stats| stats.counts.valid.records == 0) {
        return reject(registry, encoding, unrecognised::invalid_records_error(count));
    }
    let names = strongest.iter().map(|candidate| candidate.format.name).collect::<Vec<_>>().join(" and ");
    let message = match count {
        Some(_) => format!("The file matches {names} equally well: {evidence} Choose one."),
        None if strongest[0].evidence.caveat.is_empty() => {
            format!("The file matches {names} equally well. Choose one.")
        }
        None => {
            format!("The file matches {names} equally well. {} Choose one.", strongest[0].evidence.caveat)
        }
    };
    let error = Diagnostic::error(Code::AmbiguousFormat, message);
    let error = strongest
        .iter()
        .fold(error, |error, candidate| unrecognised::with_format_remedy(error, candidate.format));
    DetectionResult { format: None, encoding, evidence, diagnostic: Some(error) }
}

fn describe_evidence(candidates: &Candidates, candidate: &FormatCandidate, is_whole: bool) -> String {
    let name = candidate.format.name;
    let Some(own) = candidates.stats_for(candidate) else {
        return match candidate.level() {
            EvidenceLevel::Signature => format!("It has the signature of {name}."),
            EvidenceLevel::Checksums => {
                format!("It has the layout of {name} and passes that format's checks.")
            }
            EvidenceLevel::Layout | EvidenceLevel::Resemblance => format!("It has the layout of {name}."),
        };
    };
    let is_competitor = |other: &&RecordStats| {
        other.encoding == own.encoding && other.mark == own.mark && other.format.id != own.format.id
    };
    let competitors = || candidates.record_stats.iter().filter(is_competitor);
    let valid = |stats: &RecordStats| grouped(stats.counts.valid.records.into());
    let seen =
        competitors().map(|competitor| competitor.counts.records()).fold(own.counts.records(), u32::max);
    let seen = count(seen.into(), if is_whole { "record" } else { "sampled record" });
    let verb = if own.counts.valid.records == 1 { "is valid" } else { "are valid" };
    let others: String = competitors()
        .filter(|competitor| competitor.counts.valid.records > 0)
        .map(|competitor| format!(", and {} as {}", valid(competitor), competitor.format.name))
        .collect();
    format!("{} of {seen} {verb} as {name}{others}.", valid(own))
}

fn reject(registry: &Registry, encoding: Encoding, error: Diagnostic) -> DetectionResult {
    DetectionResult {
        encoding,
        diagnostic: Some(registry.with_raw_remedy(error)),
        ..DetectionResult::default()
    }
}

/// Detects a text format at the start of a file that continues with binary data, as happens when the whole last disk
/// block was saved. Firmware that has records among its strings does not match, because it begins with code.
fn detect_from_prefix(registry: &Registry, file: &[u8]) -> Option<DetectionResult> {
    let prefix = SampleWindows::text_prefix(file);
    let candidates = Candidates::default().with_text_formats(registry, registry.formats, &prefix);
    let best = *candidates.strongest().first()?;
    let is_convincing = match candidates.stats_for(best) {
        Some(count) => count.is_mostly_valid(),
        None => {
            best.level() > EvidenceLevel::Resemblance
                && prefix.first().iter().filter(|&&c| is_line_end(c)).count() > 1
        }
    };
    if !is_convincing {
        return None;
    }
    let message = format!(
        "The file begins as {}, but continues with binary data, which is not loaded.",
        best.format.name
    );
    let mut detected = decide(registry, &candidates, false);
    detected.diagnostic.get_or_insert(registry.with_raw_remedy(Diagnostic::warning(Code::Doubtful, message)));
    Some(detected)
}

fn raw(registry: &Registry, candidates: &Candidates) -> DetectionResult {
    let with_data = candidates.record_stats.iter().filter(|stats| stats.counts.has_data);
    let remark = with_data.min_by_key(|stats| (Reverse(stats.counts.valid.characters), stats.format.id)).map(
        |count| {
            let message =
                format!("Read as raw binary, although parts of it are valid {} records.", count.format.name);
            unrecognised::with_format_remedy(Diagnostic::warning(Code::Doubtful, message), count.format)
        },
    );
    let similar = candidates.strongest().into_iter().find(|candidate| candidate.format.is_binary());
    let remark = remark.or(similar.map(|FormatCandidate { format, evidence, .. }| {
        let message =
            format!("Read as raw binary, although it may be damaged {}. {}", format.name, evidence.caveat);
        unrecognised::with_format_remedy(Diagnostic::warning(Code::Doubtful, message), format)
    }));
    let evidence = "The file is not text, so it is read as raw binary.".to_owned();
    DetectionResult { format: Some(registry.raw), encoding: Encoding::Plain, evidence, diagnostic: remark }
}
