//! The families of chips that a UF2 file can be for, and where the well-known ones have memory.

use crate::base::address::{Addresses, hex_address, parse_address, span_text};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::notation::folded;
use crate::base::number;
use crate::base::options::{Kind, Names};
use crate::image::Image;

pub const NONE: u32 = 0;
pub const RP2040: u32 = 0xE48B_FF56;
/// Data for an RP2350 that goes where it says, whatever the partitions.
pub const ABSOLUTE: u32 = 0xE48B_FF57;
const LAST_OF_RP2: u32 = 0xE48B_FF5B;

pub const KIND: Kind = Kind::Name(&Names {
    list: || FAMILIES.iter().map(|family| family.0.to_owned()).collect(),
    check: |text| parse(text).map(drop),
    takes_number: true,
});

/// A family by name or number.
pub fn parse(text: &str) -> Result<u32, String> {
    let named = FAMILIES.iter().find(|family| folded(family.0) == folded(text)).map(|family| family.1);
    named
        .or(parse_address(text).ok().map(u32::from))
        .ok_or_else(|| format!("“{text}” is no family name, such as RP2040, and no 32-bit number."))
}

pub fn name(id: u32) -> String {
    let known = FAMILIES.iter().find(|family| family.1 == id);
    known.map_or(hex_address(id.into()), |family| family.0.to_owned())
}

/// Whether it is one of Raspberry Pi's, for which picotool sets the rules.
pub fn is_rp2(id: u32) -> bool {
    (RP2040..=LAST_OF_RP2).contains(&id)
}

/// The flash of the family's largest chip, and its other memories in address order.
pub fn memories(id: u32) -> Option<(Addresses, Vec<Addresses>)> {
    let kib = |start: u64, size: u64| start..start + (size << 10);
    let ram = |size| kib(0x2000_0000, size);
    // A Nordic bootloader's update sets the user configuration registers too.
    let nordic = |flash, size| (kib(0, flash), vec![kib(0x1000_1000, 4), ram(size)]);
    Some(match name(id).as_str() {
        "RP2040" => (kib(0x1000_0000, 16 << 10), vec![kib(0x1500_0000, 16), ram(264)]),
        _ if is_rp2(id) => (kib(0x1000_0000, 32 << 10), vec![kib(0x13FF_C000, 16), ram(520)]),
        "SAMD21" | "SAML21" => (kib(0, 256), vec![ram(32)]),
        "SAMD51" => (kib(0, 1024), vec![ram(256)]),
        "NRF52" | "NRF52840" => nordic(1024, 256),
        "NRF52833" => nordic(512, 128),
        // The F7 and the H series often run from external flash.
        name if ["F0", "F1", "F2", "F3", "F4", "G0", "G4", "L0", "L1", "L4"]
            .iter()
            .any(|series| name.strip_prefix("STM32").is_some_and(|chip| chip.starts_with(series))) =>
        {
            (kib(0x0800_0000, 2048), vec![kib(0x1000_0000, 64), ram(640)])
        }
        _ => return None,
    })
}

/// A warning if `image` has data where a well-known family has no memory.
pub fn check_memories(id: u32, image: &Image) -> Option<Diagnostic> {
    let (flash, others) = memories(id)?;
    let all = || [&flash].into_iter().chain(&others);
    let outside = image.size() - all().map(|memory| image.size_within(memory)).sum::<u64>();
    let first_outside = |range: Addresses| match all().find(|memory| memory.contains(&range.start)) {
        Some(memory) => (memory.end < range.end).then_some(memory.end),
        None => Some(range.start),
    };
    let first = image.segments().find_map(|segment| first_outside(segment.range()))?;
    let message = format!(
        "The {} has no flash or RAM for {} of the data, the first at {}. Its flash is {}.",
        name(id),
        number::count(outside, "byte"),
        hex_address(first),
        span_text(&flash)
    );
    Some(Diagnostic::warning(Code::AddressRange, message))
}

