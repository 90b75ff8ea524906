//! The family of chips that a UF2 file is for.

use std::fmt;

use hexdrop_core::address::{Addresses, hex_address, span_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::notation::folded;
use hexdrop_core::number;
use hexdrop_core::options::{Kind, Names, Value};

use super::register::{Entry, Memory, REGISTER};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Family(pub u32);

impl Family {
    pub const NONE: Self = Self(0);
    pub const RP2040: Self = Self(0xE48B_FF56);
    /// Data for an RP2350 that goes where it says, whatever the partitions.
    pub const ABSOLUTE: Self = Self(0xE48B_FF57);

    fn entry(self) -> Option<&'static Entry> {
        REGISTER.iter().find(|entry| entry.id == self.0)
    }

    pub fn memory(self) -> Option<&'static Memory> {
        self.entry()?.memory
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entry() {
            Some(entry) => f.write_str(entry.name),
            None => f.write_str(&hex_address(self.0.into())),
        }
    }
}

impl Value for Family {
    const KIND: Kind = Kind::Name(&Names {
        list: || REGISTER.iter().map(|entry| entry.name.to_owned()).collect(),
        check: |text| match Self::parse(text) {
            Some(_) => Ok(()),
            None => Err(format!("“{text}” is no family name, such as RP2040, and no 32-bit number.")),
        },
        takes_number: true,
    });

    fn parse(text: &str) -> Option<Self> {
        let named = REGISTER.iter().find(|entry| folded(entry.name) == folded(text));
        named.map(|entry| entry.id).or(u32::parse(text)).map(Self)
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

/// A warning if `image` has data where a well-known family has no memory.
pub fn check_memories(family: Family, image: &Image) -> Option<Diagnostic> {
    let Memory { flash, others, .. } = family.memory()?;
    let all = || [flash].into_iter().chain(*others);
    let outside = image.size() - all().map(|memory| image.size_within(memory)).sum::<u64>();
    let first_outside = |range: Addresses| match all().find(|memory| memory.contains(&range.start)) {
        Some(memory) => (memory.end < range.end).then_some(memory.end),
        None => Some(range.start),
    };
    let first = image.segments().find_map(|segment| first_outside(segment.range()))?;
    let message = format!(
        "The {family} has no flash or RAM for {} of the data, the first at {}. Its flash is {}.",
        number::count(outside, "byte"),
        hex_address(first),
        span_text(flash)
    );
    Some(Diagnostic::warning(Code::AddressRange, message))
}

/// A warning if `image` has data for both the flash and the RAM of an RP2040 or RP2350. The boot ROM starts the
/// transfer again whenever a block is for the other kind of memory, so it never has all the blocks.
pub fn check_flash_or_ram(family: Family, image: &Image) -> Option<Diagnostic> {
    let Memory { flash, others, .. } = family.memory().filter(|memory| memory.is_rp2)?;
    let in_ram = others.iter().find_map(|ram| image.within(ram).next())?;
    image.within(flash).next()?;
    let message = format!(
        "The data is partly for flash and partly for RAM, first at {}. \
         The {family} never finishes loading such a file, and picotool refuses to make one.",
        in_ram.address
    );
    Some(Diagnostic::warning(Code::AddressRange, message))
}
