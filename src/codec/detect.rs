//! Tells a file's format and encoding from its content.

use super::format::{Format, Source};
use super::options::FROM;
use super::records::Tally;
use super::table::{Signature, Table, Unread};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{count, grouped};
use crate::text::{self, Encoding};

/// The size of each sample: enough records to be sure, and few enough to cost nothing.
const SAMPLE: usize = 4 << 10;

/// The size of the second samples, if the first decide nothing.
const LARGE_SAMPLE: usize = 256 << 10;

/// The most NULs that are taken for a tape's leader when binary data follows the records.
const LONGEST_LEADER: usize = 256;

/// What a file was taken for.
pub struct Detected {
    pub format: Option<&'static Format>,
    pub encoding: Encoding,
    pub evidence: String,
    /// Why there is no format, or a doubt about it.
    pub remark: Option<Diagnostic>,
}

impl Detected {
    pub fn plain(format: Option<&'static Format>, evidence: String) -> Self {
        Self { format, encoding: Encoding::Plain, evidence, remark: None }
    }

    fn unknown(encoding: Encoding, what: &str) -> Self {
        let refusal = Diagnostic::error(Code::UnknownFormat, what)
            .or("Open as raw binary", FROM.set_to(Some("binary".to_owned())));
        Self { format: None, encoding, evidence: String::new(), remark: Some(refusal) }
    }
}

/// How well the samples read as one format in one encoding.
struct Vote {
    format: &'static Format,
    encoding: Encoding,
    tally: Tally,
    /// Characters in the samples that are not blank or filler.
    substance: usize,
    is_text: bool,
}

/// Detects the encoding, and the format unless the user `named` one.
pub fn detect(table: &Table, bytes: &[u8], named: Option<&'static Format>) -> Detected {
    let is_binary = |format: &&'static Format| match format.source() {
        Some(Source::Binary { magic, .. }) => named.is_some() || magic(bytes),
        _ => false,
    };
    let formats = named.as_ref().map_or(table.formats, std::slice::from_ref);
    if let Some(format) = formats.iter().copied().find(is_binary) {
        let evidence =
            if named.is_some() { "Chosen by you." } else { "The file begins with this format's signature." };
        return Detected::plain(Some(format), evidence.to_owned());
    }
    if let Some(archive) = archive_name(table, bytes).filter(|_| named.is_none()) {
        return Detected::unknown(
            Encoding::Plain,
            &format!("This is {archive}. Unpack it and open the file inside."),
        );
    }

    let samples = samples(bytes);
    let mut votes = vote(table, &samples, formats);
    let text_encoding = Encoding::candidates(&samples).into_iter().find(|&encoding| {
        encoding != Encoding::Parity && samples.iter().all(|sample| is_text(&encoding.decode(sample)))
    });
    // Samples can miss the records, or the one record that breaks a tie.
    let is_open = best(&votes).is_none_or(|best| {
        best.tally.sound.records + best.tally.whole.records == 0 || rival(&votes, best).is_some()
    });
    let is_whole = samples.len() == 1 && samples[0].len() == bytes.len();
    let rereads = is_open && !is_whole && text_encoding.is_some();
    if rereads {
        let (head, rest) = bytes.split_at(bytes.len().min(LARGE_SAMPLE));
        let tail = &rest[rest.len().saturating_sub(LARGE_SAMPLE) & !3..];
        votes = vote(table, &[head, tail][..if tail.is_empty() { 1 } else { 2 }], formats);
    }

    let winner = best(&votes);
    if let Some(format) = named {
        let encoding = winner.map(|vote| vote.encoding).or(text_encoding).unwrap_or(Encoding::Plain);
        return Detected { encoding, ..Detected::plain(Some(format), "Chosen by you.".to_owned()) };
    }
    match (winner, text_encoding) {
        (Some(winner), _) if winner.is_convincing() => decide(winner, &votes, !is_whole),
        (_, Some(encoding)) => Detected::unknown(encoding, describe_text(&encoding.decode(samples[0]))),
        _ if is_mostly_digits(&without_filler(samples[0])) => {
            Detected::unknown(Encoding::Plain, "This is hex digits, but no record that Hexdrop knows.")
        }
        (_, None) if let Some(records) = opening_records(table, bytes) => records,
        (winner, None) => {
            let evidence = "The file is not text, so its bytes are taken as they are.".to_owned();
            let remark = winner.filter(|vote| vote.tally.has_data).map(|vote| {
                let name = vote.format.name;
                let message = format!("Read as raw binary, although parts of it are sound {name} records.");
                Diagnostic::warning(Code::Doubtful, message)
                    .or(&format!("Read as {name}"), FROM.set_to(Some(vote.format.id.to_owned())))
            });
            Detected { remark, ..Detected::plain(Some(table.raw), evidence) }
        }
    }
}

