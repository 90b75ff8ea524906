//! The units of the page, which come as one ZIP.

use std::rc::Rc;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;
use hexdrop_core::progress;
use hexdrop_formats::TABLE;
use hexdrop_formats::codec::{Fact, Sink, Zip};

use super::list::List;
use super::production::Production;
use super::roster::{Enrolled, LIST_NAME, Unit, enrol};
use crate::worker::document::Document;
use crate::worker::names::stem;
use crate::worker::outcome::route;
use crate::worker::protocol::{Units, UnitsPlan, WrittenFile};

/// How many of the first units a plan shows.
const SAMPLES: usize = 3;

fn prepare<'a>(
    documents: &[Rc<Document>],
    asked: &'a Units,
) -> Result<(Production<'a>, Enrolled), Diagnostic> {
    let Units { work, target, roster, name } = asked;
    if name.contains(['/', '\\']) {
        return Err(Diagnostic::usage("A file's name cannot have a folder in it.".to_owned()));
    }
    let route = route(work, documents);
    let enrolled = enrol(roster, &route.variables(), &work.variables, name)?;
    let format = TABLE.to_write(&target.to)?;
    Ok((Production { route, variables: &work.variables, format, options: &target.options }, enrolled))
}

fn check_size(units: &[Unit], size: u64) -> Result<(), Diagnostic> {
    Zip::check(units.len() + 1, size).map_err(|refusal| {
        refusal.and("Make fewer at a time, or use the hexdrop command, which writes to a folder.")
    })
}

pub fn plan(documents: &[Rc<Document>], asked: &Units) -> Result<UnitsPlan, Diagnostic> {
    let (production, Enrolled { units, remarks }) = prepare(documents, asked)?;
    let rehearsed = production.rehearse(&units, |size| check_size(&units, size))?;
    let sample = |unit: &Unit| {
        let values: Vec<String> =
            unit.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        Fact::new(&printable(unit.name.as_bytes()), printable(values.join(", ").as_bytes()))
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
pub fn export(documents: &[Rc<Document>], asked: &Units, sink: Sink) -> Result<WrittenFile, Diagnostic> {
    let (production, Enrolled { units, .. }) = prepare(documents, asked)?;
    let (mut zip, mut list, mut size) = (Zip::new(), List::new(production.variables), 0);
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
    Ok(WrittenFile { name: format!("{}-units.zip", stem(asked.work.name())) })
}
