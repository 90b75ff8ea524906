//! The units of the page, which come as one ZIP.

use std::rc::Rc;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;
use hexdrop_core::progress;
use hexdrop_formats::codec::{FileFact, Registry, Sink, ZipBuilder};
use hexdrop_jobs::batch::{Enrolled, LIST_NAME, List, Production, Unit, enrol};
use hexdrop_jobs::job::Job;

use super::document::ListedDocument;
use super::job::{job, loaded_inputs, output};
use super::names::stem;
use super::protocol::{Units, UnitsPlan, WrittenFile};

/// How many of the first units a plan shows.
const SAMPLES: usize = 3;

/// The job that every unit runs, and the units.
fn prepare(request: &Units) -> Result<(Job, Enrolled), Diagnostic> {
    let Units { work, target, roster, name } = request;
    if name.contains(['/', '\\']) {
        return Err(Diagnostic::usage("A file's name cannot have a folder in it.".to_owned()));
    }
    let job = Job { outputs: vec![output(target)], ..job(work) };
    let enrolled = enrol(roster, &job.variable_names(), &job.variables, name)?;
    Ok((job, enrolled))
}

fn check_size(units: &[Unit], size: u64) -> Result<(), Diagnostic> {
    ZipBuilder::check_limits(units.len() + 1, size).map_err(|error| {
        error.with_sentence("Make fewer at a time, or use the hexdrop command, which writes to a folder.")
    })
}

pub fn plan(
    registry: &'static Registry,
    documents: &[Rc<ListedDocument>],
    request: &Units,
) -> Result<UnitsPlan, Diagnostic> {
    let (job, Enrolled { units, remarks }) = prepare(request)?;
    let production = Production { registry, job: &job, inputs: loaded_inputs(documents) };
    let rehearsed = production.rehearse(&units, |size| check_size(&units, size))?;
    let sample = |unit: &Unit| {
        let values: Vec<String> =
            unit.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        FileFact::new(&printable(unit.name.as_bytes()), printable(values.join(", ").as_bytes()))
    };
    let (first, rest) = units.split_at(units.len().min(SAMPLES));
    Ok(UnitsPlan {
        count: units.len() as u64,
        size: rehearsed.size,
        samples: first.iter().chain(rest.last()).map(sample).collect(),
        remarks: [remarks, rehearsed.remarks].concat(),
    })
}

/// The ZIP only goes to the sink once it is whole, so this needs no rehearsal.
pub fn export(
    registry: &'static Registry,
    documents: &[Rc<ListedDocument>],
    request: &Units,
    sink: Sink,
) -> Result<WrittenFile, Diagnostic> {
    let (job, Enrolled { units, .. }) = prepare(request)?;
    let production = Production { registry, job: &job, inputs: loaded_inputs(documents) };
    let (mut zip, mut list, mut size) = (ZipBuilder::new(), List::new(&job.variables), 0);
    for (done, unit) in (0..).zip(&units) {
        progress::report("Writing each unit", done, units.len() as u64);
        let mut bytes = Vec::new();
        let collect = &mut |chunk: &[u8]| {
            bytes.extend_from_slice(chunk);
            check_size(&units, size + bytes.len() as u64).is_ok()
        };
        let made = production.make(unit, collect)?;
        size += made.size;
        check_size(&units, size)?;
        zip.add(&unit.name, &bytes)?;
        list.add(unit, &made);
    }
    zip.add(LIST_NAME, &list.finish())?;
    sink(&zip.finish()?);
    Ok(WrittenFile { name: format!("{}-units.zip", stem(request.work.name())) })
}
