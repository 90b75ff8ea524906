//! The evidence that a file is in a given format. Detection chooses the format with the strongest evidence.

/// The kind of evidence, ordered from weakest to strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EvidenceLevel {
    /// The file only resembles the format. It is not read as that format unless the user chooses it.
    Resemblance,
    /// The file matches the format's layout.
    Layout,
    /// The checksums are valid, or other redundant information in the file is consistent.
    Checksums,
    /// A signature or a header identifies the format.
    Signature,
}

/// The keywords or punctuation that a layout has besides numbers, ordered from least to most distinctive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LayoutMarkers {
    None,
    /// Markers that other formats also use, such as `@` before an address.
    Shared,
    /// Markers that no other format uses.
    Unique,
}

/// The rank of a piece of evidence: greater is stronger. The fields are compared in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EvidenceStrength {
    pub level: EvidenceLevel,
    pub markers: LayoutMarkers,
    /// How many characters, or bytes of a binary, pass a check.
    pub checked: usize,
    /// How many characters or bytes match the format, whether or not a check covers them.
    pub matched: usize,
}

/// The result of testing a file against one format.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub strength: EvidenceStrength,
    /// A sentence for the user on why the file only resembles the format, or on what remains uncertain.
    pub caveat: &'static str,
    /// Whether the file is a list with addresses. No format with a header uses such a list as its body.
    pub has_addresses: bool,
}

impl Evidence {
    pub const SIGNATURE: Self = Self::new(EvidenceLevel::Signature, LayoutMarkers::None, 0, 0);

    const fn new(level: EvidenceLevel, markers: LayoutMarkers, checked: usize, matched: usize) -> Self {
        Self {
            strength: EvidenceStrength { level, markers, checked, matched },
            caveat: "",
            has_addresses: false,
        }
    }

    pub fn checksums(checked: usize, matched: usize) -> Self {
        Self::new(EvidenceLevel::Checksums, LayoutMarkers::None, checked, matched)
    }

    pub fn layout(markers: LayoutMarkers, matched: usize) -> Self {
        Self::new(EvidenceLevel::Layout, markers, 0, matched)
    }

    /// Records that `checked` characters pass a check that is too weak to raise the level.
    pub fn with_checked(mut self, checked: usize) -> Self {
        self.strength.checked = checked;
        self
    }

    /// The evidence of a single record or row among other text, or of records in comments. These may only be
    /// quotations, so any layout with distinctive markers is stronger.
    pub fn single_record(matched: usize) -> Self {
        Self::layout(LayoutMarkers::None, matched)
    }

    /// The file could be read in this format, but nothing confirms that the result would be correct.
    pub fn resemblance(caveat: &'static str) -> Self {
        Self { caveat, ..Self::new(EvidenceLevel::Resemblance, LayoutMarkers::None, 0, 0) }
    }
}

/// The approximate fraction of a sample that something takes up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Proportion {
    Little,
    /// A quarter or more. This is too much to be strings in firmware or a quotation in a title.
    Much,
    /// More than half.
    Most,
    /// Three quarters or more.
    NearlyAll,
}

impl Proportion {
    pub fn of(part: usize, whole: usize) -> Self {
        match part {
            0 => Self::Little,
            _ if part * 4 >= whole * 3 => Self::NearlyAll,
            _ if part * 2 > whole => Self::Most,
            _ if part * 4 >= whole => Self::Much,
            _ => Self::Little,
        }
    }
}
