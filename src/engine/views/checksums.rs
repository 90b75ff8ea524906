//! The checksums that people look for, of the image or a range.

use crate::base::address::span_text;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::check_size;
use crate::base::number::{self, count, hex_bytes};
use crate::base::progress;
use crate::checksum::Algorithm;
use crate::codec::Fact;
use crate::engine::outcome::Outcome;
use crate::engine::protocol::{Checksums, ChecksumsOf};

const USUAL_CHECKSUMS: [(&str, &str); 8] = [
    ("sum8", "Byte sum, 8 bits"),
    ("sum16", "Byte sum, 16 bits"),
    ("sum32", "Byte sum, 32 bits"),
    ("crc-16/xmodem", "CRC-16/XMODEM"),
    ("crc-16/ccitt-false", "CRC-16/CCITT-FALSE"),
    ("crc32", "CRC-32"),
    ("stm32", "STM32 CRC"),
    ("sha256", "SHA-256"),
];

pub fn checksums(outcome: &Outcome, asked: &ChecksumsOf) -> Result<Checksums, Diagnostic> {
    let image = outcome.image();
    let range = asked.range.clone().unwrap_or(image.extent());
    let held = image.size_within(&range);
    let missing = range.end - range.start - held;
    let length = held + asked.fill.map_or(0, |_| missing);
    check_size("With its gaps filled, the range", length)?;
    let gaps = match (missing, asked.fill) {
        (0, _) => "It has no gaps.".to_owned(),
        (_, Some(fill)) => {
            format!("Gaps ({}) count as {}.", count(missing, "byte"), number::hex(fill.into(), 2))
        }
        (_, None) => format!("Gaps ({}) are passed over.", count(missing, "byte")),
    };
    let feed = |take: &mut dyn FnMut(&[u8])| match asked.fill {
        Some(fill) => image.dense(&range, fill, take),
        None => image.within(&range).for_each(|segment| take(segment.bytes)),
    };
    let extra = asked.extra.as_deref().map(|name| (name, name));
    let mut values = Vec::new();
    for (name, label) in USUAL_CHECKSUMS.into_iter().chain(extra) {
        progress::report("Computing checksums", values.len() as u64, USUAL_CHECKSUMS.len() as u64);
        let value = Algorithm::find(name).and_then(|algorithm| {
            algorithm.check_length(length).map(|()| hex_bytes(&algorithm.compute(&feed)))
        });
        values.push(Fact::new(label, value.unwrap_or_else(|why| why)));
    }
    let statement = format!("{} in {}. {gaps}", count(length, "byte"), span_text(&range));
    Ok(Checksums { statement, doubts: outcome.blockers(), values })
}
