//! Reads a file of any format: detection, the format's reader, then the checks that all share.

use std::borrow::Cow;

use super::detect::{Detected, detect};
use super::options::{CONFLICTS, Conflicts, FROM, INPUT_UNIT, OnDamage, READ_OPTIONS};
use super::reader::{Affected, Mark, Reader};
use super::{FORMATS, Format, Source, record, sections, uf2};
use crate::base::address::hex_address;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, FixKind, Place, Severity, Span};
use crate::base::limits::check_size;
use crate::base::log::Log;
use crate::base::number::{count, hex};
use crate::base::options::{Options, Spec, Values};
use crate::base::order;
use crate::base::printable::printable;
use crate::image::{Conflict, Image, Origin, Origins};
use crate::text::{self, Encoding, Lines};

/// Every reading option of any format, once.
pub fn all_read_options() -> Vec<Spec> {
    let mut specs = READ_OPTIONS.to_vec();
    for spec in FORMATS.iter().flat_map(|format| format.read_options) {
        if specs.iter().all(|known| known.name != spec.name) {
            specs.push(*spec);
        }
    }
    specs
}

/// What a caller wants of a read beyond the image and the diagnostics.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// The marks that a listing needs.
    pub marks: bool,
    /// Every fix of this kind that is the only one for its record, listed or not.
    pub edits: Option<FixKind>,
    /// Leave the fast path out, so that tests can hold the two to each other.
    pub careful: bool,
    /// The text is a few lines from the middle of a file.
    pub fragment: bool,
}

/// Everything that was learnt from a file.
pub struct Reading {
    pub format: Option<&'static Format>,
    /// Why it was taken for that format, in words.
    pub evidence: String,
    pub encoding: Encoding,
    /// The text that spans refer to, unless that is the file itself.
    pub text: Option<Vec<u8>>,
    pub lines: Lines,
    pub image: Image,
    pub origins: Origins,
    pub log: Log,
    pub marks: Vec<Mark>,
    pub edits: Vec<(Span, String)>,
    pub affected: Vec<Affected>,
    /// Whether a later value for an address replaced an earlier one.
    pub last_wins: bool,
}

/// Reads a file. What is wrong with the file is in the log; only a wrong option is an `Err`.
pub fn read(bytes: &[u8], given: &Values, wanted: Wanted) -> Result<Reading, Diagnostic> {
    let options = Options::new("Reading", &all_read_options(), given)?;
    let named = options.get(&FROM).as_deref().map(Format::to_read).transpose()?;
    if let Err(refusal) = check_size("The file", bytes.len() as u64) {
        return Ok(Reading::refused(refusal));
    }
    let detected = detect(bytes, named);
    let text = detected.encoding.decode(bytes);
    let mut reading = run(Reader::new(&text, &options, wanted), detected);
    if let Cow::Owned(text) = text {
        reading.text = Some(text);
    }
    Ok(reading)
}

/// The encoding that [`read`] would find.
pub fn encoding_of(bytes: &[u8], given: &Values) -> Result<Encoding, Diagnostic> {
    Ok(detect(bytes, given.get(FROM.spec.name).map(Format::to_read).transpose()?).encoding)
}

/// Checks a few decoded lines of a record file on their own.
pub fn read_fragment(text: &[u8], format: &'static Format) -> Reading {
    let wanted = Wanted { marks: true, fragment: true, ..Wanted::default() };
    run(
        Reader::new(text, &Options::defaults(&all_read_options()), wanted),
        Detected::plain(Some(format), String::new()),
    )
}

fn note_unused_options(reader: &mut Reader, format: &Format) {
    for spec in all_read_options().iter().filter(|spec| reader.options.is_changed(spec)) {
        if READ_OPTIONS.iter().chain(format.read_options).all(|own| own.name != spec.name) {
            let message =
                format!("The option {} does not apply to {} and was not used.", spec.name, format.name);
            reader.log.push(Diagnostic::note(Code::Usage, message));
        }
    }
}