/// The format of sound records with which a file begins before it turns to binary data, as when a
/// disk's last block was saved whole. Firmware that holds records among its strings begins with code.
fn opening_records(table: &Table, bytes: &[u8]) -> Option<Detected> {
    let is_plain = |c: &&u8| c.is_ascii_graphic() || c.is_ascii_whitespace() || matches!(c, 2 | 3);
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let bytes = &bytes[bytes.iter().take(LONGEST_LEADER).take_while(|&&c| c == 0).count()..];
    let opening = &bytes[..bytes.iter().take(SAMPLE).take_while(is_plain).count()];
    let votes = vote(table, &[opening], table.formats);
    let winner = best(&votes).filter(|vote| match vote.format.syntax() {
        Some(_) => vote.tally.has_data && vote.tally.sound.characters * 2 > vote.substance,
        None => vote.tally.sound.records > 1 && opening.iter().filter(|&&c| text::is_line_end(c)).count() > 1,
    })?;
    let mut detected = decide(winner, &votes, true);
    let message = format!(
        "The file begins as {}, but goes on with binary data, which is not loaded.",
        winner.format.name
    );
    let warning = Diagnostic::warning(Code::Doubtful, message)
        .or("Open as raw binary", FROM.set_to(Some("binary".to_owned())));
    detected.remark.get_or_insert(warning);
    Some(detected)
}

/// The start, the middle and the end of a file, less any tape leader and padding.
fn samples(bytes: &[u8]) -> Vec<&[u8]> {
    if bytes.len() <= 8 * SAMPLE {
        return vec![bytes];
    }
    let matters = |byte: &u8| !matches!(byte & 0x7F, 0 | 0x1A | 0x7F);
    let start = bytes.iter().position(matters).unwrap_or(0);
    let end = bytes.iter().rposition(matters).unwrap_or(0);
    let from = |at: usize| &bytes[at & !3..bytes.len().min((at & !3) + SAMPLE)];
    vec![from(start), from(start.midpoint(end)), from((end + 8).saturating_sub(SAMPLE))]
}

fn vote(table: &Table, samples: &[&[u8]], formats: &[&'static Format]) -> Vec<Vote> {
    let mut votes = Vec::new();
    for encoding in Encoding::candidates(samples) {
        let decoded: Vec<_> = samples.iter().map(|sample| encoding.decode(sample)).collect();
        let texts: Vec<_> = decoded
            .iter()
            .enumerate()
            .map(|(index, text)| whole_lines(text, index > 0, index + 1 < samples.len()))
            .collect();
        let substance =
            texts.iter().map(|text| text.iter().filter(|&&c| c > b' ' && c & 0x7F != 0x7F).count()).sum();
        let is_text = texts.iter().all(|text| is_text(&without_filler(text)));
        // A few accented letters are no parity bits, and only a checksum could tell otherwise.
        let high =
            samples.iter().map(|sample| sample.iter().filter(|c| !c.is_ascii()).count()).sum::<usize>();
        let mut is_settled = encoding == Encoding::Parity && high * 5 < substance;
        for &format in formats {
            let mut total = Tally::default();
            match format.source() {
                Some(Source::Records(records)) => {
                    total = Tally::of(records.syntax, &table.record_kinds(), &texts.join(&b'\n'))
                }
                // Without checksums, a format is only believed of text.
                Some(Source::Text { vote, .. }) if is_text && !is_settled => {
                    total.sound.records = texts.iter().map(|text| vote(text)).sum()
                }
                _ => {}
            }
            is_settled |= total.has_data && total.sound.characters * 2 > substance;
            votes.push(Vote { format, encoding, tally: total, substance, is_text });
        }
    }
    votes
}

/// A sample without the partial lines at the ends where it was cut from the file.
fn whole_lines(sample: &[u8], is_cut_before: bool, is_cut_after: bool) -> &[u8] {
    let ends = || (0..sample.len()).filter(|&at| text::is_line_end(sample[at]));
    let start = ends().next().filter(|&first| is_cut_before && first < SAMPLE / 8).unwrap_or(0);
    &sample[start
        ..ends()
            .next_back()
            .filter(|&last| is_cut_after && last > sample.len() / 2 && last > start)
            .unwrap_or(sample.len())]
}

impl Vote {
    fn score(&self) -> u32 {
        let [sound, whole, broken] =
            [self.tally.sound, self.tally.whole, self.tally.broken].map(|amount| amount.records);
        // A record that passes its checksum outweighs a line that merely looks right.
        sound * if self.format.syntax().is_some() { 16 } else { 2 } + whole * 3 + broken
    }

    /// Firmware can hold a few records among its strings, and noise can look like a broken one.
    fn is_convincing(&self) -> bool {
        let is_sure_text = self.is_text
            && (self.encoding != Encoding::Parity || self.tally.sound.records + self.tally.whole.records > 0);
        is_sure_text || (self.tally.has_data && self.tally.sound.characters * 4 >= self.substance)
    }
}

/// The first of the votes with the highest score, unless that is zero.
fn best(votes: &[Vote]) -> Option<&Vote> {
    votes.iter().rev().max_by_key(|vote| vote.score()).filter(|vote| vote.score() > 0)
}

/// The other formats that begin their records with the winner's start character.
fn namesakes<'a>(votes: &'a [Vote], winner: &'a Vote) -> impl Iterator<Item = &'a Vote> {
    let mark = |vote: &Vote| vote.format.syntax().map(|syntax| syntax.mark);
    votes.iter().filter(move |vote| {
        vote.encoding == winner.encoding
            && vote.format.id != winner.format.id
            && mark(vote).is_some()
            && mark(vote) == mark(winner)
    })
}

fn rival<'a>(votes: &'a [Vote], winner: &'a Vote) -> Option<&'a Vote> {
    namesakes(votes, winner).find(|vote| vote.score() == winner.score())
}

fn decide(winner: &Vote, votes: &[Vote], sampled: bool) -> Detected {
    let Vote { format, encoding, tally, .. } = *winner;
    let mut evidence = if format.syntax().is_some() {
        let seen = namesakes(votes, winner).map(|vote| vote.tally.records()).fold(tally.records(), u32::max);
        let seen = count(seen.into(), if sampled { "sampled record" } else { "record" });
        let verb = if tally.sound.records == 1 { "checks" } else { "check" };
        format!("{} of {seen} {verb} as {}", grouped(tally.sound.records.into()), format.name)
    } else {
        format!("Its lines are laid out as {}", format.name)
    };
    for other in namesakes(votes, winner) {
        evidence += &format!(", {} as {}", grouped(other.tally.sound.records.into()), other.format.name);
    }
    evidence.push('.');
    let Some(rival) = rival(votes, winner) else {
        return Detected { format: Some(format), encoding, evidence, remark: None };
    };
    let message =
        format!("Nothing decides between {} and {}: {evidence} Choose one.", format.name, rival.format.name);
    let mut question = Diagnostic::error(Code::AmbiguousFormat, message);
    for choice in [format, rival.format] {
        question = question.or(&format!("Read as {}", choice.name), FROM.set_to(Some(choice.id.to_owned())));
    }
    Detected { format: None, encoding, evidence, remark: Some(question) }
}

fn without_filler(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|c| !matches!(c, 0 | 2..=4 | 0x11 | 0x13 | 0x1A | 0x7F)).collect()
}

