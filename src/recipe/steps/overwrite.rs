//! Putting bytes where there may be others, and telling of those.

use crate::base::address::{ADDRESS_END, Addresses, hex_address, range_text, span_text};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::formula::Bounded;
use crate::base::number::{count, hex, hex_bytes};
use crate::image::Image;
use crate::recipe::step::Scene;

/// How many of the bytes that are overwritten a warning quotes.
const QUOTED_BYTES: usize = 8;
/// What a build puts in a field that is to be filled in later.
const PLACEHOLDERS: [u8; 2] = [0xFF, 0x00];

/// The `length` addresses from `at` on.
pub fn place(scene: &Scene, at: &Bounded, length: usize) -> Result<Addresses, Diagnostic> {
    let start = at.get(scene)?;
    Some(start..start + length as u64).filter(|range| range.end <= ADDRESS_END).ok_or_else(|| {
        let message =
            format!("{} at {} would run past 0xFFFFFFFF.", count(length as u64, "byte"), hex_address(start));
        Diagnostic::error(Code::AddressRange, message)
    })
}

/// The image with `bytes` at `at`, and where that is.
pub fn write(
    scene: &Scene,
    at: &Bounded,
    bytes: &[u8],
    said: &mut Vec<Diagnostic>,
) -> Result<(Image, Addresses), Diagnostic> {
    let (image, range) = (scene.image, place(scene, at, bytes.len())?);
    if image.bytes(&range) != Some(bytes) {
        let extent = image.extent();
        // Cutting at either end would move `first` or `end`, and the place with them.
        let cut = match at.is_literal() {
            true => Some(range_text(&range)),
            false => (extent.start < range.start && range.end < extent.end)
                .then(|| format!("{at}+{}", bytes.len())),
        };
        said.extend(loss(image, &range, cut));
    }
    Ok((image.replacing(&range, |written| written.append(range.start, bytes)), range))
}

/// What there is to say if the data in `range` is overwritten. `cut` is that range as a step would name it.
pub fn loss(image: &Image, range: &Addresses, cut: Option<String>) -> Option<Diagnostic> {
    let first = image.within(range).next()?.bytes;
    let (lost, span) = (count(image.size_within(range), "byte"), span_text(range));
    let is_placeholder = PLACEHOLDERS.contains(&first[0])
        && image.within(range).all(|segment| segment.bytes.iter().all(|&byte| byte == first[0]));
    if is_placeholder {
        let message = format!("This overwrites {lost} of {} in {span}.", hex(first[0].into(), 2));
        return Some(Diagnostic::note(Code::Overwrite, message));
    }
    let was = hex_bytes(&first[..first.len().min(QUOTED_BYTES)]);
    let warning = Diagnostic::warning(
        Code::Overwrite,
        format!("This overwrites {lost} in {span}. The first was {was}."),
    );
    Some(match cut {
        Some(cut) => warning.or_step("Clear that range first", format!("cut {cut}")),
        None => warning,
    })
}
