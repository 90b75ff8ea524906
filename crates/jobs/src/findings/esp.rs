//! Recognises an image for Espressif's chips: a header, segments, a checksum of their data, and usually a hash.

use std::ops::Range;

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::{Image, blank_value};
use hexdrop_core::printable::printable;
use sha2::{Digest, Sha256};

use super::finding::{BootCheck, FailedBootCheck, Finding, FindingKind, validity_text};
use super::start_addresses::{u16_at, u32_at};

const MAGIC: u8 = 0xE9;
const MAX_SEGMENTS: u8 = 16;
const LAST_FLASH_MODE: u8 = 5;
/// The instruction memory of every chip is within this range.
const ENTRY_POINTS: Range<u32> = 0x2000_0000..0x6000_0000;
/// The ESP8266 has only the first part of the header. Its segments load into this range.
const ESP8266_MEMORY: Range<u32> = 0x3FFE_8000..0x4030_0000;
/// ESP8266 segments at or above this address run from flash.
const ESP8266_FLASH: u32 = 0x4020_0000;
const CHECKSUM: &str = "the ESP image's checksum";
const HASH: &str = "the ESP image's hash";
const HASH_AND_CHECKSUM: &str = "the ESP image's hash and checksum";
const SHORT_HEADER: usize = 8;
const LONG_HEADER: usize = 24;
/// A segment begins with its address and length.
const SEGMENT_HEADER: usize = 8;
const CHECKSUM_SEED: u8 = 0xEF;
/// The checksum is the last byte of a block of this size.
const BLOCK: usize = 16;
/// The magic number of ESP-IDF's application description, which is at the start of the first segment.
const DESCRIPTION_MAGIC: u32 = 0xABCD_5432;
const VERSION: Range<usize> = 16..48;
const PROJECT: Range<usize> = 48..80;

const CHIPS: [(u16, &str); 14] = [
    (0, "ESP32"),
    (2, "ESP32-S2"),
    (5, "ESP32-C3"),
    (9, "ESP32-S3"),
    (12, "ESP32-C2"),
    (13, "ESP32-C6"),
    (16, "ESP32-H2"),
    (18, "ESP32-P4"),
    (20, "ESP32-C61"),
    (23, "ESP32-C5"),
    (25, "ESP32-H21"),
    (28, "ESP32-H4"),
    (31, "ESP32-E22"),
    (32, "ESP32-S31"),
];

struct Header {
    chip: &'static str,
    size: usize,
    segments: u8,
    has_hash: bool,
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let &[MAGIC, segments @ 1..=MAX_SEGMENTS, ..=LAST_FLASH_MODE, .., hash_flag] =
            bytes.get(..LONG_HEADER)?
        else {
            return None;
        };
        let entry = u32_at(bytes, 4).filter(|entry| ENTRY_POINTS.contains(entry))?;
        let load_address = u32_at(bytes, SHORT_HEADER)?;
        if ESP8266_MEMORY.contains(&entry) && ESP8266_MEMORY.contains(&load_address) {
            return Some(Self { chip: "ESP8266", size: SHORT_HEADER, segments, has_hash: false });
        }
        let &(_, chip) =
            CHIPS.iter().find(|(id, _)| u16_at(bytes, 12) == Some(*id)).filter(|_| hash_flag <= 1)?;
        Some(Self { chip, size: LONG_HEADER, segments, has_hash: hash_flag == 1 })
    }
}

/// The results of verifying an image's checksum and hash.
struct CheckResults {
    checksum: bool,
    hash: Option<bool>,
    /// The size of the image in bytes.
    size: usize,
}

impl CheckResults {
    /// Verifies the image in `bytes`. Returns `None` if the image is truncated.
    fn of(bytes: &[u8], header: &Header) -> Option<Self> {
        let (mut end, mut checksum) = (header.size, CHECKSUM_SEED);
        let mut runs_from_flash = false;
        for _ in 0..header.segments {
            runs_from_flash |= u32_at(bytes, end)? >= ESP8266_FLASH;
            let length = u32_at(bytes, end + 4)? as usize;
            let data = bytes.get(end + SEGMENT_HEADER..)?.get(..length)?;
            checksum = xor(checksum, data);
            end += SEGMENT_HEADER + length;
        }
        let (hashed, rest) = bytes.split_at_checked((end + 1).next_multiple_of(BLOCK))?;
        let digest = Sha256::digest(hashed);
        let has_hash = header.has_hash
            || (header.size == SHORT_HEADER && has_esp8266_hash(rest, &digest, runs_from_flash));
        let stored_hash = if has_hash { Some(rest.get(..digest.len())?) } else { None };
        let added_later = arduino_length_and_crc(bytes, header, hashed.len());
        Some(Self {
            checksum: hashed
                .last()
                .is_some_and(|stored| [checksum, xor(checksum, added_later)].contains(stored)),
            hash: stored_hash.map(|stored| *stored == digest[..]),
            size: hashed.len() + stored_hash.map_or(0, <[u8]>::len),
        })
    }
}

