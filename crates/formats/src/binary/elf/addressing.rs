//! What an ELF file's addresses mean, which depends on the processor.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use super::program::{Area, DSPIC, MIPS, Program};
use crate::binary::addressing::{AS_TI, Addressing, KERNEL_SEGMENTS, doubled};
use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES};

const C2000: u16 = 141;
/// PIC10 to PIC18 alike.
const PIC: u16 = 204;

const AS_MICROCHIP: &str = "Microchip's HEX files do the same.";

/// The user's choice, or else the processor's way. Anything but plain bytes is noted.
pub fn choose(reader: &mut Reader, program: &Program) -> Addressing {
    let (usual, note) = usual_for(reader.text, program);
    Addressing::override_usual(reader, usual, note, program.machine == PIC)
}

/// The processor's way, and what there is to say about it.
fn usual_for(file: &[u8], program: &Program) -> (Addressing, Option<Diagnostic>) {
    let is_virtual = |area: &Area| KERNEL_SEGMENTS.contains(&Addressing::Bytes.apply(area.load));
    let (addressing, note) = match program.machine {
        C2000 => (Addressing::Words, doubled("TI's C2000").and(AS_TI)),
        DSPIC if program.is_16_bit_dspic() => {
            (Addressing::Words, doubled("A dsPIC or PIC24").and(AS_MICROCHIP))
        }
        PIC if is_pic18(file, program) => {
            let message = "This looks like a PIC18's program, whose addresses count bytes.";
            let note = Diagnostic::note(Code::Assumed, message);
            (
                Addressing::Bytes,
                note.with_remedy("No, it is for a PIC16", INPUT_ADDRESSES.set_to(AddressMeaning::Words)),
            )
        }
        PIC => {
            let note = doubled("A PIC10, PIC12 or PIC16").and(AS_MICROCHIP);
            (
                Addressing::Words,
                note.with_remedy("No, it is for a PIC18", INPUT_ADDRESSES.set_to(AddressMeaning::Bytes)),
            )
        }
        MIPS if program.areas().iter().any(is_virtual) => {
            let message = "These are MIPS virtual addresses, as objcopy gives them. \
                    A PIC32's programmer wants physical ones, such as 0x1D000000 for 0x9D000000.";
            let note = Diagnostic::note(Code::Assumed, message);
            (
                Addressing::Bytes,
                note.with_remedy("Use physical addresses", INPUT_ADDRESSES.set_to(AddressMeaning::Physical)),
            )
        }
        _ => return (Addressing::Bytes, None),
    };
    (addressing, Some(note))
}

/// Whether some processors with this number count addresses in words.
pub fn may_count_words(machine: u16) -> bool {
    [C2000, DSPIC, PIC].contains(&machine)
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
