//! What an ELF file's addresses mean, which depends on the processor.

use super::program::{Area, DSPIC, Program};
use crate::base::address::Addresses;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES};

const MIPS: u16 = 8;
const C2000: u16 = 141;
/// PIC10 to PIC18 alike.
const PIC: u16 = 204;

/// MIPS's two windows, cached and uncached, on the first 512 MiB of physical memory.
const KERNEL_SEGMENTS: Addresses = 0x8000_0000..0xC000_0000;
const PHYSICAL_BITS: u64 = 0x1FFF_FFFF;
const SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;

const AS_MICROCHIP: &str = "Microchip's HEX files do the same.";
const AS_TI: &str = "To write words as TI's hex utility does, reverse the bytes of each 2-byte word in a step, \
    and set the output's bytes per address to 2.";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    Bytes,
    Words,
    Physical,
}

impl Addressing {
    /// The user's choice, or else the processor's way. Anything but plain bytes is noted.
    pub fn choose(reader: &mut Reader, program: &Program) -> Self {
        let (usual, note) = Self::of(reader.text, program);
        Self::override_usual(reader, usual, note, program.machine == PIC)
    }

    /// The same for one of TI's `chips` in another format.
    pub fn of_ti(reader: &mut Reader, chips: &str, counts_words: bool) -> Self {
        match counts_words {
            true => Self::override_usual(reader, Self::Words, Some(doubled(chips).and(AS_TI)), false),
            false => Self::override_usual(reader, Self::Bytes, None, false),
        }
    }

    /// `is_inferred` if the file does not state the processor, so that the user can know better.
    fn override_usual(reader: &mut Reader, usual: Self, note: Option<Diagnostic>, is_inferred: bool) -> Self {
        let (chosen, meaning) = match reader.options.get(&INPUT_ADDRESSES) {
            AddressMeaning::Bytes => (Self::Bytes, "count bytes"),
            AddressMeaning::Words => (Self::Words, "count words, and are doubled"),
            AddressMeaning::Physical => (Self::Physical, "are made physical"),
            AddressMeaning::Auto => {
                note.into_iter().for_each(|note| reader.log.push(note));
                return usual;
            }
        };
        if chosen != usual {
            let is_doubtful = !is_inferred && chosen != Self::Physical;
            let severity = if is_doubtful { Severity::Warning } else { Severity::Note };
            let message = format!("By your choice, the addresses {meaning}. The processor's are different.");
            let remark = Diagnostic::new(severity, Code::Assumed, message);
            reader.log.push(remark.or("Use the processor's", INPUT_ADDRESSES.set_to(AddressMeaning::Auto)));
        }
        chosen
    }

    /// The processor's way, and what there is to say about it.
    fn of(file: &[u8], program: &Program) -> (Self, Option<Diagnostic>) {
        let is_virtual = |area: &Area| KERNEL_SEGMENTS.contains(&Self::Bytes.apply(area.load));
        let (addressing, note) = match program.machine {
            C2000 => (Self::Words, doubled("TI's C2000").and(AS_TI)),
            DSPIC => (Self::Words, doubled("A dsPIC or PIC24").and(AS_MICROCHIP)),
            PIC if is_pic18(file, program) => {
                let message = "This looks like a PIC18's program, whose addresses count bytes.";
                let note = Diagnostic::note(Code::Assumed, message);
                (Self::Bytes, note.or("No, it is for a PIC16", INPUT_ADDRESSES.set_to(AddressMeaning::Words)))
            }
            PIC => {
                let note = doubled("A PIC10, PIC12 or PIC16").and(AS_MICROCHIP);
                (Self::Words, note.or("No, it is for a PIC18", INPUT_ADDRESSES.set_to(AddressMeaning::Bytes)))
            }
            MIPS if program.areas().iter().any(is_virtual) => {
                let message = "These are MIPS virtual addresses, as objcopy gives them. \
                    A PIC32's programmer wants physical ones, such as 0x1D000000 for 0x9D000000.";
                let note = Diagnostic::note(Code::Assumed, message);
                (
                    Self::Bytes,
                    note.or("Use physical addresses", INPUT_ADDRESSES.set_to(AddressMeaning::Physical)),
                )
            }
            _ => return (Self::Bytes, None),
        };
        (addressing, Some(note))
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

fn doubled(chips: &str) -> Diagnostic {
    let message = format!(
        "{chips} counts addresses in 16-bit words. They are doubled to count bytes, \
         and so are the start address and the symbols."
    );
    Diagnostic::note(Code::WordAddressed, message)
}

/// Whether some processors with this number count addresses in words.
pub fn may_count_words(machine: u16) -> bool {
    [C2000, DSPIC, PIC].contains(&machine)
}

pub fn is_sign_extended(address: u64) -> bool {
    address >= SIGN_EXTENDED
}

/// The header does not tell a PIC18 from its smaller kin, but the memory map and the instructions do.
fn is_pic18(file: &[u8], program: &Program) -> bool {
    const PIC16_CONFIGURATION: [u64; 2] = [0x2007, 0x8007];
    const WIDEST_PIC16_INSTRUCTION: u16 = 0x3FFF;
    let areas = program.areas();
    // Only a PIC18 has anything this high: its ID locations, configuration and EEPROM.
    if areas.iter().any(|area| area.load > 0xFFFF) {
        return true;
    }
    let (configuration, code): (Vec<_>, Vec<_>) =
        areas.iter().partition(|area| area.name.starts_with(b"config"));
    let is_wide = |word: &[u8; 2]| u16::from_le_bytes(*word) > WIDEST_PIC16_INSTRUCTION;
    // A PIC18's reset vector is a jump, which takes all 16 bits. A PIC16's ID locations may too.
    let first = code.into_iter().min_by_key(|area| area.load).and_then(|area| area.contents(file));
    !configuration.iter().any(|area| PIC16_CONFIGURATION.contains(&area.load))
        && first.is_some_and(|code| code.as_chunks().0.iter().any(is_wide))
}
