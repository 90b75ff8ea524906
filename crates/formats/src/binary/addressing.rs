//! How to convert the addresses in an ELF or COFF file to byte addresses.

use hexdrop_core::address::AddressRange;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};

use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES};

/// The MIPS segments kseg0 (cached) and kseg1 (uncached). Both map to the first 512 MiB of physical memory.
pub const KERNEL_SEGMENTS: AddressRange = 0x8000_0000..0xC000_0000;
const PHYSICAL_ADDRESS_MASK: u64 = 0x1FFF_FFFF;
const MIN_SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;

pub const TI_HEX_UTILITY_HINT: &str = "To write words as TI's hex utility does, reverse the bytes of each 2-byte word in a step, \
    and set the output's bytes per address to 2.";

/// The meaning of a file's addresses: byte addresses, 16-bit word addresses, or MIPS virtual addresses that must be
/// converted to physical addresses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    Bytes,
    Words,
    Physical,
}

impl Addressing {
    /// Returns the addressing that the user chose, or else the default for the TI processors named by `chips`.
    pub fn for_ti(reader: &mut Reader, chips: &str, counts_words: bool) -> Self {
        match counts_words {
            true => Self::chosen_or_default(
                reader,
                Self::Words,
                Some(word_address_note(chips).with_sentence(TI_HEX_UTILITY_HINT)),
                false,
            ),
            false => Self::chosen_or_default(reader, Self::Bytes, None, false),
        }
    }

    /// Returns the addressing that the user chose. If there is no choice, logs `note` and returns `default`.
    /// `is_inferred` means that the file does not state the processor, so a different choice is not a reason to warn.
    pub fn chosen_or_default(
        reader: &mut Reader,
        default: Self,
        note: Option<Diagnostic>,
        is_inferred: bool,
    ) -> Self {
        let (chosen, meaning) = match reader.options.get(&INPUT_ADDRESSES) {
            AddressMeaning::Bytes => (Self::Bytes, "byte addresses"),
            AddressMeaning::Words => (Self::Words, "word addresses, and are doubled"),
            AddressMeaning::Physical => (Self::Physical, "virtual addresses, and are made physical"),
            AddressMeaning::Auto => {
                note.into_iter().for_each(|note| reader.log.push(note));
                return default;
            }
        };
        if chosen != default {
            let is_suspicious = !is_inferred && chosen != Self::Physical;
            let severity = if is_suspicious { Severity::Warning } else { Severity::Note };
            let message = format!(
                "Addresses are read as {meaning}. This setting differs from the processor's default."
            );
            let diagnostic = Diagnostic::new(severity, Code::Assumed, message);
            reader.log.push(
                diagnostic.with_remedy("Use the processor's", INPUT_ADDRESSES.set_to(AddressMeaning::Auto)),
            );
        }
        chosen
    }

    /// Converts an address in the file to a byte address.
    pub fn apply(self, address: u64) -> u64 {
        // 64-bit toolchains sign-extend 32-bit addresses. Drop the upper half, as objcopy does.
        let address = if is_sign_extended(address) { u64::from(address as u32) } else { address };
        match self {
            Self::Words => address.saturating_mul(2),
            Self::Physical if KERNEL_SEGMENTS.contains(&address) => address & PHYSICAL_ADDRESS_MASK,
            Self::Physical | Self::Bytes => address,
        }
    }
}

pub fn word_address_note(chips: &str) -> Diagnostic {
    let message = format!(
        "{chips} counts addresses in 16-bit words. They are doubled to count bytes, \
         and so are the start address and the symbols."
    );
    Diagnostic::note(Code::WordAddressed, message)
}

pub fn is_sign_extended(address: u64) -> bool {
    address >= MIN_SIGN_EXTENDED
}
