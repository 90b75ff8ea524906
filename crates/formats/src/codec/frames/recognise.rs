//! Distinguishes a sequence of binary records from raw firmware that happens to begin like one.

use hexdrop_core::diagnostic::Span;

use super::frame::Validity;
use super::record_format::BinaryRecordFormat;
use super::tape::{MAX_LABEL_LENGTH, after_filler, leaders_after};
use crate::codec::evidence::{Evidence, LayoutMarkers};
use crate::codec::loader::Statement;

/// The maximum length of a tape's leader.
const MAX_LEADER_LENGTH: usize = 64 << 10;
/// A file that begins with this much text is not treated as binary records with a title.
const MAX_TITLE_LENGTH: usize = 320;
/// The budget for finding a record after a damaged one, as a multiple of the typical record length.
const SEARCH_BUDGET_PER_BYTE: usize = 8;
/// This many records that are valid, or whose addresses are contiguous, are not a coincidence.
const MIN_CONVINCING_RECORDS: usize = 3;
/// The maximum number of records that are examined.
const MAX_RECORDS: usize = 1024;

/// The start of a file that is not text.
pub struct FileStart<'a> {
    file: &'a [u8],
    leader: usize,
    /// The leaders that follow a possible label.
    later_leaders: Vec<Span>,
}

impl<'a> FileStart<'a> {
    pub fn of(file: &'a [u8]) -> Option<Self> {
        let leader = after_filler(&file[..file.len().min(MAX_LEADER_LENGTH)], 0);
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r');
        let is_binary = !file[leader..].iter().take(MAX_TITLE_LENGTH).all(is_text);
        is_binary.then(|| Self { file, leader, later_leaders: leaders_after(file, leader) })
    }
}

/// The result of parsing consecutive records.
#[derive(Default)]
struct WalkResult {
    valid: usize,
    /// The number of data records that start at the end address of the previous one.
    contiguous: usize,
    has_failure: bool,
    has_data: bool,
    has_header: bool,
    has_end: bool,
    /// Whether only filler is left.
    is_complete: bool,
    /// The offset of the first damaged record after a valid one.
    broken_at: Option<usize>,
}

impl BinaryRecordFormat {
    pub fn recognise(&self, file_start: &FileStart) -> Option<Evidence> {
        let FileStart { file, leader, .. } = *file_start;
        if self.has_signature(&file[leader..]) {
            return Some(Evidence::SIGNATURE);
        }
        // This is weaker than a signature at the start, because the file may be an archive with a member in this
        // format.
        if self.has_later_signature(file, leader) {
            let mut evidence = Evidence::checksums(file.len(), file.len());
            evidence.strength.markers = LayoutMarkers::Unique;
            return Some(evidence);
        }
        if self.has_damaged_signature(file, leader) {
            return Some(Evidence::layout(LayoutMarkers::Unique, file.len()));
        }
        if self.needs_signature {
            return None;
        }
        let first = self.next(file, 0, leader);
        let walk = self.walk(file, first, MAX_RECORDS);
        let has_later_records = || self.has_later_records(file_start, walk.broken_at.unwrap_or(first));
        if !self.has_checksums {
            let has_more_signs = walk.is_complete || walk.has_header || walk.contiguous > 0;
            let is_match = (walk.has_data && walk.has_end && has_more_signs)
                || walk.contiguous >= MIN_CONVINCING_RECORDS;
            return (is_match || has_later_records())
                .then(|| Evidence::layout(LayoutMarkers::Unique, file.len()));
        }
        let is_enough = walk.valid > 1 || (walk.valid == 1 && walk.is_complete);
        if walk.valid >= MIN_CONVINCING_RECORDS || (walk.has_data && is_enough) || has_later_records() {
            return Some(Evidence::checksums(file.len(), file.len()));
        }
        match walk {
            WalkResult { has_data: true, has_failure: true, is_complete: true, .. } => {
                Some("It has that format's layout, but its checksum is invalid.")
            }
            WalkResult { valid: 1.., has_end: false, .. } => {
                Some("It begins with a record whose checksum is valid.")
            }
            _ => None,
        }
        .map(Evidence::resemblance)
    }

    /// Returns whether a signature matches except for one changed or missing byte. Such a file must not be read as
    /// raw binary, which would load the record headers as data.
    fn has_damaged_signature(&self, file: &[u8], at: usize) -> bool {
        /// This many matching bytes are not a coincidence.
        const MIN_MATCHING_BYTES: usize = 5;
        let rest = &file[at..];
        self.signatures.iter().filter(|signature| signature.len() > MIN_MATCHING_BYTES).any(|signature| {
            let matching =
                signature.iter().zip(rest).take_while(|(expected, found)| expected == found).count();
            let rest_matches = |at: usize| {
                let later = signature.get(matching + 1..).zip(rest.get(at..));
                later.is_some_and(|(expected, found)| found.starts_with(expected))
            };
            rest_matches(matching + 1) || rest_matches(matching)
        })
    }

