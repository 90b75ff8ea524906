//! Reads UF2: which blocks count, and what is missing.

use super::block::{BLOCK, Block};
use super::family::{Family, check_memories};
use crate::base::address::hex_address;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::number::{self, count, first_few, grouped};
use crate::base::options::{Opt, Value};
use crate::base::printable::printable;
use crate::codec::{Field, Reader};
use crate::image::Image;

/// More files than this, joined into one, are not told apart.
const MOST_PARTS: usize = 64;
const MOST_LISTED_TAGS: usize = 16;

pub const INPUT_FAMILY: Opt<Option<Family>> = Opt::optional("input-family", "Family to read", "The only one");

/// The blocks that state one family and one total, and so were one file.
struct Part {
    family: Family,
    total: u32,
    /// Each block's number and address.
    blocks: Vec<(u32, u32)>,
}

pub fn read(reader: &mut Reader) {
    let chosen = reader.options.get(&INPUT_FAMILY);
    let (mut parts, mut damaged): (Vec<Part>, u64) = (Vec::new(), 0);
    let (mut not_for_flash, mut other_family, mut tags) = (0, 0, Vec::new());
    for (index, bytes) in reader.text.chunks(BLOCK).enumerate() {
        let block = match Block::parse(bytes) {
            Ok(block) => block,
            Err(why) => {
                let span = reader.describe(&[(
                    Field::Plain,
                    &format!("Damaged block at offset {}", hex_address((index * BLOCK) as u64)),
                )]);
                reader.damage(Code::Syntax, span, None, &|| {
                    format!("{why} It is block {} of the file.", index + 1)
                });
                damaged += 1;
                continue;
            }
        };
        if is_dummy(reader.text, index, &block) {
            let span = describe(reader, &block, false);
            let message =
                "Skipped picotool's dummy block for erratum RP2350-E10. It is no part of the program.";
            reader.log.push(Diagnostic::note(Code::Skipped, message).at(span));
            continue;
        }
        for tag in block.tags() {
            if tags.len() <= MOST_LISTED_TAGS && !tags.contains(&tag) {
                tags.push(tag);
            }
        }
        let is_flash = block.is_for_flash();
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
    report_tags(reader, &tags);
    report_families(reader, &parts, chosen, other_family);
    let family = chosen.or(parts.first().map(|part| part.family).filter(|_| other_family == 0));
    reader.meta.family = family.filter(|&family| family != Family::NONE).map(|family| family.0);
    parts
        .iter()
        .filter(|part| Some(part.family) == family)
        .for_each(|part| report_missing(reader, part, damaged));
}

fn describe(reader: &mut Reader, block: &Block, is_loaded: bool) -> Span {
    let field = |field| if is_loaded { field } else { Field::Skipped };
    reader.describe(&[
        (field(Field::Count), &format!("Block {} of {}", u64::from(block.number) + 1, block.total)),
        (field(Field::Address), &format!("  0x{}", number::hex(block.address.into(), 8))),
        (field(Field::Data), &format!("  {} bytes", block.payload.len())),
        (
            field(Field::Type),
            &if reader.wanted.marks { format!("  family {}", block.family) } else { String::new() },
        ),
    ])
}

fn report_families(reader: &mut Reader, parts: &[Part], chosen: Option<Family>, others: u64) {
    let mut names: Vec<String> = Vec::new();
    for name in parts.iter().map(|part| part.family.to_string()) {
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
            format!("Left out {} of other families than {}.", count(others, "block"), family),
        ),
        _ => Diagnostic::error(
            Code::Family,
            format!("The file has blocks for these families: {all}. Choose one."),
        ),
    };
    for name in names.iter().take(8).filter(|name| Family::parse(name) != chosen) {
        diagnostic = diagnostic.or(&format!("Read family {name}"), INPUT_FAMILY.set_to(Family::parse(name)));
    }
    reader.log.push(diagnostic);
}

/// `damaged` blocks, which have their own messages, may be among the missing.
fn report_missing(reader: &mut Reader, part: &Part, damaged: u64) {
    let mut blocks = part.blocks.clone();
    blocks.sort_unstable();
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

/// Whether the block at `index` is picotool's dummy, rather than half of a real file that looks like it.
fn is_dummy(file: &[u8], index: usize, block: &Block) -> bool {
    let next = || file.chunks(BLOCK).nth(index + 1).and_then(|bytes| Block::parse(bytes).ok());
    block.is_dummy()
        && next().is_some_and(|next| (next.family, next.total, next.number) != (block.family, block.total, 1))
}

fn report_tags(reader: &mut Reader, tags: &[(u32, &[u8])]) {
    let describe = |&(kind, contents): &(u32, &[u8])| {
        let text = printable(contents.split(|&c| c == 0).next().unwrap_or(b""));
        match kind {
            0x9F_C7BC => format!("version “{text}”"),
            0x65_0D9D => format!("description “{text}”"),
            0x0B_E9F7 => "page size".to_owned(),
            0xB4_6DB0 => "SHA-2 checksum".to_owned(),
            0xC8_A729 => "device type".to_owned(),
            _ => format!("type 0x{} ({})", number::hex(kind.into(), 6), count(contents.len() as u64, "byte")),
        }
    };
    if !tags.is_empty() {
        let list = first_few(tags.iter().map(describe), MOST_LISTED_TAGS);
        let message = format!("No output carries these extension tags: {list}.");
        reader.log.push(Diagnostic::note(Code::NotCarried, message));
    }
}

/// Warns of data where the file's own family has no memory.
pub fn check_addresses(reader: &mut Reader, image: &mut Image) {
    if let Some(warning) = reader.meta.family.and_then(|family| check_memories(Family(family), image)) {
        reader.log.push(warning);
    }
}
