//! The step that stamps a checksum.

use super::contents::Patch;
use crate::base::address::{Address, Addresses, parse_address, parse_range, range_text, span_text};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{count, hex_bytes};
use crate::base::options::{Alternative, Kind, Names};
use crate::checksum::Algorithm;
use crate::image::Image;
use crate::recipe::form::{Argument, Changed, Form, Initial, Mistake, Parsed, Step, words};

const BYTE_ORDERS: Kind =
    Kind::Choice(&[Alternative::new("le", "Low byte first"), Alternative::new("be", "High byte first")]);
const ALGORITHMS: Kind = Kind::Name(&Names {
    list: Algorithm::names,
    check: |name| Algorithm::find(name).map(drop),
    takes_number: false,
});

pub const CHECKSUM: Form = Form {
    name: "checksum",
    purpose: "Stamp a checksum",
    arguments: &[
        Argument::new("Algorithm", ALGORITHMS, "crc32", Initial::Example),
        Argument::new("Range", Kind::RANGE, "0..0x7FFC", Initial::Data),
        Argument::new("Stored at", Kind::ADDRESS, "0x7FFC", Initial::End).after("at"),
        Argument::new("Byte order", BYTE_ORDERS, "le", Initial::Example).or("be"),
    ],
    parse,
};

struct Checksum {
    algorithm: Algorithm,
    range: Addresses,
    at: Address,
    is_little_endian: bool,
}

fn parse(line: &str) -> Parsed {
    let (name, range, at, order) = match words(line)[..] {
        [name, range, "at", at] => (name, range, at, None),
        [name, range, "at", at, order] => (name, range, at, Some(order)),
        _ => return Err(Mistake::Shape),
    };
    let algorithm = Algorithm::find(name)?;
    let is_little_endian = match order {
        Some("le") => true,
        Some("be") => false,
        None if !algorithm.needs_byte_order() => false,
        _ => {
            return Err(Mistake::Value(
                "End the step with its byte order: le (low byte first) or be.".to_owned(),
            ));
        }
    };
    Ok(Box::new(Checksum { algorithm, range: parse_range(range)?, at: parse_address(at)?, is_little_endian }))
}

impl Step for Checksum {
    fn apply(&self, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        self.check_range(image)?;
        let mut bytes = self.algorithm.compute(&|take| image.dense(&self.range, 0, take));
        let value = hex_bytes(&bytes);
        said.push(Diagnostic::note(
            Code::Checksum,
            format!("The checksum of {} is {value}.", span_text(&self.range)),
        ));
        if self.is_little_endian {
            bytes.reverse();
        }
        let image = Patch { at: self.at, bytes }.apply(image, said)?.image;
        Ok(Changed { effect: self.effect(&value, &image), image })
    }
}

impl Checksum {
    fn check_range(&self, image: &Image) -> Result<(), Diagnostic> {
        let Self { algorithm, range, at, .. } = self;
        if let Some(gap) = image.first_gap(range) {
            let missing = count(range.end - range.start - image.size_within(range), "byte");
            let message = format!(
                "The range lacks {missing}, first in {}. A chip holds something there, so fill the gaps.",
                span_text(&gap)
            );
            return Err(Diagnostic::error(Code::Gap, message)
                .or_step("Fill with FF first", format!("fill {} 0xFF", range_text(range))));
        }
        algorithm
            .check_length(range.end - range.start)
            .map_err(|why| Diagnostic::error(Code::Alignment, why))?;

        if at.get() < range.end && at.get() + algorithm.size() as u64 > range.start {
            let message = format!(
                "Stored at {at}, the checksum would change the range that it covers. End the range there."
            );
            return Err(Diagnostic::error(Code::Overwrite, message));
        }
        Ok(())
    }

    fn effect(&self, value: &str, stamped: &Image) -> String {
        let mut effect = format!("{} = {value}", self.algorithm.label());
        // A hash is not a number, so it is seldom wanted low byte first.
        if self.is_little_endian && self.algorithm == Algorithm::Sha256 {
            effect += ", stored last byte first";
        }
        let outside = stamped.size() - stamped.size_within(&self.range) - self.algorithm.size() as u64;
        if outside > 0 {
            effect += &format!(", not covering {} of data", count(outside, "byte"));
        }
        effect
    }
}
