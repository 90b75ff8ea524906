//! One of the 16-bit numbers by which a suffix names a USB device.

use std::fmt;

use crate::base::notation::folded;
use crate::base::number::{hex, parse_number};
use crate::base::options::{Kind, Names, Value};

const ANY_NAME: &str = "any";

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Id(pub u16);

impl Id {
    /// Tools do not compare this one with the device's.
    pub const ANY: Self = Self(0xFFFF);
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = hex(self.0.into(), 4);
        if *self == Self::ANY { write!(f, "0x{digits} ({ANY_NAME})") } else { write!(f, "0x{digits}") }
    }
}

impl Value for Id {
    const KIND: Kind = Kind::Name(&Names {
        list: || vec![ANY_NAME.to_owned()],
        check: |text| match Self::parse(text) {
            Some(_) => Ok(()),
            None => Err(format!("“{text}” is no 16-bit number, such as 0xDF11, and not “{ANY_NAME}”.")),
        },
        takes_number: true,
    });

    fn parse(text: &str) -> Option<Self> {
        if folded(text) == ANY_NAME {
            return Some(Self::ANY);
        }
        parse_number(text).ok()?.try_into().ok().map(Self)
    }

    fn text(&self) -> String {
        format!("0x{}", hex(self.0.into(), 4))
    }
}