fn run(mut reader: Reader, detected: Detected) -> Reading {
    let source = detected.format.map_or(Source::None, |format| format.source);
    match source {
        Source::None => {}
        Source::Records(syntax) => record::read(syntax, &mut reader),
        Source::Text { read, .. } | Source::Binary { read, .. } => {
            read(&mut reader);
            if reader.postponed > Some(0) && !reader.full {
                reader =
                    Reader { postponed: None, ..Reader::new(reader.text, reader.options, reader.wanted) };
                read(&mut reader);
            }
        }
    }
    if let Some(at) = detected
        .encoding
        .other_part(reader.text)
        .filter(|_| matches!(source, Source::Records(_) | Source::Text { .. }))
    {
        reader.damage(Code::Encoding, at..at, None, &|| {
            "From here on, the file is in another encoding. Were two files joined?".into()
        });
    }
    if let Some(remark) = detected.remark {
        reader.log.push(remark);
    }
    let is_outlined = matches!(source, Source::Binary { .. });
    let outline = std::mem::take(&mut reader.outline);
    let text = if is_outlined { &outline } else { reader.text };
    let lines = Lines::default();

    let settled = match reader.options.get(&CONFLICTS) {
        Conflicts::Refuse if reader.overwrites => Conflicts::Last,
        choice => choice,
    };
    let last_wins = settled == Conflicts::Last;
    let mut built = std::mem::take(&mut reader.builder).finish(last_wins);

    let locate = |origin: Origin| byte_span(source, text, origin);
    for conflict in &built.conflicts {
        let earlier = locate(conflict.earlier).start;
        let place = match is_outlined {
            true => "an earlier part of the file".to_owned(),
            false => format!("line {}", lines.locate(text, earlier).0),
        };
        let mut diagnostic = describe_conflict(conflict, &place, settled).at(locate(conflict.later));
        diagnostic.details.earlier = Some(earlier);
        reader.log.push(diagnostic);
    }
    match settled {
        Conflicts::First | Conflicts::Last => reader.log.counts.warnings += built.unlisted_conflicts,
        Conflicts::Refuse => reader.log.counts.errors += built.unlisted_conflicts,
    }
    if built.overlaps && matches!(source, Source::Records(_)) {
        hint_word_addresses(&mut reader, &built.origins, built.conflicts.is_empty());
    }
    if let Some(format) = detected.format.filter(|_| !reader.wanted.fragment) {
        sections::apply(&mut reader, &mut built.image);
        reader.options.doubts.iter().for_each(|doubt| reader.log.push(doubt.clone()));
        note_unused_options(&mut reader, format);
        sum_up(&mut reader, format, &built.image);
    }

    if !reader.marks.is_sorted_by_key(|mark| mark.start) {
        order::sort_by(&mut reader.marks, &|mark| mark.start);
    }
    reader.log.finish();
    for diagnostic in reader.log.listed.iter_mut().filter(|_| !is_outlined) {
        diagnostic.details.place = diagnostic.details.span.as_ref().map(|span| place(&lines, text, span));
    }
    built.image.meta = reader.meta;
    Reading {
        format: detected.format,
        evidence: detected.evidence,
        encoding: detected.encoding,
        text: is_outlined.then_some(outline),
        lines,
        image: built.image,
        origins: built.origins,
        log: reader.log,
        marks: reader.marks,
        edits: reader.edits,
        affected: reader.affected,
        last_wins,
    }
}

fn place(lines: &Lines, text: &[u8], span: &Span) -> Place {
    let (line, column) = lines.locate(text, span.start);
    let first_line = &text[span.start..text::line_end(&text[..span.end], span.start)];
    Place { line, column, end_column: column + printable(first_line).chars().count() as u32 }
}

/// The text that gives one byte: its two digits in a record, otherwise its word.
fn byte_span(source: Source, text: &[u8], Origin { data: origin, index }: Origin) -> Span {
    let span = match source {
        Source::Records(_) => origin + 2 * index..origin + 2 * index + 2,
        _ => text::words(text, origin.min(text.len())..text.len().min(origin + 64)).next().unwrap_or(0..0),
    };
    span.start.min(text.len())..span.end.min(text.len())
}

