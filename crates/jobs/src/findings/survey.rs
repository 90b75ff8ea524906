//! The findings of a file as it was read.

use hexdrop_core::address::Address;
use hexdrop_core::image::Image;
use hexdrop_formats::codec::Placement;

use super::finding::Finding;
use super::placement::likely_load_address;
use super::table::findings;

#[derive(Default)]
pub struct Survey {
    pub findings: Vec<Finding>,
    /// Only for a file that has no addresses of its own.
    pub likely_load_address: Option<Address>,
}

impl Survey {
    /// Data with errors may be missing or wrong, so nothing is concluded from it.
    pub fn of(image: &Image, placement: Placement, has_errors: bool) -> Self {
        if has_errors {
            return Self::default();
        }
        let lacks_addresses = placement != Placement::InTheFile;
        Self {
            findings: findings(image),
            likely_load_address: lacks_addresses.then(|| likely_load_address(image)).flatten(),
        }
    }
}
