//! Decodes the bytes at the cursor as numbers.

use std::fmt::{Display, LowerExp};

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::number::hex;

/// Shown when there are too few bytes for a value.
const NONE: &str = "–";

/// One interpretation of the bytes at the cursor, such as a 16-bit integer.
pub struct DecodedValue {
    pub label: &'static str,
    pub text: String,
}

/// Decodes `bytes` as each number type. The rows are always the same, so the layout does not shift.
pub fn values(bytes: &[u8], order: ByteOrder) -> Vec<DecodedValue> {
    let value = |label, size: usize, describe: fn(u64, usize) -> String| {
        let text =
            bytes.get(..size).map_or(NONE.to_owned(), |bytes| describe(order.decode_number(bytes), size));
        DecodedValue { label, text }
    };
    vec![
        value("Bits", 1, |byte, _| format!("{:04b} {:04b}", byte >> 4, byte & 0x0F)),
        value("8-bit", 1, integer),
        value("16-bit", 2, integer),
        value("32-bit", 4, integer),
        value("64-bit", 8, |number, _| (number as i64).to_string()),
        value("Float", 4, |bits, _| float(f32::from_bits(bits as u32))),
        value("Double", 8, |bits, _| float(f64::from_bits(bits))),
    ]
}

/// Formats the unsigned value, followed by the signed value if that differs, or else by the hex value.
fn integer(number: u64, size: usize) -> String {
    let spare = u64::BITS - 8 * size as u32;
    match (number << spare) as i64 >> spare {
        signed @ ..0 => format!("{number} or {signed}"),
        _ => format!("{number} = 0x{}", hex(number, 2 * size)),
    }
}

/// Formats a float in plain notation, unless that is long and scientific notation is shorter.
fn float(number: impl Display + LowerExp) -> String {
    const MAX_PLAIN_LENGTH: usize = 14;
    let (plain, scientific) = (number.to_string(), format!("{number:e}"));
    if plain.len() <= MAX_PLAIN_LENGTH.max(scientific.len()) { plain } else { scientific }
}
