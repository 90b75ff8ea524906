//! Views of memory: rows of bytes, searches, checksums and comparisons.

use std::ops::Range;

use super::Compared;
use super::protocol::{ChecksumsAsked, Found, MemoryRow, Response, Seek, Verdict};
use super::summary::SHOWN;
use crate::diagnostic::Diagnostic;
use crate::image::Image;
use crate::limits::{ADDRESS_END, check_size};
use crate::number::{
    self, Addresses, count, hex_bytes, parse_address, parse_bytes, parse_digits, parse_range,
};
use crate::recipe::Algorithm;

const ROW: u64 = 16;
const MOST_ROWS: usize = 512;

const USUAL_CHECKSUMS: [(&str, &str); 8] = [
    ("sum8", "Byte sum, 8 bits"),
    ("sum16", "Byte sum, 16 bits"),
    ("sum32", "Byte sum, 32 bits"),
    ("crc-16/xmodem", "CRC-16/XMODEM"),
    ("crc-16/ccitt-false", "CRC-16/CCITT-FALSE"),
    ("crc32", "CRC-32"),
    ("stm32", "STM32 CRC"),
    ("sha256", "SHA-256"),
];

/// Which addresses each row shows: the rows that hold data, with one row for each gap between them.
pub struct Layout {
    /// Each stretch of rows with data, and the index of its first row.
    stretches: Vec<(Addresses, u32)>,
    pub row_count: u32,
}

impl Layout {
    pub fn new(images: &[&Image]) -> Self {
        let mut blocks: Vec<Addresses> = images.iter().flat_map(|image| image.blocks(ROW)).collect();
        if images.len() > 1 {
            crate::order::sort_by(&mut blocks, &|range| range.start as u32);
        }
        let mut stretches: Vec<(Addresses, u32)> = Vec::new();
        let end_row = |(range, first): &(Addresses, u32)| first + ((range.end - range.start) / ROW) as u32;
        for range in blocks {
            match stretches.last_mut() {
                Some(last) if last.0.end >= range.start => last.0.end = last.0.end.max(range.end),
                last => {
                    let first = last.map_or(0, |last| end_row(last) + 1);
                    stretches.push((range, first));
                }
            }
        }
        Self { row_count: stretches.last().map_or(0, end_row), stretches }
    }

    pub fn rows(&self, images: &[&Image], rows: Range<u32>) -> Vec<MemoryRow> {
        let row = |row: u32| {
            let index = self.stretches.partition_point(|stretch| stretch.1 <= row) - 1;
            let (range, first) = &self.stretches[index];
            let address = range.start + u64::from(row - first) * ROW;
            if address >= range.end {
                return MemoryRow::Gap(range.end..self.stretches[index + 1].0.start);
            }
            let cells = |image: &&Image| std::array::from_fn(|column| image.byte(address + column as u64));
            MemoryRow::Bytes(address as u32, images.iter().map(cells).collect())
        };
        (rows.start..rows.end.min(self.row_count)).take(MOST_ROWS).map(row).collect()
    }

    fn found(&self, range: Addresses) -> Found {
        let index =
            self.stretches.partition_point(|stretch| stretch.0.start <= range.start).saturating_sub(1);
        let row = self.stretches.get(index).map_or(0, |(stretch, first)| {
            first + ((range.start.clamp(stretch.start, stretch.end) - stretch.start) / ROW) as u32
        });
        Found { row: row.min(self.row_count.saturating_sub(1)), range }
    }
}

pub fn seek(image: &Image, layout: &Layout, target: &Seek) -> Result<Found, String> {
    let range = match target {
        Seek::Place(place) => place_of(image, place.trim_ascii())?,
        Seek::Bytes { pattern, is_text, from } => {
            let needle = if *is_text { pattern.as_bytes().to_vec() } else { parse_bytes(pattern)? };
            let at = find(image, &needle, *from)
                .or_else(|| find(image, &needle, 0))
                .ok_or("That is nowhere in memory.")?;
            at..at + needle.len() as u64
        }
    };
    Ok(layout.found(range))
}

