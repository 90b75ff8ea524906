//! Writes DfuSe: one target, with an element for each range.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::limits::check_size;

use super::destination::Destination;
use super::{prefix, suffix, target};
use crate::codec::{Output, WriteContext};

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    // dfu-util refuses a file without an element.
    context.check_not_empty()?;
    let elements = context.image.segment_count() as u64;
    let target_size = context.image.size() + elements * target::ELEMENT_HEADER_LENGTH as u64;
    let size = (prefix::LENGTH + target::HEADER_LENGTH) as u64 + target_size;
    // This also keeps every size within the 32 bits of its field.
    check_size("The output", size + suffix::LENGTH as u64)?;
    let Destination { device, setting, name } = Destination::choose(context, output)?;

    output.info.is_binary = true;
    let mut digest = suffix::CRC.digest();
    let mut put = |bytes: &[u8]| {
        digest.update(bytes);
        output.bytes(bytes);
    };
    put(&prefix::encode(size as u32));
    put(&target::encode_header(setting, &name, target_size as u32, elements as u32));
    for segment in context.image.segments() {
        put(target::encode_element_header(segment.address.into(), segment.bytes.len() as u32).as_flattened());
        put(segment.bytes);
    }
    suffix::write(device, digest, output);
    Ok(())
}
