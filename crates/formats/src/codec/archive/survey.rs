//! Finds which of an archive's members are firmware, by their content.

use hexdrop_core::code::Code;
use hexdrop_core::limits::MAX_BYTES;
use hexdrop_core::progress;
use hexdrop_core::text::{hex, is_line_end};

use crate::codec::detect::detect;
use crate::codec::packing::{Archive, Obstacle};
use crate::codec::table::{Signature, Table, Unread};

#[derive(Clone, PartialEq, Eq)]
pub enum Verdict {
    Firmware,
    /// A document, a picture or the like.
    Other,
    /// It may or may not be firmware.
    Unread(Obstacle),
}

pub struct Survey {
    /// One for each member.
    pub verdicts: Vec<Verdict>,
    /// The first member that is firmware, so that it need not be unpacked twice.
    first: Option<(usize, Vec<u8>)>,
}

impl Survey {
    /// All members together get the limit on size, since many can share the same packed bytes.
    pub fn of(table: &Table, archive: &mut dyn Archive) -> Self {
        let (mut survey, mut room) = (Self { verdicts: Vec::new(), first: None }, MAX_BYTES);
        let total = archive.members().len();
        for index in 0..total {
            progress::report("Unpacking", index as u64, total as u64);
            let claimed = archive.members()[index].size;
            let unpacked = archive.unpack(index, room);
            room = match &unpacked {
                Ok(bytes) => room - bytes.len() as u64,
                Err(Obstacle::TooLarge) if claimed <= room => 0,
                Err(Obstacle::Damaged(_)) => room.saturating_sub(claimed),
                Err(_) => room,
            };
            let unpacked = unpacked.and_then(|bytes| unless_nested(table, bytes));
            let verdict = unpacked
                .as_ref()
                .map_or_else(|obstacle| Verdict::Unread(obstacle.clone()), |bytes| judge(table, bytes));
            if verdict == Verdict::Firmware && survey.first.is_none() {
                survey.first = unpacked.ok().map(|bytes| (index, bytes));
            }
            survey.verdicts.push(verdict);
        }
        survey
    }

    pub fn firmware(&self) -> Vec<usize> {
        (0..self.verdicts.len()).filter(|&index| self.verdicts[index] == Verdict::Firmware).collect()
    }

    /// The members that may be firmware, but cannot be read.
    pub fn obstacles(&self) -> impl Iterator<Item = (usize, &Obstacle)> {
        self.verdicts.iter().enumerate().filter_map(|(index, verdict)| match verdict {
            Verdict::Unread(obstacle) => Some((index, obstacle)),
            Verdict::Firmware | Verdict::Other => None,
        })
    }

    pub fn unpack(
        &mut self,
        table: &Table,
        archive: &mut dyn Archive,
        index: usize,
    ) -> Result<Vec<u8>, Obstacle> {
        match (self.first.take(), &self.verdicts[index]) {
            (Some((first, bytes)), _) if first == index => Ok(bytes),
            // The first member had all the room that there is.
            (_, Verdict::Unread(Obstacle::TooLarge)) if index == 0 => Err(Obstacle::TooLarge),
            _ => unless_nested(table, archive.unpack(index, MAX_BYTES)?),
        }
    }
}

fn unless_nested(table: &Table, bytes: Vec<u8>) -> Result<Vec<u8>, Obstacle> {
    let opened = table.packing_of(&bytes).map(|packing| packing.name);
    let other = table.unread.iter().find(|unread| unread.packs(&bytes)).map(|unread| unread.name);
    opened.or(other).map_or(Ok(bytes), |kind| Err(Obstacle::Nested(kind)))
}

fn judge(table: &Table, bytes: &[u8]) -> Verdict {
    let detected = detect(table, bytes, None);
    let is_unclaimed = detected.format.is_none_or(|format| table.is_raw(format));
    match table.unread.iter().find(|unread| is_unclaimed && (unread.marks(bytes) || unread.heads(bytes))) {
        Some(Unread { signature: Signature::Other(_), .. }) => Verdict::Other,
        Some(unread) => Verdict::Unread(Obstacle::Foreign(unread.name)),
        None if is_digest(bytes) => Verdict::Other,
        None if detected.format.is_some()
            || detected.remark.is_some_and(|remark| remark.is(Code::AmbiguousFormat)) =>
        {
            Verdict::Firmware
        }
        None => Verdict::Other,
    }
}

/// Whether it is an MD5 or SHA sum, which releases have beside their firmware.
fn is_digest(bytes: &[u8]) -> bool {
    const DIGITS: [usize; 4] = [32, 40, 64, 128];
    const LONGEST_FILE_NAME: usize = 256;
    let digits = hex::run(bytes);
    let rest = bytes[digits..].trim_ascii_end();
    DIGITS.contains(&digits) && rest.len() <= LONGEST_FILE_NAME && !rest.iter().any(|&c| is_line_end(c))
}
