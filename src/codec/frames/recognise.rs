//! Tells a row of binary records from firmware that begins like one.

use super::chain::{Chain, Says, after_filler};
use super::frame::Trust;
use crate::codec::evidence::{Evidence, Marks};

/// No tape has a longer leader.
const LONGEST_LEADER: usize = 64 << 10;
/// A sound record is looked for this far, behind a title or a damaged first record.
const REACH: usize = 320;
/// So many records in a row that are sound, or whose addresses follow each other, are no chance.
const TELLING: usize = 3;
/// No more records than this are looked at.
const MOST_RECORDS: usize = 1024;

/// The start of a file that is not text.
pub struct Opening<'a> {
    file: &'a [u8],
    leader: usize,
}

impl<'a> Opening<'a> {
    pub fn of(file: &'a [u8]) -> Option<Self> {
        let leader = after_filler(&file[..file.len().min(LONGEST_LEADER)], 0);
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r');
        (!file[leader..].iter().take(REACH).all(is_text)).then_some(Self { file, leader })
    }
}

/// What is found by going from record to record.
#[derive(Default)]
struct Walk {
    sound: usize,
    /// The data records that begin where the one before ended.
    following: usize,
    has_failure: bool,
    has_data: bool,
    has_header: bool,
    has_end: bool,
    /// Whether nothing but filler is left.
    is_complete: bool,
}

impl Chain {
    pub fn recognise(&self, opening: &Opening) -> Option<Evidence> {
        let Opening { file, leader } = *opening;
        if self.is_signed(&file[leader..]) {
            return Some(Evidence::SIGNATURE);
        }
        if self.is_nearly_signed(file, leader) {
            return Some(Evidence::layout(Marks::Own, file.len()));
        }
        if self.needs_signature {
            return None;
        }
        let first = self.next(file, 0, leader);
        let walk = if (self.begins)(&file[first..]) { self.walk(file, first) } else { Walk::default() };
        if !self.has_checksums {
            let has_more_signs = walk.is_complete || walk.has_header || walk.following > 0;
            let is_it = (walk.has_data && walk.has_end && has_more_signs) || walk.following >= TELLING;
            return is_it.then(|| Evidence::layout(Marks::Own, file.len()));
        }
        let is_enough = walk.sound > 1 || (walk.sound == 1 && walk.is_complete);
        if walk.sound >= TELLING || (walk.has_data && is_enough) || self.goes_on_later(file, first) {
            return Some(Evidence::checksums(file.len(), file.len()));
        }
        match walk {
            Walk { has_data: true, has_failure: true, is_complete: true, .. } => {
                Some("It is laid out as that, but its checksum fails.")
            }
            Walk { sound: 1.., has_end: false, .. } => Some("Only its first record is sound."),
            _ => None,
        }
        .map(Evidence::likeness)
    }

    /// One changed byte must not turn the file into raw binary, framing and all.
    fn is_nearly_signed(&self, file: &[u8], at: usize) -> bool {
        /// So many bytes that are right are no chance.
        const TELLING_BYTES: usize = 5;
        self.signatures.iter().any(|signature| {
            let right =
                signature.iter().zip(&file[at..]).filter(|(expected, found)| expected == found).count();
            right + 1 == signature.len() && right >= TELLING_BYTES
        })
    }

    /// Whether sound records begin soon after `first`.
    fn goes_on_later(&self, file: &[u8], first: usize) -> bool {
        let places = (first + 1).min(file.len())..file.len().min(first + REACH);
        self.find(file, places, &mut (8 * REACH)).map(|at| self.walk(file, at)).is_some_and(|walk| {
            walk.has_data && (walk.sound >= TELLING || (walk.sound > 1 && walk.is_complete))
        })
    }

    fn walk(&self, file: &[u8], mut at: usize) -> Walk {
        let (mut walk, mut last_end) = (Walk::default(), None);
        for _ in 0..MOST_RECORDS {
            let link = (self.link)(file, at);
            if link.frame.trust == Trust::Unusable {
                break;
            }
            // Zeros pass a plain sum, and firmware is full of them.
            let is_blank =
                matches!(&link.says, Says::Data { bytes, .. } if bytes.iter().all(|&byte| byte == 0));
            walk.sound += usize::from(link.frame.is_sound() && (!is_blank || walk.has_data));
            walk.has_failure |= !link.frame.is_sound();
            walk.has_header |= matches!(link.says, Says::Header(_));
            walk.has_end = link.says.is_last();
            if let Says::Data { address, bytes } = &link.says {
                walk.following += usize::from(last_end == Some(*address));
                (walk.has_data, last_end) = (true, Some(address + bytes.len() as u64));
            }
            let is_told =
                walk.has_data && TELLING <= if self.has_checksums { walk.sound } else { walk.following };
            let after = after_filler(file, link.frame.end());
            walk.is_complete = after == file.len();
            // After a failed checksum and a run of zeros, what follows is no next record.
            let is_adrift = !link.frame.is_sound() && after > link.frame.end() + 1 && walk.sound == 0;
            if is_told || is_adrift || walk.has_end || (walk.is_complete && !self.may_begin_blank) {
                break;
            }
            at = self.next(file, link.frame.end(), after);
        }
        walk
    }
}
