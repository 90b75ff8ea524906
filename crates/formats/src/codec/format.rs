//! The description of a format: one row of the table.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::options::{Assignment, Spec};

use super::evidence::Evidence;
use super::frames::Chain;
use super::job::Job;
use super::lines::{Grammar, Survey};
use super::output::Output;
use super::reader::Reader;
use super::records::{Records, Syntax};

pub struct Format {
    pub id: &'static str,
    pub name: &'static str,
    pub group: Group,
    /// File name extensions, the usual one first.
    pub extensions: &'static [&'static str],
    pub decoder: Option<Decoder>,
    pub encoder: Option<Encoder>,
}

/// A heading in the menus.
#[derive(Clone, Copy)]
pub enum Group {
    Common,
    Vendor,
    Classic,
    Fpga,
    Text,
    RareText,
    RareBinary,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Common => "Common",
            Self::Vendor => "Chip makers' own",
            Self::Classic => "Programmers and retro systems",
            Self::Fpga => "FPGAs and simulators",
            Self::Text => "Source code and dumps",
            Self::RareText => "Rare text formats",
            Self::RareBinary => "Rare binary formats",
        }
    }

    pub fn is_rare(self) -> bool {
        matches!(self, Self::RareText | Self::RareBinary)
    }
}

/// How a format is recognised and read.
pub struct Decoder {
    pub source: Source,
    /// Beyond those that every format has.
    pub options: &'static [Spec],
    /// Checks or completes the image once all of its data is in.
    pub finish: fn(&mut Reader, &mut Image),
}

impl Decoder {
    pub const fn new(source: Source, options: &'static [Spec]) -> Self {
        Self { source, options, finish: |_, _| {} }
    }
}

type Recognise = fn(&[u8]) -> Option<Evidence>;

/// What a format's files are made of.
#[derive(Clone, Copy)]
pub enum Source {
    /// Records with a start character, which the shared scanner recognises and reads.
    Records(&'static Records),
    /// Records that a grammar describes. `weigh` says what a text's survey is worth, as a rule [`Survey::evidence`].
    Lines { grammar: &'static Grammar, weigh: fn(&Survey, &Grammar) -> Option<Evidence> },
    /// Other text. `recognise` is given whole lines: the file's, or some from its start, middle and end.
    Text { recognise: Recognise, read: fn(&mut Reader) },
    /// Binary records, one after another, which are recognised and read in a shared way.
    Chain(&'static Chain),
    /// Other bytes. `recognise` is given the whole file, and must be quick to turn down other formats.
    Binary { recognise: Recognise, read: fn(&mut Reader) },
}

impl Source {
    pub const fn lines(grammar: &'static Grammar) -> Self {
        Self::Lines { grammar, weigh: Survey::evidence }
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::Chain(_) | Self::Binary { .. })
    }
}

/// Must refuse, if at all, before it writes anything.
type Write = fn(&Job, &mut Output) -> Result<(), Diagnostic>;

/// How a format is written.
pub struct Encoder {
    pub options: &'static [Spec],
    pub write: Write,
    pub presets: &'static [Preset],
    /// A warning if the extension that the user chose promises other contents than the one that suits.
    pub check_extension: fn(chosen: &str, suitable: &str) -> Option<Diagnostic>,
    /// For a format that is copied to a board's USB drive, the file by which such a drive is recognised.
    /// The board acts on the output as it arrives, so there it cannot be written under another name first.
    pub drive_marker: Option<&'static str>,
    /// Each input file becomes a part of the output, instead of their being merged.
    pub keeps_files_apart: bool,
}

impl Encoder {
    pub const fn new(options: &'static [Spec], write: Write) -> Self {
        Self {
            options,
            write,
            presets: &[],
            check_extension: |_, _| None,
            drive_marker: None,
            keeps_files_apart: false,
        }
    }
}

/// Defaults that change when an option has a certain value.
pub struct Preset {
    pub when: Assignment,
    pub defaults: &'static [Assignment],
}

impl Format {
    pub fn is_readable(&self) -> bool {
        self.decoder.is_some()
    }

    pub fn is_writable(&self) -> bool {
        self.encoder.is_some()
    }

    pub fn source(&self) -> Option<Source> {
        self.decoder.as_ref().map(|decoder| decoder.source)
    }

    /// Whether it is read as something else than text.
    pub fn is_binary(&self) -> bool {
        self.source().is_some_and(Source::is_binary)
    }

    /// Whether it is text in which every bit of a character counts.
    pub fn is_eight_bit(&self) -> bool {
        matches!(self.source(), Some(Source::Lines { grammar, .. }) if grammar.is_eight_bit)
    }

    pub fn records(&self) -> Option<&'static Records> {
        match self.source()? {
            Source::Records(records) => Some(records),
            _ => None,
        }
    }

    pub fn syntax(&self) -> Option<&'static Syntax> {
        self.records().map(|records| records.syntax)
    }

    pub fn keeps_files_apart(&self) -> bool {
        self.encoder.as_ref().is_some_and(|encoder| encoder.keeps_files_apart)
    }

    pub fn read_options(&self) -> &'static [Spec] {
        self.decoder.as_ref().map_or(&[], |decoder| decoder.options)
    }

    pub fn write_options(&self) -> &'static [Spec] {
        self.encoder.as_ref().map_or(&[], |encoder| encoder.options)
    }
}