fn place_of(image: &Image, place: &str) -> Result<Addresses, String> {
    let symbol = image.meta.symbols.iter().find(|symbol| symbol.name == place).map(|symbol| symbol.value);
    if symbol.is_none() && (place.contains("..") || place.contains('+')) {
        return parse_range(place);
    }
    // The view shows addresses in hex, so bare digits are hex here.
    let bare = parse_digits(place.as_bytes(), 16).and_then(|address| u32::try_from(address).ok());
    let address = u64::from(
        symbol
            .or(bare)
            .or(parse_address(place).ok())
            .ok_or(format!("“{place}” is no address, range or symbol."))?,
    );
    image
        .byte(address)
        .map(|_| address..address + 1)
        .ok_or(format!("There is no data at {}.", number::address(address)))
}

fn find(image: &Image, needle: &[u8], from: u64) -> Option<u64> {
    let first = *needle.first()?;
    image.within(&(from..ADDRESS_END)).find_map(|segment| {
        let index = memchr::memchr_iter(first, segment.bytes)
            .find(|&index| segment.bytes[index..].starts_with(needle))?;
        Some(segment.address + index as u64)
    })
}

pub fn checksums(image: &Image, asked: &ChecksumsAsked) -> Result<Response, Diagnostic> {
    let range = asked.range.clone().unwrap_or(image.extent());
    let held = image.size_within(&range);
    let missing = range.end - range.start - held;
    let length = held + asked.fill.map_or(0, |_| missing);
    check_size("With its gaps filled, the range", length)?;
    let gaps = match (missing, asked.fill) {
        (0, _) => "It has no gaps.".to_owned(),
        (_, Some(fill)) => {
            format!("Gaps ({}) count as {}.", count(missing, "byte"), number::hex(fill.into(), 2))
        }
        (_, None) => format!("Gaps ({}) are passed over.", count(missing, "byte")),
    };
    let feed = |take: &mut dyn FnMut(&[u8])| match asked.fill {
        Some(fill) => image.dense(&range, fill, take),
        None => image.within(&range).for_each(|segment| take(segment.bytes)),
    };
    let extra = Some((asked.extra.as_str(), asked.extra.as_str())).filter(|extra| !extra.0.is_empty());
    let mut values = Vec::new();
    for (name, label) in USUAL_CHECKSUMS.into_iter().chain(extra) {
        crate::progress::report("Computing checksums", values.len() as u64, USUAL_CHECKSUMS.len() as u64);
        let value = Algorithm::find(name).and_then(|algorithm| {
            algorithm.check_length(length).map(|()| hex_bytes(&algorithm.compute(&feed)))
        });
        values.push((label.to_owned(), value.unwrap_or_else(|why| why)));
    }
    Ok(Response::Checksums(format!("{} in {}. {gaps}", count(length, "byte"), number::span(&range)), values))
}

fn addresses(&(first, last): &(u32, u32)) -> Addresses {
    first.into()..u64::from(last) + 1
}

pub fn verdict(compared: &Compared) -> Verdict {
    let (comparison, sides) = (&compared.comparison, &compared.sides);
    Verdict {
        sentence: crate::text::printable(
            comparison.verdict(sides.each_ref().map(|side| side.work.name()), compared.erased).as_bytes(),
        ),
        doubts: sides.iter().flat_map(|side| super::export::blockers(side)).collect(),
        differences: (
            comparison.ranges.iter().take(SHOWN).map(addresses).collect(),
            comparison.ranges.len() as u64,
        ),
        rows: compared.layout.row_count,
    }
}

pub fn difference(compared: &Compared, index: u32) -> Found {
    compared.layout.found(compared.comparison.ranges.get(index as usize).map_or(0..0, addresses))
}
