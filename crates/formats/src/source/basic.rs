//! BASIC `DATA` statements: decimal bytes, with the addresses only in a remark.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::count;
use hexdrop_core::options::{Kind, Opt};

use super::safe::comment;
use crate::codec::options::{FILL, LINE_END, RANGE, record_bytes};
use crate::codec::{Encoder, Format, Group, Job, Output};

const FIRST_LINE: Opt<Option<u32>> = Opt::optional("first-line", "First line number", "No line numbers")
    .narrowed(Kind::count(1, LAST_LINE as u32));

pub static FORMAT: Format = Format {
    id: "basic",
    name: "BASIC DATA statements",
    group: Group::Text,
    extensions: &["bas"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[FIRST_LINE.spec, record_bytes(60, "16"), RANGE.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

/// The highest that Commodore's and Apple's BASIC take.
const LAST_LINE: u64 = 63_999;
const LINE_STEP: u64 = 10;

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let range = job.dense_range(1, output)?;
    let length = range.end - range.start;
    // Some dialects begin a new statement at a colon or a backslash, even in a remark.
    let header =
        job.carried_header(usize::MAX, output).map(|header| comment(header, b":").replace('\\', "^"));
    let mut remarks = Vec::from_iter(header.map(|header| format!("HEADER {header}")));
    remarks.push(format!("{length} BYTES AT {}", range.start));
    remarks.extend(job.commented_start(output).map(|start| format!("START AT {}", start.get())));

    let mut number = job.options.get(&FIRST_LINE).map(u64::from);
    let lines = remarks.len() as u64 + length.div_ceil(job.record_bytes() as u64);
    if number.is_some_and(|first| first + (lines - 1) * LINE_STEP > LAST_LINE) {
        let message = format!("{} numbered in tens would pass line {LAST_LINE}.", count(lines, "line"));
        return Err(Diagnostic::error(Code::Limit, message)
            .with_remedy("Write no line numbers", FIRST_LINE.set_to(None)));
    }
    let mut statement = |text: String| {
        output.line(&number.map_or(text.clone(), |number| format!("{number} {text}")));
        number = number.map(|number| number + LINE_STEP);
    };
    remarks.iter().for_each(|remark| statement(format!("REM {remark}")));
    job.rows(&range, job.record_bytes(), &mut |_, row| {
        statement(format!("DATA {}", row.iter().map(u8::to_string).collect::<Vec<_>>().join(",")));
    });
    Ok(())
}
