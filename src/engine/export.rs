//! Downloads: what one would be, the file itself, and a ZIP of several.

use super::command_line::command_line;
use super::protocol::{Plan, PlannedFile, Response, Stage, Target, Work};
use super::{Engine, Outcome};
use crate::diagnostic::{Diagnostic, Severity};
use crate::format::{self, Format, Sink, Written};
use crate::number::{count, hex};
use crate::recipe::Recipe;
use crate::text::{file_name, printable};
use crate::zip::Zip;

const PREVIEW_LINES: usize = 5;

/// A safe file name, split before its last dot.
fn split_name(name: &str) -> (String, String) {
    let name = file_name(name);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    (stem.to_owned(), extension.to_owned())
}

/// The name of a file made from `source`. It is never the source's own.
pub fn output_name(source: &str, suffix: &str, extension: &str) -> String {
    let (stem, own) = split_name(source);
    let suffix = if suffix.is_empty() && own.eq_ignore_ascii_case(extension) { "-out" } else { suffix };
    format!("{stem}{suffix}.{extension}")
}

pub fn repaired_name(source: &str) -> String {
    match split_name(source).1.as_str() {
        "" => output_name(source, "-repaired", "txt"),
        extension => output_name(source, "-repaired", extension),
    }
}

/// Why an outcome cannot be exported.
pub(super) fn blockers(outcome: &Outcome) -> Vec<String> {
    let inputs = &outcome.work.inputs;
    let mut blockers = Vec::new();
    for (input, document) in inputs.iter().zip(&outcome.documents) {
        let log = &document.reading.log;
        if let Some(first) = log.listed.iter().find(|diagnostic| diagnostic.is_error()) {
            let place = match (first.line(), log.counts.errors) {
                (Some(line), 1) => format!(", on line {line}"),
                (Some(line), _) => format!(", the first on line {line}"),
                (None, _) => String::new(),
            };
            blockers.push(format!("{} has {}{place}.", input.source.name, count(log.counts.errors, "error")));
        }
    }
    for (stage, _) in outcome.remarks.iter().filter(|remark| remark.1.is_error()) {
        blockers.push(match *stage {
            Stage::Input(input, step) => {
                format!("Step {} of {} fails.", step + 1, inputs[input].source.name)
            }
            Stage::Merge => "The merge needs a choice.".to_owned(),
            Stage::Step(step) => format!("Step {} fails.", step + 1),
        });
    }
    blockers.dedup();
    blockers.iter().map(|blocker| printable(blocker.as_bytes())).collect()
}

/// Writes the file, and gives its name.
pub(super) fn export(
    outcome: &Outcome,
    target: &Target,
    sink: Sink,
) -> Result<(String, Written), Diagnostic> {
    if let Some(blocker) = blockers(outcome).into_iter().next() {
        return Err(Diagnostic::usage(blocker));
    }
    let written = format::write(Format::to_write(&target.to)?, outcome.image(), &target.options, sink)?;
    Ok((output_name(outcome.work.name(), "", written.extension), written))
}

pub(super) fn plan(outcome: &Outcome, target: &Target) -> Result<Plan, Diagnostic> {
    let (blockers, mut start) = (blockers(outcome), Vec::new());
    let keep_start = &mut |chunk: &[u8]| {
        start.extend_from_slice(&chunk[..chunk.len().min(2048)]);
        false
    };
    let (file, diagnostics) = match export(outcome, target, keep_start) {
        Ok((name, Written { size, is_binary, diagnostics, .. })) => {
            (Some(PlannedFile { name, size, is_binary, preview: preview(&start, is_binary) }), diagnostics)
        }
        Err(refusal) => (None, if blockers.is_empty() { vec![refusal] } else { Vec::new() }),
    };
    let fallback = output_name(outcome.work.name(), "", Format::to_write(&target.to)?.extensions[0]);
    let command = command_line(&outcome.work, target, file.as_ref().map_or(&fallback, |file| &file.name));
    let recipe = Recipe {
        steps: outcome.work.steps.clone(),
        to: Some(target.to.clone()),
        options: target.options.clone(),
    };
    Ok(Plan { blockers, diagnostics, file, command, recipe: recipe.text() })
}

fn preview(start: &[u8], is_binary: bool) -> String {
    let lines: Vec<String> = if is_binary {
        let row = |bytes: &[u8]| bytes.iter().map(|&byte| hex(byte.into(), 2)).collect::<Vec<_>>().join(" ");
        start.chunks(12).take(PREVIEW_LINES).map(row).collect()
    } else {
        start
            .split(|&c| crate::text::is_line_end(c))
            .filter(|line| !line.is_empty())
            .take(PREVIEW_LINES)
            .map(printable)
            .collect()
    };
    lines.join("\n")
}

/// Writes a ZIP of each work's file. What was left out, or has warnings, is listed in it too.
pub(super) fn export_all(
    engine: &mut Engine,
    works: &[Work],
    target: &Target,
    sink: Sink,
) -> Result<Response, Diagnostic> {
    let (mut zip, mut emit) = (Zip::default(), |bytes: &[u8]| _ = sink(bytes));
    let (mut names, mut left_out, mut remarks, mut total) =
        (vec!["problems.txt".to_owned()], Vec::new(), String::new(), 0);
    for work in works {
        let (mut contents, shown) = (Vec::new(), printable(work.name().as_bytes()));
        let collect = &mut |chunk: &[u8]| {
            contents.extend_from_slice(chunk);
            Zip::check(0, total + contents.len() as u64).is_ok()
        };
        let result =
            engine.outcome(work).and_then(|outcome| Ok((export(&outcome, target, collect)?, outcome)));
        let ((name, written), outcome) = match result {
            Ok(done) => done,
            Err(refusal) => {
                left_out.push(format!("{shown} is left out. {refusal}"));
                continue;
            }
        };
        total += written.size;
        Zip::check(names.len(), total)?;
        let (stem, extension) = split_name(&name);
        let candidates =
            std::iter::once(name).chain((2..).map(|number| format!("{stem}-{number}.{extension}")));
        let name = candidates
            .into_iter()
            .find(|name| names.iter().all(|used| !used.eq_ignore_ascii_case(name)))
            .unwrap_or_default();
        zip.add(&name, &contents, &mut emit);
        let read = outcome.documents.iter().flat_map(|document| &document.reading.log.listed);
        let warnings = read
            .chain(outcome.remarks.iter().map(|remark| &remark.1))
            .filter(|said| said.severity() == Severity::Warning);
        for said in warnings.chain(&written.diagnostics) {
            remarks += &format!("{name}: {}: {said}\n", said.severity().name());
        }
        names.push(name);
    }
    if names.len() == 1 {
        return Err(Diagnostic::usage(format!("No file can be converted. {}", left_out.join(" "))));
    }
    let problems = left_out.iter().fold(String::new(), |text, line| text + line + "\n") + &remarks;
    if !problems.is_empty() {
        zip.add("PROBLEMS.txt", problems.as_bytes(), &mut emit);
    }
    zip.finish(&mut emit);
    if !remarks.is_empty() {
        left_out.push(
            "PROBLEMS.txt in the ZIP lists warnings, and what the format adds or cannot carry.".to_owned(),
        );
    }
    Ok(Response::File(format!("firmware-{}.zip", target.to), left_out))
}
