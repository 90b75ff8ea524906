//! The file formats: one file each, and the table that lists them.

mod detect;
mod options;
mod output;
mod read;
mod reader;
mod record;
mod sections;
mod words;
mod write;
pub mod zip;

mod ascii_hex;
mod binary;
mod c_array;
mod coe;
mod elf;
mod hexdump;
mod intel;
mod mif;
mod mos;
mod signetics;
mod srec;
mod tektronix;
mod tektronix_extended;
mod ti_txt;
mod uf2;
mod verilog;

pub use options::{DAMAGED, FROM, LOAD_ADDRESS, OnDamage, READ_OPTIONS};
pub use output::Sink;
pub use read::{Reading, Wanted, all_read_options, encoding_of, read, read_fragment};
pub use reader::{Affected, Field, Mark};
pub use record::Syntax;
pub use srec::header_fields;
pub use write::{Written, write};

use crate::base::diagnostic::Diagnostic;
use crate::base::options::{Assignment, Spec};

/// Every format, in the order of the menus.
pub static FORMATS: [&Format; 16] = [
    &intel::FORMAT,
    &srec::FORMAT,
    &binary::FORMAT,
    &elf::FORMAT,
    &uf2::FORMAT,
    &ti_txt::FORMAT,
    &signetics::FORMAT,
    &mos::FORMAT,
    &tektronix::FORMAT,
    &tektronix_extended::FORMAT,
    &ascii_hex::FORMAT,
    &verilog::FORMAT,
    &mif::FORMAT,
    &coe::FORMAT,
    &c_array::FORMAT,
    &hexdump::FORMAT,
];

/// One row of the table.
pub struct Format {
    pub id: &'static str,
    pub name: &'static str,
    pub group: Group,
    /// File name extensions, the usual one first.
    pub extensions: &'static [&'static str],
    pub source: Source,
    /// Reading options beyond those that every format has.
    pub read_options: &'static [Spec],
    pub writer: Option<Writer>,
}

/// A heading in the menus.
#[derive(Clone, Copy)]
pub enum Group {
    Common,
    Classic,
    Generated,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Common => "Common",
            Self::Classic => "Programmers and retro systems",
            Self::Generated => "FPGA, source and dumps",
        }
    }
}

/// How a format is recognised and read.
#[derive(Clone, Copy)]
pub enum Source {
    /// It is only written.
    None,
    /// Records with a start character, read by the shared scanner.
    Records(&'static Syntax),
    /// Other text. `vote` gives 1 for each line of a sample that could be this format's, and up
    /// to 9 if the sample has marks that no other format has.
    Text { vote: fn(&[u8]) -> u32, read: fn(&mut reader::Reader) },
    /// Not text. Its listing is the outline that the reader writes.
    Binary { magic: fn(&[u8]) -> bool, read: fn(&mut reader::Reader) },
}

/// How a format is written.
pub struct Writer {
    pub options: &'static [Spec],
    pub presets: &'static [Preset],
    /// Must refuse, if at all, before it writes anything.
    pub write: fn(&write::Job, &mut output::Output) -> Result<(), Diagnostic>,
}

/// Defaults that change when an option has a certain value.
pub struct Preset {
    pub when: Assignment,
    pub defaults: &'static [Assignment],
}

impl Format {
    pub fn is_readable(&self) -> bool {
        !matches!(self.source, Source::None)
    }

    /// Whether its files are nothing but bytes, which lie wherever the user says.
    pub fn is_raw(&self) -> bool {
        self.read_options.iter().any(|spec| spec.name == LOAD_ADDRESS.spec.name)
    }

    pub fn syntax(&self) -> Option<&'static Syntax> {
        match self.source {
            Source::Records(syntax) => Some(syntax),
            _ => None,
        }
    }

    /// The format with this id that can be read.
    pub fn to_read(id: &str) -> Result<&'static Self, Diagnostic> {
        Self::find(id, "reads", Self::is_readable)
    }

    /// The format with this id that can be written.
    pub fn to_write(id: &str) -> Result<&'static Self, Diagnostic> {
        Self::find(id, "writes", |format| format.writer.is_some())
    }

    fn find(id: &str, verb: &str, able: fn(&Self) -> bool) -> Result<&'static Self, Diagnostic> {
        let formats = || FORMATS.iter().copied().filter(|format| able(format));
        formats().find(|format| format.id == id).ok_or_else(|| {
            let ids = formats().map(|format| format.id).collect::<Vec<_>>().join(", ");
            Diagnostic::usage(format!("“{id}” is not a format that Hexdrop {verb}. It {verb} {ids}."))
        })
    }
}
