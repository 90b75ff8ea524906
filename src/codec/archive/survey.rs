//! Finds which of an archive's members are firmware, by their content.

use crate::base::code::Code;
use crate::base::limits::MAX_BYTES;
use crate::base::progress;
use crate::codec::detect::detect;
use crate::codec::packing::{Archive, Obstacle};
use crate::codec::table::Table;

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
            survey.verdicts.push(match unpacked.and_then(|bytes| unless_nested(table, bytes)) {
                Ok(bytes) if is_firmware(table, &bytes) => {
                    survey.first.get_or_insert((index, bytes));
                    Verdict::Firmware
                }
                Ok(_) => Verdict::Other,
                Err(obstacle) => Verdict::Unread(obstacle),
            });
        }
        survey
    }

    pub fn firmware(&self) -> Vec<usize> {
        (0..self.verdicts.len()).filter(|&index| self.verdicts[index] == Verdict::Firmware).collect()
    }

    /// The members that could not be looked into.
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
            (_, Verdict::Unread(obstacle)) if index == 0 => Err(obstacle.clone()),
            _ => unless_nested(table, archive.unpack(index, MAX_BYTES)?),
        }
    }
}

fn unless_nested(table: &Table, bytes: Vec<u8>) -> Result<Vec<u8>, Obstacle> {
    let opened = table.packing_of(&bytes).map(|packing| packing.name);
    let other = table.unread.iter().find(|unread| unread.packs(&bytes)).map(|unread| unread.name);
    opened.or(other).map_or(Ok(bytes), |kind| Err(Obstacle::Nested(kind)))
}

fn is_firmware(table: &Table, bytes: &[u8]) -> bool {
    let detected = detect(table, bytes, None);
    match detected.format {
        Some(format) if table.is_raw(format) => !table.unread.iter().any(|unread| unread.marks(bytes)),
        Some(_) => true,
        None => detected.remark.is_some_and(|remark| remark.is(Code::AmbiguousFormat)),
    }
}
