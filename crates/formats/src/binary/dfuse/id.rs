//! The 16-bit numbers that identify a USB device in a DFU suffix.

use std::fmt;

use hexdrop_core::notation::{Notation, parse_id};
use hexdrop_core::number::hex;
use hexdrop_core::options::{OptionValue, ValueKind};

/// A USB vendor ID, product ID or version number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct UsbId(pub u16);

impl UsbId {
    /// The wildcard value. Tools do not compare it with the device's value.
    pub const ANY: Self = Self(0xFFFF);
}

impl fmt::Display for UsbId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = hex(self.0.into(), 4);
        if *self == Self::ANY { write!(f, "0x{digits} (any)") } else { write!(f, "0x{digits}") }
    }
}

impl OptionValue for UsbId {
    const KIND: ValueKind = ValueKind::Literal(Notation::Id);

    fn parse(text: &str) -> Option<Self> {
        parse_id(text).ok().map(Self)
    }

    fn text(&self) -> String {
        format!("0x{}", hex(self.0.into(), 4))
    }
}
