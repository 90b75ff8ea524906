//! The common checksums of the image or a range.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_jobs::checksums::{ChecksumList, USUAL_CHECKSUMS, compute_checksums};

use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{Checksums, ChecksumsOf};

pub fn checksums(outcome: &JobOutcome, request: &ChecksumsOf) -> Result<Checksums, Diagnostic> {
    let range = request.range.clone().unwrap_or(outcome.image().extent());
    let extra = request.extra.as_deref().map(|name| (name, name));
    let algorithms: Vec<_> = USUAL_CHECKSUMS.into_iter().chain(extra).collect();
    let ChecksumList { statement, values } =
        compute_checksums(outcome.image(), &[range], request.fill, &algorithms)?;
    Ok(Checksums { statement, warnings: outcome.blockers(), values })
}
