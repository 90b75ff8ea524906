//! What must hold for any input at all. The property tests and the fuzz targets both call these.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::formula::{BoundedExpression, RangeList, first_word};
use hexdrop_core::image::{Image, Symbol};
use hexdrop_core::limits::MAX_BYTES;
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::file_name;
use hexdrop_core::text::TextEdit;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::{self, ReadMode};
use hexdrop_formats::invariants::check_paths;
use hexdrop_jobs::batch::enrol;
use hexdrop_jobs::document::Document;
use hexdrop_jobs::job::Job;
use hexdrop_jobs::pipeline;
use hexdrop_jobs::recipe::Recipe;
use hexdrop_jobs::render::{Audience, describe_all};
use hexdrop_jobs::repair::RepairPlan;
use hexdrop_jobs::steps::{Step, StepContext};

use crate::worker::protocol::*;
use crate::worker::{Engine, ListedDocument};

/// Larger results are within the limits, and would only slow the search for faults.
const MODEST: u64 = 1 << 20;

/// Options picked by the bits of `choice`.
fn options(choice: u8) -> OptionValues {
    let mut options = OptionValues::default();
    options.set("damaged", ["", "", "omit", "keep"][usize::from(choice & 3)]);
    options.set("conflicts", ["", "", "first", "last"][usize::from(choice >> 2 & 3)]);
    options.set("input-bytes-per-address", ["", "", "2", "4"][usize::from(choice >> 4 & 3)]);
    options
}

/// Both paths agree, and every view of the file can be made.
fn check_reading(bytes: &[u8], options: &OptionValues) {
    let fast = check_paths(bytes, options);
    if fast.image.size() > MODEST {
        return;
    }
    let document = Document::read(&REGISTRY, bytes.to_vec().into(), options, ReadMode::default())
        .expect("the options are valid");
    check_document(&document);

    let (mut engine, source) = (
        Engine::new(&hexdrop_formats::REGISTRY),
        Source { id: FileId(1), name: "file".into(), options: options.clone(), repairs: Vec::new() },
    );
    engine.open::<()>(source.id, bytes.len() as u64, || Ok(bytes.to_vec())).expect("it is in memory");
    let work = Work {
        inputs: vec![Input { source: source.clone(), steps: Vec::new() }],
        merge: OptionValues::default(),
        is_apart: false,
        variables: OptionValues::default(),
        steps: Vec::new(),
    };
    let target = Target { to: "srec".into(), options: OptionValues::default() };
    ask(&mut engine, SummaryOf(source.clone()));
    ask(&mut engine, RecordRows { source, rows: 0..200 });
    ask(&mut engine, OverviewOf(work.clone()));
    ask(&mut engine, MemoryRows { grid: Grid::new(work.clone()), rows: 0..50 });
    ask(
        &mut engine,
        SymbolRows { work: work.clone(), filter: String::new(), order: SymbolOrder::Size, rows: 0..50 },
    );
    let plan = ask(&mut engine, PlanExport(Export { work, target }));
    assert!(fast.log.counts.errors == 0 || plan.file.is_none());
}

#[track_caller]
fn ask<Q: Question>(engine: &mut impl Answers<Q>, question: Q) -> Q::Answer {
    engine.answer(&question, &mut |_| true).expect("every view can be made")
}

/// Any bytes can be given to detection.
pub fn detect(bytes: &[u8]) {
    check_reading(bytes, &OptionValues::default());
}

/// Any bytes can be given to any reader. The last two pick the format and its options.
pub fn read_as(bytes: &[u8]) {
    let [bytes @ .., format, choice] = bytes else { return };
    let (format, mut options) =
        (REGISTRY.formats[usize::from(*format) % REGISTRY.formats.len()], options(*choice));
    options.set("from", if format.is_readable() { format.id } else { "" });
    check_reading(bytes, &options);
}

/// Any bytes can be given to the reader with this `id`, or to the archives' with `zip` or `gzip`.
/// The last two pick its options.
pub fn read_with(id: &str, bytes: &[u8]) {
    let [bytes @ .., shared, own] = bytes else { return };
    let mut options = options(*shared & 0xF);
    options.set("part", ["", "", "1", "2"][usize::from(own & 3)]);
    options.set("input-word-bits", ["", "", "12", "1024"][usize::from(own >> 2 & 3)]);
    options.set("input-radix", ["", "", "bin", "dec"][usize::from(own >> 4 & 3)]);
    options.set("input-byte-order", ["", "little"][usize::from(own >> 6 & 1)]);
    options.set("input-addresses", ["", "bytes"][usize::from(own >> 7)]);
    match REGISTRY.archive_format_of(bytes) {
        Some(packing) if packing.name.to_lowercase().contains(&format!(" {id} ")) => {}
        None if REGISTRY.find_readable(id).is_ok() => options.set("from", id),
        _ => return,
    }
    let document = Document::read(
        &REGISTRY,
        bytes.to_vec().into(),
        &options,
        ReadMode { marks: true, ..ReadMode::default() },
    );
    check_document(&document.expect("the options are valid"));
}

/// Its messages are safe to print, and its listing's marks are in the text.
fn check_document(document: &Document) {
    let text = describe_all("file", document, Audience::Command);
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()), "{text:?}");
    let marks = &document.reading.marks;
    assert!(marks.iter().all(|mark| mark.start <= mark.end && mark.end as usize <= document.text().len()));
    assert!(document.reading.image.extent().end <= ADDRESS_END);
}

