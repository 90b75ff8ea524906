//! Tells a row of binary records from firmware that begins like one.

use hexdrop_core::diagnostic::Span;

use super::chain::{Chain, Says};
use super::frame::Trust;
use super::tape::{LONGEST_LABEL, after_filler, leaders_after};
use crate::codec::evidence::{Evidence, LayoutMarkers};

/// No tape has a longer leader.
const LONGEST_LEADER: usize = 64 << 10;
/// A file that begins with this much text is no row of records with a title.
const LONGEST_TITLE: usize = 320;
/// Looking for a record behind a damaged one may read each byte of that this often.
const SEARCHES_PER_BYTE: usize = 8;
/// So many records in a row that are sound, or whose addresses follow each other, are no chance.
const TELLING: usize = 3;
/// No more records than this are looked at.
const MOST_RECORDS: usize = 1024;

/// The start of a file that is not text.
pub struct Opening<'a> {
    file: &'a [u8],
    leader: usize,
    /// Those that follow what may be a label.
    later_leaders: Vec<Span>,
}

impl<'a> Opening<'a> {
    pub fn of(file: &'a [u8]) -> Option<Self> {
        let leader = after_filler(&file[..file.len().min(LONGEST_LEADER)], 0);
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r');
        let is_binary = !file[leader..].iter().take(LONGEST_TITLE).all(is_text);
        is_binary.then(|| Self { file, leader, later_leaders: leaders_after(file, leader) })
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
    /// The first damaged record after a sound one.
    broken_at: Option<usize>,
}

impl Chain {
    pub fn recognise(&self, opening: &Opening) -> Option<Evidence> {
        let Opening { file, leader, .. } = *opening;
        if self.is_signed(&file[leader..]) {
            return Some(Evidence::SIGNATURE);
        }
        // That is less than a signature at the start, since the file may be an archive with such a member.
        if self.is_signed_later(file, leader) {
            let mut evidence = Evidence::checksums(file.len(), file.len());
            evidence.strength.markers = LayoutMarkers::Unique;
            return Some(evidence);
        }
        if self.is_nearly_signed(file, leader) {
            return Some(Evidence::layout(LayoutMarkers::Unique, file.len()));
        }
        if self.needs_signature {
            return None;
        }
        let first = self.next(file, 0, leader);
        let walk = self.walk(file, first, MOST_RECORDS);
        let goes_on_later = || self.goes_on_later(opening, walk.broken_at.unwrap_or(first));
        if !self.has_checksums {
            let has_more_signs = walk.is_complete || walk.has_header || walk.following > 0;
            let is_it = (walk.has_data && walk.has_end && has_more_signs) || walk.following >= TELLING;
            return (is_it || goes_on_later()).then(|| Evidence::layout(LayoutMarkers::Unique, file.len()));
        }
        let is_enough = walk.sound > 1 || (walk.sound == 1 && walk.is_complete);
        if walk.sound >= TELLING || (walk.has_data && is_enough) || goes_on_later() {
            return Some(Evidence::checksums(file.len(), file.len()));
        }
        match walk {
            Walk { has_data: true, has_failure: true, is_complete: true, .. } => {
                Some("It is laid out as that, but its checksum fails.")
            }
            Walk { sound: 1.., has_end: false, .. } => Some("It begins with a record whose checksum holds."),
            _ => None,
        }
        .map(Evidence::resemblance)
    }

    /// One changed or lost byte must not turn the file into raw binary, framing and all.
    fn is_nearly_signed(&self, file: &[u8], at: usize) -> bool {
        /// So many bytes that are right are no chance.
        const TELLING_BYTES: usize = 5;
        let rest = &file[at..];
        self.signatures.iter().filter(|signature| signature.len() > TELLING_BYTES).any(|signature| {
            let right = signature.iter().zip(rest).take_while(|(expected, found)| expected == found).count();
            let goes_on = |at: usize| {
                let later = signature.get(right + 1..).zip(rest.get(at..));
                later.is_some_and(|(expected, found)| found.starts_with(expected))
            };
            goes_on(right + 1) || goes_on(right)
        })
    }

    /// Whether a signature and sound records follow a title or a label. A loader has the signature among its strings.
    fn is_signed_later(&self, file: &[u8], leader: usize) -> bool {
        let near = &file[..file.len().min(leader + LONGEST_LABEL)];
        let mut places = self.signatures.iter().filter_map(|signature| {
            memchr::memchr_iter(signature[0], near).find(|&at| file[at..].starts_with(signature))
        });
        places.any(|at| {
            let walk = self.walk_from(file, at, MOST_RECORDS);
            walk.has_data && !walk.has_failure && (walk.has_end || walk.sound >= TELLING)
        })
    }

    /// Whether records follow the title or the damage at `broken`, or a label, or damage after a label.
    fn goes_on_later(&self, opening: &Opening, broken: usize) -> bool {
        let Opening { file, later_leaders, .. } = opening;
        let longest_leader = later_leaders.iter().max_by_key(|leader| leader.len());
        let after_label = longest_leader.filter(|_| self.has_checksums).map(|leader| leader.end);
        let after_damage = [broken].into_iter().chain(after_label).flat_map(|at| self.after_damage(file, at));
        let mut places = later_leaders.iter().map(|leader| leader.end).chain(after_damage);
        places.any(|at| self.are_records(file, at))
    }

    /// Where the next record may begin, if there is a title or a damaged record at `broken`.
    fn after_damage(&self, file: &[u8], broken: usize) -> Vec<usize> {
        let places = (broken + 1).min(file.len())..file.len().min(broken + self.usual_record);
        if !self.has_checksums {
            return places.filter(|&at| (self.begins)(&file[at..])).collect();
        }
        Vec::from_iter(self.find(file, places, &mut (SEARCHES_PER_BYTE * self.usual_record)))
    }

    /// Whether what begins at `at` is no chance, although the file does not begin with it.
    fn are_records(&self, file: &[u8], at: usize) -> bool {
        if !self.has_checksums {
            // A header, a record to be followed, and those that follow it.
            return self.walk(file, at, 2 + TELLING).following >= TELLING;
        }
        let walk = self.walk(file, at, MOST_RECORDS);
        walk.has_data && (walk.sound >= TELLING || (walk.sound > 1 && walk.is_complete))
    }

    /// Follows up to `most` records, if one could begin at `at`.
    fn walk(&self, file: &[u8], at: usize, most: usize) -> Walk {
        if (self.begins)(&file[at..]) { self.walk_from(file, at, most) } else { Walk::default() }
    }

    fn walk_from(&self, file: &[u8], mut at: usize, most: usize) -> Walk {
        let (mut walk, mut last_end) = (Walk::default(), None);
        for _ in 0..most {
            let link = (self.link)(file, at);
            if !link.frame.is_sound() && walk.sound > 0 && self.has_checksums {
                walk.broken_at.get_or_insert(at);
            }
            if link.frame.trust == Trust::Unusable {
                break;
            }
            // Zeros pass a plain sum, and firmware is full of them.
            let is_blank =
                matches!(&link.says, Says::Data { bytes, .. } if bytes.iter().all(|&byte| byte == 0));
            walk.sound += usize::from(link.frame.is_sound() && (!is_blank || walk.has_data));
            walk.has_failure |= !link.frame.is_sound();
            walk.has_header |= matches!(link.says, Says::Header(_));
            walk.has_data |= matches!(link.says, Says::Everything(_));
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
