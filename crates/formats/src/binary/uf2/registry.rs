//! The registry of UF2 family IDs, and the memory maps of well-known families.

use hexdrop_core::address::AddressRange;

/// A registered family's name, ID and memory map, if known.
pub struct FamilyInfo {
    pub name: &'static str,
    pub id: u32,
    pub memory_map: Option<&'static MemoryMap>,
}

/// The memory map of the largest chip in a family.
pub struct MemoryMap {
    pub flash: AddressRange,
    /// RAM and other regions that are not flash.
    pub other_regions: &'static [AddressRange],
    /// Whether the chip is an RP2040 or RP2350, so that picotool's rules apply.
    pub is_rp2: bool,
}

const fn kib(start: u64, size: u64) -> AddressRange {
    start..start + (size << 10)
}

const fn ram(size: u64) -> AddressRange {
    kib(0x2000_0000, size)
}

/// The user information configuration registers (UICR), which a Nordic bootloader update also writes.
const NORDIC_UICR: AddressRange = kib(0x1000_1000, 4);

static RP2040: MemoryMap = MemoryMap {
    flash: kib(0x1000_0000, 16 << 10),
    other_regions: &[kib(0x1500_0000, 16), ram(264)],
    is_rp2: true,
};
static RP2350: MemoryMap = MemoryMap {
    flash: kib(0x1000_0000, 32 << 10),
    other_regions: &[kib(0x13FF_C000, 16), ram(520)],
    is_rp2: true,
};
static SAMD21: MemoryMap = MemoryMap { flash: kib(0, 256), other_regions: &[ram(32)], is_rp2: false };
static SAMD51: MemoryMap = MemoryMap { flash: kib(0, 1024), other_regions: &[ram(256)], is_rp2: false };
static NRF52833: MemoryMap =
    MemoryMap { flash: kib(0, 512), other_regions: &[NORDIC_UICR, ram(128)], is_rp2: false };
static NRF52840: MemoryMap =
    MemoryMap { flash: kib(0, 1024), other_regions: &[NORDIC_UICR, ram(256)], is_rp2: false };
/// Not used for the STM32F7 and STM32H series, which often run from external flash.
static STM32: MemoryMap = MemoryMap {
    flash: kib(0x0800_0000, 2048),
    other_regions: &[kib(0x1000_0000, 64), ram(640)],
    is_rp2: false,
};

const fn family(name: &'static str, id: u32, memory: Option<&'static MemoryMap>) -> FamilyInfo {
    FamilyInfo { name, id, memory_map: memory }
}

