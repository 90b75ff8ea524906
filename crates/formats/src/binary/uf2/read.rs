//! Reads UF2: selects the blocks to load, and reports missing blocks.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::{self, count, first_few};
use hexdrop_core::options::{Opt, OptionValue};
use hexdrop_core::printable::printable;

use super::block::{BLOCK_SIZE, Block, ExtensionTag};
use super::family::{Family, check_flash_or_ram, check_memory_map};
use super::series::BlockSequence;
use crate::codec::Reader;
use crate::codec::options::PART;
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};

/// The maximum number of concatenated files that are tracked separately.
const MAX_SEQUENCES: usize = 64;
const MAX_LISTED_TAGS: usize = 16;

const FAMILIES: PartKind = PartKind { code: Code::Family, ..PartKind::new("families") };

pub const INPUT_FAMILY: Opt<Option<Family>> =
    Opt::optional("input-family", "Family to read from a UF2 file", "The only one").superseded();

pub fn read(reader: &mut Reader) {
    let (file, sequences) = (reader.text, collect_sequences(reader.text));
    let wanted = wanted_part(reader);
    let family = choose_family(reader, &sequences, wanted.as_deref());
    let has_chosen_family = wanted.is_some() || reader.parts.list.len() == 1;
    let (mut damaged, mut not_for_flash, mut tags) = (0, 0, Vec::new());
    for offset in (0..file.len()).step_by(BLOCK_SIZE) {
        let (mut frame, block) = Block::parse(file, offset);
        if !frame.is_valid() {
            damaged += 1;
            match block.filter(|block| family == Some(block.family) && block.is_for_flash()) {
                Some(block) => frame.load(reader, block.address.into(), block.payload),
                None => frame.list(reader),
            };
            continue;
        }
        let Some(block) = block else { continue };
        if is_dummy(file, offset, &block) {
            frame.dim();
            let row = frame.list(reader);
            let message =
                "Skipped picotool's dummy block for erratum RP2350-E10. It is not part of the program.";
            reader.log.push(Diagnostic::note(Code::Skipped, message).at(row));
            continue;
        }
        for tag in block.tags() {
            if tags.len() <= MAX_LISTED_TAGS && !tags.contains(&tag) {
                tags.push(tag);
            }
        }
        let is_chosen = family == Some(block.family);
        if !sequences.iter().any(|sequence| sequence.matches(&block)) {
            let row = frame.list(reader);
            reader.report_damage(Code::Limit, row, None, &|| {
                format!("The blocks belong to more than {MAX_SEQUENCES} files.")
            });
        } else if is_chosen && block.is_for_flash() {
            frame.load(reader, block.address.into(), block.payload);
        } else {
            not_for_flash += u64::from(is_chosen);
            frame.dim();
            frame.list(reader);
        }
    }
    if not_for_flash > 0 {
        let message = format!("Left out {} marked as not for the main flash.", count(not_for_flash, "block"));
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
    }
    report_tags(reader, &tags);
    for sequence in
        sequences.into_iter().filter(|sequence| has_chosen_family && Some(sequence.family) == family)
    {
        sequence.report_missing(reader, damaged);
    }
}

fn collect_sequences(file: &[u8]) -> Vec<BlockSequence> {
    let mut all: Vec<BlockSequence> = Vec::new();
    for offset in (0..file.len()).step_by(BLOCK_SIZE) {
        let Some(block) = Block::parse_valid(file, offset).filter(|block| !is_dummy(file, offset, block))
        else {
            continue;
        };
        if all.len() < MAX_SEQUENCES && !all.iter().any(|sequence| sequence.matches(&block)) {
            all.push(BlockSequence::for_block(&block));
        }
        if let Some(sequence) = all.iter_mut().find(|sequence| sequence.matches(&block)) {
            sequence.add(&block);
        }
    }
    all
}

/// Returns the part chosen by the `part` or `input-family` option. A family ID is converted to the family's name.
fn wanted_part(reader: &mut Reader) -> Option<String> {
    let family = reader.options.get(&INPUT_FAMILY);
    let Some(part) = reader.options.get(&PART) else { return family.map(|family| family.to_string()) };
    if family.is_some() {
        reader.log.push(Diagnostic::warning(
            Code::Usage,
            "The option input-family was not used, since part is set.",
        ));
    }
    let numbered = Family::parse(&part).filter(|_| part.starts_with("0x"));
    Some(numbered.map_or(part, |family| family.to_string()))
}

/// Offers each family as a part, and returns the family to read.
fn choose_family(reader: &mut Reader, sequences: &[BlockSequence], wanted: Option<&str>) -> Option<Family> {
    let mut families: Vec<Family> = Vec::new();
    for sequence in sequences {
        if !families.contains(&sequence.family) {
            families.push(sequence.family);
        }
    }
    let part = |family: &Family| {
        let in_family = sequences.iter().filter(|sequence| sequence.family == *family);
        Part::new(family.to_string().as_bytes(), in_family.map(|sequence| sequence.size).sum())
    };
    let parts =
        Parts { list: families.iter().map(part).collect(), default_parts: DefaultParts::RequireChoice };

    reader.declare_parts_with(&FAMILIES, parts, wanted);

    let family = families[reader.parts.list.iter().position(|part| part.is_read)?];
    if family != Family::NONE && families.len() == 1 {
        reader.log.push(Diagnostic::note(Code::Family, format!("The blocks are for the family {family}.")));
    }
    if family != Family::NONE && (families.len() == 1 || wanted.is_some()) {
        reader.meta.family = Some(family.0);
    }
    Some(family)
}

/// Whether the block at `offset` is picotool's dummy block, and not the first block of a real two-block file.
fn is_dummy(file: &[u8], offset: usize, block: &Block) -> bool {
    let is_second_block =
        |next: &Block| (next.family, next.block_count, next.number) == (block.family, block.block_count, 1);
    let next = offset + BLOCK_SIZE;
    block.is_dummy()
        && next < file.len()
        && !Block::parse_valid(file, next).as_ref().is_some_and(is_second_block)
}

fn report_tags(reader: &mut Reader, tags: &[ExtensionTag]) {
    let describe = |&ExtensionTag { kind, contents }: &ExtensionTag| {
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
        let list = first_few(tags.iter().map(describe), MAX_LISTED_TAGS);
        let message = format!("These extension tags are not written to any output: {list}.");
        reader.log.push(Diagnostic::note(Code::NotCarried, message));
    }
}

/// Checks the MD5 checksums, and that the data fits the memory map of the file's family.
pub fn check_image(reader: &mut Reader, image: &mut Image) {
    let family = reader.meta.family.map(Family);
    if reader.log.counts.errors == 0 {
        reader.log.extend(super::md5::check(reader.text, family, image));
    }
    if let Some(family) = family {
        reader.log.extend(check_memory_map(family, image));
        reader.log.extend(check_flash_or_ram(family, image));
    }
}
