//! UF2: numbered blocks of 512 bytes, for bootloaders that show up as a USB drive.

use super::output::Output;
use super::reader::Reader;
use super::write::{self, Job};
use super::{Field, Format, Group, Source, Writer};
use crate::crc_catalog::folded;
use crate::diagnostic::{Code, Diagnostic};
use crate::number::{self, count, grouped, parse_address};
use crate::options::{Kind, Names, Spec};

const BLOCK: usize = 512;
const PAYLOAD: usize = 256;
const MOST_PAYLOAD: usize = 476;
const OPENING: &[u8] = b"UF2\n\x57\x51\x5D\x9E";
const CLOSING: &[u8] = b"\x30\x6F\xB1\x0A";
const NOT_FOR_FLASH: u32 = 0x0001;
const FILE_CONTAINER: u32 = 0x1000;
const HAS_FAMILY: u32 = 0x2000;
/// More files than this, joined into one, are not told apart.
const MOST_PARTS: usize = 64;

/// Names and numbers from the format's register of families, each followed by a blank.
const FAMILIES: &str = "RP2040=e48bff56 RP2XXX-ABSOLUTE=e48bff57 RP2XXX-DATA=e48bff58 RP2350-ARM-S=e48bff59 \
    RP2350-RISCV=e48bff5a RP2350-ARM-NS=e48bff5b SAMD21=68ed2b88 SAMD51=55114460 SAML21=1851780a \
    NRF52=1b57745f NRF52833=621e937a NRF52840=ada52840 ESP8266=7eab61ed ESP32=1c5f21b0 ESP32S2=bfdd4eee \
    ESP32S3=c47e5767 ESP32C2=2b88d29c ESP32C3=d42ba06c ESP32C6=540ddf62 ESP32H2=332726f6 ESP32P4=3d308e94 \
    STM32F0=647824b6 STM32F1=5ee21072 STM32F2=5d1a0a2e STM32F3=6b846188 STM32F4=57755a57 STM32F407=6d0922fa \
    STM32F407VG=8fb060fe STM32F7=53b80f00 STM32G0=300f5633 STM32G4=4c71240a STM32H7=6db66082 \
    STM32L0=202e3a91 STM32L1=1e1f432d STM32L4=00ff6919 STM32L5=04240bdf STM32WB=70d16653 STM32WL=21460ff0 \
    ATMEGA32=16573617 FX2=5a18069b GD32F350=31d228c6 GD32VF103=9af03e33 KL32L2=7f83e793 LPC55=2abc77ec \
    MIMXRT10XX=4fb2d5bd";

fn families() -> impl Iterator<Item = (&'static str, u32)> {
    FAMILIES.split_ascii_whitespace().filter_map(|entry| {
        let (name, id) = entry.split_at(entry.len() - 9);
        Some((name, number::parse_digits(&id.as_bytes()[1..], 16)? as u32))
    })
}

/// A family by name or number. Zero is none.
fn parse_family(text: &str) -> Result<u32, String> {
    let named = families()
        .chain([("none", 0)])
        .find(|family| folded(family.0) == folded(text))
        .map(|family| family.1);
    named
        .or(parse_address(text).ok())
        .ok_or_else(|| format!("“{text}” is no family name, such as RP2040, and no 32-bit number."))
}

fn family_name(id: u32) -> String {
    families()
        .chain([("none", 0)])
        .find(|family| family.1 == id)
        .map_or(number::address(id.into()), |family| family.0.to_owned())
}

const FAMILY: Kind = Kind::Name(&Names {
    list: || families().map(|family| family.0).chain(["none"]).map(str::to_owned).collect(),
    check: |text| parse_family(text).map(drop),
    takes_number: true,
});

pub static FORMAT: Format = Format {
    id: "uf2",
    name: "UF2",
    group: Group::Common,
    extensions: &["uf2"],
    source: Source::Binary { magic, read },
    read_options: &[Spec::new("input-family", "Family to read", FAMILY, "").when_unset("The only one")],
    writer: Some(Writer {
        options: &[
            Spec::new("family", "Family", FAMILY, "").when_unset("Search by chip").prominent(),
            write::FILL,
        ],
        presets: &[],
        write,
    }),
};

