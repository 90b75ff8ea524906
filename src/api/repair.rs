//! Repairs the records of a damaged text file.

use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::printable::printable;
use hexdrop_formats::REGISTRY;
use hexdrop_jobs::repair::RepairPlan;

use super::convert::inspect;
use super::error::Error;
use super::report::Report;
use super::settings::Settings;

/// The result of [`repair`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The repaired file.
    pub bytes: Vec<u8>,
    /// The records that were changed, in file order.
    pub changes: Vec<RepairedRecord>,
    /// The report on the repaired file, which lists any errors that remain.
    pub report: Report,
}

/// One record that [`repair`] changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairedRecord {
    /// The line number, counted from 1.
    pub line: u32,
    /// The damaged text, with unprintable characters replaced.
    pub before: String,
    /// The repaired text.
    pub after: String,
}

/// Applies the fixes that a record's checksum confirms, and leaves every other byte of the file unchanged.
///
/// It never guesses and never recomputes a checksum, so errors may remain. Check [`Repaired::report`].
///
/// ```
/// let scanned = b":0201OOOOABCD85\n:00000001FF\n";
/// let repaired = hexdrop::repair(scanned, &hexdrop::Settings::new())?;
/// assert_eq!(repaired.bytes, b":02010000ABCD85\n:00000001FF\n");
/// assert_eq!((repaired.changes[0].line, repaired.report.has_errors()), (1, false));
/// # Ok::<(), hexdrop::Error>(())
/// ```
///
/// # Errors
/// If the settings are wrong, or the file is in an archive that cannot be packed again.
pub fn repair(bytes: &[u8], settings: &Settings) -> Result<Repaired, Error> {
    let (options, _) = settings.resolve()?;
    let plan = RepairPlan::new(&REGISTRY, bytes.to_vec().into(), &options, FixKind::Confirmed)?;
    let changes = plan.changes().map(|change| RepairedRecord {
        line: change.line,
        before: printable(change.before),
        after: change.after.to_owned(),
    });
    let bytes = plan.apply()?;
    Ok(Repaired { changes: changes.collect(), report: inspect(&bytes, settings)?, bytes })
}
