//! Writes an array for each range, and a table of their addresses.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Segment;
use hexdrop_core::number::hex;

use crate::codec::{Cell, Job, Output};
use crate::source::safe::{NAME, comment, identifier};

/// What could end a comment, open one, or form a trigraph.
const UNSAFE: &[u8] = b"*?";

/// The include guard. It depends on the data, so that two images of one name clash rather than one being skipped.
fn guard(name: &str, job: &Job) -> String {
    let mix = |all: u32, segment: Segment| {
        all.rotate_left(1) ^ crc32fast::hash(segment.bytes) ^ u32::from(segment.address)
    };
    format!(
        "{name}_{}_H",
        hex(job.image.segments().fold(job.start.map_or(0, |start| !u32::from(start)), mix).into(), 8)
    )
}

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let name = identifier(&job.options.get(&NAME));
    (output.remarks.carries_header, output.remarks.carries_start) = (true, true);
    if let Some(header) = &job.image.meta.header {
        output.line(&format!("/* Header: {} */", comment(header, UNSAFE)));
    }
    let guard = guard(&name, job);
    output.line(&format!("#ifndef {guard}\n#define {guard}\n\n#include <stdint.h>\n"));
    for (index, segment) in job.image.segments().enumerate() {
        output.line(&format!(
            "/* At 0x{} */\nconst uint8_t {name}_{index}[{}] = {{",
            hex(segment.address.get(), 8),
            segment.bytes.len()
        ));
        for row in segment.bytes.chunks(job.record_bytes()) {
            output.text("    ");
            output.spaced(row, &Cell::C_LIST);
            output.line(",");
        }
        output.line("};\n");
    }
    output.line(&format!(
        "struct {name}_range {{\n    uint32_t address;\n    uint32_t length;\n    const uint8_t *data;\n}};\n"
    ));
    output.line(&format!("const struct {name}_range {name}_ranges[] = {{"));
    for (index, segment) in job.image.segments().enumerate() {
        output.line(&format!(
            "    {{0x{}u, {}u, {name}_{index}}},",
            hex(segment.address.get(), 8),
            segment.bytes.len()
        ));
    }
    output.line(&format!("}};\nconst uint32_t {name}_range_count = {}u;", job.image.segment_count()));
    if let Some(start) = job.start {
        output.line(&format!("const uint32_t {name}_start = 0x{}u;", hex(start.into(), 8)));
    }
    output.line("\n#endif");
    Ok(())
}
