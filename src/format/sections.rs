//! Sections as `objcopy` means them in Tektronix Extended. It writes blocks of 32 bytes, leaves
//! out those that are all zero, and relies on the sections' bounds to say where the data is.

use super::reader::Reader;
use crate::diagnostic::{Code, Diagnostic};
use crate::image::{Image, pairs};
use crate::limits::check_size;
use crate::number::{self, Addresses, count};

const BLOCK: u64 = 32;
const MOST_NAMED: usize = 8;
/// Parts of the names of sections that have bounds but put nothing into memory. Only the name tells.
const UNLOADED: [&str; 7] = ["bss", "noinit", "heap", "stack", ".debug", ".comment", ".attributes"];

pub struct Section {
    pub name: String,
    pub range: Addresses,
}

/// Gives `image` the zeros that the file's sections imply, and takes away those that only pad a block.
pub fn apply(reader: &mut Reader, image: &mut Image) {
    let mut sections = std::mem::take(&mut reader.sections);
    sections.retain(|section| !section.range.is_empty());
    if sections.is_empty() || reader.log.counts.errors > 0 {
        return;
    }
    let size = sections.iter().map(|section| section.range.end - section.range.start).sum();
    if let Err(refusal) = check_size("The sections' data", size) {
        return reader.log.push(refusal);
    }
    let is_zero = |bytes: &[u8]| bytes.iter().all(|&byte| byte == 0);
    let is_blank = |section: &Section| image.within(&section.range).all(|segment| is_zero(segment.bytes));
    let (unloaded, loaded): (Vec<_>, Vec<_>) = sections
        .iter()
        .partition(|section| UNLOADED.iter().any(|part| section.name.contains(part)) && is_blank(section));
    let edges = loaded.iter().flat_map(|section| [section.range.start, section.range.end]);
    let edges = zeros(edges.map(|edge| edge / BLOCK * BLOCK..edge.next_multiple_of(BLOCK)).collect());
    let is_padding = |range: &Addresses, bytes| is_zero(bytes) && edges.first_gap(range).is_none();
    let bounds = zeros(loaded.iter().map(|section| section.range.clone()).collect());
    // What a damaged record held is unknown, not zero.
    let lost = zeros(reader.affected.iter().map(|affected| affected.range.clone()).collect());

    let (mut whole, mut added, mut dropped) = (Image::default(), 0, 0);
    for pair in pairs(image, &bounds) {
        match pair.left {
            Some(bytes) if pair.right.is_none() && is_padding(&pair.range, bytes) => {
                dropped += bytes.len() as u64
            }
            Some(bytes) => whole.append(pair.range.start, bytes),
            None => {
                let mut rest = pair.range;
                while let Some(gap) = lost.first_gap(&rest) {
                    (added, rest.start) = (added + (gap.end - gap.start), gap.end);
                    whole.append_fill(gap, 0);
                }
            }
        }
    }
    let empty: Vec<_> = loaded.into_iter().filter(|section| image.size_within(&section.range) == 0).collect();
    *image = whole;

    if !unloaded.is_empty() {
        let message = format!("Left out {}, which by name and contents is not loaded.", names(&unloaded));
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
    if !empty.is_empty() {
        let message =
            format!("No record has data for {}. It is taken for zeros, as by objcopy.", names(&empty));
        reader.log.push(Diagnostic::warning(Code::Assumed, message));
    }
    if added > 0 {
        let message = format!("Added {} of 00, which objcopy leaves out of a section.", count(added, "byte"));
        reader.log.push(Diagnostic::note(Code::Assumed, message));
    }
    if dropped > 0 {
        let message = format!("Left out {} of 00 that objcopy adds around sections.", count(dropped, "byte"));
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
}

/// An image with zeros in each of `ranges`, which may overlap.
fn zeros(mut ranges: Vec<Addresses>) -> Image {
    crate::order::sort_by(&mut ranges, &|range| range.start as u32);
    let mut image = Image::default();
    for range in ranges {
        image.append_fill(range.start.max(image.extent().end)..range.end.min(crate::limits::ADDRESS_END), 0);
    }
    image
}

fn names(sections: &[&Section]) -> String {
    let name = |section: &&Section| format!("“{}” at {}", section.name, number::span(&section.range));
    let more = if sections.len() > MOST_NAMED { " and more" } else { "" };
    sections.iter().take(MOST_NAMED).map(name).collect::<Vec<_>>().join(", ") + more
}
