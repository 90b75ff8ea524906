//! Converts between the bytes at the cursor and the numbers that the inspector shows.

use std::fmt::{Display, LowerExp};

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::number::{grouped, hex, parse_number};

/// One interpretation of the bytes at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    Bits,
    /// An integer of this many bytes, which may be typed as signed or unsigned.
    Integer(usize),
    Float,
    Double,
}

impl ValueType {
    pub const ALL: [Self; 7] = [
        Self::Integer(1),
        Self::Integer(2),
        Self::Integer(4),
        Self::Integer(8),
        Self::Float,
        Self::Double,
        Self::Bits,
    ];

    pub fn label(self) -> String {
        match self {
            Self::Bits => "Bits".to_owned(),
            Self::Integer(size) => format!("{}-bit", 8 * size),
            Self::Float => "Float".to_owned(),
            Self::Double => "Double".to_owned(),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::Bits => 1,
            Self::Integer(size) => size,
            Self::Float => size_of::<f32>(),
            Self::Double => size_of::<f64>(),
        }
    }

    fn bits(self, bytes: &[u8], order: ByteOrder) -> Option<u64> {
        Some(order.decode_number(bytes.get(..self.size())?))
    }

    /// Returns the value at the start of `bytes`, or `None` if there are too few.
    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> Option<String> {
        let bits = self.bits(bytes, order)?;
        Some(match self {
            Self::Bits => format!("{:04b} {:04b}", bits >> 4, bits & 0x0F),
            Self::Integer(_) => bits.to_string(),
            Self::Float => float(f32::from_bits(bits as u32)),
            Self::Double => float(f64::from_bits(bits)),
        })
    }

    /// For an integer, returns its hex digits, and its signed value if that is negative.
    pub fn other_forms(self, bytes: &[u8], order: ByteOrder) -> Option<String> {
        let (Self::Integer(size), Some(bits)) = (self, self.bits(bytes, order)) else { return None };
        let spare = u64::BITS - 8 * size as u32;
        let digits = format!("0x{}", hex(bits, 2 * size));
        Some(match (bits << spare) as i64 >> spare {
            signed @ ..0 => format!("{digits}, or {signed}"),
            _ => digits,
        })
    }

    /// Returns the bytes of a typed value, in memory order.
    pub fn encode(self, text: &str, order: ByteOrder) -> Result<Vec<u8>, String> {
        let text = text.trim();
        let not_a_float = || "Type a number like 1.5 or -2e-3 that fits this type.".to_owned();
        let bits = match self {
            Self::Bits => {
                u8::from_str_radix(&text.replace(' ', ""), 2).or(Err("Type up to eight of 0 and 1."))?.into()
            }
            Self::Integer(size) => integer_bits(text, size)?,
            Self::Float => text
                .parse::<f32>()
                .ok()
                .filter(|value| value.is_finite())
                .ok_or_else(not_a_float)?
                .to_bits()
                .into(),
            Self::Double => {
                text.parse::<f64>().ok().filter(|value| value.is_finite()).ok_or_else(not_a_float)?.to_bits()
            }
        };
        Ok(order.reorder(&bits.to_be_bytes()[size_of::<u64>() - self.size()..]))
    }
}

/// Parses an integer of `size` bytes. A negative number becomes its two's complement.
fn integer_bits(text: &str, size: usize) -> Result<u64, String> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let magnitude = parse_number(digits).or(Err("Type a decimal number, or hex with 0x."))?;
    let largest = u64::MAX >> (u64::BITS - 8 * size as u32);
    let most_negative = largest / 2 + 1;
    match digits == text {
        true if magnitude <= largest => Ok(magnitude),
        false if magnitude <= most_negative => Ok(magnitude.wrapping_neg()),
        _ => Err(format!("The value must be from -{} to {}.", grouped(most_negative), grouped(largest))),
    }
}

/// Formats a float in plain notation, unless that is long and scientific notation is shorter.
fn float(number: impl Display + LowerExp) -> String {
    const MAX_PLAIN_LENGTH: usize = 14;
    let (plain, scientific) = (number.to_string(), format!("{number:e}"));
    if plain.len() <= MAX_PLAIN_LENGTH.max(scientific.len()) { plain } else { scientific }
}
