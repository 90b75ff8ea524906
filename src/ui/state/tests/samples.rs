//! Tests of the start page's tasks.

use super::bench::Bench;
use super::*;
use crate::worker::protocol::{Verdict, VerdictOf};

#[test]
fn each_task_opens_without_problems_except_the_repair_and_changes_no_setting() {
    for task in &SAMPLE_TASKS {
        let mut bench = Bench::new();
        let files = task.files.iter().map(|file| bench.load(file.name, file.text.as_bytes())).collect();
        bench.page.act(Action::OpenSample(task, files));
        let (state, tab) = (bench.page.state.clone(), bench.page.tab());
        assert_eq!(tab.setup().steps.len(), task.steps.len());
        assert!(
            state.field_errors(&tab).is_empty()
                && !state.has_unsaved_work()
                && state.settings.text().is_empty()
        );
        let errors = if task.title.starts_with("Repair") { 3 } else { 0 };
        assert_eq!(
            bench.send(&VerdictOf(state.job(&tab))),
            Verdict { errors, ..Verdict::default() },
            "{}",
            task.title
        );
    }
}
