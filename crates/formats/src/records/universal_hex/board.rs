//! The micro:bit versions, and the record types that separate their programs.

use hexdrop_core::number::hex;
use hexdrop_core::options::choices;

pub const BLOCK_START: u8 = 0x0A;
pub const BLOCK_END: u8 = 0x0B;
pub const PADDING: u8 = 0x0C;
/// A data record type that V1 boards ignore. They would load any record of type 00.
pub const CUSTOM_DATA: u8 = 0x0D;

choices! {
    pub enum Board {
        V1 = "v1" as "micro:bit V1",
        V2 = "v2" as "micro:bit V2",
    }
}

impl Board {
    pub fn other(self) -> Self {
        match self {
            Self::V1 => Self::V2,
            Self::V2 => Self::V1,
        }
    }

    /// Returns the id that all revisions of this board accept.
    pub fn id(self) -> u16 {
        match self {
            Self::V1 => 0x9900,
            Self::V2 => 0x9903,
        }
    }

    pub fn name(self) -> String {
        name(self.id().into())
    }

    pub fn data_type(self) -> u8 {
        match self {
            Self::V1 => 0,
            Self::V2 => CUSTOM_DATA,
        }
    }

    pub fn flash_size(self) -> u64 {
        match self {
            Self::V1 => 256 << 10,
            Self::V2 => 512 << 10,
        }
    }
}

pub fn name(id: u32) -> String {
    let number = hex(id.into(), 4);
    match id {
        0x9900 => "V1".to_owned(),
        0x9903 => "V2".to_owned(),
        0x9901 => format!("V1 ({number})"),
        0x9904..=0x9906 => format!("V2 ({number})"),
        _ => format!("board {number}"),
    }
}