fn is_mostly_digits(sample: &[u8]) -> bool {
    let digits = sample.iter().filter(|c| c.is_ascii_hexdigit()).count();
    digits >= 12
        && digits * 4 >= sample.len() * 3
        && sample.iter().any(|&c| text::is_line_end(c))
        && is_text(sample)
}

/// Whether these could be the characters of a document.
fn is_text(sample: &[u8]) -> bool {
    let sample = sample.strip_suffix(b"\x1A").filter(|rest| !rest.is_empty()).unwrap_or(sample);
    let controls = sample.iter().filter(|&&c| c.is_ascii_control() && !matches!(c, 7..=13 | 0x1B)).count();
    let foreign: usize = sample.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let is_wordless =
        sample.len() > 2 && !sample.iter().any(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
    // One garbled character does not make a short text a binary.
    let allowed =
        sample.len() / 200 + usize::from(sample.len() >= 16 && sample.is_ascii() && sample.contains(&b'\n'));
    controls <= allowed
        && !sample.contains(&0)
        && foreign * 3 <= sample.len()
        && (!is_wordless || sample == "\u{FEFF}".as_bytes())
}

fn archive_name(table: &Table, bytes: &[u8]) -> Option<&'static str> {
    let is_it = |unread: &&Unread| {
        let Signature::Bytes(openings) = unread.signature;
        openings.iter().any(|opening| bytes.starts_with(opening))
    };
    table.unread.iter().find(is_it).map(|unread| unread.name)
}

fn describe_text(sample: &[u8]) -> &'static str {
    let start = std::iter::successors(Some(0), |&at| {
        let after = text::skip_blanks(sample, at);
        sample.get(after).is_some_and(|&c| text::is_line_end(c)).then_some(after + 1)
    });
    let start = text::skip_blanks(sample, start.last().unwrap_or(0));
    let head = sample[start..sample.len().min(start + 512)].to_ascii_lowercase();
    let has = |word: &[u8]| head.windows(word.len()).any(|window| window == word);
    match head.first() {
        None => "The file is empty.",
        Some(b'<') if has(b"html") || has(b"<title") => {
            "This is a web page, not firmware. Perhaps a download failed."
        }
        Some(b'<') => "This is XML or a web page, not firmware.",
        Some(b'{') if has(b"\\rtf") => "This is a rich-text document. Save it as plain text.",
        Some(b'{') => "This looks like JSON, not firmware.",
        _ if head.starts_with(b"version https://git-lfs") => {
            "This is a Git LFS pointer. Fetch the real file."
        }
        _ => "This is text without any record that Hexdrop knows.",
    }
}
