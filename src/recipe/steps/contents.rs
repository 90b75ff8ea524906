//! Steps that put bytes in, or take them out by their value.

use crate::base::address::{
    ADDRESS_END, Address, Addresses, parse_address, parse_range, range_text, span_text,
};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_BYTES, check_size};
use crate::base::notation::Notation;
use crate::base::number::{count, hex, hex_bytes, parse_between, parse_bytes};
use crate::base::options::Kind;
use crate::image::Image;
use crate::recipe::form::{Argument, Changed, Form, Initial, Mistake, Step, first_word, words};

/// What flash holds where nothing was written.
const ERASED: u8 = 0xFF;
/// How many of the bytes that are overwritten a warning quotes.
const QUOTED_BYTES: usize = 8;

const BYTE: Argument = Argument::new("Byte", Kind::BYTE, "0xFF", Initial::Example);

fn parse_byte(text: &str) -> Result<u8, String> {
    parse_between(text, 0, u8::MAX.into()).map(|byte| byte as u8)
}

pub const FILL: Form = Form {
    name: "fill",
    purpose: "Fill the gaps in a range",
    arguments: &[Argument::DATA_RANGE, BYTE.or("0xFF")],
    parse: |line| match words(line)[..] {
        [range] => Ok(Box::new(Fill { range: parse_range(range)?, value: ERASED })),
        [range, value] => Ok(Box::new(Fill { range: parse_range(range)?, value: parse_byte(value)? })),
        _ => Err(Mistake::Shape),
    },
};

struct Fill {
    range: Addresses,
    value: u8,
}

impl Step for Fill {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let Self { range, value } = self;
        let added = range.end - range.start - image.size_within(range);
        check_size("The fill", range.end - range.start)?;
        check_size("The filled image", image.size() + added)?;
        let filled = image.replacing(range, |filled| {
            let mut next = range.start;
            for segment in image.within(range) {
                filled.append_fill(next..segment.address.get(), *value);
                filled.append(segment.address.get(), segment.bytes);
                next = segment.range().end;
            }
            filled.append_fill(next..range.end, *value);
        });
        Ok(Changed {
            image: filled,
            effect: format!("Added {} of {}", count(added, "byte"), hex((*value).into(), 2)),
        })
    }
}

pub const UNFILL: Form = Form {
    name: "unfill",
    purpose: "Turn a byte value into gaps",
    arguments: &[
        BYTE,
        Argument::new("Shortest run", Kind::count(1, MAX_BYTES as u32), "1", Initial::Example).or("1"),
    ],
    parse: |line| match words(line)[..] {
        [value] => Ok(Box::new(Unfill { value: parse_byte(value)?, shortest: 1 })),
        [value, run] => Ok(Box::new(Unfill {
            value: parse_byte(value)?,
            shortest: parse_between(run, 1, MAX_BYTES)? as usize,
        })),
        _ => Err(Mistake::Shape),
    },
};

/// Removes runs of `value` that have at least `shortest` bytes.
struct Unfill {
    value: u8,
    shortest: usize,
}

impl Step for Unfill {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let Self { value, shortest } = *self;
        let mut result = image.emptied();
        for segment in image.segments() {
            let (bytes, mut kept, mut at) = (segment.bytes, 0, 0);
            while let Some(found) = memchr::memchr(value, &bytes[at..]) {
                let start = at + found;
                at = start + bytes[start..].iter().take_while(|&&byte| byte == value).count();
                if at - start >= shortest {
                    result.append(segment.address.get() + kept as u64, &bytes[kept..start]);
                    kept = at;
                }
            }
            result.append(segment.address.get() + kept as u64, &bytes[kept..]);
        }

        Ok(Changed {
            effect: format!("Removed {}", count(image.size() - result.size(), "byte")),
            image: result,
        })
    }
}

pub const PATCH: Form = Form {
    name: "patch",
    purpose: "Write bytes",
    arguments: &[
        Argument::new("Address", Kind::ADDRESS, "0x40", Initial::First),
        Argument::new("Bytes", Kind::Written(Notation::Bytes), "DEADBEEF", Initial::Blank),
    ],
    parse: |line| match first_word(line) {
        (_, "") => Err(Mistake::Shape),
        (at, bytes) => Ok(Box::new(Patch { at: parse_address(at)?, bytes: parse_bytes(bytes)? })),
    },
};

pub struct Patch {
    pub at: Address,
    pub bytes: Vec<u8>,
}

impl Step for Patch {
    fn apply(&self, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let Self { at, bytes } = self;
        let (range, size) = (at.get()..at.get() + bytes.len() as u64, count(bytes.len() as u64, "byte"));
        if range.end > ADDRESS_END {
            return Err(Diagnostic::error(
                Code::AddressRange,
                format!("{size} at {at} would run past 0xFFFFFFFF."),
            ));
        }
        if let Some(old) = image.within(&range).next() {
            let lost = count(image.size_within(&range), "byte");
            let was = hex_bytes(&old.bytes[..old.bytes.len().min(QUOTED_BYTES)]);
            let message = format!("This overwrites {lost} in {}. The first was {was}.", span_text(&range));
            let warning = Diagnostic::warning(Code::Overwrite, message);
            said.push(warning.or_step("Clear that range first", format!("cut {}", range_text(&range))));
        }
        let patched = image.replacing(&range, |patched| patched.append(range.start, bytes));
        Ok(Changed { image: patched, effect: format!("Wrote {size} at {at}") })
    }
}