/// Each fix lands where it says it does, in any encoding, and any edit can be made.
pub fn repair(bytes: &[u8]) {
    let none = OptionValues::default();
    for kind in [FixKind::Confirmed, FixKind::Recompute] {
        let plan =
            RepairPlan::new(&REGISTRY, bytes.to_vec().into(), &none, kind).expect("there are no options");
        let document = &plan.document;
        let mut expected = document.text().to_vec();
        for TextEdit { span, text } in document.reading.edits.iter().rev() {
            expected.splice(span.clone(), text.bytes());
        }
        match (plan.apply(), &document.reading.unpacked) {
            (repaired, _) if document.reading.edits.is_empty() => assert_eq!(repaired.as_deref(), Ok(bytes)),
            (repaired, None) => {
                assert_eq!(document.reading.encoding.decode(&repaired.expect("it is no archive")), expected)
            }
            (Ok(repaired), Some(unpacked)) => {
                let member =
                    (REGISTRY.archive_format_of(&repaired).expect("it is an archive").open)(&repaired)
                        .and_then(|mut archive| archive.unpack(unpacked.index, MAX_BYTES));
                assert_eq!(document.reading.encoding.decode(&member.expect("it was just packed")), expected)
            }
            // Another member is damaged.
            (Err(_), Some(_)) => {}
        }
    }
    if let [.., start, length, _, _] = *bytes {
        let span = usize::from(start)..usize::from(start) + usize::from(length % 16);
        let repairs = [
            Repair::Edit(span, String::from_utf8_lossy(&bytes[bytes.len() - 2..]).into_owned()),
            Repair::All(FixKind::Confirmed),
        ];
        let repairs = repairs.map(|repair| MadeRepair { repair, options: none.clone() });
        let repaired = ListedDocument::repaired(&REGISTRY, bytes.to_vec().into(), &repairs, &none);
        assert!(repaired.is_ok() || REGISTRY.archive_format_of(bytes).is_some());
    }
}

/// The image after one step, which may fail.
fn apply(image: Image, step: Step) -> Image {
    let variables =
        OptionValues::from_iter([("serial", "1042"), ("mac", "00:1A:2B:3C:4D:5E"), ("name", "a b")]);
    let job = Job { variables, ..Job::with_steps(vec![step]) };
    Image::clone(
        pipeline::run(&REGISTRY, &job, vec![image.into()]).expect("there is no merge").processed.image(),
    )
}

/// Whether a step would add so much to `image` that trying it takes long.
fn adds_much(line: &str, image: &Image) -> bool {
    let (variables, (name, mut rest)) = (OptionValues::default(), first_word(line));
    let context = StepContext::new(image, &variables);
    if !["fill", "align", "repeat"].contains(&name) {
        return false;
    }
    let is_large = |size: u64| size > MODEST / 64;
    while !rest.is_empty() {
        let word;
        (word, rest) = first_word(rest);
        let ranges = RangeList::parse(word).ok().and_then(|ranges| ranges.evaluate(&context).ok());
        let page = BoundedExpression::boundary(word).ok().and_then(|page| page.get(&context).ok());
        // A list with blanks in it, or a variable, is left to the other steps.
        let is_unclear =
            word.contains('{') || word.starts_with([',', '.', '+']) || word.ends_with([',', '.', '+', '=']);
        if is_unclear
            || page.is_some_and(is_large)
            || ranges.iter().flatten().any(|range| is_large(range.end - range.start))
        {
            return true;
        }
    }
    is_large(image.size())
}

/// Any bytes can be given as a table of units, and no unit's name leads anywhere or is another's.
pub fn units(bytes: &[u8]) {
    let first = String::from_utf8_lossy(bytes.rsplit(|&c| c == b'\n').next().unwrap_or_default());
    let counted =
        Roster { counters: OptionValues::from_iter([("serial", first)]), table: None, count: Some(3) };
    let listed = Roster { table: Some(bytes.to_vec()), ..Roster::default() };
    for roster in [counted, listed] {
        let (variables, common) =
            (["serial", "mac"].map(str::to_owned), OptionValues::from_iter([("mac", "1")]));
        let Ok(enrolled) = enrol(&roster, &variables, &common, "{serial}") else { continue };
        let names: BTreeSet<String> = enrolled.units.iter().map(|unit| unit.name.to_lowercase()).collect();
        assert_eq!(names.len(), enrolled.units.len());
        assert!(enrolled.units.iter().all(|unit| unit.name == file_name(&unit.name)), "{names:?}");
    }
}

/// Any text can be given as steps or as a recipe, and a recipe is written back as it was read.
pub fn recipe(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut image = Image::default();
    image.append(3, b"some bytes, and a gap");
    image.append(0xFFFF_FFF0, &[0xFF; 16]);
    image.meta.symbols.push(Symbol::new(b"main", 5.into(), b""));
    for line in text.lines().take(12) {
        if let Some(step) = Step::parse(line).ok().filter(|_| !adds_much(line, &image)) {
            image = apply(image, step);
        }
    }
    assert!(image.extent().end <= ADDRESS_END);

    _ = Recipe::decode(bytes);
    let Ok(recipe) = Recipe::parse(&format!("hexdrop-recipe 1\n{text}")) else { return };
    assert_eq!(Recipe::parse(&recipe.text()).as_ref(), Ok(&recipe));
    if let Some(format) = recipe
        .to
        .and_then(|id| REGISTRY.find_writable(&id).ok())
        .filter(|_| recipe.options.get("range").is_none())
    {
        _ = codec::write(format, &image, &[], &recipe.options, &mut |_| false);
    }
}
