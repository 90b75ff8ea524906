//! Decides on a format, or on what to ask.

use std::cmp::Reverse;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::text::{Encoding, is_line_end};

use super::claims::{Claim, Claims, Count};
use super::sample::{Stretches, is_text, without_filler};
use super::{padding, refusal};
use crate::codec::evidence::{Level, Marks};
use crate::codec::format::Format;
use crate::codec::table::{Table, Unread};

/// What a file was taken for.
#[derive(Default)]
pub struct Detected {
    pub format: Option<&'static Format>,
    pub encoding: Encoding,
    /// Why, in words.
    pub evidence: String,
    /// Why there is no format, or a doubt about it.
    pub remark: Option<Diagnostic>,
}

/// Detects the encoding, and the format unless the user `named` one.
pub fn detect(table: &Table, file: &[u8], named: Option<&'static Format>) -> Detected {
    if let Some(format) = named {
        let encoding = encoding_for(table, format, file);
        return Detected {
            format: Some(format),
            encoding,
            evidence: "Chosen by you.".to_owned(),
            remark: None,
        };
    }
    let binary = Claims::to_binary(table.formats, file);
    if binary.level() == Some(Level::Signature) {
        return decide(table, &binary, true);
    }
    if let Some(unread) = table.unread.iter().find(|unread| unread.packs(file)) {
        return refuse(table, Encoding::Plain, unread.refusal());
    }

    let (claims, stretches) = examine(table, table.formats, file, &binary);
    if let Some(detected) = as_memory_image(table, file, &claims) {
        return detected;
    }
    let document = stretches.document_encoding();
    let text = document.map(|encoding| encoding.decode(stretches.first()));
    if claims.level() < Some(Level::Checksums)
        && let Some(unread) = unread_text(table, text.as_deref(), stretches.first())
    {
        return refuse(table, document.unwrap_or_default(), unread.refusal());
    }
    if claims.level() > Some(Level::Likeness) {
        return decide(table, &claims, stretches.is_whole);
    }
    if let Some((encoding, text)) = document.zip(text) {
        return refuse(table, encoding, refusal::of_text(&text, &claims));
    }
    let refusal = refusal::of_damage(&claims)
        .or_else(|| refusal::is_mostly_digits(stretches.first()).then(|| refusal::of_digits(&claims)));
    if let Some(refusal) = refusal.filter(|_| !padding::is_padded_text(file, Marks::None, Encoding::Plain)) {
        return refuse(table, Encoding::Plain, refusal);
    }
    match table.unread.iter().find(|unread| unread.marks(file)) {
        Some(unread) => Detected { remark: Some(unread.warning()), ..raw(table, &claims) },
        None => by_opening(table, file).unwrap_or_else(|| raw(table, &claims)),
    }
}

/// Takes the file for raw binary if it is a fill, or if a text format would have to ignore most of it.
fn as_memory_image(table: &Table, file: &[u8], claims: &Claims) -> Option<Detected> {
    let best = claims.strongest().first().copied();
    let is_fill = padding::is_fill(file);
    if !is_fill && !best.is_some_and(|claim| padding::ignores_padding(claim, file)) {
        return None;
    }
    let is_plausible = |claim: &&Claim| {
        claim.level() > Level::Likeness
            && !claim.format.is_binary()
            && (!is_fill || file[0].is_ascii_hexdigit())
    };
    let remark = best.filter(is_plausible).map(|Claim { format, .. }| {
        let message = format!("Read as raw binary, although its text could be read as {}.", format.name);
        refusal::offer(Diagnostic::warning(Code::Doubtful, message), format)
    });
    let evidence =
        "The file looks like the contents of a memory, so its bytes are taken as they are.".to_owned();
    Some(Detected { format: Some(table.raw), encoding: Encoding::Plain, evidence, remark })
}

/// The kind of text that Hexdrop knows but does not read, if the file is one. It may be framed by STX and ETX.
fn unread_text<'t>(table: &'t Table, document: Option<&[u8]>, start: &[u8]) -> Option<&'t Unread> {
    let unframed = without_filler(start);
    let text = document.or(is_text(&unframed).then_some(&unframed))?;
    table.unread.iter().find(|unread| unread.heads(text))
}

/// The claims of text `formats` along with the `binary` ones, and the stretches that they are based on.
fn examine<'a>(
    table: &Table,
    formats: &[&'static Format],
    file: &'a [u8],
    binary: &Claims,
) -> (Claims, Stretches<'a>) {
    let claims_to = |stretches| (binary.clone().and_to_text(table, formats, &stretches), stretches);
    let (claims, stretches) = claims_to(Stretches::of(file));
    // Short stretches can miss the records, the one record that breaks a tie, or a header before a list.
    let is_settled = claims.are_decisive() || stretches.is_whole || claims.reach_both_ends(table, &stretches);
    if is_settled || stretches.document_encoding().is_none() {
        return (claims, stretches);
    }
    claims_to(Stretches::long(file))
}

