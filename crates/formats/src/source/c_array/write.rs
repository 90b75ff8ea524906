//! Writes an array for each range, and a table of their addresses.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Segment;
use hexdrop_core::number::hex;

use crate::codec::{ByteTemplate, Output, WriteContext};
use crate::source::sanitise::{NAME, escape_comment, sanitise_identifier};

/// Characters that could end a comment, open a comment, or form a trigraph.
const FORBIDDEN_IN_COMMENT: &[u8] = b"*?";

/// Returns the include guard. The guard depends on the data, so including two different images with the same name
/// causes a compile error instead of silently skipping the second image.
fn guard(name: &str, context: &WriteContext) -> String {
    let mix = |combined: u32, segment: Segment| {
        combined.rotate_left(1) ^ crc32fast::hash(segment.bytes) ^ u32::from(segment.address)
    };
    format!(
        "{name}_{}_H",
        hex(context.image.segments().fold(context.start.map_or(0, |start| !u32::from(start)), mix).into(), 8)
    )
}

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let name = sanitise_identifier(&context.options.get(&NAME));
    (output.info.has_header, output.info.has_start) = (true, true);
    if let Some(header) = &context.image.meta.header {
        output.line(&format!("/* Header: {} */", escape_comment(header, FORBIDDEN_IN_COMMENT)));
    }
    let guard = guard(&name, context);
    output.line(&format!("#ifndef {guard}\n#define {guard}\n\n#include <stdint.h>\n"));
    for (index, segment) in context.image.segments().enumerate() {
        output.line(&format!(
            "/* At 0x{} */\nconst uint8_t {name}_{index}[{}] = {{",
            hex(segment.address.get(), 8),
            segment.bytes.len()
        ));
        for row in segment.bytes.chunks(context.record_bytes()) {
            output.text("    ");
            output.hex_bytes(row, &ByteTemplate::C_LIST);
            output.line(",");
        }
        output.line("};\n");
    }
    output.line(&format!(
        "struct {name}_range {{\n    uint32_t address;\n    uint32_t length;\n    const uint8_t *data;\n}};\n"
    ));
    output.line(&format!("const struct {name}_range {name}_ranges[] = {{"));
    for (index, segment) in context.image.segments().enumerate() {
        output.line(&format!(
            "    {{0x{}u, {}u, {name}_{index}}},",
            hex(segment.address.get(), 8),
            segment.bytes.len()
        ));
    }
    output.line(&format!("}};\nconst uint32_t {name}_range_count = {}u;", context.image.segment_count()));
    if let Some(start) = context.start {
        output.line(&format!("const uint32_t {name}_start = 0x{}u;", hex(start.into(), 8)));
    }
    output.line("\n#endif");
    Ok(())
}
