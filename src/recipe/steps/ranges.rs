//! Steps that move data, or keep some of it.

use crate::base::address::{ADDRESS_END, Address, Addresses, parse_range, range_text, span_text};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::notation::{Notation, parse_distance};
use crate::base::number::count;
use crate::base::options::Kind;
use crate::image::{Image, Meta};
use crate::recipe::form::{Argument, Changed, Form, Initial, Mistake, Step, words};

pub const OFFSET: Form = Form {
    name: "offset",
    purpose: "Move the data",
    arguments: &[Argument::new("By", Kind::Written(Notation::Distance), "-0x8000000", Initial::ToZero)],
    parse: |line| match words(line)[..] {
        [by] => Ok(Box::new(Offset { by: parse_distance(by)? })),
        _ => Err(Mistake::Shape),
    },
};

struct Offset {
    by: i64,
}

impl Step for Offset {
    fn apply(&self, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        self.check_room(image)?;
        let mut moved = image.emptied();
        for segment in image.segments() {
            moved.append(segment.address.get().wrapping_add_signed(self.by), segment.bytes);
        }
        self.move_meta(&mut moved.meta, said);
        let effect = match moved.size() {
            0 => "No data".to_owned(),
            _ => format!("The data is now in {}", span_text(&moved.extent())),
        };
        Ok(Changed { image: moved, effect })
    }
}

impl Offset {
    fn check_room(&self, image: &Image) -> Result<(), Diagnostic> {
        let staying = (-self.by).max(0) as u64..ADDRESS_END - self.by.max(0) as u64;
        let wrapping = image.size() - image.size_within(&staying);
        if wrapping == 0 {
            return Ok(());
        }
        let (bytes, extent) = (count(wrapping, "byte"), span_text(&image.extent()));
        let edge = if self.by < 0 { "below address 0" } else { "past 0xFFFFFFFF" };
        let message =
            format!("This would move {bytes} {edge}, and addresses never wrap. The data lies in {extent}.");
        Err(Diagnostic::error(Code::AddressRange, message)
            .or_step("Remove that data first", format!("crop {}", range_text(&staying))))
    }

    fn move_meta(&self, meta: &mut Meta, said: &mut Vec<Diagnostic>) {
        let moved = |address: Address| address.checked_add_signed(self.by);
        let (had_start, symbols) = (meta.start.is_some(), meta.symbols.len());
        meta.start = meta.start.and_then(moved);
        meta.symbols.retain_mut(|symbol| moved(symbol.value).map(|value| symbol.value = value).is_some());
        if had_start && meta.start.is_none() {
            said.push(Diagnostic::warning(
                Code::NotCarried,
                "The start address would wrap, so it is dropped.",
            ));
        }
        if let dropped @ 1.. = symbols - meta.symbols.len() {
            let message = format!("Dropped {} that would wrap.", count(dropped as u64, "symbol"));
            said.push(Diagnostic::note(Code::NotCarried, message));
        }
    }
}

pub const CROP: Form = Form {
    name: "crop",
    purpose: "Keep only a range",
    arguments: &[Argument::DATA_RANGE],
    parse: |line| match words(line)[..] {
        [range] => Ok(Box::new(Crop { range: parse_range(range)? })),
        _ => Err(Mistake::Shape),
    },
};

struct Crop {
    range: Addresses,
}

impl Step for Crop {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let mut kept = image.emptied();
        kept.append_from(image, &self.range);
        let removed = count(image.size() - kept.size(), "byte");
        Ok(Changed { effect: format!("Kept {}, removed {removed}", count(kept.size(), "byte")), image: kept })
    }
}

pub const CUT: Form = Form {
    name: "cut",
    purpose: "Remove a range",
    arguments: &[Argument::new("Range", Kind::RANGE, "0x100+16", Initial::Selection)],
    parse: |line| match words(line)[..] {
        [range] => Ok(Box::new(Cut { range: parse_range(range)? })),
        _ => Err(Mistake::Shape),
    },
};

struct Cut {
    range: Addresses,
}

impl Step for Cut {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let effect = format!("Removed {}", count(image.size_within(&self.range), "byte"));
        Ok(Changed { image: image.replacing(&self.range, |_| {}), effect })
    }
}
