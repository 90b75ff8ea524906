//! What each step does to an image.

use std::borrow::Cow;

use super::Line;
use super::effect::effect;
use super::form::doubts;
use super::step::{Lane, Step};
use crate::base::address::{ADDRESS_END, Address, Addresses, hex_address, range_text, span_text};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::check_size;
use crate::base::number::{count, hex_bytes};
use crate::base::progress;
use crate::checksum::Algorithm;
use crate::image::{EVERYWHERE, Image};

/// An image after its steps, and what they had to say. Each saying has the index of its step.
pub struct Applied<'a> {
    pub image: Cow<'a, Image>,
    pub remarks: Vec<(usize, Diagnostic)>,
    /// What each step did, in a phrase.
    pub effects: Vec<(usize, String)>,
}

/// Applies the steps that are switched on. One that fails ends the run, and is the last remark;
/// the image is then as that step found it.
pub fn apply_all<'a>(image: Cow<'a, Image>, lines: &[Line]) -> Applied<'a> {
    let mut applied = Applied { image, remarks: Vec::new(), effects: Vec::new() };
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.on) {
        progress::report("Applying steps", index as u64, lines.len() as u64);
        let doubts = doubts(&line.text).into_iter();
        let mut said: Vec<_> = doubts.map(|doubt| Diagnostic::warning(Code::Doubtful, doubt)).collect();
        let result = Step::parse(&line.text).map_err(Diagnostic::usage).and_then(|step| {
            let changed = apply(&step, &applied.image, &mut said)?;
            Ok((effect(&step, &applied.image, &changed), changed))
        });
        applied.remarks.extend(said.into_iter().map(|diagnostic| (index, diagnostic)));
        match result {
            Ok((effect, changed)) => {
                applied.effects.push((index, effect));
                applied.image = Cow::Owned(changed);
            }
            Err(refusal) => {
                applied.remarks.push((index, refusal));
                break;
            }
        }
    }
    applied
}