/// One damaged block must not turn the file into raw binary.
fn magic(bytes: &[u8]) -> bool {
    bytes.starts_with(OPENING)
        || bytes
            .get(BLOCK..)
            .is_some_and(|second| second.starts_with(OPENING) && bytes.len().is_multiple_of(BLOCK))
}

struct Block<'a> {
    flags: u32,
    address: u32,
    number: u32,
    total: u32,
    family: u32,
    payload: &'a [u8],
}

impl<'a> Block<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self, &'static str> {
        if bytes.len() < BLOCK {
            return Err("The file ends inside this block.");
        }
        if !bytes.starts_with(OPENING) || !bytes.ends_with(CLOSING) {
            return Err("This block lacks UF2's magic numbers.");
        }
        let word = |index: usize| u32::from_le_bytes(bytes.as_chunks().0[index]);
        let payload = bytes[32..32 + MOST_PAYLOAD]
            .get(..word(4) as usize)
            .ok_or("This block claims more than 476 bytes of data.")?;
        if word(5) >= word(6) {
            return Err("This block's number is not below the number of blocks.");
        }
        let family = if word(2) & HAS_FAMILY != 0 { word(7) } else { 0 };
        Ok(Self { flags: word(2), address: word(3), number: word(5), total: word(6), family, payload })
    }
}

/// The blocks that state one family and one total, and so were one file.
struct Part {
    family: u32,
    total: u32,
    /// Each block's number and address.
    blocks: Vec<(u32, u32)>,
}

fn read(reader: &mut Reader) {
    let chosen = parse_family(reader.options.text("input-family")).ok();
    let (mut parts, mut damaged): (Vec<Part>, u64) = (Vec::new(), 0);
    let (mut not_for_flash, mut other_family) = (0, 0);
    for (index, bytes) in reader.text.chunks(BLOCK).enumerate() {
        let block = match Block::parse(bytes) {
            Ok(block) => block,
            Err(why) => {
                let span = reader.describe(&[(
                    Field::Plain,
                    &format!("Damaged block at offset {}", number::address((index * BLOCK) as u64)),
                )]);
                reader.damage(Code::Syntax, span, None, &|| {
                    format!("{why} It is block {} of the file.", index + 1)
                });
                damaged += 1;
                continue;
            }
        };
        let is_flash = block.flags & (NOT_FOR_FLASH | FILE_CONTAINER) == 0;
        let is_chosen = chosen.is_none_or(|family| family == block.family);
        let span = describe(reader, &block, is_flash && is_chosen);
        match parts.iter().position(|part| (part.family, part.total) == (block.family, block.total)) {
            Some(index) => parts[index].blocks.push((block.number, block.address)),
            None if parts.len() < MOST_PARTS => parts.push(Part {
                family: block.family,
                total: block.total,
                blocks: vec![(block.number, block.address)],
            }),
            None => reader.damage(Code::Limit, span.clone(), None, &|| {
                "The blocks belong to more than 64 files.".into()
            }),
        }
        // Until the user chooses, other families would only add false conflicts.
        if !is_chosen || (chosen.is_none() && block.family != parts[0].family) {
            other_family += 1;
        } else if is_flash {
            reader.load(block.address.into(), block.payload, &span);
        } else {
            not_for_flash += 1;
        }
    }
    if not_for_flash > 0 {
        let message = format!("Left out {} marked as not for the main flash.", count(not_for_flash, "block"));
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
    }
    report_families(reader, &parts, chosen, other_family);
    let family = chosen.or(parts.first().map(|part| part.family).filter(|_| other_family == 0));
    parts
        .iter()
        .filter(|part| Some(part.family) == family)
        .for_each(|part| report_missing(reader, part, damaged));
}

