//! The family of chips that a UF2 file is for.

use std::fmt;

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::notation::normalised_name;
use hexdrop_core::number;
use hexdrop_core::options::{NameList, OptionValue, ValueKind};

use super::registry::{FAMILIES, FamilyInfo, MemoryMap};

/// A UF2 family ID.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Family(pub u32);

impl Family {
    pub const NONE: Self = Self(0);
    pub const RP2040: Self = Self(0xE48B_FF56);
    /// The RP2350 family whose blocks are written at their own addresses, regardless of the partition table.
    pub const ABSOLUTE: Self = Self(0xE48B_FF57);

    fn entry(self) -> Option<&'static FamilyInfo> {
        FAMILIES.iter().find(|entry| entry.id == self.0)
    }

    pub fn memory_map(self) -> Option<&'static MemoryMap> {
        self.entry()?.memory_map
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

impl OptionValue for Family {
    const KIND: ValueKind = ValueKind::Name(&NameList {
        list: || FAMILIES.iter().map(|entry| entry.name.to_owned()).collect(),
        check: |text| match Self::parse(text) {
            Some(_) => Ok(()),
            None => Err(format!("“{text}” is not a family name, such as RP2040, or a 32-bit number.")),
        },
        takes_number: true,
    });

    fn parse(text: &str) -> Option<Self> {
        let named = FAMILIES.iter().find(|entry| normalised_name(entry.name) == normalised_name(text));
        named.map(|entry| entry.id).or(u32::parse(text)).map(Self)
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

/// Returns a warning if `image` has data outside the memory map of a well-known family.
pub fn check_memory_map(family: Family, image: &Image) -> Option<Diagnostic> {
    let MemoryMap { flash, other_regions: others, .. } = family.memory_map()?;
    let all = || [flash].into_iter().chain(*others);
    let outside = image.size() - all().map(|memory| image.size_within(memory)).sum::<u64>();
    let first_outside = |range: AddressRange| match all().find(|memory| memory.contains(&range.start)) {
        Some(memory) => (memory.end < range.end).then_some(memory.end),
        None => Some(range.start),
    };
    let first = image.segments().find_map(|segment| first_outside(segment.range()))?;
    let message = format!(
        "The {family} has no flash or RAM for {} of the data, the first at {}. Its flash is {}.",
        number::count(outside, "byte"),
        hex_address(first),
        inclusive_range_text(flash)
    );
    Some(Diagnostic::warning(Code::AddressRange, message))
}

/// Returns a warning if `image` has data for both the flash and the RAM of an RP2040 or RP2350. The boot ROM restarts
/// the transfer whenever a block is for the other kind of memory, so it never receives all the blocks.
pub fn check_flash_or_ram(family: Family, image: &Image) -> Option<Diagnostic> {
    let MemoryMap { flash, other_regions: others, .. } =
        family.memory_map().filter(|memory| memory.is_rp2)?;
    let in_ram = others.iter().find_map(|ram| image.within(ram).next())?;
    image.within(flash).next()?;
    let message = format!(
        "The data is partly for flash and partly for RAM, first at {}. \
         The {family} never finishes loading such a file, and picotool refuses to make one.",
        in_ram.address
    );
    Some(Diagnostic::warning(Code::AddressRange, message))
}
