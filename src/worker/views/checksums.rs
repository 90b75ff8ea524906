//! The common checksums of the image or a range.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_jobs::checksums::{ChecksumList, USUAL_CHECKSUMS, sums};

use crate::worker::outcome::Outcome;
use crate::worker::protocol::{Checksums, ChecksumsOf};

pub fn checksums(outcome: &Outcome, asked: &ChecksumsOf) -> Result<Checksums, Diagnostic> {
    let range = asked.range.clone().unwrap_or(outcome.image().extent());
    let extra = asked.extra.as_deref().map(|name| (name, name));
    let algorithms: Vec<_> = USUAL_CHECKSUMS.into_iter().chain(extra).collect();
    let ChecksumList { statement, values } = sums(outcome.image(), &[range], asked.fill, &algorithms)?;
    Ok(Checksums { statement, doubts: outcome.blockers(), values })
}
