//! A table of formats, and what is looked up in it.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::Spec;

use super::format::Format;
use super::options::{FROM, READ_OPTIONS};
use super::packing::Packing;
use super::records::Foreign;

pub struct Table {
    /// In the order of the menus. Detection does not depend on it.
    pub formats: &'static [&'static Format],
    /// The one of them whose files are nothing but bytes.
    pub raw: &'static Format,
    pub packings: &'static [&'static Packing],
    pub unread: &'static [Unread],
}

/// A kind of file that is named, rather than taken for something else.
pub struct Unread {
    /// Completes "This is".
    pub name: &'static str,
    /// What to do instead, in a sentence.
    pub advice: &'static str,
    pub signature: Signature,
}

/// A test of a file's start.
pub enum Signature {
    /// Such a file is refused before any format sees it.
    Archive(fn(&[u8]) -> bool),
    /// Such a file is raw binary with a warning, unless a format claims it.
    Binary(fn(&[u8]) -> bool),
    /// The same for what is no firmware at all, and so does not count in an archive.
    Other(fn(&[u8]) -> bool),
    /// Such a text is refused, unless a format's checksums hold.
    Text(fn(&[u8]) -> bool),
}

impl Unread {
    pub fn packs(&self, file: &[u8]) -> bool {
        matches!(self.signature, Signature::Archive(is_it) if is_it(file))
    }

    pub fn marks(&self, file: &[u8]) -> bool {
        matches!(self.signature, Signature::Binary(is_it) | Signature::Other(is_it) if is_it(file))
    }

    pub fn heads(&self, text: &[u8]) -> bool {
        matches!(self.signature, Signature::Text(is_it) if is_it(text))
    }

    pub fn refusal(&self) -> Diagnostic {
        Diagnostic::error(Code::UnknownFormat, format!("This is {}. {}", self.name, self.advice))
    }

    pub fn warning(&self) -> Diagnostic {
        let message = format!(
            "This looks like {}, which Hexdrop does not read. It is taken as raw bytes, headers and all. {}",
            self.name, self.advice
        );
        Diagnostic::warning(Code::UnknownFormat, message)
    }
}

impl Table {
    pub fn all(&self) -> impl Iterator<Item = &'static Format> + use<> {
        self.formats.iter().copied()
    }

    pub fn is_raw(&self, format: &Format) -> bool {
        format.id == self.raw.id
    }

    /// Adds the choice to read the file as raw binary.
    pub fn or_raw(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.with_remedy("Open as raw binary", FROM.set_to(Some(self.raw.id.to_owned())))
    }

    /// The kind of archive that `file` is, if it is one that can be opened.
    pub fn packing_of(&self, file: &[u8]) -> Option<&'static Packing> {
        self.packings.iter().copied().find(|packing| packing.begins(file))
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
            .filter(|format| format.records().is_some_and(|records| records.dialect.is_none()))
            .filter_map(|format| Some(Foreign { name: format.name, syntax: format.syntax()? }))
            .collect()
    }
}
