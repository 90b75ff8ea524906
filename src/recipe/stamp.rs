//! The checksums that steps have stored, which later steps may spoil.

use crate::base::address::{Addresses, hex_address};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::image::{Image, is_changed_within};

#[derive(Clone)]
pub struct Stamp {
    /// The algorithm's.
    pub label: String,
    /// In hex, high byte first.
    pub value: String,
    pub stored: Addresses,
    pub covered: Vec<Addresses>,
}

/// The stamps that still hold for an image.
#[derive(Clone, Default)]
pub struct Stamps(pub Vec<Stamp>);

impl Stamps {
    /// Drops each that a step has spoiled, with a warning.
    pub fn check(&mut self, before: &Image, after: &Image, said: &mut Vec<Diagnostic>) {
        let is_changed = |range: &Addresses| is_changed_within(before, after, range);
        self.0.retain(|Stamp { label, stored, covered, .. }| {
            let stamp = format!("the earlier checksum at {} ({label})", hex_address(stored.start));
            let message = if is_changed(stored) {
                format!("This changes {stamp}.")
            } else if covered.iter().any(is_changed) {
                format!(
                    "This changes bytes that {stamp} covers, so that no longer holds. Stamp it afterwards."
                )
            } else {
                return true;
            };
            said.push(Diagnostic::warning(Code::Overwrite, message));
            false
        });
    }
}
