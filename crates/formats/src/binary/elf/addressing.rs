//! Chooses how to interpret an ELF file's addresses, which depends on the processor.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use super::machine::{C2000, DSPIC, MIPS, PIC};
use super::program::{ElfProgram, Region};
use crate::binary::addressing::{Addressing, KERNEL_SEGMENTS, TI_HEX_UTILITY_HINT, word_address_note};
use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES};

const MICROCHIP_HEX_HINT: &str = "Microchip's HEX files do the same.";

/// Returns the addressing that the user chose, or else the processor's default. Logs a note unless the addresses are
/// ordinary byte addresses.
pub fn choose(reader: &mut Reader, program: &ElfProgram) -> Addressing {
    let (default, note) = default_for(reader.text, program);
    Addressing::chosen_or_default(reader, default, note, program.machine == PIC)
}

/// Returns the processor's default addressing, and a note that explains it.
fn default_for(file: &[u8], program: &ElfProgram) -> (Addressing, Option<Diagnostic>) {
    let is_virtual =
        |region: &Region| KERNEL_SEGMENTS.contains(&Addressing::Bytes.apply(region.load_address));
    let (addressing, note) = match program.machine {
        C2000 => (Addressing::Words, word_address_note("TI's C2000").with_sentence(TI_HEX_UTILITY_HINT)),
        DSPIC if program.is_16_bit_dspic() => {
            (Addressing::Words, word_address_note("A dsPIC or PIC24").with_sentence(MICROCHIP_HEX_HINT))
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
            let note = word_address_note("A PIC10, PIC12 or PIC16").with_sentence(MICROCHIP_HEX_HINT);
            (
                Addressing::Words,
                note.with_remedy("No, it is for a PIC18", INPUT_ADDRESSES.set_to(AddressMeaning::Bytes)),
            )
        }
        MIPS if program.regions().iter().any(is_virtual) => {
            let message = "These are MIPS virtual addresses, as objcopy writes them. \
                    A PIC32 programmer needs physical addresses, such as 0x1D000000 for 0x9D000000.";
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

/// The ELF header is the same for a PIC18 and the smaller PICs, so this checks the memory map and the instructions.
fn is_pic18(file: &[u8], program: &ElfProgram) -> bool {
    const PIC16_CONFIGURATION: [u64; 2] = [0x2007, 0x8007];
    const MAX_PIC16_INSTRUCTION: u16 = 0x3FFF;
    let regions = program.regions();
    // Only a PIC18 has addresses this high: its ID locations, configuration and EEPROM.
    if regions.iter().any(|region| region.load_address > 0xFFFF) {
        return true;
    }
    let (configuration, code): (Vec<_>, Vec<_>) =
        regions.iter().partition(|region| region.name.starts_with(b"config"));
    let is_wide = |word: &[u8; 2]| u16::from_le_bytes(*word) > MAX_PIC16_INSTRUCTION;
    // A PIC18's reset vector is a jump instruction that uses all 16 bits. A PIC16's ID locations may also use 16 bits,
    // so check only the lowest region.
    let first =
        code.into_iter().min_by_key(|region| region.load_address).and_then(|region| region.contents(file));
    !configuration.iter().any(|region| PIC16_CONFIGURATION.contains(&region.load_address))
        && first.is_some_and(|code| code.as_chunks().0.iter().any(is_wide))
}