/// Whether an ESP8266 image is of version 3, which ends with a SHA-256 although its header does not say so.
/// Such an image has segments that run from flash, and only padding follows the hash.
fn has_esp8266_hash(after_checksum: &[u8], digest: &[u8], runs_from_flash: bool) -> bool {
    let Some((stored, rest)) = after_checksum.split_at_checked(digest.len()) else { return false };
    let ends_here = rest.is_empty() || blank_value(&rest[..rest.len().min(BLOCK)]).is_some();
    stored == digest || (runs_from_flash && ends_here && blank_value(stored).is_none())
}

/// Returns the range of the header and segments of the ESP image at `address`, if there is one.
pub fn extent(image: &Image, address: u64) -> Option<AddressRange> {
    let bytes = image.bytes_from(address);
    let header = Header::parse(bytes)?;
    let mut end = header.size;
    for _ in 0..header.segments {
        let length = u32_at(bytes, end + 4).unwrap_or(u32::MAX) as usize;
        end = end.saturating_add(SEGMENT_HEADER).saturating_add(length).min(bytes.len());
    }
    Some(address..address + end as u64)
}

fn xor(checksum: u8, bytes: &[u8]) -> u8 {
    bytes.iter().fold(checksum, |checksum, byte| checksum ^ byte)
}

/// Arduino's tool writes the file's length and CRC at the start of an ESP8266 sketch's data, after it has computed the
/// checksum with zeros there. Returns those eight bytes if they start with a matching length, or else an empty slice.
fn arduino_length_and_crc<'a>(bytes: &'a [u8], header: &Header, size: usize) -> &'a [u8] {
    const BOOT_LOADER: usize = 0x1000;
    let fields =
        bytes.get(SHORT_HEADER + SEGMENT_HEADER..).and_then(|data| data.get(..8)).unwrap_or_default();
    let is_length =
        u32_at(fields, 0).is_some_and(|length| (length as usize).abs_diff(BOOT_LOADER + size) <= BLOCK);
    if header.size == SHORT_HEADER && is_length { fields } else { &[] }
}

/// Returns the project's name and version, if the image has an application description.
fn description(first_segment: &[u8]) -> Vec<String> {
    let text = |field: Range<usize>| {
        let field =
            first_segment.get(field).filter(|_| u32_at(first_segment, 0) == Some(DESCRIPTION_MAGIC))?;
        field.split(|&c| c == 0).next().filter(|text| !text.is_empty()).map(printable)
    };
    let project = text(PROJECT).map(|name| format!("“{name}”"));
    project.into_iter().chain(text(VERSION).map(|version| format!("version {version}"))).collect()
}

pub fn recognise_at(image: &Image, address: u64) -> Option<Finding> {
    let bytes = image.bytes_from(address);
    let header = Header::parse(bytes)?;
    let mut facts = vec![format!("{} image", header.chip)];
    facts.extend(description(bytes.get(header.size + SEGMENT_HEADER..)?));
    let Some(CheckResults { checksum, hash, size }) = CheckResults::of(bytes, &header) else {
        facts.push("it is cut short".to_owned());
        let failure = FailedBootCheck::missing(
            CHECKSUM,
            "The ESP image is cut short, or the length of a segment is damaged.",
        );
        return Some(Finding::failed(FindingKind::Esp, address, &facts, failure));
    };
    facts.push(validity_text("checksum", checksum));
    facts.extend(hash.map(|is_valid| validity_text("hash", is_valid)));
    let failed = match (checksum, hash) {
        (false, Some(false)) => Some(HASH_AND_CHECKSUM),
        (false, _) => Some(CHECKSUM),
        (true, Some(false)) => Some(HASH),
        (true, _) => None,
    };
    if let Some(name) = failed {
        return Some(Finding::failed(FindingKind::Esp, address, &facts, FailedBootCheck::mismatch(name)));
    }
    let check = BootCheck {
        kind: FindingKind::Esp,
        name: if hash.is_some() { HASH } else { CHECKSUM },
        advice: "Change the ELF file, and make the image again with esptool.",
        range: address..address + size as u64,
    };
    Some(Finding { valid_check: Some(check), ..Finding::new(FindingKind::Esp, address, &facts) })
}
