//! Which bytes a checksum is given for a range.

use crate::address::Addresses;
use crate::image::Image;

/// Where a checksum is stored, if that may be within what it covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnPlace {
    pub range: Addresses,
    /// Without a value, its bytes are passed over.
    pub counts_as: Option<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// What gaps count as. Without a value they are passed over.
    pub gaps: Option<u8>,
    pub own: Option<OwnPlace>,
}

impl Coverage {
    /// What `range` has before the checksum's own place, of it, and after it. Each may be empty.
    pub fn parts(&self, range: &Addresses) -> [Addresses; 3] {
        let own = self.own.as_ref().map_or(range.end..range.end, |own| own.range.clone());
        let [start, end] = [own.start, own.end].map(|bound| bound.clamp(range.start, range.end));
        [range.start..start, start..end, end..range.end]
    }

    fn own_value(&self) -> Option<u8> {
        self.own.as_ref()?.counts_as
    }

    pub fn feed(&self, image: &Image, range: &Addresses, take: &mut dyn FnMut(&[u8])) {
        let feed = |part: &Addresses, take: &mut dyn FnMut(&[u8])| match self.gaps {
            Some(fill) => image.dense(part, fill, take),
            None => image.within(part).flat_map(|segment| segment.pieces()).for_each(take),
        };
        let [before, own, after] = self.parts(range);
        feed(&before, take);
        if let Some(value) = self.own_value() {
            take(&vec![value; (own.end - own.start) as usize]);
        }
        feed(&after, take);
    }

    /// How many bytes [`Self::feed`] passes on.
    pub fn length(&self, image: &Image, range: &Addresses) -> u64 {
        let length =
            |part: &Addresses| self.gaps.map_or_else(|| image.size_within(part), |_| part.end - part.start);
        let [before, own, after] = self.parts(range);
        length(&before) + self.own_value().map_or(0, |_| own.end - own.start) + length(&after)
    }
}