/// The encoding in which the file is most like `format`, however little that is.
fn encoding_for(table: &Table, format: &'static Format, file: &[u8]) -> Encoding {
    if format.is_binary() {
        return Encoding::Plain;
    }
    if format.is_eight_bit() {
        return Encoding::EightBit;
    }
    let (claims, stretches) = examine(table, &[format], file, &Claims::default());
    let claimed = claims.strongest().first().map(|claim| claim.encoding);
    let with_records = claims.counts.iter().filter(|count| count.tally.records() > 0);
    let counted =
        with_records.min_by_key(|count| Reverse((count.tally.sound.records, count.tally.records())));
    claimed
        .or(counted.map(|count| count.encoding))
        .or_else(|| stretches.document_encoding())
        .unwrap_or_default()
}

/// Takes the strongest of `claims`, of which there is at least one, or asks which of them is right.
fn decide(table: &Table, claims: &Claims, is_whole: bool) -> Detected {
    let strongest = claims.strongest();
    let Claim { format, encoding, .. } = *strongest[0];
    let evidence = in_words(claims, strongest[0], is_whole);
    if strongest.len() == 1 {
        return Detected { format: Some(format), encoding, evidence, remark: None };
    }
    let count = claims.count_of(strongest[0]);
    if let Some(count) = count.filter(|count| count.tally.sound.records == 0) {
        return refuse(table, encoding, refusal::of_unsound_records(count));
    }
    let names = strongest.iter().map(|claim| claim.format.name).collect::<Vec<_>>().join(" and ");
    let message = match count {
        Some(_) => format!("Nothing decides between {names}: {evidence} Choose one."),
        None if strongest[0].evidence.doubt.is_empty() => {
            format!("Nothing decides between {names}. Choose one.")
        }
        None => format!("Nothing decides between {names}. {} Choose one.", strongest[0].evidence.doubt),
    };
    let question = Diagnostic::error(Code::AmbiguousFormat, message);
    let question = strongest.iter().fold(question, |question, claim| refusal::offer(question, claim.format));
    Detected { format: None, encoding, evidence, remark: Some(question) }
}

fn in_words(claims: &Claims, claim: &Claim, is_whole: bool) -> String {
    let name = claim.format.name;
    let Some(own) = claims.count_of(claim) else {
        return match claim.level() {
            Level::Signature => format!("It has the signature of {name}."),
            Level::Checksums => format!("It is laid out as {name}, and that format's checks bear it out."),
            Level::Layout | Level::Likeness => format!("It is laid out as {name}."),
        };
    };
    let is_rival = |other: &&Count| {
        other.encoding == own.encoding && other.mark == own.mark && other.format.id != own.format.id
    };
    let rivals = || claims.counts.iter().filter(is_rival);
    let sound = |count: &Count| grouped(count.tally.sound.records.into());
    let seen = rivals().map(|rival| rival.tally.records()).fold(own.tally.records(), u32::max);
    let seen = count(seen.into(), if is_whole { "record" } else { "sampled record" });
    let verb = if own.tally.sound.records == 1 { "checks" } else { "check" };
    let others: String =
        rivals().map(|rival| format!(", {} as {}", sound(rival), rival.format.name)).collect();
    format!("{} of {seen} {verb} as {name}{others}.", sound(own))
}

fn refuse(table: &Table, encoding: Encoding, refusal: Diagnostic) -> Detected {
    Detected { encoding, remark: Some(table.or_raw(refusal)), ..Detected::default() }
}

/// The format with which a file begins before it turns to binary data, as when a disk's last
/// block was saved whole. Firmware that holds records among its strings begins with code.
fn by_opening(table: &Table, file: &[u8]) -> Option<Detected> {
    let opening = Stretches::opening(file);
    let claims = Claims::default().and_to_text(table, table.formats, &opening);
    let best = *claims.strongest().first()?;
    let is_convincing = match claims.count_of(best) {
        Some(count) => count.is_mostly_sound(),
        None => {
            best.level() > Level::Likeness && opening.first().iter().filter(|&&c| is_line_end(c)).count() > 1
        }
    };
    if !is_convincing {
        return None;
    }
    let message = format!(
        "The file begins as {}, but goes on with binary data, which is not loaded.",
        best.format.name
    );
    let mut detected = decide(table, &claims, false);
    detected.remark.get_or_insert(table.or_raw(Diagnostic::warning(Code::Doubtful, message)));
    Some(detected)
}

fn raw(table: &Table, claims: &Claims) -> Detected {
    let with_data = claims.counts.iter().filter(|count| count.tally.has_data);
    let remark =
        with_data.min_by_key(|count| (Reverse(count.tally.sound.characters), count.format.id)).map(|count| {
            let message =
                format!("Read as raw binary, although parts of it are sound {} records.", count.format.name);
            refusal::offer(Diagnostic::warning(Code::Doubtful, message), count.format)
        });
    let alike = claims.strongest().into_iter().find(|claim| claim.format.is_binary());
    let remark = remark.or(alike.map(|Claim { format, evidence, .. }| {
        let message =
            format!("Read as raw binary, although it may be damaged {}. {}", format.name, evidence.doubt);
        refusal::offer(Diagnostic::warning(Code::Doubtful, message), format)
    }));
    let evidence = "The file is not text, so its bytes are taken as they are.".to_owned();
    Detected { format: Some(table.raw), encoding: Encoding::Plain, evidence, remark }
}
