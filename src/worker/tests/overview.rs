//! Tests of the verdict and the regions of the overview.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::*;

const END: &str = ":00000001FF\n";

fn regions(engine: &mut Engine, job: JobSpec) -> Vec<(String, u64, u64)> {
    let overview = send(engine, OverviewOf(job));
    assert!(overview.map.iter().all(|cluster| cluster.lanes.len() == overview.regions.len()));
    overview.regions.into_iter().map(|region| (region.name, region.extent.start, region.size)).collect()
}

#[test]
fn the_verdict_counts_the_file_and_the_steps_and_lists_errors_first() {
    let (mut engine, source) = engine_with_file(GOOD.as_bytes());
    let job = with_steps(&source, &["patch 0x101 00", "verify sum8 0x100+1 at 0x101"]);
    let overview = send(&mut engine, OverviewOf(job.clone()));
    assert_eq!(overview.verdict, Verdict { errors: 1, warnings: 2, needs_choice: false });
    assert_eq!(send(&mut engine, VerdictOf(job)), overview.verdict);
    let places: Vec<&str> = overview.problems.iter().map(|problem| &*problem.place).collect();
    assert_eq!(places, ["Step 2", "Line 1", "Step 1"]);
}

#[test]
fn a_blank_read_is_a_warning_but_blank_output_of_a_step_is_not() {
    let (mut engine, mut blank) = engine_with_file(&[0xFF; 4096]);
    blank.options.set("from", "binary");
    assert_eq!(send(&mut engine, VerdictOf(job(&blank))).warnings, 1);
    assert_eq!(send(&mut engine, OverviewOf(job(&blank))).problems[0].source, ProblemSource::Finding);
    let good = open(&mut engine, 2, "b.hex", format!("{GOOD}\n{END}").as_bytes());
    assert_eq!(
        send(&mut engine, VerdictOf(with_steps(&good, &["or 0xFF", "fill 0..4K"]))),
        Verdict::default()
    );
}

#[test]
fn the_regions_of_a_merge_follow_the_files_when_a_step_moves_them() {
    let (mut engine, first) = engine_with_file(format!("{GOOD}\n{END}").as_bytes());
    let second = open(&mut engine, 2, "b.hex", format!(":0100000055AA\n{END}").as_bytes());
    let mut merge = with_steps(&first, &["offset 0x1000", "fill 0x1000+0x10"]);
    merge.inputs.push(Input { source: second, steps: Vec::new() });
    let expected = [("a.hex", 0x1100, 2), ("b.hex", 0x1000, 1), ("Added by steps", 0x1001, 15)];
    assert_eq!(
        regions(&mut engine, merge),
        expected.map(|(name, start, size)| (name.to_owned(), start, size))
    );
}

#[test]
fn the_regions_of_a_file_with_many_ranges_add_up_to_its_size() {
    let (mut engine, mut source) = engine_with_file(&[1, 2, 0, 0].repeat(500));
    source.options.set("from", "binary");
    let regions = regions(&mut engine, with_steps(&source, &["unfill 0"]));
    assert_eq!((regions.len(), &*regions[11].0), (12, "Other data"));
    assert_eq!(regions.iter().map(|(_, _, size)| size).sum::<u64>(), 1000);
}

#[test]
fn a_recomputed_checksum_is_mentioned_at_the_download() {
    let (mut engine, mut source) = engine_with_file(format!(":02010000ABCD84\n{END}").as_bytes());
    source
        .repairs
        .push(AppliedRepair { repair: Repair::All(FixKind::Recompute), options: OptionValues::default() });
    let target = Target { to: "intel".into(), options: OptionValues::default() };
    let plan = send(&mut engine, PlanExport(Export { job: job(&source), target }));
    assert!(plan.diagnostics[0].message().contains("recomputed record checksums in a.hex"));
}

#[test]
fn overlapping_bytes_belong_to_the_region_of_the_file_that_wins() {
    let (mut engine, first) = engine_with_file(format!("{GOOD}\n{END}").as_bytes());
    let second = open(&mut engine, 2, "b.hex", format!(":02010100556641\n{END}").as_bytes());
    for (winner, expected) in [
        ("first", [("a.hex", 0x100, 2), ("b.hex", 0x102, 1)]),
        ("last", [("a.hex", 0x100, 1), ("b.hex", 0x101, 2)]),
    ] {
        let mut merge = job(&first);
        merge.inputs.push(Input { source: second.clone(), steps: Vec::new() });
        merge.merge.set("winner", winner);
        let expected = expected.map(|(name, start, size)| (name.to_owned(), start, size));
        assert_eq!(regions(&mut engine, merge), expected);
    }
}

#[test]
fn filling_is_not_suggested_for_a_checksum_whose_data_has_moved_away() {
    let (mut engine, source) = engine_with_file(format!("{GOOD}\n{END}").as_bytes());
    let job = with_steps(&source, &["offset 0x1000", "checksum sum8 0x100+2 at 0x102"]);
    let diagnostics = send(&mut engine, OverviewOf(job)).diagnostics;
    let error = diagnostics.iter().map(|staged| &staged.diagnostic).find(|found| found.is_error()).unwrap();
    assert!(error.message().contains("no data at all") && error.details.remedies.is_empty(), "{error}");
}

#[test]
fn a_binary_whose_reset_vector_fits_no_address_is_doubtful_without_a_suggestion() {
    let mut bytes = include_bytes!("../../../docs/examples/pump.bin").to_vec();
    bytes[4..8].copy_from_slice(&0x0801_0245_u32.to_le_bytes());
    let (mut engine, source) = engine_with_file(&bytes);
    let overview = send(&mut engine, OverviewOf(job(&source)));
    assert_eq!((overview.is_address_doubtful, overview.suggested_address), (true, None));
}
