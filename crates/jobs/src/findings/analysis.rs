//! The findings of a file as it was read.

use hexdrop_core::address::Address;
use hexdrop_core::image::Image;
use hexdrop_formats::codec::AddressSource;

use super::finding::Finding;
use super::placement::likely_load_address;
use super::registry::findings;

/// The findings for an image, and its likely load address.
#[derive(Default)]
pub struct ImageAnalysis {
    pub findings: Vec<Finding>,
    /// Set only for a file that contains no addresses.
    pub likely_load_address: Option<Address>,
}

impl ImageAnalysis {
    /// Analyses `image`. The result is empty if the file has errors, since its data may be incomplete or wrong.
    pub fn of(image: &Image, placement: AddressSource, has_errors: bool) -> Self {
        if has_errors {
            return Self::default();
        }
        let lacks_addresses = placement != AddressSource::File;
        Self {
            findings: findings(image),
            likely_load_address: lacks_addresses.then(|| likely_load_address(image)).flatten(),
        }
    }
}
