//! Tests of saving tabs as a job, running it, and editing it again.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::bench::{Bench, intel, memory, read_memory};
use super::*;
use crate::worker::protocol::{ParseJob, RunJob, WrittenJob};

const FILES: [(&str, &str); 3] =
    [("boot-2.1.hex", "0: 01 02 03"), ("app.hex", "2: 0A 0B"), ("cal.hex", "3: EE EF")];

fn merge(winner: &str) -> Bench {
    let mut bench = Bench::new();
    for (name, data) in FILES {
        bench.open(name, &intel(data));
    }
    bench.add_step("store {serial} at end 1");
    bench.page.act(Action::Merge);
    bench.page.edit(Edit::Choose(input("winner"), winner.to_owned()));
    bench.page.edit(Edit::ChooseFormat("intel".to_owned()));
    bench.page.type_in(FieldId::Variable("serial".to_owned()), "7");
    bench.page.type_in(option("intel", "record-bytes"), "2");
    bench.add_step("checksum sum8 first..end at end");
    bench
}

fn draft(bench: &Bench) -> JobDraft {
    bench.page.state.job_draft(&bench.page.tab(), &bench.page.output().export().unwrap(), "merged.hex")
}

fn save(bench: &mut Bench) -> WrittenJob {
    bench.send(&draft(bench).request(&bench.page.output().export().unwrap()).unwrap())
}

/// Opens a job, and gives each input the file whose name begins with the input's name.
fn open_job(text: &str) -> Bench {
    let mut bench = Bench::new();
    let outline = bench.send(&ParseJob(text.into()));
    let document = JobDocument { name: "job.toml".to_owned(), bytes: text.into(), outline: outline.clone() };
    bench.page.act(Action::OpenJob(Rc::new(OpenJob::new(document))));
    for (slot, input) in outline.inputs.iter().enumerate() {
        let (name, data) = FILES.into_iter().find(|(name, _)| name.starts_with(&input.name)).unwrap();
        let file = JobInputFile::new(bench.load(name, &intel(data)).id, name.to_owned());
        bench.page.act(Action::ChangeJob(JobChange::Place(file, slot)));
    }
    bench
        .page
        .act(Action::ChangeJob(JobChange::Type { variable: "serial".to_owned(), text: "7".to_owned() }));
    bench
}

fn first_output(bench: &mut Bench) -> Vec<u8> {
    let request = RunJob { is_download: true, ..bench.page.state.job.as_ref().unwrap().request() };
    let report = bench.send(&request);
    let size = report.result.unwrap_or_else(|| panic!("{:?}", report.diagnostics)).downloads[0].size;
    bench.send_for_file(&request).unwrap()[..size as usize].to_vec()
}

#[test]
fn a_merge_gives_the_same_bytes_as_a_job_and_after_that_job_is_edited() {
    for (winner, expected) in [("first", "0: 01 02 03 0B EF 07 07"), ("last", "0: 01 02 0A EE EF 07 F1")] {
        let mut tabs = merge(winner);
        let (download, saved) = (tabs.download().unwrap(), save(&mut tabs));
        assert_eq!(read_memory(&download, "intel", &[]), memory(expected));
        assert!(saved.warnings.is_empty(), "{:?}", saved.warnings);
        assert!(
            saved.text.contains("name = \"boot\"") && saved.text.contains("merged-{serial}.hex"),
            "{}",
            saved.text
        );

        let mut job = open_job(&saved.text);
        assert_eq!(first_output(&mut job), download);
        job.page.act(Action::EditJob);
        assert!(!job.page.state.has_unsaved_work());
        assert_eq!(job.download().unwrap(), download);
        assert!(job.page.output().warnings().is_empty());
    }
}

#[test]
fn editing_a_job_keeps_what_the_tabs_cannot_show() {
    let text = "hexdrop-job = 1\ntitle = \"T\"\ninstructions = \"I\"\n\
        [[input]]\nname = \"app\"\nlabel = \"Application\"\nwithin = \"0+16\"\n\
        [[input]]\nname = \"boot\"\npath = \"bin/boot-2.1.hex\"\nsteps = [\"offset 0x20\"]\n\
        [merge]\npriority = [\"app\"]\nstart-from = \"none\"\n\
        [[variable]]\nname = \"serial\"\nlabel = \"Board\"\nkind = \"number\"\n\
        [[output]]\npath = \"a/{serial}.hex\"\nsteps = [\"not\"]\n\
        [[output]]\npath = \"b.hex\"\noptions = { record-bytes = 4 }\n";
    let mut bench = open_job(text);
    let before = bench.page.state.job.as_ref().unwrap().outline().clone();
    bench.page.act(Action::EditJob);
    assert!(bench.page.output().warnings()[0].contains("the steps of the job's first output: not."));
    let saved = save(&mut bench);
    assert_eq!(bench.send(&ParseJob(saved.text.into())), before);
}

