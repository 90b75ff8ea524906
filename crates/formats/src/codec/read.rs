//! Reads a file of any format: detection, the format's reader, then the checks that all share.

use std::borrow::Cow;
use std::sync::Arc;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Place, Severity, Span};
use hexdrop_core::image::{Image, Origins};
use hexdrop_core::limits::check_size;
use hexdrop_core::log::Log;
use hexdrop_core::number::count;
use hexdrop_core::options::{Options, Values};
use hexdrop_core::printable::printable;
use hexdrop_core::sort::sort_by_number;
use hexdrop_core::text::{self, Edit, Encoding, Lines, Location};

use super::conflicts::{self, Listing};
use super::detect::{Detected, detect};
use super::format::{Decoder, Format, Source};
use super::lines;
use super::listing::{Fact, Mark};
use super::options::{Conflicts, FROM, OnDamage, READ_OPTIONS};
use super::packing::Repack;
use super::parts::{self, Parts};
use super::reader::{Affected, Placement, Reader, Skipped, Wanted};
use super::table::Table;

/// Everything that was learnt from a file.
#[derive(Default)]
pub struct Reading {
    pub format: Option<&'static Format>,
    /// Why it was taken for that format, in words.
    pub evidence: String,
    pub encoding: Encoding,
    /// The text that spans refer to, unless that is the file or its member.
    pub text: Option<Vec<u8>>,
    pub unpacked: Option<Unpacked>,
    pub lines: Lines,
    pub image: Arc<Image>,
    pub placement: Placement,
    pub facts: Vec<Fact>,
    pub parts: Parts,
    pub origins: Origins,
    pub log: Log,
    pub marks: Vec<Mark>,
    pub edits: Vec<Edit>,
    pub affected: Vec<Affected>,
    /// Whether there was damage, whatever the user decided about it.
    pub is_damaged: bool,
    /// Whether a later value for an address replaced an earlier one.
    pub last_wins: bool,
}

/// The member of an archive that was read.
pub struct Unpacked {
    pub index: usize,
    pub bytes: Vec<u8>,
}

/// Reads a file without unpacking it. What is wrong with it is in the log; only a wrong option is an `Err`.
pub fn read_plain(
    table: &Table,
    bytes: &[u8],
    given: &Values,
    wanted: Wanted,
) -> Result<Reading, Diagnostic> {
    let options = Options::new("Reading", &table.read_options(), given)?;
    let named = options.get(&FROM).map(|id| table.to_read(&id)).transpose()?;
    if let Err(refusal) = check_size("The file", bytes.len() as u64) {
        return Ok(Reading::refused(refusal));
    }
    let Detected { format, encoding, evidence, remark } = detect(table, bytes, named);
    let text = encoding.decode(bytes);
    let mut reader = Reader::new(&text, &options, wanted);
    let mut reading = match format.and_then(|format| Some((format, format.decoder.as_ref()?))) {
        Some((format, decoder)) => {
            decode(table, decoder.source, &mut reader);
            if !format.is_binary() {
                check_encoding(&mut reader, encoding);
            }
            reader.log.extend(remark);
            complete(table, format, decoder, reader)
        }
        None => Reading::without_format(remark),
    };
    (reading.encoding, reading.evidence) = (encoding, evidence);
    if let Cow::Owned(text) = text {
        reading.text = Some(text);
    }
    Ok(reading)
}

/// Checks a few decoded lines of a record file on their own.
pub fn read_fragment(table: &Table, text: &[u8], format: &'static Format) -> Reading {
    let Some(decoder) = &format.decoder else { return Reading::default() };
    let options = Options::defaults(&table.read_options());
    let mut reader = Reader::new(text, &options, Wanted { marks: true, fragment: true, ..Wanted::default() });
    decode(table, decoder.source, &mut reader);
    complete(table, format, decoder, reader)
}

fn decode(table: &Table, source: Source, reader: &mut Reader) {
    if !source.is_binary() {
        reader.builder.text_length = reader.text.len();
    }
    match source {
        Source::Records(records) => records.read(&table.record_kinds(), reader),
        Source::Lines { grammar, .. } => lines::read(grammar, reader),
        Source::Chain(chain) => chain.read(reader),
        Source::Text { read, .. } | Source::Binary { read, .. } => read(reader),
    }
    // Long repeats were only added up. They fit, so this time they are made.
    if reader.postponed > Some(0) && !reader.full {
        reader.postponed = None;
        reader.start_again();
        decode(table, source, reader);
    }
}

fn check_encoding(reader: &mut Reader, encoding: Encoding) {
    if let Some(at) = encoding.other_part(reader.text) {
        reader.damage(Code::Encoding, at..at, None, &|| {
            "From here on, the file is in another encoding. Were two files joined, or was a byte lost?".into()
        });
    }
}

