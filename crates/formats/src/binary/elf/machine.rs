//! The processors that an ELF file can name, and those that can be chosen for an ELF output.

use std::fmt;

use hexdrop_core::notation::normalised_name;
use hexdrop_core::options::{NameList, OptionValue, ValueKind};

use crate::codec::options::ByteOrder::{self, Big, Little};

pub const MIPS: u16 = 8;
pub const DSPIC: u16 = 118;
pub const C2000: u16 = 141;
/// The `e_machine` value shared by the PIC10, PIC12, PIC16 and PIC18.
pub const PIC: u16 = 204;

/// Whether some processors with this `e_machine` value use word addresses.
pub fn may_count_words(machine: u16) -> bool {
    [C2000, DSPIC, PIC].contains(&machine)
}

/// An ELF `e_machine` value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Machine(pub u16);

struct MachineInfo {
    name: &'static str,
    machine: Machine,
    order: ByteOrder,
}

const fn entry(name: &'static str, number: u16, order: ByteOrder) -> MachineInfo {
    MachineInfo { name, machine: Machine(number), order }
}

static KNOWN_MACHINES: [MachineInfo; 17] = [
    entry("ARM", 40, Little),
    entry("RISC-V", 243, Little),
    entry("AVR", 83, Little),
    entry("MSP430", 105, Little),
    entry("Xtensa", 94, Little),
    entry("MIPS", 8, Little),
    entry("x86", 3, Little),
    entry("m68k", 4, Big),
    entry("PowerPC", 20, Big),
    entry("SuperH", 42, Big),
    entry("TriCore", 44, Little),
    entry("68HC11", 70, Big),
    entry("RX", 173, Little),
    entry("RL78", 197, Little),
    entry("STM8", 186, Big),
    entry("Z80", 220, Little),
    entry("none", 0, Little),
];

impl Machine {
    pub const NONE: Self = Self(0);
    pub const ARM: Self = Self(40);

    fn entry(self) -> Option<&'static MachineInfo> {
        KNOWN_MACHINES.iter().find(|entry| entry.machine == self)
    }

    /// Returns the processor's name, also for common 64-bit processors that cannot be chosen for an output.
    pub fn description(self) -> String {
        match (self.entry(), self.0) {
            (Some(entry), _) => entry.name.to_owned(),
            (None, 62) => "x86-64".to_owned(),
            (None, 183) => "AArch64".to_owned(),
            (None, number) => format!("processor number {number}"),
        }
    }

    pub fn default_byte_order(self) -> ByteOrder {
        self.entry().map_or(Little, |entry| entry.order)
    }

    /// Returns the `e_flags` value that current compilers write for this machine.
    pub fn default_flags(self) -> u32 {
        const EABI_5: u32 = 0x0500_0000;
        if self == Self::ARM { EABI_5 } else { 0 }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entry() {
            Some(entry) => f.write_str(entry.name),
            None => write!(f, "{}", self.0),
        }
    }
}

impl OptionValue for Machine {
    const KIND: ValueKind = ValueKind::Name(&NameList {
        list: || KNOWN_MACHINES.iter().map(|entry| entry.name.to_owned()).collect(),
        check: |text| match Self::parse(text) {
            Some(Self(number)) if may_count_words(number) => Err(format!(
                "Machine {number} counts addresses in words, but the output uses byte addresses."
            )),
            Some(_) => Ok(()),
            None => {
                Err(format!("“{text}” is not a machine name, such as ARM or RISC-V, or a 16-bit number."))
            }
        },
        takes_number: true,
    });

    fn parse(text: &str) -> Option<Self> {
        let named = KNOWN_MACHINES.iter().find(|entry| normalised_name(entry.name) == normalised_name(text));
        named.map(|entry| entry.machine).or_else(|| u32::parse(text)?.try_into().ok().map(Self))
    }

    fn text(&self) -> String {
        self.to_string()
    }
}
