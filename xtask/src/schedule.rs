//! Runs the parts of the tests, side by side where they are independent.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;
use std::{env, thread};

use anyhow::{Result, ensure};

/// A group of checks that can be run by its name.
#[derive(Clone, Copy)]
pub struct Part {
    name: &'static str,
    run: fn() -> Result<()>,
}

impl Part {
    pub const fn new(name: &'static str, run: fn() -> Result<()>) -> Self {
        Self { name, run }
    }
}

/// Queues that run side by side. The parts of one queue run in order.
pub type Stage = &'static [&'static [Part]];

/// Runs the named parts, or all parts if `names` is empty. A stage starts when the stage before it has ended.
///
/// A part that fails does not stop the others, since it may only lack a reference tool.
pub fn run(stages: &[Stage], names: &[&str]) -> Result<()> {
    let known: Vec<&str> = stages.concat().concat().iter().map(|part| part.name).collect();
    ensure!(names.iter().all(|name| known.contains(name)), "the parts of the tests are {}", known.join(", "));

    let is_chosen = |part: &Part| names.is_empty() || names.contains(&part.name);
    let mut failed = Vec::new();
    for stage in stages {
        let mut queues: Vec<Vec<Part>> =
            stage.iter().map(|queue| queue.iter().copied().filter(is_chosen).collect()).collect();
        queues.retain(|queue| !queue.is_empty());
        match &queues[..] {
            [only] => failed.extend(run_queue(only, run_here)),
            queues => failed.extend(run_side_by_side(queues)),
        }
    }
    ensure!(failed.is_empty(), "these parts failed: {}", failed.join(", "));
    Ok(())
}

/// Returns the names of the parts that failed.
fn run_queue(queue: &[Part], passes: fn(&Part) -> bool) -> Vec<&'static str> {
    queue.iter().filter(|part| !passes(part)).map(|part| part.name).collect()
}

/// Returns the names of the parts that failed.
fn run_side_by_side(queues: &[Vec<Part>]) -> Vec<&'static str> {
    let passes = |part: &Part| {
        run_in_child(part)
            .inspect_err(|error| eprintln!("Cannot run the {} tests: {error}", part.name))
            .unwrap_or(false)
    };
    thread::scope(|scope| {
        let threads: Vec<_> =
            queues.iter().map(|queue| scope.spawn(move || run_queue(queue, passes))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a queue does not panic")).collect()
    })
}

fn run_here(part: &Part) -> bool {
    let start = Instant::now();
    let result = (part.run)();
    match &result {
        Ok(()) => eprintln!("The {} tests passed in {} s.", part.name, start.elapsed().as_secs()),
        Err(error) => eprintln!("The {} tests failed: {error:#}", part.name),
    }
    result.is_ok()
}

/// Runs the part in a new process and prints its output when it ends, so that the output of two parts is never mixed.
fn run_in_child(part: &Part) -> io::Result<bool> {
    eprintln!("The {} tests are running. Their output follows when they end.", part.name);
    let (mut reader, writer) = io::pipe()?;
    let mut child = Command::new(program()?)
        .args(["test", part.name])
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    let mut output = Vec::new();
    reader.read_to_end(&mut output)?;
    io::stderr().lock().write_all(&output)?;
    Ok(child.wait()?.success())
}

/// Returns the path that started this program. Cargo replaces the file when it builds xtask's own tests, and on Linux
/// `current_exe` then names the deleted file.
fn program() -> io::Result<PathBuf> {
    env::args_os().next().map(PathBuf::from).ok_or(io::ErrorKind::NotFound.into())
}