    /// Returns whether a signature and valid records follow a title or a label. The signature alone is not enough,
    /// because a loader program has it among its strings.
    fn has_later_signature(&self, file: &[u8], leader: usize) -> bool {
        let near = &file[..file.len().min(leader + MAX_LABEL_LENGTH)];
        let mut offsets = self.signatures.iter().filter_map(|signature| {
            memchr::memchr_iter(signature[0], near).find(|&at| file[at..].starts_with(signature))
        });
        offsets.any(|at| {
            let walk = self.walk_from(file, at, MAX_RECORDS);
            walk.has_data && !walk.has_failure && (walk.has_end || walk.valid >= MIN_CONVINCING_RECORDS)
        })
    }

    /// Returns whether records follow a title or damage at `broken`, or a label, or damage after a label.
    fn has_later_records(&self, file_start: &FileStart, broken: usize) -> bool {
        let FileStart { file, later_leaders, .. } = file_start;
        let longest_leader = later_leaders.iter().max_by_key(|leader| leader.len());
        let after_label = longest_leader.filter(|_| self.has_checksums).map(|leader| leader.end);
        let after_damage = [broken].into_iter().chain(after_label).flat_map(|at| self.after_damage(file, at));
        let mut offsets = later_leaders.iter().map(|leader| leader.end).chain(after_damage);
        offsets.any(|at| self.are_records(file, at))
    }

    /// Returns the offsets at which the next record may begin, if there is a title or a damaged record at `broken`.
    fn after_damage(&self, file: &[u8], broken: usize) -> Vec<usize> {
        let offsets = (broken + 1).min(file.len())..file.len().min(broken + self.typical_record_length);
        if !self.has_checksums {
            return offsets.filter(|&at| (self.can_begin)(&file[at..])).collect();
        }
        Vec::from_iter(self.find(file, offsets, &mut (SEARCH_BUDGET_PER_BYTE * self.typical_record_length)))
    }

    /// Returns whether the records at `at` are convincing, although they are not at the start of the file.
    fn are_records(&self, file: &[u8], at: usize) -> bool {
        if !self.has_checksums {
            // Allow for a header and a first data record, and then the contiguous records.
            return self.walk(file, at, 2 + MIN_CONVINCING_RECORDS).contiguous >= MIN_CONVINCING_RECORDS;
        }
        let walk = self.walk(file, at, MAX_RECORDS);
        walk.has_data && (walk.valid >= MIN_CONVINCING_RECORDS || (walk.valid > 1 && walk.is_complete))
    }

    /// Parses up to `max` records, if a record could begin at `at`.
    fn walk(&self, file: &[u8], at: usize, max: usize) -> WalkResult {
        if (self.can_begin)(&file[at..]) { self.walk_from(file, at, max) } else { WalkResult::default() }
    }

    fn walk_from(&self, file: &[u8], mut at: usize, max: usize) -> WalkResult {
        let (mut walk, mut last_end) = (WalkResult::default(), None);
        for _ in 0..max {
            let parsed = (self.parse)(file, at);
            if !parsed.frame.is_valid() && walk.valid > 0 && self.has_checksums {
                walk.broken_at.get_or_insert(at);
            }
            if parsed.frame.validity == Validity::Unusable {
                break;
            }
            // Zeros satisfy a simple checksum and are common in firmware, so a first record of zeros does not count.
            let is_blank = matches!(parsed.statement, Statement::Data { address: Some(_) })
                && parsed.frame.payload.iter().all(|&byte| byte == 0);
            walk.valid += usize::from(parsed.frame.is_valid() && (!is_blank || walk.has_data));
            walk.has_failure |= !parsed.frame.is_valid();
            walk.has_header |= matches!(parsed.statement, Statement::Header);
            walk.has_data |= matches!(parsed.statement, Statement::Data { address: None });
            walk.has_end = parsed.is_last();
            if let Statement::Data { address: Some(address) } = parsed.statement {
                walk.contiguous += usize::from(last_end == Some(address));
                (walk.has_data, last_end) = (true, Some(address + parsed.frame.payload.len() as u64));
            }
            let is_convincing = walk.has_data
                && MIN_CONVINCING_RECORDS <= if self.has_checksums { walk.valid } else { walk.contiguous };
            let after = after_filler(file, parsed.frame.end());
            walk.is_complete = after == file.len();
            // After an invalid checksum and a run of filler, the following bytes are unlikely to be the next record.
            let is_out_of_sync =
                !parsed.frame.is_valid() && after > parsed.frame.end() + 1 && walk.valid == 0;
            if is_convincing
                || is_out_of_sync
                || walk.has_end
                || (walk.is_complete && !self.may_begin_with_filler)
            {
                break;
            }
            at = self.next(file, parsed.frame.end(), after);
        }
        walk
    }
}