/// Names and numbers from the format's register of families.
const FAMILIES: [(&str, u32); 79] = [
    ("RP2040", 0xE48B_FF56),
    ("RP2350-ARM-NS", 0xE48B_FF5B),
    ("RP2350-ARM-S", 0xE48B_FF59),
    ("RP2350-RISCV", 0xE48B_FF5A),
    ("RP2XXX-ABSOLUTE", 0xE48B_FF57),
    ("RP2XXX-DATA", 0xE48B_FF58),
    ("AT32F415", 0xA0C9_7B8E),
    ("ATMEGA32", 0x1657_3617),
    ("BK7231N", 0x7B3E_F230),
    ("BK7231U", 0x675A_40B0),
    ("BK7251", 0x6A82_CC42),
    ("BL602", 0xDE12_70B7),
    ("CH32V", 0x699B_62EC),
    ("CSK4", 0x4F6A_CE52),
    ("CSK6", 0x6E73_48A8),
    ("ESP32", 0x1C5F_21B0),
    ("ESP32C2", 0x2B88_D29C),
    ("ESP32C3", 0xD42B_A06C),
    ("ESP32C5", 0xF71C_0343),
    ("ESP32C6", 0x540D_DF62),
    ("ESP32C61", 0x77D8_50C4),
    ("ESP32H2", 0x3327_26F6),
    ("ESP32H21", 0xB6DD_00AF),
    ("ESP32H4", 0x9E0B_AA8A),
    ("ESP32P4", 0x3D30_8E94),
    ("ESP32S2", 0xBFDD_4EEE),
    ("ESP32S3", 0xC47E_5767),
    ("ESP32S31", 0x3101_F7C1),
    ("ESP8266", 0x7EAB_61ED),
    ("FX2", 0x5A18_069B),
    ("GD32F350", 0x31D2_28C6),
    ("GD32VF103", 0x9AF0_3E33),
    ("KL32L2", 0x7F83_E793),
    ("LPC55", 0x2ABC_77EC),
    ("M0SENSE", 0x11DE_784A),
    ("MAX32650", 0xD63F_8632),
    ("MAX32666", 0xF0C3_0D71),
    ("MAX32690", 0x7410_520A),
    ("MAX78002", 0x91D3_FD18),
    ("MIMXRT10XX", 0x4FB2_D5BD),
    ("MaixPlay-U4", 0x4B68_4D71),
    ("NRF52", 0x1B57_745F),
    ("NRF52820", 0x820D_9A5F),
    ("NRF52832xxAA", 0x7272_1D4E),
    ("NRF52832xxAB", 0x6F75_2678),
    ("NRF52833", 0x621E_937A),
    ("NRF52840", 0xADA5_2840),
    ("PY32F071-UVK5-V3", 0x7D7A_66EF),
    ("RA4M1", 0x7BE8_976D),
    ("RTL8710A", 0x9FFF_D543),
    ("RTL8710B", 0x22E0_D6FC),
    ("RTL8720C", 0xE08F_7564),
    ("RTL8720D", 0x3379_CFE2),
    ("RZA1LU", 0x9517_422F),
    ("SAMD21", 0x68ED_2B88),
    ("SAMD51", 0x5511_4460),
    ("SAML21", 0x1851_780A),
    ("STM32F0", 0x6478_24B6),
    ("STM32F1", 0x5EE2_1072),
    ("STM32F2", 0x5D1A_0A2E),
    ("STM32F3", 0x6B84_6188),
    ("STM32F4", 0x5775_5A57),
    ("STM32F407", 0x6D09_22FA),
    ("STM32F407VG", 0x8FB0_60FE),
    ("STM32F411xC", 0x06D1_097B),
    ("STM32F411xE", 0x2DC3_09C5),
    ("STM32F7", 0x53B8_0F00),
    ("STM32G0", 0x300F_5633),
    ("STM32G4", 0x4C71_240A),
    ("STM32H5", 0x4E8F_1C5D),
    ("STM32H7", 0x6DB6_6082),
    ("STM32L0", 0x202E_3A91),
    ("STM32L1", 0x1E1F_432D),
    ("STM32L4", 0x00FF_6919),
    ("STM32L5", 0x0424_0BDF),
    ("STM32WB", 0x70D1_6653),
    ("STM32WL", 0x2146_0FF0),
    ("XR809", 0x51E9_03A8),
    ("none", NONE),
];