#[test]
fn a_job_that_its_own_files_would_fail_is_not_saved() {
    let mut bench = merge("first");
    let mut draft = draft(&bench);
    draft.outline.inputs[1].within = "100-1FF".to_owned();
    let request = draft.request(&bench.page.output().export().unwrap()).unwrap();
    assert!(bench.send_for_file(&request).unwrap_err().contains("only in 0x0100–0x01FF"));
}

#[test]
fn a_file_is_placed_only_if_nothing_else_competes_for_its_input() {
    let mut job = OpenJob::clone(open_job(&save(&mut merge("first")).text).page.state.job.as_ref().unwrap());
    job.slots.fill(None);
    let file = |id, inputs: &[usize]| (JobInputFile::new(FileId(id), format!("{id}.hex")), inputs.to_vec());
    job.apply(JobChange::Offer(vec![
        file(1, &[0]),
        file(2, &[1]),
        file(3, &[1]),
        file(4, &[1, 2]),
        file(5, &[]),
    ]));
    assert_eq!(
        Vec::from_iter(job.slots.iter().map(|slot| slot.as_ref().map(|file| file.id.0))),
        [Some(1), None, None]
    );
    assert_eq!(job.unplaced.len(), 4);
    assert_eq!(job.blocker(None).unwrap(), "Choose the input for 2.hex first.");
}

#[test]
fn a_download_clears_its_own_serial_number_but_not_the_next_one() {
    let mut job = OpenJob::clone(open_job(&save(&mut merge("first")).text).page.state.job.as_ref().unwrap());
    let delivered = JobChange::Delivered(
        job.values.clone(),
        Delivery::Saved { names: Vec::new(), warnings: Vec::new(), sheet: Vec::new() },
    );
    let mut scanned = job.clone();
    scanned.apply(JobChange::Type { variable: "serial".to_owned(), text: "8".to_owned() });
    job.apply(delivered.clone());
    scanned.apply(delivered);
    assert_eq!([job.values.get("serial"), scanned.values.get("serial")], [None, Some("8")]);
}

#[test]
fn a_job_with_one_input_is_saved_again_with_its_new_file_and_without_a_start_address() {
    let text = "hexdrop-job = 1\n[[input]]\nname = \"boot\"\npath = \"bin/boot-1.0.hex\"\n\
        [merge]\nstart-from = \"none\"\n[[output]]\npath = \"a.hex\"\n";
    let mut bench = open_job(text);
    bench.page.act(Action::EditJob);
    let saved = save(&mut bench).text;
    assert!(saved.contains("\"start none\"") && saved.contains("bin/boot-2.1.hex"), "{saved}");
}

#[test]
fn saving_warns_of_another_approved_file_and_of_a_misspelt_variable() {
    let mut bench = merge("first");
    let mut draft = draft(&bench);
    draft.outline.inputs[0].sha256 = "0".repeat(64);
    draft.outline.outputs[0].path = "{serail}.hex".to_owned();
    let warnings =
        bench.send(&draft.request(&bench.page.output().export().unwrap()).unwrap()).warnings.join(" ");
    assert!(
        warnings.contains("approved file for “boot” changes") && warnings.contains("{serail}"),
        "{warnings}"
    );
}

#[test]
fn a_file_that_replaces_another_in_the_merge_keeps_that_inputs_checks() {
    let mut bench = merge("first");
    let (merge, mut before) = (bench.page.tab().id, draft(&bench));
    before.outline.inputs[1].within = "0+10".to_owned();
    bench.page.act(Action::SetJobDraft(merge, Rc::new(before)));
    bench.open("newer.hex", &intel("2: 0C"));
    bench.page.act(Action::Show(merge));
    bench.page.edit(Edit::Include(bench.page.id_of("newer.hex")));
    bench.page.edit(Edit::Exclude(bench.page.id_of("app.hex")));
    let input = draft(&bench).outline.inputs.pop().unwrap();
    assert_eq!([input.name, input.path, input.within], ["app", "newer.hex", "0+10"]);
}