/// Makes the image of what was loaded, and puts the diagnostics in their places.
fn complete(table: &Table, format: &'static Format, decoder: &Decoder, mut reader: Reader) -> Reading {
    let outline = std::mem::take(&mut reader.outline);
    let text = if format.is_binary() { &outline.text } else { reader.text };
    let lines = Lines::default();

    let last_wins = conflicts::rule(&reader) == Conflicts::Last;
    let mut built = std::mem::take(&mut reader.builder).finish(last_wins);
    conflicts::report(
        &mut reader,
        &built,
        &Listing { text, lines: &lines, outline: &outline, source: decoder.source },
    );
    if !reader.wanted.fragment {
        (decoder.finish)(&mut reader, &mut built.image);
        note_options(table, format, &mut reader);
        if reader.parts.list.is_empty() {
            reader.log.extend(parts::check_only(reader.options));
        }
        check_for_data(format, &built.image, &mut reader);
        note_skipped(format, &mut reader);
        note_affected(&mut reader);
    }

    sort_by_number(&mut reader.marks, |mark| mark.start as u64);
    reader.log.finish();
    for details in reader.log.listed.iter_mut().map(|diagnostic| &mut *diagnostic.details) {
        let Some(span) = &details.span else { continue };
        if format.is_binary() {
            details.offset = details.offset.or(outline.offset_of(span.start));
        } else {
            details.place = Some(place(&lines, text, span));
        }
    }
    built.image.meta = reader.meta;
    Reading {
        format: Some(format),
        text: format.is_binary().then_some(outline.text),
        lines,
        image: Arc::new(built.image),
        placement: reader.placement,
        facts: reader.facts,
        parts: reader.parts,
        origins: built.origins,
        log: reader.log,
        marks: reader.marks,
        edits: reader.edits,
        affected: reader.affected,
        is_damaged: reader.is_damaged,
        last_wins,
        ..Reading::default()
    }
}

fn place(lines: &Lines, text: &[u8], span: &Span) -> Place {
    let Location { line, column } = lines.locate(text, span.start);
    let first_line = &text[span.start..text::line_end(&text[..span.end], span.start)];
    Place { line, column, end_column: column + printable(first_line).chars().count() as u32 }
}

fn note_options(table: &Table, format: &Format, reader: &mut Reader) {
    reader.log.extend(reader.options.doubts.iter().cloned());
    for spec in table.read_options().iter().filter(|spec| reader.options.is_changed(spec)) {
        if READ_OPTIONS.iter().chain(format.read_options()).all(|own| own.name != spec.name) {
            let message =
                format!("The option {} does not apply to {} and was not used.", spec.name, format.name);
            reader.log.push(Diagnostic::note(Code::Usage, message));
        }
    }
}

fn check_for_data(format: &Format, image: &Image, reader: &mut Reader) {
    if image.size() == 0 && reader.log.counts.errors == 0 {
        let may_be_misread = reader.skipped.text > 0 || reader.text.is_empty();
        let severity = if may_be_misread { Severity::Error } else { Severity::Warning };
        let message = format!("Read as {}, the file holds no data.", format.name);
        reader.log.push(Diagnostic::new(severity, Code::NoData, message));
    }
}

fn note_skipped(format: &Format, reader: &mut Reader) {
    let Skipped { text, filler } = reader.skipped;
    let mut skipped = Vec::new();
    if text > 0 {
        skipped.push(format!("{} of titles, comments or prompts", count(text, "character")));
    }
    if filler > 0 {
        skipped.push(match format.is_binary() {
            true => format!("{} of leader, trailer or padding", count(filler, "byte")),
            false => count(filler, "filler character"),
        });
    }
    if !skipped.is_empty() {
        reader.log.push(Diagnostic::note(Code::Skipped, format!("Skipped {}.", skipped.join(", and "))));
    }
}

fn note_affected(reader: &mut Reader) {
    if reader.on_damage != OnDamage::Refuse && !reader.affected.is_empty() {
        let amount = |(taken, fate): (bool, &str)| {
            let ranges = reader.affected.iter().filter(|affected| affected.taken == taken);
            let lengths = ranges.map(|affected| affected.range.end - affected.range.start);
            lengths.reduce(u64::saturating_add).map(|bytes| format!("{} {fate}", count(bytes, "byte")))
        };
        let amounts =
            Vec::from_iter([(false, "left out"), (true, "taken unchecked")].into_iter().filter_map(amount));
        let message = format!("Damaged records: {}.", amounts.join(", and "));
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
    }
}

impl Reading {
    /// A file that was refused before it was read.
    pub fn refused(refusal: Diagnostic) -> Self {
        Self { text: Some(Vec::new()), ..Self::without_format(Some(refusal)) }
    }

    fn without_format(why: Option<Diagnostic>) -> Self {
        let mut reading = Self::default();
        reading.log.extend(why);
        reading
    }

    /// Frees all the rest.
    pub fn into_log(self) -> Log {
        self.log
    }

    /// The text that spans refer to, given the file.
    pub fn text<'a>(&'a self, file: &'a [u8]) -> &'a [u8] {
        let member = self.unpacked.as_ref().map(|unpacked| &unpacked.bytes[..]);
        self.text.as_deref().or(member).unwrap_or(file)
    }

    /// The file with `edits` to its text. In an archive the member is replaced.
    pub fn edited(&self, file: &[u8], edits: &[Edit], repack: Repack) -> Result<Vec<u8>, Diagnostic> {
        if edits.is_empty() || self.text(file).is_empty() {
            return Ok(file.to_vec());
        }
        let Some(Unpacked { index, bytes }) = &self.unpacked else {
            return Ok(self.encoding.splice(file, edits));
        };
        let member = self.encoding.splice(bytes, edits);
        let repacked = repack(file, *index, &member);
        repacked.map_err(|obstacle| obstacle.refusal("The archive cannot be written again, since it"))
    }

    /// Whether the listing is the file's own text, and so can be edited.
    pub fn is_text(&self) -> bool {
        !self.format.is_some_and(Format::is_binary)
    }
}
