//! What the addresses in a linker's output count, for ELF and COFF alike.

use hexdrop_core::address::Addresses;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};

use crate::codec::Reader;
use crate::codec::options::{AddressMeaning, INPUT_ADDRESSES};

/// MIPS's two windows, cached and uncached, on the first 512 MiB of physical memory.
pub const KERNEL_SEGMENTS: Addresses = 0x8000_0000..0xC000_0000;
const PHYSICAL_BITS: u64 = 0x1FFF_FFFF;
const SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;

pub const AS_TI: &str = "To write words as TI's hex utility does, reverse the bytes of each 2-byte word in a step, \
    and set the output's bytes per address to 2.";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    Bytes,
    Words,
    Physical,
}

impl Addressing {
    /// The user's choice, or else the way of TI's `chips`.
    pub fn of_ti(reader: &mut Reader, chips: &str, counts_words: bool) -> Self {
        match counts_words {
            true => Self::override_usual(reader, Self::Words, Some(doubled(chips).and(AS_TI)), false),
            false => Self::override_usual(reader, Self::Bytes, None, false),
        }
    }

    /// The user's choice, or else `usual` with its `note`.
    /// `is_inferred` if the file does not state the processor, so that the user can know better.
    pub fn override_usual(
        reader: &mut Reader,
        usual: Self,
        note: Option<Diagnostic>,
        is_inferred: bool,
    ) -> Self {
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
            reader.log.push(
                remark.with_remedy("Use the processor's", INPUT_ADDRESSES.set_to(AddressMeaning::Auto)),
            );
        }
        chosen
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

pub fn doubled(chips: &str) -> Diagnostic {
    let message = format!(
        "{chips} counts addresses in 16-bit words. They are doubled to count bytes, \
         and so are the start address and the symbols."
    );
    Diagnostic::note(Code::WordAddressed, message)
}

pub fn is_sign_extended(address: u64) -> bool {
    address >= SIGN_EXTENDED
}
