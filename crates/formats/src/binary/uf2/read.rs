//! Reads UF2: which blocks count, and what is missing.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::{self, count, first_few};
use hexdrop_core::options::{Opt, Value};
use hexdrop_core::printable::printable;

use super::block::{BLOCK, Block, Tag};
use super::family::{Family, check_flash_or_ram, check_memories};
use super::series::Series;
use crate::codec::Reader;
use crate::codec::options::PART;
use crate::codec::parts::{Part, PartKind, Parts, Unchosen};

/// More files than this, joined into one, are not told apart.
const MOST_SERIES: usize = 64;
const MOST_LISTED_TAGS: usize = 16;

const FAMILIES: PartKind = PartKind { code: Code::Family, ..PartKind::new("families") };

pub const INPUT_FAMILY: Opt<Option<Family>> =
    Opt::optional("input-family", "A UF2 file's part, by its family", "The only one").superseded();

pub fn read(reader: &mut Reader) {
    let (file, all_series) = (reader.text, gather_series(reader.text));
    let wanted = wanted_part(reader);
    let family = choose_family(reader, &all_series, wanted.as_deref());
    let is_decided = wanted.is_some() || reader.parts.list.len() == 1;
    let (mut damaged, mut not_for_flash, mut tags) = (0, 0, Vec::new());
    for offset in (0..file.len()).step_by(BLOCK) {
        let (mut frame, block) = Block::parse(file, offset);
        if !frame.is_sound() {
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
                "Skipped picotool's dummy block for erratum RP2350-E10. It is no part of the program.";
            reader.log.push(Diagnostic::note(Code::Skipped, message).at(row));
            continue;
        }
        for tag in block.tags() {
            if tags.len() <= MOST_LISTED_TAGS && !tags.contains(&tag) {
                tags.push(tag);
            }
        }
        let is_chosen = family == Some(block.family);
        if !all_series.iter().any(|series| series.suits(&block)) {
            let row = frame.list(reader);
            reader.damage(Code::Limit, row, None, &|| {
                format!("The blocks belong to more than {MOST_SERIES} files.")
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
    for series in all_series.into_iter().filter(|series| is_decided && Some(series.family) == family) {
        series.report_missing(reader, damaged);
    }
}

fn gather_series(file: &[u8]) -> Vec<Series> {
    let mut all: Vec<Series> = Vec::new();
    for offset in (0..file.len()).step_by(BLOCK) {
        let Some(block) = Block::at(file, offset).filter(|block| !is_dummy(file, offset, block)) else {
            continue;
        };
        if all.len() < MOST_SERIES && !all.iter().any(|series| series.suits(&block)) {
            all.push(Series::of(&block));
        }
        if let Some(series) = all.iter_mut().find(|series| series.suits(&block)) {
            series.add(&block);
        }
    }
    all
}

/// The user's choice by either option. A family's number stands for its name.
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

/// Offers each family as a part, and gives the one that is read.
fn choose_family(reader: &mut Reader, all_series: &[Series], wanted: Option<&str>) -> Option<Family> {
    let mut families: Vec<Family> = Vec::new();
    for series in all_series {
        if !families.contains(&series.family) {
            families.push(series.family);
        }
    }
    let part = |family: &Family| {
        let own = all_series.iter().filter(|series| series.family == *family);
        Part::new(family.to_string().as_bytes(), own.map(|series| series.size).sum())
    };
    let parts = Parts { list: families.iter().map(part).collect(), unchosen: Unchosen::Ask };

    reader.choose_part(&FAMILIES, parts, wanted);

    let family = families[reader.parts.list.iter().position(|part| part.is_read)?];
    if family != Family::NONE && families.len() == 1 {
        reader.log.push(Diagnostic::note(Code::Family, format!("The blocks are for the family {family}.")));
    }
    if family != Family::NONE && (families.len() == 1 || wanted.is_some()) {
        reader.meta.family = Some(family.0);
    }
    Some(family)
}

/// Whether the block at `offset` is picotool's dummy, rather than half of a real file that looks like it.
fn is_dummy(file: &[u8], offset: usize, block: &Block) -> bool {
    let is_other_half =
        |next: &Block| (next.family, next.total, next.number) == (block.family, block.total, 1);
    let next = offset + BLOCK;
    block.is_dummy() && next < file.len() && !Block::at(file, next).as_ref().is_some_and(is_other_half)
}

fn report_tags(reader: &mut Reader, tags: &[Tag]) {
    let describe = |&Tag { kind, contents }: &Tag| {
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

/// Checks the MD5 sums, and that the data suits the memories of the file's own family.
pub fn check_image(reader: &mut Reader, image: &mut Image) {
    let family = reader.meta.family.map(Family);
    if reader.log.counts.errors == 0 {
        reader.log.extend(super::md5::check(reader.text, family, image));
    }
    if let Some(family) = family {
        reader.log.extend(check_memories(family, image));
        reader.log.extend(check_flash_or_ram(family, image));
    }
}
