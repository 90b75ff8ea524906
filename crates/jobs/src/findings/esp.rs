//! An image for Espressif's chips: a header, segments, a checksum of their data, and mostly a hash.

use std::ops::Range;

use hexdrop_core::address::Addresses;
use hexdrop_core::image::{Image, blank_value};
use hexdrop_core::printable::printable;
use sha2::{Digest, Sha256};

use super::finding::{FailedCheck, Finding, Kind, Seal, verdict};
use super::places::{u16_at, u32_at};

const MAGIC: u8 = 0xE9;
const MOST_SEGMENTS: u8 = 16;
const LAST_FLASH_MODE: u8 = 5;
/// Every chip has its instruction memory in here.
const ENTRY_POINTS: Range<u32> = 0x2000_0000..0x6000_0000;
/// The ESP8266 has only the first part of the header. Its segments load into here.
const ESP8266_MEMORY: Range<u32> = 0x3FFE_8000..0x4030_0000;
/// Its segments from here on run from flash.
const ESP8266_FLASH: u32 = 0x4020_0000;
const CHECKSUM: &str = "the ESP image's checksum";
const HASH: &str = "the ESP image's hash";
const HASH_AND_CHECKSUM: &str = "the ESP image's hash and checksum";
const SHORT_HEADER: usize = 8;
const LONG_HEADER: usize = 24;
/// A segment begins with its address and length.
const SEGMENT_HEAD: usize = 8;
const CHECKSUM_SEED: u8 = 0xEF;
/// The checksum is the last byte of a block of this size.
const BLOCK: usize = 16;
/// What ESP-IDF's description of an application begins with, at the start of the first segment.
const DESCRIPTION: u32 = 0xABCD_5432;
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
        let &[MAGIC, segments @ 1..=MOST_SEGMENTS, ..=LAST_FLASH_MODE, .., hash_flag] =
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

/// How the checks of a whole image come out.
struct Checks {
    checksum: bool,
    hash: Option<bool>,
    /// Of the image.
    size: usize,
}

impl Checks {
    /// None if the image ends too soon.
    fn of(bytes: &[u8], header: &Header) -> Option<Self> {
        let (mut end, mut checksum) = (header.size, CHECKSUM_SEED);
        let mut runs_from_flash = false;
        for _ in 0..header.segments {
            runs_from_flash |= u32_at(bytes, end)? >= ESP8266_FLASH;
            let length = u32_at(bytes, end + 4)? as usize;
            let data = bytes.get(end + SEGMENT_HEAD..)?.get(..length)?;
            checksum = xor(checksum, data);
            end += SEGMENT_HEAD + length;
        }
        let (hashed, rest) = bytes.split_at_checked((end + 1).next_multiple_of(BLOCK))?;
        let digest = Sha256::digest(hashed);
        let has_hash = header.has_hash
            || (header.size == SHORT_HEADER && has_esp8266_hash(rest, &digest, runs_from_flash));
        let stored_hash = if has_hash { Some(rest.get(..digest.len())?) } else { None };
        let late = late_stamp(bytes, header, hashed.len());
        Some(Self {
            checksum: hashed.last().is_some_and(|stored| [checksum, xor(checksum, late)].contains(stored)),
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

/// The addresses of the header and segments of the ESP image at `address`, if there is one.
pub fn extent(image: &Image, address: u64) -> Option<Addresses> {
    let bytes = image.bytes_from(address);
    let header = Header::parse(bytes)?;
    let mut end = header.size;
    for _ in 0..header.segments {
        let length = u32_at(bytes, end + 4).unwrap_or(u32::MAX) as usize;
        end = end.saturating_add(SEGMENT_HEAD).saturating_add(length).min(bytes.len());
    }
    Some(address..address + end as u64)
}

fn xor(checksum: u8, bytes: &[u8]) -> u8 {
    bytes.iter().fold(checksum, |checksum, byte| checksum ^ byte)
}

/// Arduino's tool puts the file's length and CRC at the start of an ESP8266 sketch's data, after it has
/// summed the zeros there. Gives those bytes, if they begin with such a length.
fn late_stamp<'a>(bytes: &'a [u8], header: &Header, size: usize) -> &'a [u8] {
    const BOOT_LOADER: usize = 0x1000;
    let stamp = bytes.get(SHORT_HEADER + SEGMENT_HEAD..).and_then(|data| data.get(..8)).unwrap_or_default();
    let is_length =
        u32_at(stamp, 0).is_some_and(|length| (length as usize).abs_diff(BOOT_LOADER + size) <= BLOCK);
    if header.size == SHORT_HEADER && is_length { stamp } else { &[] }
}

/// The project's name and version, if the image is an application that gives them.
fn description(first_segment: &[u8]) -> Vec<String> {
    let text = |field: Range<usize>| {
        let field = first_segment.get(field).filter(|_| u32_at(first_segment, 0) == Some(DESCRIPTION))?;
        field.split(|&c| c == 0).next().filter(|text| !text.is_empty()).map(printable)
    };
    let project = text(PROJECT).map(|name| format!("“{name}”"));
    project.into_iter().chain(text(VERSION).map(|version| format!("version {version}"))).collect()
}

pub fn at(image: &Image, address: u64) -> Option<Finding> {
    let bytes = image.bytes_from(address);
    let header = Header::parse(bytes)?;
    let mut facts = vec![format!("{} image", header.chip)];
    facts.extend(description(bytes.get(header.size + SEGMENT_HEAD..)?));
    let Some(Checks { checksum, hash, size }) = Checks::of(bytes, &header) else {
        facts.push("it is cut short".to_owned());
        let failure = FailedCheck::missing(
            CHECKSUM,
            "The ESP image is cut short, or the length of a segment is damaged.",
        );
        return Some(Finding::failed(Kind::Esp, address, &facts, failure));
    };
    facts.push(verdict("checksum", checksum));
    facts.extend(hash.map(|holds| verdict("hash", holds)));
    let failed = match (checksum, hash) {
        (false, Some(false)) => Some(HASH_AND_CHECKSUM),
        (false, _) => Some(CHECKSUM),
        (true, Some(false)) => Some(HASH),
        (true, _) => None,
    };
    if let Some(name) = failed {
        return Some(Finding::failed(Kind::Esp, address, &facts, FailedCheck::mismatch(name)));
    }
    let seal = Seal {
        kind: Kind::Esp,
        name: if hash.is_some() { HASH } else { CHECKSUM },
        advice: "Change the ELF file, and make the image again with esptool.",
        range: address..address + size as u64,
    };
    Some(Finding { seal: Some(seal), ..Finding::new(Kind::Esp, address, &facts) })
}
