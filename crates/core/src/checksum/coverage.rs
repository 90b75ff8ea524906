//! Selects the bytes of an address range that a checksum is computed over.

use crate::address::AddressRange;
use crate::image::Image;

/// The addresses at which a checksum is stored. They may be inside the range that the checksum covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChecksumField {
    pub range: AddressRange,
    /// The value used for each byte of the field during the computation. With `None`, the field is skipped.
    pub counts_as: Option<u8>,
}

/// How a checksum treats gaps and its own field within the range that it covers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// The value used for each byte in a gap. With `None`, gaps are skipped.
    pub gap_fill: Option<u8>,
    pub checksum_field: Option<ChecksumField>,
}

impl Coverage {
    /// Splits `range` into the parts before, inside and after the checksum field. Each part may be empty.
    pub fn parts(&self, range: &AddressRange) -> [AddressRange; 3] {
        let own = self.checksum_field.as_ref().map_or(range.end..range.end, |own| own.range.clone());
        let [start, end] = [own.start, own.end].map(|bound| bound.clamp(range.start, range.end));
        [range.start..start, start..end, end..range.end]
    }

    fn field_value(&self) -> Option<u8> {
        self.checksum_field.as_ref()?.counts_as
    }

    pub fn feed(&self, image: &Image, range: &AddressRange, take: &mut dyn FnMut(&[u8])) {
        let feed = |part: &AddressRange, take: &mut dyn FnMut(&[u8])| match self.gap_fill {
            Some(fill) => image.for_each_filled_chunk(part, fill, take),
            None => image.within(part).flat_map(|segment| segment.chunks()).for_each(take),
        };
        let [before, own, after] = self.parts(range);
        feed(&before, take);
        if let Some(value) = self.field_value() {
            take(&vec![value; (own.end - own.start) as usize]);
        }
        feed(&after, take);
    }

    /// Returns the number of bytes that [`Self::feed`] passes to its callback.
    pub fn length(&self, image: &Image, range: &AddressRange) -> u64 {
        let length = |part: &AddressRange| {
            self.gap_fill.map_or_else(|| image.size_within(part), |_| part.end - part.start)
        };
        let [before, own, after] = self.parts(range);
        length(&before) + self.field_value().map_or(0, |_| own.end - own.start) + length(&after)
    }
}