fn apply(step: &Step, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Image, Diagnostic> {
    let mut result = image.emptied();
    match step {
        Step::Offset(by) => offset(image, *by, &mut result, said)?,
        Step::Crop(range) => copy(image, range, &mut result),
        Step::Cut(range) => around(image, range, &mut result, &mut |_| {}),
        Step::Fill(range, value) => {
            check_size("The fill", range.end - range.start)?;
            check_size(
                "The filled image",
                image.size() - image.size_within(range) + (range.end - range.start),
            )?;
            around(image, range, &mut result, &mut |result| {
                let mut next = range.start;
                for segment in image.within(range) {
                    result.append_fill(next..segment.address.get(), *value);
                    result.append(segment.address.get(), segment.bytes);
                    next = segment.range().end;
                }
                result.append_fill(next..range.end, *value);
            });
        }
        Step::Unfill { value, shortest } => unfill(image, *value, *shortest, &mut result),
        Step::Swap(size) => swap(image, *size, &mut result, said),
        Step::Split(lane) => split(image, *lane, &mut result),
        Step::Spread(lane) => spread(image, *lane, &mut result)?,
        Step::Patch(at, bytes) => patch(image, at.get(), bytes, &mut result, said)?,
        Step::Start(start) => {
            copy(image, &EVERYWHERE, &mut result);
            result.meta.start = *start;
        }
        Step::Header(header) => {
            copy(image, &EVERYWHERE, &mut result);
            result.meta.header = Some(header.clone()).filter(|header| !header.is_empty());
        }
        Step::Checksum { algorithm, range, at, is_little_endian } => {
            let mut value = checksum(image, *algorithm, range, at.get())?;
            said.push(Diagnostic::note(
                Code::Checksum,
                format!("The checksum of {} is {}.", span_text(range), hex_bytes(&value)),
            ));
            if *is_little_endian == Some(true) {
                value.reverse();
            }
            patch(image, at.get(), &value, &mut result, said)?;
        }
    }
    if let Step::Swap(size) = *step
        && image.meta.is_little_endian
    {
        result.meta.swapped = Some(size).filter(|&size| image.meta.swapped != Some(size));
    }
    if matches!(step, Step::Split(_) | Step::Spread(_))
        && (result.meta.start.is_some() || !result.meta.symbols.is_empty())
    {
        said.push(Diagnostic::note(
            Code::NotCarried,
            "The start address and symbols are left as the processor sees them.",
        ));
    }
    if result.size() == 0 && image.size() > 0 {
        said.push(Diagnostic::warning(
            Code::NoData,
            format!("No data is left. It lay in {}.", span_text(&image.extent())),
        ));
    }
    Ok(result)
}

fn copy(image: &Image, range: &Addresses, result: &mut Image) {
    for segment in image.within(range) {
        result.append(segment.address.get(), segment.bytes);
    }
}

/// Copies what is outside `range`, and lets `middle` add what is inside.
fn around(image: &Image, range: &Addresses, result: &mut Image, middle: &mut dyn FnMut(&mut Image)) {
    copy(image, &(0..range.start), result);
    middle(result);
    copy(image, &(range.end..ADDRESS_END), result);
}

fn offset(image: &Image, by: i64, result: &mut Image, said: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    let staying = (-by).max(0) as u64..ADDRESS_END - by.max(0) as u64;
    if let wrapping @ 1.. = image.size() - image.size_within(&staying) {
        let (bytes, extent) = (count(wrapping, "byte"), span_text(&image.extent()));
        let edge = if by < 0 { "below address 0" } else { "past 0xFFFFFFFF" };
        let message =
            format!("This would move {bytes} {edge}, and addresses never wrap. The data lies in {extent}.");
        return Err(Diagnostic::error(Code::AddressRange, message)
            .or_step("Remove that data first", format!("crop {}", range_text(&staying))));
    }
    for segment in image.segments() {
        result.append(segment.address.get().wrapping_add_signed(by), segment.bytes);
    }
    let moved = |address: Address| address.checked_add_signed(by);
    let meta = &mut result.meta;
    meta.start = meta.start.and_then(moved);
    meta.symbols.retain_mut(|symbol| moved(symbol.value).map(|value| symbol.value = value).is_some());
    if meta.start.is_none() && image.meta.start.is_some() {
        said.push(Diagnostic::warning(Code::NotCarried, "The start address would wrap, so it is dropped."));
    }
    if let dropped @ 1.. = image.meta.symbols.len() - meta.symbols.len() {
        said.push(Diagnostic::note(
            Code::NotCarried,
            format!("Dropped {} that would wrap.", count(dropped as u64, "symbol")),
        ));
    }
    Ok(())
}

fn unfill(image: &Image, value: u8, shortest: usize, result: &mut Image) {
    for segment in image.segments() {
        let (bytes, mut kept, mut at) = (segment.bytes, 0, 0);
        while let Some(found) = memchr::memchr(value, &bytes[at..]) {
            let start = at + found;
            at = start + bytes[start..].iter().take_while(|&&byte| byte == value).count();
            if at - start >= shortest {
                result.append(segment.address.get() + kept as u64, &bytes[kept..start]);
                kept = at;
            }
        }
        result.append(segment.address.get() + kept as u64, &bytes[kept..]);
    }
}

fn swap(image: &Image, size: u64, result: &mut Image, said: &mut Vec<Diagnostic>) {
    let (mut partial, mut buffer) = (0, Vec::new());
    for range in image.blocks(size) {
        let mut at = range.start;
        while at < range.end {
            let whole =
                (image.first_gap(&(at..range.end)).map_or(range.end, |gap| gap.start) - at) / size * size;
            if whole > 0 {
                buffer.clear();
                image.dense(&(at..at + whole), 0, &mut |bytes| buffer.extend_from_slice(bytes));
                buffer.chunks_exact_mut(size as usize).for_each(<[u8]>::reverse);
                result.append(at, &buffer);
                at += whole;
                continue;
            }
            for address in at..at + size {
                result.append(address, image.byte(address ^ (size - 1)).as_slice());
            }
            (at, partial) = (at + size, partial + 1);
        }
    }
    if partial > 0 {
        let message =
            format!("In {} with bytes missing, the gaps change places too.", count(partial, "word"));
        said.push(Diagnostic::warning(Code::Alignment, message));
    }
}

fn split(image: &Image, Lane { first, of, width }: Lane, result: &mut Image) {
    let mut buffer = Vec::new();
    for segment in image.segments() {
        let (group, mut place) = (segment.address.get() / of, segment.address.get() % of);
        let address = group * width + place.saturating_sub(first).min(width);
        buffer.clear();
        for &byte in segment.bytes {
            if place.wrapping_sub(first) < width {
                buffer.push(byte);
            }
            place = if place + 1 == of { 0 } else { place + 1 };
        }
        result.append(address, &buffer);
    }
}

fn spread(image: &Image, Lane { first, of, width }: Lane, result: &mut Image) -> Result<(), Diagnostic> {
    let target = |address: u64| address / width * of + first + address % width;
    let extent = image.extent();
    if target(extent.end.saturating_sub(1)) >= ADDRESS_END {
        let message = format!(
            "Spread out, the data in {} would go past 0xFFFFFFFF, and addresses never wrap.",
            span_text(&extent)
        );
        return Err(Diagnostic::error(Code::AddressRange, message)
            .or_step("Move down to 0 first", format!("offset -{}", hex_address(extent.start))));
    }
    // Each run costs eight bytes, however short it is.
    check_size("The spread image", image.size() + image.size() / width * 8)?;
    for segment in image.segments() {
        let (head, rest) = segment
            .bytes
            .split_at(segment.bytes.len().min(((width - segment.address.get() % width) % width) as usize));
        result.append(target(segment.address.get()), head);
        let mut address = target(segment.address.get() + head.len() as u64);
        for group in rest.chunks(width as usize) {
            result.append(address, group);
            address += of;
        }
    }
    Ok(())
}

fn patch(
    image: &Image,
    at: u64,
    bytes: &[u8],
    result: &mut Image,
    said: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let range = at..at + bytes.len() as u64;
    if range.end > ADDRESS_END {
        let message = format!(
            "{} at {} would run past 0xFFFFFFFF.",
            count(bytes.len() as u64, "byte"),
            hex_address(at)
        );
        return Err(Diagnostic::error(Code::AddressRange, message));
    }
    if let Some(old) = image.within(&range).next() {
        let (size, was) =
            (count(image.size_within(&range), "byte"), hex_bytes(&old.bytes[..old.bytes.len().min(8)]));
        let message = format!("This overwrites {size} in {}. The first was {was}.", span_text(&range));
        said.push(
            Diagnostic::warning(Code::Overwrite, message)
                .or_step("Clear that range first", format!("cut {}", range_text(&range))),
        );
    }
    around(image, &range, result, &mut |result| result.append(at, bytes));
    Ok(())
}

fn checksum(image: &Image, algorithm: Algorithm, range: &Addresses, at: u64) -> Result<Vec<u8>, Diagnostic> {
    if let Some(gap) = image.first_gap(range) {
        let missing = count(range.end - range.start - image.size_within(range), "byte");
        let message = format!(
            "The range lacks {missing}, first in {}. A chip holds something there, so fill the gaps.",
            span_text(&gap)
        );
        return Err(Diagnostic::error(Code::Gap, message)
            .or_step("Fill with FF first", format!("fill {} 0xFF", range_text(range))));
    }
    algorithm.check_length(range.end - range.start).map_err(|why| Diagnostic::error(Code::Alignment, why))?;
    let value = algorithm.compute(&|take| image.dense(range, 0, take));
    if at < range.end && at + value.len() as u64 > range.start {
        let message = format!(
            "Stored at {}, the checksum would change the range that it covers. End the range there.",
            hex_address(at)
        );
        return Err(Diagnostic::error(Code::Overwrite, message));
    }
    Ok(value)
}
