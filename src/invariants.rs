//! What must hold for any input at all. The property tests and the fuzz targets both call these.

use crate::base::address::{ADDRESS_END, parse_range};
use crate::base::diagnostic::FixKind;
use crate::base::limits::MAX_BYTES;
use crate::base::options::Values;
use crate::codec::{self, Reading, Wanted};
use crate::engine::protocol::*;
use crate::engine::{Audience, Document, Engine, describe_all};
use crate::formats::TABLE;
use crate::image::Image;
use crate::pipeline;
use crate::recipe::{Line, Recipe};
use crate::text::Edit;

/// Larger results are within the limits, and would only slow the search for faults.
const MODEST: u64 = 1 << 20;

fn read(bytes: &[u8], options: &Values, careful: bool) -> Reading {
    codec::read(&TABLE, bytes, options, Wanted { careful, ..Wanted::default() })
        .expect("the options are valid")
}

/// Options picked by the bits of `choice`.
fn options(choice: u8) -> Values {
    let mut options = Values::default();
    options.set("damaged", ["", "", "omit", "keep"][usize::from(choice & 3)]);
    options.set("conflicts", ["", "", "first", "last"][usize::from(choice >> 2 & 3)]);
    options.set("input-bytes-per-address", ["", "", "2", "4"][usize::from(choice >> 4 & 3)]);
    options
}

/// The fast path and the careful one find the same, and every view of the file can be made.
fn check_reading(bytes: &[u8], options: &Values) {
    let (fast, careful) = (read(bytes, options, false), read(bytes, options, true));
    assert_eq!((&fast.image, &fast.log, &fast.origins), (&careful.image, &careful.log, &careful.origins));
    if fast.image.size() > MODEST {
        return;
    }
    let document =
        Document::read(bytes.to_vec().into(), options, Wanted::default()).expect("the options are valid");
    check_document(&document);

    let (mut engine, source) = (
        Engine::default(),
        Source { id: FileId(1), name: "file".into(), options: options.clone(), repairs: Vec::new() },
    );
    engine.open::<()>(source.id, bytes.len() as u64, || Ok(bytes.to_vec())).expect("it is in memory");
    let work = Work {
        inputs: vec![Input { source: source.clone(), steps: Vec::new() }],
        merge: Values::default(),
        is_apart: false,
        steps: Vec::new(),
    };
    let target = Target { to: "srec".into(), options: Values::default() };
    ask(&mut engine, SummaryOf(source.clone()));
    ask(&mut engine, RecordRows { source, rows: 0..200 });
    ask(&mut engine, OverviewOf(work.clone()));
    ask(&mut engine, MemoryRows { work: work.clone(), rows: 0..50 });
    let plan = ask(&mut engine, PlanExport(Export { work, target }));
    assert!(fast.log.counts.errors == 0 || plan.file.is_none());
}

#[track_caller]
fn ask<Q: Question>(engine: &mut impl Answers<Q>, question: Q) -> Q::Answer {
    engine.answer(&question, &mut |_| true).expect("every view can be made")
}

/// Any bytes can be given to detection.
pub fn detect(bytes: &[u8]) {
    check_reading(bytes, &Values::default());
}

/// Any bytes can be given to any reader. The last two pick the format and its options.
pub fn read_as(bytes: &[u8]) {
    let [bytes @ .., format, choice] = bytes else { return };
    let (format, mut options) = (TABLE.formats[usize::from(*format) % TABLE.formats.len()], options(*choice));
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
    match TABLE.packing_of(bytes) {
        Some(packing) if packing.name.to_lowercase().contains(&format!(" {id} ")) => {}
        None if TABLE.to_read(id).is_ok() => options.set("from", id),
        _ => return,
    }
    let document =
        Document::read(bytes.to_vec().into(), &options, Wanted { marks: true, ..Wanted::default() });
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
    let none = Values::default();
    for kind in [FixKind::Confirmed, FixKind::Recompute] {
        let document =
            Document::with_fixes(bytes.to_vec().into(), &none, kind).expect("there are no options");
        let mut expected = document.text().to_vec();
        for Edit { span, text } in document.reading.edits.iter().rev() {
            expected.splice(span.clone(), text.bytes());
        }
        match (document.mended(), &document.reading.unpacked) {
            (mended, _) if document.reading.edits.is_empty() => assert_eq!(mended.as_deref(), Ok(bytes)),
            (mended, None) => {
                assert_eq!(document.reading.encoding.decode(&mended.expect("it is no archive")), expected)
            }
            (Ok(mended), Some(unpacked)) => {
                let member = (TABLE.packing_of(&mended).expect("it is an archive").open)(&mended)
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
        let repaired = Document::repaired(bytes.to_vec().into(), &repairs, &none);
        assert!(repaired.is_ok() || TABLE.packing_of(bytes).is_some());
    }
}

/// What `steps` make of an image.
pub(crate) fn shaped(image: Image, steps: &[Line]) -> pipeline::Shaped {
    let reading = Reading { image: image.into(), ..Reading::default() };
    let input = pipeline::Input::new("", &reading, &[]);
    pipeline::shape(vec![input], pipeline::Joining::Merged(&Values::default()), steps)
        .expect("there is no merge")
}

/// Any text can be given as steps or as a recipe, and a recipe is written back as it was read.
pub fn recipe(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut image = Image::default();
    image.append(3, b"some bytes, and a gap");
    image.append(0xFFFF_FFF0, &[0xFF; 16]);
    let is_large = |word: &str| {
        parse_range(word).is_ok_and(|range| (MODEST / 16..=MAX_BYTES).contains(&(range.end - range.start)))
    };
    let is_modest = |line: &&str| !line.contains("fill") || !line.split_ascii_whitespace().any(is_large);
    let steps: Vec<Line> = text.lines().filter(is_modest).take(12).map(Line::new).collect();
    let image = shaped(image, &steps).image;
    assert!(image.extent().end <= ADDRESS_END);

    _ = Recipe::decode(bytes);
    let Ok(recipe) = Recipe::parse(&format!("hexdrop-recipe 1\n{text}")) else { return };
    assert_eq!(Recipe::parse(&recipe.text()).as_ref(), Ok(&recipe));
    if let Some(format) =
        recipe.to.and_then(|id| TABLE.to_write(&id).ok()).filter(|_| recipe.options.get("range").is_none())
    {
        _ = codec::write(format, &image, &[], &recipe.options, &mut |_| false);
    }
}
