//! One thing that is known of an image.

use hexdrop_core::address::Addresses;
use serde::{Deserialize, Serialize};

/// Reports spell these in lower case with hyphens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub kind: Kind,
    pub address: u64,
    pub summary: String,
    /// The image is probably not fit to be flashed.
    pub is_warning: bool,
    pub offer: Option<Offer>,
    /// Its check, if it has one and that holds.
    #[serde(skip)]
    pub seal: Option<Seal>,
    /// Its check, if it has one and that fails.
    #[serde(skip)]
    pub failure: Option<FailedCheck>,
}

/// A check that a boot loader makes, and that the image fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedCheck {
    /// Such as "the MCUboot image's hash".
    pub name: &'static str,
    /// What is wrong, in a sentence.
    pub problem: String,
}

impl FailedCheck {
    pub fn mismatch(name: &'static str) -> Self {
        Self { name, problem: format!("The data does not match {name}.") }
    }

    pub fn missing(name: &'static str, problem: &str) -> Self {
        Self { name, problem: problem.to_owned() }
    }
}

/// What a user may want done about a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Offer {
    /// A memory of its own, whose addresses count from the start of the range.
    SaveAlone {
        name: String,
        range: Addresses,
    },
    Step {
        label: String,
        line: String,
    },
}

/// A checksum or hash that a boot loader verifies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seal {
    pub kind: Kind,
    /// Such as "the MCUboot image's hash".
    pub name: &'static str,
    /// How to get one that holds again, in a sentence.
    pub advice: &'static str,
    /// From the finding's address to the end of the stored value.
    pub range: Addresses,
}

impl Finding {
    pub fn new(kind: Kind, address: u64, facts: &[String]) -> Self {
        Self {
            kind,
            address,
            summary: facts.join(" · "),
            is_warning: false,
            offer: None,
            seal: None,
            failure: None,
        }
    }

    pub fn failed(kind: Kind, address: u64, facts: &[String], failure: FailedCheck) -> Self {
        Self { failure: Some(failure), ..Self::warning(kind, address, facts) }
    }

    pub fn warning(kind: Kind, address: u64, facts: &[String]) -> Self {
        Self { is_warning: true, ..Self::new(kind, address, facts) }
    }
}

/// "hash holds", or that it does not.
pub fn verdict(check: &str, holds: bool) -> String {
    format!("{check} {}", if holds { "holds" } else { "does not hold" })
}