fn describe_conflict(conflict: &Conflict, earlier_place: &str, choice: Conflicts) -> Diagnostic {
    let [earlier, later] = conflict.values.map(|value| hex(value.into(), 2));
    let address = hex_address(conflict.address);
    let mut message = format!("Address {address} is {later} here, but {earlier} on {earlier_place}.");
    if conflict.differing > 1 {
        message += &format!(" {} of this record differ.", count(conflict.differing as u64, "byte"));
    }
    let diagnostic = match choice {
        Conflicts::First => Diagnostic::warning(Code::Conflict, message).and("The first wins."),
        Conflicts::Last => Diagnostic::warning(Code::Conflict, message).and("The last wins."),
        Conflicts::Refuse => Diagnostic::error(Code::Conflict, message)
            .or("Keep the first", CONFLICTS.set_to(Conflicts::First))
            .or("Keep the last", CONFLICTS.set_to(Conflicts::Last)),
    };
    diagnostic.values(later, earlier)
}

fn hint_word_addresses(reader: &mut Reader, origins: &Origins, values_agree: bool) {
    // One record that repeats half of another is no pattern.
    let Some(size) = origins.word_size(if values_agree { 2 } else { 1 }) else { return };
    let size = size * u64::from(reader.options.get(&INPUT_UNIT));
    if size <= 4 {
        let message = format!(
            "The file looks word-addressed: its records follow each other if an address holds {size} bytes, \
             as in files from TI's C2000 tools."
        );
        let label = format!("Read {size} bytes per address");
        reader.log.push(
            Diagnostic::warning(Code::WordAddressed, message).or(&label, INPUT_UNIT.set_to(size as u32)),
        );
    }
}

/// The diagnostics that concern the file as a whole.
fn sum_up(reader: &mut Reader, format: &Format, image: &Image) {
    if image.size() == 0 && reader.log.counts.errors == 0 {
        let severity =
            if reader.skipped[0] > 0 || reader.text.is_empty() { Severity::Error } else { Severity::Warning };
        let message = format!("Read as {}, the file holds no data.", format.name);
        reader.log.push(Diagnostic::new(severity, Code::NoData, message));
    }
    if let Some(warning) =
        reader.meta.family.and_then(|family| uf2::check_memories(uf2::Family(family), image))
    {
        reader.log.push(warning);
    }
    let skipped = match reader.skipped {
        [0, 0] => None,
        [text, 0] => Some(format!("{} of titles, comments or prompts", count(text, "character"))),
        [0, filler] => Some(count(filler, "filler character")),
        [text, filler] => Some(format!(
            "{} of titles, comments or prompts, and {}",
            count(text, "character"),
            count(filler, "filler character")
        )),
    };
    if let Some(skipped) = skipped {
        reader.log.push(Diagnostic::note(Code::Skipped, format!("Skipped {skipped}.")));
    }
    if reader.on_damage != OnDamage::Refuse && !reader.affected.is_empty() {
        let bytes = |taken: bool| {
            let ranges = reader.affected.iter().filter(|affected| affected.taken == taken);
            count(ranges.map(|affected| affected.range.end - affected.range.start).sum(), "byte")
        };
        let message =
            format!("Of damaged records, {} left out and {} taken unchecked.", bytes(false), bytes(true));
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
    }
}

impl Reading {
    /// A file that was refused before it was read.
    pub fn refused(refusal: Diagnostic) -> Self {
        let options = Options::defaults(&READ_OPTIONS);
        let mut reader = Reader::new(&[], &options, Wanted::default());
        reader.log.push(refusal);
        Self { text: Some(Vec::new()), ..run(reader, Detected::plain(None, String::new())) }
    }

    /// The text that spans refer to, given the file.
    pub fn text<'a>(&'a self, file: &'a [u8]) -> &'a [u8] {
        self.text.as_deref().unwrap_or(file)
    }

    /// Whether the listing is the file's own text, and so can be edited.
    pub fn is_text(&self) -> bool {
        !matches!(self.format, Some(Format { source: Source::Binary { .. }, .. }))
    }
}
