//! The views that the page asks for.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::Engine;
use super::protocol::*;
use crate::diagnostic::FixKind;
use crate::format::Field;
use crate::options::Values;

const GOOD: &str = ":02010000ABCD85";

fn opened(bytes: &[u8]) -> (Engine, Source) {
    let mut engine = Engine::default();
    engine.open::<()>(1, bytes.len() as u64, || Ok(bytes.to_vec())).unwrap();
    (engine, Source { id: 1, name: "a.hex".into(), options: Values::default(), repairs: Vec::new() })
}

fn work(source: &Source) -> Work {
    Work {
        inputs: vec![Input { source: source.clone(), steps: Vec::new() }],
        merge: Values::default(),
        steps: Vec::new(),
    }
}

/// The answer to a request, which must be of the given kind.
macro_rules! ask {
    ($engine:expr, $request:expr, $kind:pat => $value:expr) => {
        match $engine.answer(&$request, &mut |_| true) {
            $kind => $value,
            other => panic!("{other:?}"),
        }
    };
}

fn rows(engine: &mut Engine, source: &Source, range: std::ops::Range<u32>) -> Vec<Row> {
    ask!(engine, Request::Rows(source.clone(), range), Response::Rows(_, rows) => rows)
}

fn saved(engine: &mut Engine, source: &Source) -> Vec<u8> {
    let mut bytes = Vec::new();
    engine.answer(&Request::Repaired(source.clone()), &mut |chunk| {
        bytes.extend_from_slice(chunk);
        true
    });
    bytes
}

#[test]
fn a_row_is_cut_into_fields_with_the_fault_flagged_and_a_prompt_dimmed() {
    let (mut engine, source) = opened(b"ok> :02010000ABCD84\n:00000001FF\n");
    let parts = rows(&mut engine, &source, 0..1).remove(0).parts;
    let parts: Vec<_> =
        parts.iter().map(|(field, text, is_flagged)| (*field, text.as_str(), *is_flagged)).collect();
    let plain = [
        (Field::Skipped, "ok>"),
        (Field::Plain, " "),
        (Field::Start, ":"),
        (Field::Count, "02"),
        (Field::Address, "0100"),
        (Field::Type, "00"),
        (Field::Data, "ABCD"),
    ];
    assert_eq!(
        parts,
        [&plain.map(|(field, text)| (field, text, false))[..], &[(Field::Checksum, "84", true)]].concat()
    );
}

#[test]
fn a_file_of_one_line_has_a_row_for_each_record() {
    let (mut engine, source) = opened(format!("{GOOD} :02010200ABCD83 :00000001FF").as_bytes());
    let rows = rows(&mut engine, &source, 0..9);
    assert_eq!(
        rows.iter().map(|row| (row.line, row.address)).collect::<Vec<_>>(),
        [(1, Some(0x100)), (1, Some(0x102)), (1, None)]
    );
    assert_eq!(ask!(engine, Request::RecordOf(source, 0x103), Response::Found(found) => found.row), 1);
}

#[test]
fn damage_past_the_listed_is_counted_explained_in_view_and_mended_with_the_rest() {
    let (mut engine, mut source) = opened((":02O10000ABCD85\n".repeat(10_050) + ":00000001FF\n").as_bytes());
    let summary = ask!(engine, Request::Summary(source.clone()), Response::Summary(summary) => summary);
    assert_eq!((summary.counts.errors, summary.problems.len(), summary.unlisted), (10_050, 10_000, 50));
    let fix = rows(&mut engine, &source, 10_040..10_041).remove(0).diagnostics[0].0.fixes[0].clone();
    assert_eq!((fix.span.start, fix.after.as_str()), (10_040 * 16, GOOD));
    source.repairs.push((Repair::All(FixKind::Confirmed), Values::default()));
    assert_eq!(
        ask!(engine, Request::Summary(source), Response::Summary(summary) => summary.counts.errors),
        0
    );
}

#[test]
fn an_edit_leaves_the_other_bytes_of_its_line_alone_and_can_be_undone() {
    let original = b"\0\0:02010000ABCD84 caf\xE9\r\n:00000001FF";
    let (mut engine, mut source) = opened(original);
    let row = rows(&mut engine, &source, 0..1).remove(0);
    let typed = row.parts.iter().map(|part| part.1.as_str()).collect::<String>().replace("84", "85");
    assert_eq!(
        ask!(engine, Request::Check(source.clone(), row.span.clone(), typed.clone()), Response::Rows(_, rows) => rows[0].diagnostics.len()),
        0
    );
    source.repairs.push((Repair::Edit(row.span, typed), Values::default()));
    assert_eq!(saved(&mut engine, &source), b"\0\0:02010000ABCD85 caf\xE9\r\n:00000001FF");
    source.repairs.clear();
    assert_eq!(saved(&mut engine, &source), original);
}

#[test]
fn a_file_past_the_limit_is_refused_without_being_read() {
    let (mut engine, mut source) = opened(b"");
    source.id = 2;
    engine.open::<()>(2, (512 << 20) + 1, || panic!("it was read")).unwrap();
    assert!(
        ask!(engine, Request::Summary(source), Response::Summary(summary) => summary.general[0].message().contains("512 MiB"))
    );
}

#[test]
fn far_apart_ranges_each_get_a_cluster_and_one_row_for_the_gap() {
    let (mut engine, source) = opened(include_bytes!("../../tests/cases/intel-start-05.hex"));
    let overview = ask!(engine, Request::Overview(work(&source)), Response::Overview(overview) => overview);
    let clusters: Vec<_> =
        overview.map.iter().map(|cluster| (cluster.range.clone(), cluster.cells[0])).collect();
    assert_eq!(clusters, [(0x0800_0000..0x0800_0010, u64::MAX), (0x1FFF_F800..0x1FFF_F808, u64::MAX)]);
    let rows = ask!(engine, Request::Memory(work(&source), 0..9), Response::Memory(_, rows) => rows);
    assert_eq!((rows.len(), &rows[1]), (3, &MemoryRow::Gap(0x0800_0010..0x1FFF_F800)));
    let seek = Seek::Bytes { pattern: "29 1D".into(), is_text: false, from: 0 };
    assert_eq!(
        ask!(engine, Request::Seek(work(&source), seek), Response::Found(found) => found),
        Found { row: 2, range: 0x1FFF_F802..0x1FFF_F804 }
    );
}

#[test]
fn checksums_say_how_they_treat_gaps() {
    let (mut engine, source) = opened(format!("{GOOD}\n:00000001FF\n").as_bytes());
    let mut sum = |fill| {
        let asked = ChecksumsAsked { range: Some(0x100..0x104), fill, extra: String::new() };
        ask!(engine, Request::Checksums(work(&source), asked), Response::Checksums(statement, values) => (statement, values[1].1.clone()))
    };
    assert_eq!(
        sum(Some(0xFF)),
        ("4 bytes in 0x0100–0x0103. Gaps (2 bytes) count as FF.".into(), "0376".into())
    );
    assert_eq!(
        sum(None),
        ("2 bytes in 0x0100–0x0103. Gaps (2 bytes) are passed over.".into(), "0178".into())
    );
}
