//! A table of formats, and what is looked up in it.

use super::format::Format;
use super::options::READ_OPTIONS;
use super::records::Foreign;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Spec;

pub struct Table {
    /// In the order of the menus. Detection does not depend on it.
    pub formats: &'static [&'static Format],
    /// The one of them whose files are nothing but bytes.
    pub raw: &'static Format,
    pub unread: &'static [Unread],
}

/// A kind of file that is refused by name, rather than taken for something else.
pub struct Unread {
    /// Completes "This is".
    pub name: &'static str,
    /// What to do instead, in a sentence.
    pub advice: &'static str,
    pub signature: Signature,
}

pub enum Signature {
    /// The file begins with any of these.
    Bytes(&'static [&'static [u8]]),
    /// It is text whose start passes this test.
    Text(fn(&[u8]) -> bool),
}

impl Unread {
    pub fn begins(&self, file: &[u8]) -> bool {
        matches!(self.signature, Signature::Bytes(openings) if openings.iter().any(|opening| file.starts_with(opening)))
    }

    pub fn heads(&self, text: &[u8]) -> bool {
        matches!(self.signature, Signature::Text(is_it) if is_it(text))
    }

    pub fn refusal(&self) -> Diagnostic {
        Diagnostic::error(Code::UnknownFormat, format!("This is {}. {}", self.name, self.advice))
    }
}

impl Table {
    pub fn all(&self) -> impl Iterator<Item = &'static Format> + use<> {
        self.formats.iter().copied()
    }

    pub fn is_raw(&self, format: &Format) -> bool {
        format.id == self.raw.id
    }

    /// The format with this id that can be read.
    pub fn to_read(&self, id: &str) -> Result<&'static Format, Diagnostic> {
        self.find(id, "reads", Format::is_readable)
    }

    /// The format with this id that can be written.
    pub fn to_write(&self, id: &str) -> Result<&'static Format, Diagnostic> {
        self.find(id, "writes", Format::is_writable)
    }

    fn find(&self, id: &str, verb: &str, able: fn(&Format) -> bool) -> Result<&'static Format, Diagnostic> {
        let formats = || self.all().filter(|format| able(format));
        formats().find(|format| format.id == id).ok_or_else(|| {
            let ids = formats().map(|format| format.id).collect::<Vec<_>>().join(", ");
            Diagnostic::usage(format!("“{id}” is not a format that Hexdrop {verb}. It {verb} {ids}."))
        })
    }

    /// The format that a file with this extension is written in.
    pub fn by_extension(&self, extension: &str) -> Option<&'static Format> {
        let is_same = |known: &&str| known.eq_ignore_ascii_case(extension);
        self.all().find(|format| format.is_writable() && format.extensions.iter().any(is_same))
    }

    /// Every reading option of any format, once.
    pub fn read_options(&self) -> Vec<Spec> {
        let mut specs = READ_OPTIONS.to_vec();
        for spec in self.all().flat_map(Format::read_options) {
            if specs.iter().all(|known| known.name != spec.name) {
                specs.push(*spec);
            }
        }
        specs
    }

    /// The kinds of record that a file may hold amid those of its own format.
    pub fn record_kinds(&self) -> Vec<Foreign> {
        self.all()
            .filter_map(|format| Some(Foreign { name: format.name, syntax: format.syntax()? }))
            .collect()
    }
}
