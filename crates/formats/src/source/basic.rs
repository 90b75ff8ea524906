//! BASIC `DATA` statements with decimal bytes. Addresses appear only in `REM` comments.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::count;
use hexdrop_core::options::{Opt, ValueKind};

use super::sanitise::escape_comment;
use crate::codec::options::{FILL, LINE_END, RANGE, record_bytes};
use crate::codec::{Encoder, Format, FormatGroup, Output, WriteContext};

const FIRST_LINE: Opt<Option<u32>> = Opt::optional("first-line", "First line number", "No line numbers")
    .restricted_to(ValueKind::count(1, MAX_LINE_NUMBER as u32));

pub static FORMAT: Format = Format {
    id: "basic",
    name: "BASIC DATA statements",
    group: FormatGroup::Text,
    extensions: &["bas"],
    decoder: None,
    encoder: Some(Encoder::new(
        &[FIRST_LINE.spec, record_bytes(60, "16"), RANGE.spec, FILL.spec, LINE_END.spec],
        write,
    )),
};

/// The highest line number that Commodore BASIC and Apple BASIC accept.
const MAX_LINE_NUMBER: u64 = 63_999;
const LINE_STEP: u64 = 10;

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let range = context.contiguous_range(1, output)?;
    let length = range.end - range.start;
    // Some dialects begin a new statement at a colon or a backslash, even in a `REM` comment.
    let header = context
        .header_to_write(usize::MAX, output)
        .map(|header| escape_comment(header, b":").replace('\\', "^"));
    let mut remarks = Vec::from_iter(header.map(|header| format!("HEADER {header}")));
    remarks.push(format!("{length} BYTES AT {}", range.start));
    remarks.extend(context.start_for_comment(output).map(|start| format!("START AT {}", start.get())));

    let mut number = context.options.get(&FIRST_LINE).map(u64::from);
    let lines = remarks.len() as u64 + length.div_ceil(context.record_bytes() as u64);
    if number.is_some_and(|first| first + (lines - 1) * LINE_STEP > MAX_LINE_NUMBER) {
        let message =
            format!("{} numbered in steps of 10 would exceed line {MAX_LINE_NUMBER}.", count(lines, "line"));
        return Err(Diagnostic::error(Code::Limit, message)
            .with_remedy("Write no line numbers", FIRST_LINE.set_to(None)));
    }
    let mut statement = |text: String| {
        output.line(&number.map_or(text.clone(), |number| format!("{number} {text}")));
        number = number.map(|number| number + LINE_STEP);
    };
    remarks.iter().for_each(|remark| statement(format!("REM {remark}")));
    context.rows(&range, context.record_bytes(), &mut |_, row| {
        statement(format!("DATA {}", row.iter().map(u8::to_string).collect::<Vec<_>>().join(",")));
    });
    Ok(())
}
