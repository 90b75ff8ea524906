//! Picks an archive's member, reads it, and tells what became of the others.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Action, Diagnostic};
use hexdrop_core::number::{count, first_few};
use hexdrop_core::options::Values;

use super::survey::{Survey, Verdict};
use crate::codec::listing::Fact;
use crate::codec::options::PART;
use crate::codec::packing::{Archive, Packing};
use crate::codec::parts::{MOST_NAMED, Part, Parts, Unchosen};
use crate::codec::read::{Reading, Unpacked, read_plain};
use crate::codec::reader::Wanted;
use crate::codec::table::Table;

/// Stands between a member and one of its own parts, as in `app.uf2:RP2040`.
const INTO: char = ':';

/// A member, and what the option says of the parts inside it.
struct Choice<'a> {
    index: usize,
    inner: Option<&'a str>,
}

struct Opened<'a> {
    archive: Box<dyn Archive + 'a>,
    survey: Survey,
    members: Parts,
}

/// Reads the member that the options pick, or else the only one that is firmware.
pub fn read_member(
    table: &Table,
    packing: &Packing,
    file: &[u8],
    given: &Values,
    wanted: Wanted,
) -> Result<Reading, Diagnostic> {
    let mut opened = match (packing.open)(file) {
        Ok(archive) => Opened::new(table, archive),
        Err(obstacle) => {
            return Ok(Reading::refused(
                table.or_raw(obstacle.refusal(&format!("This is {}, and", packing.name))),
            ));
        }
    };
    let selector = given.get(PART.spec.name);
    let unpacked = opened.choose(selector).and_then(|choice| {
        let bytes = opened.survey.unpack(table, &mut *opened.archive, choice.index);
        let bytes = bytes.map_err(|obstacle| obstacle.refusal(&opened.subject(choice.index)))?;
        Ok((choice, bytes))
    });
    let (choice, bytes) = match unpacked {
        Ok(unpacked) => unpacked,
        Err(refusal) => {
            let refusal = if selector.is_none() { table.or_raw(refusal) } else { refusal };
            return Ok(Reading { parts: opened.members, ..Reading::refused(refusal) });
        }
    };

    let mut inner = given.clone();
    inner.set(PART.spec.name, choice.inner.unwrap_or(""));
    let mut reading = read_plain(table, &bytes, &inner, wanted)?;
    opened.members.list[choice.index].is_read = true;
    let remarks = opened.remarks(choice.index, selector.is_some());
    reading.facts.insert(0, Fact::new("Unpacked", opened.origin(packing, choice.index)));
    opened.join_parts(&mut reading, choice.index);
    reading.log.extend(remarks);
    reading.log.finish();
    reading.unpacked = Some(Unpacked { index: choice.index, bytes });
    Ok(reading)
}

/// For an archive that is read as raw binary, which is right for a device that unpacks it.
pub fn warn_of_packed_bytes(table: &Table, packing: &Packing, file: &[u8]) -> Diagnostic {
    let message = format!("These are the packed bytes of {}, not those of a file in it.", packing.name);
    let warning = Diagnostic::warning(Code::Archive, message);
    let Ok(archive) = (packing.open)(file) else { return warning };
    let opened = Opened::new(table, archive);
    let mut members = opened.survey.firmware();
    if members.is_empty() {
        members.extend(
            (0..opened.members.list.len()).filter(|&index| opened.survey.verdicts[index] == Verdict::Other),
        );
    }
    opened.members.offer(warning, members)
}

impl<'a> Opened<'a> {
    fn new(table: &Table, mut archive: Box<dyn Archive + 'a>) -> Self {
        let survey = Survey::of(table, &mut *archive);
        let list = archive.members().iter().zip(&survey.verdicts).map(|(member, verdict)| Part {
            is_file: true,
            is_firmware: *verdict == Verdict::Firmware,
            ..Part::new(&member.name, member.size)
        });
        let unchosen =
            if let [only] = survey.firmware()[..] { Unchosen::ReadOne(only) } else { Unchosen::Ask };
        let members = Parts { list: list.collect(), unchosen };
        Self { archive, survey, members }
    }

    fn is_single(&self) -> bool {
        self.members.list.len() == 1
    }

