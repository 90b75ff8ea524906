//! Steps on the bytes of each word: their order, and their shares in a set of ROMs.

use hexdrop_core::address::{ADDRESS_END, hex_address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{BYTES_PER_RUN, Image};
use hexdrop_core::limits::check_size;
use hexdrop_core::notation::{MAX_ROM_SET_WIDTH, Notation, parse_lane};
use hexdrop_core::number::{count, parse_between};
use hexdrop_core::options::{ChoiceItem, ValueKind};

use super::arguments::{Argument, Arguments, Initial};
use super::form::Form;
use super::operation::{Operation, StepContext, StepOutput};

const WORD_SIZES: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new("2", "16 bits"),
    ChoiceItem::new("4", "32 bits"),
    ChoiceItem::new("8", "64 bits"),
    ChoiceItem::new("16", "128 bits"),
]);

pub const SWAP: Form = Form {
    name: "swap",
    purpose: "Reverse the bytes of each word",
    arguments: &[Argument::new("Word width", WORD_SIZES, "2", Initial::Example)],
    parse: |arguments| match parse_between(&arguments[0], 2, 16)? {
        size if size.is_power_of_two() => Ok(Box::new(Swap { size })),
        _ => Err("A word has 2, 4, 8 or 16 bytes.".to_owned()),
    },
};

struct Swap {
    size: u64,
}

impl Operation for Swap {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let image = context.image;
        let (size, mut result) = (self.size, image.without_data());
        let (mut partial, mut buffer) = (0, Vec::new());
        for range in image.blocks(size) {
            let mut at = range.start;
            while at < range.end {
                let gap = image.first_gap(&(at..range.end)).map_or(range.end, |gap| gap.start);
                let whole = (gap - at) / size * size;
                if whole > 0 {
                    buffer.clear();
                    image.for_each_filled_chunk(&(at..at + whole), 0, &mut |bytes| {
                        buffer.extend_from_slice(bytes)
                    });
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
            diagnostics.push(Diagnostic::warning(Code::Alignment, message));
        }

        result.meta.word_order = None;
        if image.meta.is_little_endian {
            result.meta.swapped_word_size =
                Some(size).filter(|&size| image.meta.swapped_word_size != Some(size));
        }
        Ok(StepOutput::rearranged(
            result,
            format!("Reversed {} in groups of {size}", count(image.size(), "byte")),
        ))
    }
}

const ROM: &[Argument] = &[
    Argument::new("Which bytes", ValueKind::Literal(Notation::Lane), "0/2", Initial::Lane),
    Argument::new(
        "ROM width in bytes",
        ValueKind::count(1, MAX_ROM_SET_WIDTH as u32 - 1),
        "1",
        Initial::Example,
    )
    .or("1"),
];

/// Which bytes of each group of `of` belong to one ROM: `width` of them, from number `first`.
#[derive(Clone, Copy)]
struct Lane {
    first: u64,
    of: u64,
    width: u64,
}

impl Lane {
    fn parse(arguments: &Arguments) -> Result<Self, String> {
        let (first, of) = parse_lane(&arguments[0])?;
        let width = parse_between(&arguments[1], 1, MAX_ROM_SET_WIDTH - 1)?;
        if width >= of {
            return Err(format!("A ROM of {width} bytes is no part of a set of {of}. It must be narrower."));
        }
        if first + width > of {
            return Err(format!(
                "A ROM of {width} bytes that begins at byte {first} runs past a set of {of}."
            ));
        }
        Ok(Self { first, of, width })
    }
}

/// The note for data that has moved to where a ROM has it.
pub fn meta_note(image: &Image) -> Option<Diagnostic> {
    let message = "The start address and symbols are left as the processor sees them.";
    (image.meta.start.is_some() || !image.meta.symbols.is_empty())
        .then(|| Diagnostic::note(Code::NotCarried, message))
}

/// What there is to say once data has moved between a ROM and its set.
fn regrouped(image: Image, diagnostics: &mut Vec<Diagnostic>) -> StepOutput {
    diagnostics.extend(meta_note(&image));
    let effect = match image.size() {
        0 => "No data".to_owned(),
        size => format!("{}, now in {}", count(size, "byte"), inclusive_range_text(&image.extent())),
    };
    StepOutput::rearranged(image, effect)
}

pub const SPLIT: Form = Form {
    name: "split",
    purpose: "Split: keep one ROM of a set",
    arguments: ROM,
    parse: |arguments| Ok(Box::new(Split { lane: Lane::parse(arguments)? })),
};

struct Split {
    lane: Lane,
}

impl Operation for Split {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let image = context.image;
        let Lane { first, of, width } = self.lane;
        let mut result = image.without_data();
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

        Ok(regrouped(result, diagnostics))
    }
}

pub const SPREAD: Form = Form {
    name: "spread",
    purpose: "Join: put one ROM back in its set",
    arguments: ROM,
    parse: |arguments| Ok(Box::new(Spread { lane: Lane::parse(arguments)? })),
};

struct Spread {
    lane: Lane,
}

impl Operation for Spread {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let image = context.image;
        let Lane { first, of, width } = self.lane;
        let target = |address: u64| address / width * of + first + address % width;
        let extent = image.extent();
        if target(extent.end.saturating_sub(1)) >= ADDRESS_END {
            let message = format!(
                "Spread out, the data in {} would go past 0xFFFFFFFF, and addresses never wrap.",
                inclusive_range_text(&extent)
            );
            return Err(Diagnostic::error(Code::AddressRange, message)
                .with_step_remedy("Move down to 0 first", format!("offset -{}", hex_address(extent.start))));
        }

        check_size("The spread image", image.size() + image.size() / width * BYTES_PER_RUN)?;
        let mut result = image.without_data();
        for segment in image.segments() {
            let start = segment.address.get();
            let unaligned = (start.next_multiple_of(width) - start) as usize;
            let (head, rest) = segment.bytes.split_at(unaligned.min(segment.bytes.len()));
            result.append(target(start), head);
            let mut address = target(start + head.len() as u64);
            for group in rest.chunks(width as usize) {
                result.append(address, group);
                address += of;
            }
        }
        Ok(regrouped(result, diagnostics))
    }
}
