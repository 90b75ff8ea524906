//! One of the 16-bit numbers by which a suffix names a USB device.

use std::fmt;

use hexdrop_core::notation::{Notation, parse_id};
use hexdrop_core::number::hex;
use hexdrop_core::options::{Kind, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Id(pub u16);

impl Id {
    /// Tools do not compare this one with the device's.
    pub const ANY: Self = Self(0xFFFF);
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = hex(self.0.into(), 4);
        if *self == Self::ANY { write!(f, "0x{digits} (any)") } else { write!(f, "0x{digits}") }
    }
}

impl Value for Id {
    const KIND: Kind = Kind::Written(Notation::Id);

    fn parse(text: &str) -> Option<Self> {
        parse_id(text).ok().map(Self)
    }

    fn text(&self) -> String {
        format!("0x{}", hex(self.0.into(), 4))
    }
}
