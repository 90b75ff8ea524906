//! The several images that one file may hold, and which of them are read.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Action, Diagnostic};
use hexdrop_core::notation::folded;
use hexdrop_core::number::{count, first_few};
use hexdrop_core::options::Options;
use hexdrop_core::printable::printable;
use serde::{Deserialize, Serialize};

use super::options::PART;

/// How many parts a message names, and offers as ways out.
pub(super) const MOST_NAMED: usize = 8;

/// One image in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// Safe to show. It may be empty, or the same as another's.
    pub name: String,
    /// Bytes of data, or of the file if it is one.
    pub size: u64,
    /// Whether it is a member of an archive.
    pub is_file: bool,
    /// Whether its data is in the image.
    pub is_read: bool,
    /// Whether it is worth opening, which the documents in an archive are not.
    pub is_firmware: bool,
}

impl Part {
    pub fn new(name: &[u8], size: u64) -> Self {
        Self { name: printable(name), size, is_file: false, is_read: false, is_firmware: true }
    }
}

/// What a format's parts are.
pub struct PartKind {
    /// Follows their number in a sentence, such as "families".
    pub plural: &'static str,
    /// That of the diagnostics about the choice.
    pub code: Code,
}

impl PartKind {
    pub const fn new(plural: &'static str) -> Self {
        Self { plural, code: Code::Part }
    }
}

/// What is read unless the user chooses a part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unchosen {
    /// They are alternatives, so it is an error not to choose. The first is shown meanwhile.
    #[default]
    Ask,
    /// Together they are one image.
    ReadAll,
    /// Only the one at this index is firmware.
    ReadOne(usize),
}

/// A file's parts, in its own order. A format that knows of none has an empty list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parts {
    pub list: Vec<Part>,
    pub unchosen: Unchosen,
}

impl Parts {
    /// Marks those to read, given the value of the option, and says what the user must know of that.
    pub fn choose(&mut self, kind: &PartKind, wanted: Option<&str>) -> Option<Diagnostic> {
        let chosen = wanted.map(|wanted| self.find(wanted));
        let reads_all = chosen.is_none() && self.unchosen == Unchosen::ReadAll;
        for (index, part) in self.list.iter_mut().enumerate() {
            part.is_read = reads_all || chosen.unwrap_or(Some(0)) == Some(index);
        }
        let holds = || format!("{} {}: {}", self.list.len(), kind.plural, self.names(|_| true));
        let question =
            |message: String| Some(self.offer(Diagnostic::error(kind.code, message), 0..self.list.len()));
        match (wanted, chosen.flatten()) {
            (Some(wanted), None) if self.list.len() == 1 => {
                question(format!("The file has no part “{wanted}”. It holds only {}.", self.title(0)))
            }
            (Some(wanted), None) => {
                question(format!("“{wanted}” does not pick one part. The file holds {}.", holds()))
            }
            _ if self.list.len() <= 1 => None,
            (Some(_), Some(index)) => Some(self.left_out(kind, index)),
            (None, _) if reads_all => {
                Some(Diagnostic::note(kind.code, format!("Read as one image, {}.", holds())))
            }
            (None, _) => question(format!("The file holds {}. Choose one.", holds())),
        }
    }

    pub fn is_read(&self, index: usize) -> bool {
        self.list.get(index).is_some_and(|part| part.is_read)
    }

    /// The value of the option that picks the part at `index`: its name if that will do, or else its number.
    pub fn selector(&self, index: usize) -> String {
        let name = &self.list[index].name;
        if self.find(name) == Some(index) { name.clone() } else { (index + 1).to_string() }
    }

    /// What the part at `index` is called in a sentence.
    pub fn title(&self, index: usize) -> String {
        match self.selector(index) {
            name if name == self.list[index].name => name,
            number if self.list[index].name.is_empty() => format!("part {number}"),
            number => format!("part {number} ({})", self.list[index].name),
        }
    }