pub static FAMILIES: &[FamilyInfo] = &[
    family("RP2040", 0xE48B_FF56, Some(&RP2040)),
    family("RP2350-ARM-NS", 0xE48B_FF5B, Some(&RP2350)),
    family("RP2350-ARM-S", 0xE48B_FF59, Some(&RP2350)),
    family("RP2350-RISCV", 0xE48B_FF5A, Some(&RP2350)),
    family("RP2XXX-ABSOLUTE", 0xE48B_FF57, Some(&RP2350)),
    family("RP2XXX-DATA", 0xE48B_FF58, Some(&RP2350)),
    family("AT32F415", 0xA0C9_7B8E, None),
    family("ATMEGA32", 0x1657_3617, None),
    family("BK7231N", 0x7B3E_F230, None),
    family("BK7231U", 0x675A_40B0, None),
    family("BK7251", 0x6A82_CC42, None),
    family("BL602", 0xDE12_70B7, None),
    family("CH32V", 0x699B_62EC, None),
    family("CSK4", 0x4F6A_CE52, None),
    family("CSK6", 0x6E73_48A8, None),
    family("ESP32", 0x1C5F_21B0, None),
    family("ESP32C2", 0x2B88_D29C, None),
    family("ESP32C3", 0xD42B_A06C, None),
    family("ESP32C5", 0xF71C_0343, None),
    family("ESP32C6", 0x540D_DF62, None),
    family("ESP32C61", 0x77D8_50C4, None),
    family("ESP32H2", 0x3327_26F6, None),
    family("ESP32H21", 0xB6DD_00AF, None),
    family("ESP32H4", 0x9E0B_AA8A, None),
    family("ESP32P4", 0x3D30_8E94, None),
    family("ESP32S2", 0xBFDD_4EEE, None),
    family("ESP32S3", 0xC47E_5767, None),
    family("ESP32S31", 0x3101_F7C1, None),
    family("ESP8266", 0x7EAB_61ED, None),
    family("FX2", 0x5A18_069B, None),
    family("GD32F350", 0x31D2_28C6, None),
    family("GD32VF103", 0x9AF0_3E33, None),
    family("KL32L2", 0x7F83_E793, None),
    family("LPC55", 0x2ABC_77EC, None),
    family("M0SENSE", 0x11DE_784A, None),
    family("MAX32650", 0xD63F_8632, None),
    family("MAX32666", 0xF0C3_0D71, None),
    family("MAX32690", 0x7410_520A, None),
    family("MAX78002", 0x91D3_FD18, None),
    family("MIMXRT10XX", 0x4FB2_D5BD, None),
    family("MaixPlay-U4", 0x4B68_4D71, None),
    family("NRF52", 0x1B57_745F, Some(&NRF52840)),
    family("NRF52820", 0x820D_9A5F, None),
    family("NRF52832xxAA", 0x7272_1D4E, None),
    family("NRF52832xxAB", 0x6F75_2678, None),
    family("NRF52833", 0x621E_937A, Some(&NRF52833)),
    family("NRF52840", 0xADA5_2840, Some(&NRF52840)),
    family("PY32F071-UVK5-V3", 0x7D7A_66EF, None),
    family("RA4M1", 0x7BE8_976D, None),
    family("RTL8710A", 0x9FFF_D543, None),
    family("RTL8710B", 0x22E0_D6FC, None),
    family("RTL8720C", 0xE08F_7564, None),
    family("RTL8720D", 0x3379_CFE2, None),
    family("RZA1LU", 0x9517_422F, None),
    family("SAMD21", 0x68ED_2B88, Some(&SAMD21)),
    family("SAMD51", 0x5511_4460, Some(&SAMD51)),
    family("SAML21", 0x1851_780A, Some(&SAMD21)),
    family("STM32F0", 0x6478_24B6, Some(&STM32)),
    family("STM32F1", 0x5EE2_1072, Some(&STM32)),
    family("STM32F2", 0x5D1A_0A2E, Some(&STM32)),
    family("STM32F3", 0x6B84_6188, Some(&STM32)),
    family("STM32F4", 0x5775_5A57, Some(&STM32)),
    family("STM32F407", 0x6D09_22FA, Some(&STM32)),
    family("STM32F407VG", 0x8FB0_60FE, Some(&STM32)),
    family("STM32F411xC", 0x06D1_097B, Some(&STM32)),
    family("STM32F411xE", 0x2DC3_09C5, Some(&STM32)),
    family("STM32F7", 0x53B8_0F00, None),
    family("STM32G0", 0x300F_5633, Some(&STM32)),
    family("STM32G4", 0x4C71_240A, Some(&STM32)),
    family("STM32H5", 0x4E8F_1C5D, None),
    family("STM32H7", 0x6DB6_6082, None),
    family("STM32L0", 0x202E_3A91, Some(&STM32)),
    family("STM32L1", 0x1E1F_432D, Some(&STM32)),
    family("STM32L4", 0x00FF_6919, Some(&STM32)),
    family("STM32L5", 0x0424_0BDF, None),
    family("STM32WB", 0x70D1_6653, None),
    family("STM32WL", 0x2146_0FF0, None),
    family("XR809", 0x51E9_03A8, None),
    family("none", 0, None),
];
