//! The description of a file format, which is one entry in the registry.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::options::{OptionAssignment, OptionSpec};

use super::evidence::Evidence;
use super::frames::BinaryRecordFormat;
use super::lines::{Grammar, GrammarStatistics};
use super::output::Output;
use super::reader::Reader;
use super::records::{RecordFormat, Syntax};
use super::write_context::WriteContext;

/// A file format: its names, and how it is read and written.
pub struct Format {
    /// The value of `--from` and `--to`. It must never change, because recipes contain it.
    pub id: &'static str,
    /// The name in menus and messages.
    pub name: &'static str,
    pub group: FormatGroup,
    /// File name extensions, the usual one first.
    pub extensions: &'static [&'static str],
    /// `None` if the format can only be written.
    pub decoder: Option<Decoder>,
    /// `None` if the format can only be read.
    pub encoder: Option<Encoder>,
}

/// The heading under which menus list a format. The tests in `properties/rare.rs` cover every format in a rare group.
#[derive(Clone, Copy)]
pub enum FormatGroup {
    Common,
    Vendor,
    Classic,
    Fpga,
    Text,
    RareText,
    RareBinary,
}

impl FormatGroup {
    pub fn name(self) -> &'static str {
        match self {
            Self::Common => "Common",
            Self::Vendor => "Vendor formats",
            Self::Classic => "Programmers and retro systems",
            Self::Fpga => "FPGAs and simulators",
            Self::Text => "Source code and dumps",
            Self::RareText => "Rare text formats",
            Self::RareBinary => "Rare binary formats",
        }
    }
}

/// How a format is recognised and read.
pub struct Decoder {
    pub structure: FileStructure,
    /// The read options of this format, in addition to those that every format has.
    pub options: &'static [OptionSpec],
    /// Checks or completes the image after all data has been loaded.
    pub finish: fn(&mut Reader, &mut Image),
}

impl Decoder {
    pub const fn new(structure: FileStructure, options: &'static [OptionSpec]) -> Self {
        Self { structure, options, finish: |_, _| {} }
    }
}

type RecogniseFn = fn(&[u8]) -> Option<Evidence>;

/// The structure of a format's files, which determines the code that detects and reads them.
#[derive(Clone, Copy)]
pub enum FileStructure {
    /// Records that are a start character and an unbroken run of hex digits. The shared scanner recognises and reads
    /// them.
    Records(&'static RecordFormat),
    /// Text records that a grammar describes. `weigh` turns the statistics of a sample into evidence, and is usually
    /// [`GrammarStatistics::evidence`].
    Lines { grammar: &'static Grammar, weigh: fn(&GrammarStatistics, &Grammar) -> Option<Evidence> },
    /// Any other text. `recognise` receives whole lines: all of the file, or some from its start, middle and end.
    Text { recognise: RecogniseFn, read: fn(&mut Reader) },
    /// A sequence of binary records, which the shared binary record reader recognises and reads.
    BinaryRecords(&'static BinaryRecordFormat),
    /// Any other binary data. `recognise` receives the whole file, and must reject other formats quickly.
    Binary { recognise: RecogniseFn, read: fn(&mut Reader) },
}

impl FileStructure {
    pub const fn lines(grammar: &'static Grammar) -> Self {
        Self::Lines { grammar, weigh: GrammarStatistics::evidence }
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::BinaryRecords(_) | Self::Binary { .. })
    }
}

/// A format's write function. It may return an error only before it has written anything.
type WriteFn = fn(&WriteContext, &mut Output) -> Result<(), Diagnostic>;

/// How a format is written.
pub struct Encoder {
    /// The write options of this format.
    pub options: &'static [OptionSpec],
    pub write: WriteFn,
    pub presets: &'static [Preset],
    /// Returns a warning if the extension that the user chose implies different contents than the suitable extension.
    pub check_extension: fn(chosen: &str, suitable: &str) -> Option<Diagnostic>,
    /// For a format that is copied to a board's USB drive, the name of the file that identifies such a drive. The board
    /// processes the output as it arrives, so the output cannot be written there under a temporary name.
    pub drive_marker: Option<&'static str>,
    /// Whether each input file becomes a separate part of the output instead of being merged.
    pub keeps_files_separate: bool,
}

impl Encoder {
    pub const fn new(options: &'static [OptionSpec], write: WriteFn) -> Self {
        Self {
            options,
            write,
            presets: &[],
            check_extension: |_, _| None,
            drive_marker: None,
            keeps_files_separate: false,
        }
    }
}

/// Defaults that change when an option has a certain value.
pub struct Preset {
    pub when: OptionAssignment,
    pub defaults: &'static [OptionAssignment],
}

impl Format {
    pub fn is_readable(&self) -> bool {
        self.decoder.is_some()
    }

    pub fn is_writable(&self) -> bool {
        self.encoder.is_some()
    }

    pub fn structure(&self) -> Option<FileStructure> {
        self.decoder.as_ref().map(|decoder| decoder.structure)
    }

    /// Whether the format is read as binary data rather than text.
    pub fn is_binary(&self) -> bool {
        self.structure().is_some_and(FileStructure::is_binary)
    }

    /// Whether the format is text that uses all eight bits of each character.
    pub fn is_eight_bit(&self) -> bool {
        matches!(self.structure(), Some(FileStructure::Lines { grammar, .. }) if grammar.is_eight_bit)
    }

    pub fn records(&self) -> Option<&'static RecordFormat> {
        match self.structure()? {
            FileStructure::Records(records) => Some(records),
            _ => None,
        }
    }

    pub fn syntax(&self) -> Option<&'static Syntax> {
        self.records().map(|records| records.syntax)
    }

    pub fn keeps_files_separate(&self) -> bool {
        self.encoder.as_ref().is_some_and(|encoder| encoder.keeps_files_separate)
    }

    pub fn read_options(&self) -> &'static [OptionSpec] {
        self.decoder.as_ref().map_or(&[], |decoder| decoder.options)
    }

    pub fn write_options(&self) -> &'static [OptionSpec] {
        self.encoder.as_ref().map_or(&[], |encoder| encoder.options)
    }
}
