//! The state from which the address of data is computed.

use hexdrop_core::diagnostic::Span;

/// The address of data that has no address of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum NextAddress {
    #[default]
    NotGiven,
    /// The address is unknown, because damaged text may have changed it.
    Lost,
    /// An address that no data has followed yet.
    Given(u64),
    AfterData(u64),
}

impl NextAddress {
    pub fn get(self) -> Option<u64> {
        match self {
            Self::Given(address) | Self::AfterData(address) => Some(address),
            Self::NotGiven | Self::Lost => None,
        }
    }
}

/// An address that does not continue from the previous data.
pub struct AddressJump {
    pub span: Span,
    /// The address at which the sequence would continue if this data belonged to it.
    pub resumes_at: u64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BaseKind {
    #[default]
    Linear,
    /// Offsets wrap at 64 KiB.
    Segment,
}

/// The base address that is added to the address of each data record.
#[derive(Default)]
pub struct Base {
    /// In bytes.
    pub address: u64,
    pub kind: BaseKind,
    /// Whether a base record is damaged.
    pub is_unknown: bool,
    /// Whether both kinds of base are set, so that tools disagree about the next address. Cleared after the warning.
    pub is_ambiguous: bool,
    latest_linear: u64,
    latest_segment: u64,
}

impl Base {
    pub fn set(&mut self, address: u64, kind: BaseKind) {
        let (own, other) = match kind {
            BaseKind::Linear => (&mut self.latest_linear, self.latest_segment),
            BaseKind::Segment => (&mut self.latest_segment, self.latest_linear),
        };
        *own = address;
        self.address = address;
        self.kind = kind;
        self.is_unknown = false;
        self.is_ambiguous = other != 0;
    }
}