fn describe(reader: &mut Reader, block: &Block, is_loaded: bool) -> crate::diagnostic::Span {
    let field = |field| if is_loaded { field } else { Field::Skipped };
    reader.describe(&[
        (field(Field::Count), &format!("Block {} of {}", u64::from(block.number) + 1, block.total)),
        (field(Field::Address), &format!("  0x{}", number::hex(block.address.into(), 8))),
        (field(Field::Data), &format!("  {} bytes", block.payload.len())),
        (
            field(Field::Type),
            &if reader.wanted.marks {
                format!("  family {}", family_name(block.family))
            } else {
                String::new()
            },
        ),
    ])
}

fn report_families(reader: &mut Reader, parts: &[Part], chosen: Option<u32>, others: u64) {
    let mut names: Vec<String> = Vec::new();
    for name in parts.iter().map(|part| family_name(part.family)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let all = names.join(", ");
    let mut diagnostic = match (chosen, others) {
        (_, 0) if names.iter().all(|name| name == "none") => return,
        (_, 0) => {
            return reader
                .log
                .push(Diagnostic::note(Code::Family, format!("The blocks are for the family {all}.")));
        }
        (Some(family), _) if parts.iter().any(|part| part.family == family) => Diagnostic::warning(
            Code::Family,
            format!("Left out {} of other families than {}.", count(others, "block"), family_name(family)),
        ),
        _ => Diagnostic::error(
            Code::Family,
            format!("The file has blocks for these families: {all}. Choose one."),
        ),
    };
    for name in names.iter().take(8).filter(|name| parse_family(name).ok() != chosen) {
        diagnostic = diagnostic.or_set(&format!("Read family {name}"), "input-family", name);
    }
    reader.log.push(diagnostic);
}

/// `damaged` blocks, which have their own messages, may be among the missing.
fn report_missing(reader: &mut Reader, part: &Part, damaged: u64) {
    let mut blocks = part.blocks.clone();
    crate::order::sort_by(&mut blocks, &|block| block.1);
    crate::order::sort_by(&mut blocks, &|block| block.0);
    blocks.dedup();
    // Joined files of one size have each number several times.
    let numbers = || blocks.chunk_by(|block, next| block.0 == next.0);
    let files = numbers().map(<[_]>::len).max().unwrap_or(1);
    let total = u64::from(part.total) * files as u64;
    let missing = total - blocks.len() as u64;
    if missing > damaged && reader.count_damage() {
        let first = numbers()
            .zip(0..)
            .take_while(|(same, number)| same[0].0 == *number && same.len() == files)
            .count();
        let (missing, total) = (grouped(missing), count(total, "block"));
        let message =
            format!("The file lacks {missing} of its {total}. The first missing one is block {}.", first + 1);
        reader.list_damage(Diagnostic::error(Code::MissingBlocks, message), None);
    }
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    output.remarks.is_binary = true;
    let ranges = job.padded_blocks(PAYLOAD as u64, "to complete the blocks of 256 bytes", output)?;
    let family = parse_family(job.options.text("family")).unwrap_or_else(|_| {
        let message =
            "No family is set. Most bootloaders, the RP2040's among them, ignore blocks without theirs.";
        output.remarks.diagnostics.push(Diagnostic::warning(Code::Family, message));
        0
    });
    let total = ranges.iter().map(|range| (range.end - range.start) as u32 / PAYLOAD as u32).sum();
    let mut number = 0;
    for range in &ranges {
        job.rows(range, PAYLOAD, &mut |address, payload| {
            let fields = [
                if family == 0 { 0 } else { HAS_FAMILY },
                address as u32,
                PAYLOAD as u32,
                number,
                total,
                family,
            ];
            for part in [
                OPENING,
                fields.map(u32::to_le_bytes).as_flattened(),
                payload,
                &[0; MOST_PAYLOAD - PAYLOAD],
                CLOSING,
            ] {
                output.bytes(part);
            }
            number += 1;
        });
    }
    Ok(())
}
