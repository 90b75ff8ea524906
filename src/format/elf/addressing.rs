//! What an ELF file's addresses mean, which depends on the processor.

use super::Program;
use crate::diagnostic::{Code, Diagnostic};
use crate::format::reader::Reader;
use crate::number::Addresses;
use crate::options::{Kind, Spec};

const MIPS: u16 = 8;
pub const DSPIC: u16 = 118;
const C2000: u16 = 141;
/// PIC10 to PIC18 alike.
const PIC: u16 = 204;

/// MIPS's two windows, cached and uncached, on the first 512 MiB of physical memory.
const KERNEL_SEGMENTS: Addresses = 0x8000_0000..0xC000_0000;
const PHYSICAL_BITS: u64 = 0x1FFF_FFFF;
const SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;

pub const OPTION: Spec = Spec::new(
    "input-addresses",
    "Addresses",
    Kind::Choice(&[
        ("auto", "As the processor counts"),
        ("bytes", "Count bytes"),
        ("words", "Count 16-bit words"),
        ("physical", "Become physical (MIPS, PIC32)"),
    ]),
    "auto",
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    Bytes,
    Words,
    Physical,
}

impl Addressing {
    /// The user's choice, or else the processor's way, which is noted unless it is the usual one.
    pub fn choose(reader: &mut Reader, program: &Program) -> Self {
        let words = |chips: &str| {
            let message = format!(
                "{chips} counts addresses in 16-bit words. They are doubled to count bytes, \
                 and so are the start address and the symbols."
            );
            let note = Diagnostic::note(Code::WordAddressed, message);
            (Self::Words, note.or_set("Take them as bytes", OPTION.name, "bytes"))
        };
        let is_virtual =
            || program.parts().iter().any(|part| KERNEL_SEGMENTS.contains(&Self::Bytes.apply(part.load)));
        let (addressing, note) = match (reader.options.text(OPTION.name), program.machine) {
            ("bytes", _) => return Self::Bytes,
            ("words", _) => return Self::Words,
            ("physical", _) => return Self::Physical,
            (_, C2000) => words("TI's C2000"),
            (_, DSPIC) => words("A dsPIC or PIC24"),
            (_, PIC) if !is_pic18(reader.text, program) => words("A PIC10, PIC12 or PIC16"),
            (_, PIC) => {
                let message =
                    "This looks like a PIC18's program, whose addresses count bytes. A PIC16's count words.";
                (
                    Self::Bytes,
                    Diagnostic::note(Code::Assumed, message).or_set(
                        "Take them as words",
                        OPTION.name,
                        "words",
                    ),
                )
            }
            (_, MIPS) if is_virtual() => {
                let message = "These are MIPS virtual addresses, as objcopy gives them. \
                    A PIC32's programmer wants physical ones, such as 0x1D000000 for 0x9D000000.";
                let note = Diagnostic::note(Code::Assumed, message);
                (Self::Bytes, note.or_set("Use physical addresses", OPTION.name, "physical"))
            }
            _ => return Self::Bytes,
        };
        reader.log.push(note);
        addressing
    }

    /// The byte that an address in the file names.
    pub fn apply(self, address: u64) -> u64 {
        // 64-bit toolchains extend the sign of 32-bit addresses, and objcopy drops that.
        let address = if is_sign_extended(address) { u64::from(address as u32) } else { address };
        match self {
            Self::Words => address.saturating_mul(2),
            Self::Physical if KERNEL_SEGMENTS.contains(&address) => address & PHYSICAL_BITS,
            Self::Physical | Self::Bytes => address,
        }
    }
}

pub fn is_sign_extended(address: u64) -> bool {
    address >= SIGN_EXTENDED
}

/// The header does not tell a PIC18 from its smaller kin, but the memory map and the instructions do.
fn is_pic18(file: &[u8], program: &Program) -> bool {
    const PIC16_CONFIGURATION: [u64; 2] = [0x2007, 0x8007];
    const WIDEST_PIC16_INSTRUCTION: u16 = 0x3FFF;
    let parts = program.parts();
    // Only a PIC18 has anything this high: its ID locations, configuration and EEPROM.
    if parts.iter().any(|part| part.load > 0xFFFF) {
        return true;
    }
    let (configuration, code): (Vec<_>, Vec<_>) =
        parts.iter().partition(|part| part.name.starts_with(b"config"));
    let is_wide = |word: &[u8; 2]| u16::from_le_bytes(*word) > WIDEST_PIC16_INSTRUCTION;
    // A PIC18's reset vector is a jump, which takes all 16 bits. A PIC16's ID locations may too.
    let first = code.into_iter().min_by_key(|part| part.load).and_then(|part| part.contents(file));
    !configuration.iter().any(|part| PIC16_CONFIGURATION.contains(&part.load))
        && first.is_some_and(|code| code.as_chunks().0.iter().any(is_wide))
}
