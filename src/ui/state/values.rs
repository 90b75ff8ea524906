//! What the bytes at the cursor are as numbers.

use std::fmt::{Display, LowerExp};

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::number::hex;

/// Stands for a value that there are too few bytes for.
const NONE: &str = "–";

pub struct Value {
    pub label: &'static str,
    pub text: String,
}

/// The same rows whatever the bytes, so that none moves.
pub fn values(bytes: &[u8], order: ByteOrder) -> Vec<Value> {
    let value = |label, size: usize, describe: fn(u64, usize) -> String| {
        let text = bytes.get(..size).map_or(NONE.to_owned(), |bytes| describe(order.number(bytes), size));
        Value { label, text }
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

/// Without a sign, and with one if that differs. Otherwise there is room for hex.
fn integer(number: u64, size: usize) -> String {
    let spare = u64::BITS - 8 * size as u32;
    match (number << spare) as i64 >> spare {
        signed @ ..0 => format!("{number} or {signed}"),
        _ => format!("{number} = 0x{}", hex(number, 2 * size)),
    }
}

/// In whichever way is shorter.
fn float(number: impl Display + LowerExp) -> String {
    const LONGEST_PLAIN: usize = 14;
    let (plain, scientific) = (number.to_string(), format!("{number:e}"));
    if plain.len() <= LONGEST_PLAIN.max(scientific.len()) { plain } else { scientific }
}
