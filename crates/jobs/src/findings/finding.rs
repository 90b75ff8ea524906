//! Findings: facts that the recognisers detect in an image.

use hexdrop_core::address::AddressRange;
use serde::{Deserialize, Serialize};

/// The kind of a [`Finding`]. Reports write these names in lower case with hyphens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FindingKind {
    CortexM,
    Rp2040Boot,
    Mcuboot,
    Esp,
    Avr,
    Blank,
    Repeated,
    ByteSwapped,
    HighEntropy,
}

/// A fact that was detected in an image, such as a vector table or a boot header.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub kind: FindingKind,
    pub address: u64,
    pub summary: String,
    /// Whether the finding means that the image should probably not be flashed.
    pub is_warning: bool,
    pub offer: Option<SuggestedAction>,
    /// The boot check, if the firmware has one and it is valid.
    #[serde(skip)]
    pub valid_check: Option<BootCheck>,
    /// The boot check, if the firmware has one and it fails.
    #[serde(skip)]
    pub failed_check: Option<FailedBootCheck>,
}

/// A boot loader's check that the image fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedBootCheck {
    /// Such as "the MCUboot image's hash".
    pub name: &'static str,
    /// What is wrong, in a sentence.
    pub problem: String,
}

impl FailedBootCheck {
    pub fn mismatch(name: &'static str) -> Self {
        Self { name, problem: format!("The data does not match {name}.") }
    }

    pub fn missing(name: &'static str, problem: &str) -> Self {
        Self { name, problem: problem.to_owned() }
    }
}

/// An action that the user can take in response to a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SuggestedAction {
    /// Saves a separate memory, such as an EEPROM, as its own file. Addresses count from the start of the range.
    SaveSeparately {
        name: String,
        range: AddressRange,
    },
    Step {
        label: String,
        line: String,
    },
}

/// A checksum or hash that a boot loader verifies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BootCheck {
    pub kind: FindingKind,
    /// Such as "the MCUboot image's hash".
    pub name: &'static str,
    /// A sentence that explains how to make the check valid again.
    pub advice: &'static str,
    /// The range from the finding's address to the end of the stored value.
    pub range: AddressRange,
}

impl Finding {
    pub fn new(kind: FindingKind, address: u64, facts: &[String]) -> Self {
        Self {
            kind,
            address,
            summary: facts.join(" · "),
            is_warning: false,
            offer: None,
            valid_check: None,
            failed_check: None,
        }
    }

    pub fn failed(kind: FindingKind, address: u64, facts: &[String], failure: FailedBootCheck) -> Self {
        Self { failed_check: Some(failure), ..Self::warning(kind, address, facts) }
    }

    pub fn warning(kind: FindingKind, address: u64, facts: &[String]) -> Self {
        Self { is_warning: true, ..Self::new(kind, address, facts) }
    }
}

/// Returns text such as "hash is valid" or "hash is invalid".
pub fn validity_text(check: &str, is_valid: bool) -> String {
    format!("{check} is {}", if is_valid { "valid" } else { "invalid" })
}
