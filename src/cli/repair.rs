//! `hexdrop repair`.

use std::path::PathBuf;

use clap::ArgMatches;
use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use hexdrop_core::text::Edit;
use hexdrop_formats::codec::Wanted;

use super::failure::{Failure, check_strict, complain, is_strict};
use super::files::{self, Input};
use super::output;
use crate::worker::Document;

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let input = &files::inputs(matches)?[0];
    let output = matches.get_one::<PathBuf>("output").ok_or(Failure::Trouble)?;
    let mut document =
        Document::with_fixes(files::load(&input.path)??.into(), &input.options, FixKind::Confirmed)?;
    if !document.reading.is_text() && document.reading.is_damaged {
        complain(&format!("{}: only text formats can be repaired.\n", printable(input.name.as_bytes())));
    }
    for choice in matches.get_many::<String>("choose").into_iter().flatten() {
        let edit = chosen(&document, choice)?;
        let edits = &mut document.reading.edits;
        edits.retain(|known| known.span != edit.span);
        edits.insert(edits.partition_point(|known| known.span.start < edit.span.start), edit);
    }
    let mut bytes = apply(input, &document, "changed; the checksum matches")?;
    if matches.get_flag("recompute") {
        let document = Document::with_fixes(bytes.into(), &input.options, FixKind::Recompute)?;
        bytes = apply(input, &document, "checksum recomputed; the data is accepted as it stands")?;
    }
    let repaired = Document::read(bytes.into(), &input.options, Wanted::default())?;
    let result = Input { name: output.to_string_lossy().into_owned(), ..input.clone() };
    let write = || output::write(output, |sink| Ok(sink(&repaired.bytes))).map(drop);
    if is_strict(matches) {
        result.check(&repaired)?;
        check_strict(matches)?;
        return write();
    }
    write()?;
    result.check(&repaired)
}

/// The edit that `LINE:N` names.
fn chosen(document: &Document, choice: &str) -> Result<Edit, Failure> {
    let fix = choice.split_once(':').and_then(|(line, number)| {
        let (line, index) = (line.parse().ok()?, number.parse::<usize>().ok()?.checked_sub(1)?);
        document
            .reading
            .log
            .listed
            .iter()
            .filter(|diagnostic| diagnostic.line() == Some(line))
            .flat_map(|diagnostic| &diagnostic.details.fixes)
            .nth(index)
    });
    let missing =
        || Failure::trouble(format!("--choose {choice}: there is no such fix. `hexdrop info` lists them."));
    fix.map(|fix| Edit { span: fix.span.clone(), text: fix.after.clone() }).ok_or_else(missing)
}

/// Shows each gathered edit, and gives the file with them.
fn apply(input: &Input, document: &Document, what: &str) -> Result<Vec<u8>, Failure> {
    let (text, name) = (document.text(), printable(input.name.as_bytes()));
    let mut shown = String::new();
    for Edit { span, text: after } in &document.reading.edits {
        let line = document.reading.lines.locate(text, span.start).line;
        shown += &format!("{name}:{line}: {what}\n  - {}\n  + {after}\n", printable(&text[span.clone()]));
    }
    complain(&format!("{shown}{name}: {} changed.\n", count(document.reading.edits.len() as u64, "record")));
    Ok(document.mended()?)
}