    /// A number counts before a name, and an exact name before one that differs in case or punctuation.
    pub(super) fn find(&self, wanted: &str) -> Option<usize> {
        if let Some(number) =
            wanted.parse::<usize>().ok().filter(|number| (1..=self.list.len()).contains(number))
        {
            return Some(number - 1);
        }
        let only = |matches: &dyn Fn(&str) -> bool| {
            let mut found = (0..self.list.len()).filter(|&index| matches(&self.list[index].name));
            found.next().filter(|_| found.next().is_none())
        };
        let plain = folded(wanted);
        only(&|name| !name.is_empty() && name == wanted)
            .or_else(|| only(&|name| !plain.is_empty() && folded(name) == plain))
    }

    pub(super) fn names(&self, is_named: impl Fn(usize) -> bool) -> String {
        first_few(
            (0..self.list.len()).filter(|&index| is_named(index)).map(|index| self.title(index)),
            MOST_NAMED,
        )
    }

    fn left_out(&self, kind: &PartKind, chosen: usize) -> Diagnostic {
        let size = self.list.iter().filter(|part| !part.is_read).map(|part| part.size).sum();
        let message = format!(
            "Only {} is read. Left out are the {} of {}.",
            self.title(chosen),
            count(size, "byte"),
            self.names(|index| index != chosen)
        );
        Diagnostic::warning(kind.code, message)
    }

    /// Adds the first few of the parts at `indices` as ways out.
    pub(super) fn offer(&self, question: Diagnostic, indices: impl IntoIterator<Item = usize>) -> Diagnostic {
        indices.into_iter().take(MOST_NAMED).fold(question, |question, index| {
            let selector = self.selector(index);
            let action = if self.list[index].is_file {
                Action::ReadMember(selector)
            } else {
                PART.set_to(Some(selector))
            };
            question.with_remedy(&format!("Read {}", self.title(index)), action)
        })
    }
}

/// An error if the user asks for another part than the first of a file that is just one image.
pub fn check_only(options: &Options) -> Option<Diagnostic> {
    let wanted = options.get(&PART).filter(|wanted| wanted != "1")?;
    let refusal = Diagnostic::error(Code::Part, format!("The file has no part “{wanted}”. It is one image."));
    Some(refusal.with_remedy("Read the whole file", PART.set_to(None)))
}

#[cfg(test)]
mod tests {
    use hexdrop_core::diagnostic::Severity;

    use super::*;

    fn parts(names: &[&str], unchosen: Unchosen) -> Parts {
        Parts { list: names.iter().map(|name| Part::new(name.as_bytes(), 10)).collect(), unchosen }
    }

    fn outcome(mut parts: Parts, wanted: Option<&str>) -> (Vec<usize>, Option<Severity>) {
        let said = parts.choose(&PartKind::new("boards"), wanted).map(|said| said.severity());
        ((0..parts.list.len()).filter(|&index| parts.is_read(index)).collect(), said)
    }

    #[test]
    fn no_part_is_left_out_in_silence() {
        let two = |unchosen| parts(&["boot", "app"], unchosen);
        assert_eq!(outcome(two(Unchosen::Ask), None), (vec![0], Some(Severity::Error)));
        assert_eq!(outcome(two(Unchosen::ReadAll), None), (vec![0, 1], Some(Severity::Note)));
        assert_eq!(outcome(parts(&["app"], Unchosen::Ask), None), (vec![0], None));
        for unchosen in [Unchosen::Ask, Unchosen::ReadAll] {
            for wanted in ["2", "app", "APP"] {
                assert_eq!(outcome(two(unchosen), Some(wanted)), (vec![1], Some(Severity::Warning)));
            }
            for wanted in ["0", "3", "ap", "é"] {
                assert_eq!(outcome(two(unchosen), Some(wanted)), (vec![], Some(Severity::Error)));
            }
        }
    }

    #[test]
    fn each_part_can_be_picked_whatever_its_name() {
        let all = parts(&["2", "twin", "twin", "", "a.b", "ab", "\x1B[2J", "99"], Unchosen::Ask);
        let selectors: Vec<String> = (0..all.list.len()).map(|index| all.selector(index)).collect();
        assert_eq!(selectors, ["1", "2", "3", "4", "a.b", "ab", "␛[2J", "99"]);
        for (index, selector) in selectors.iter().enumerate() {
            assert_eq!(outcome(all.clone(), Some(selector)).0, [index]);
        }
        assert_eq!(outcome(all, Some("twin")), (vec![], Some(Severity::Error)));
    }
}