    fn choose<'s>(&self, selector: Option<&'s str>) -> Result<Choice<'s>, Diagnostic> {
        let (members, firmware) = (&self.members, self.survey.firmware());
        let Some(selector) = selector else {
            let first = firmware.first().copied().or(self.is_single().then_some(0));
            return first.map(|index| Choice { index, inner: None }).ok_or_else(|| self.lack_of_firmware());
        };
        // Around a single member the archive is a mere wrapper, so numbers count the parts inside.
        if self.is_single() {
            let is_member = selector != "1" && members.find(selector).is_some();
            return Ok(Choice { index: 0, inner: Some(selector).filter(|_| !is_member) });
        }
        let whole = members.find(selector).map(|index| Choice { index, inner: None });
        let split = || {
            selector.match_indices(INTO).find_map(|(at, _)| {
                Some(Choice { index: members.find(&selector[..at])?, inner: Some(&selector[at + 1..]) })
            })
        };
        whole.or_else(split).ok_or_else(|| {
            let message =
                format!("“{selector}” does not pick one file. The archive holds {}.", self.all_names());
            members.offer(Diagnostic::error(Code::Part, message), firmware)
        })
    }

    fn all_names(&self) -> String {
        match self.members.list.len() {
            0 => "nothing".to_owned(),
            _ => self.members.names(|_| true),
        }
    }

    fn lack_of_firmware(&self) -> Diagnostic {
        match self.survey.obstacles().next() {
            Some((index, obstacle)) => obstacle.refusal(&self.subject(index)),
            None => Diagnostic::error(
                Code::UnknownFormat,
                format!(
                    "No file in this archive is firmware that Hexdrop knows. It holds {}.",
                    self.all_names()
                ),
            ),
        }
    }

    fn subject(&self, index: usize) -> String {
        match self.members.list[index].name.as_str() {
            "" => "The file in this archive".to_owned(),
            name => format!("“{name}” in this archive"),
        }
    }

    fn origin(&self, packing: &Packing, index: usize) -> String {
        match self.members.list[index].name.as_str() {
            "" => format!("from {}", packing.name),
            name => format!("{name}, from {}", packing.name),
        }
    }

    /// What the user must know of the members that are not read.
    fn remarks(&self, read: usize, is_chosen: bool) -> Vec<Diagnostic> {
        if self.is_single() {
            return Vec::new();
        }
        let (members, firmware) = (&self.members, self.survey.firmware());
        let (title, others) = (members.title(read), members.names(|index| index != read));
        if is_chosen {
            return vec![Diagnostic::note(
                Code::Part,
                format!("Only {title} is read. The archive also holds {others}."),
            )];
        }
        let verdict = if firmware.len() == 1 {
            Diagnostic::note(
                Code::Part,
                format!("Read {title}, the only firmware. The archive also holds {others}."),
            )
        } else {
            let names = first_few(firmware.iter().map(|&index| members.title(index)), MOST_NAMED);
            let files = count(firmware.len() as u64, "firmware file");
            members.offer(
                Diagnostic::error(Code::Part, format!("The archive holds {files}: {names}. Choose one.")),
                firmware,
            )
        };
        let doubts = self.survey.obstacles().take(MOST_NAMED).map(|(index, obstacle)| {
            Diagnostic::warning(Code::Archive, obstacle.refusal(&self.subject(index)).message())
        });
        [verdict].into_iter().chain(doubts).collect()
    }

    /// Makes one list of the members and the read member's own parts, which come last so that no number moves.
    fn join_parts(self, reading: &mut Reading, read: usize) {
        if self.is_single() && !reading.parts.list.is_empty() {
            return;
        }
        let member = if self.is_single() { String::new() } else { self.members.selector(read) };
        let inner = std::mem::replace(&mut reading.parts, self.members);
        let within = |part: &str| match (member.as_str(), part) {
            ("", _) | (_, "") => format!("{member}{part}"),
            _ => format!("{member}{INTO}{part}"),
        };
        if inner.list.len() > 1 {
            // Its parts stand for it.
            reading.parts.list[read].is_firmware = false;
            let renamed =
                |(index, part): (usize, &Part)| Part { name: within(&inner.selector(index)), ..part.clone() };
            reading.parts.list.extend(inner.list.iter().enumerate().map(renamed));
        }
        for remedy in reading.log.listed.iter_mut().flat_map(|said| &mut said.details.remedies) {
            if let Action::Set { option, value } = &mut remedy.action
                && option == PART.spec.name
            {
                *value = within(value);
            }
        }
    }
}
