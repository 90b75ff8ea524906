//! Reads and edits a file as the user has it, which may be an archive.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Options, Values};
use hexdrop_core::text::Edit;

use super::archive::{read_member, warn_of_packed_bytes};
use super::detect::detect;
use super::options::{FROM, PART};
use super::packing::Repack;
use super::read::{Reading, read_plain};
use super::reader::Wanted;
use super::table::Table;

/// Reads a file. What is wrong with the file is in the log; only a wrong option is an `Err`.
pub fn read(table: &Table, bytes: &[u8], given: &Values, wanted: Wanted) -> Result<Reading, Diagnostic> {
    let Some(packing) = table.packing_of(bytes) else { return read_plain(table, bytes, given, wanted) };
    let options = Options::new("Reading", &table.read_options(), given)?;
    let named = options.get(&FROM).map(|id| table.to_read(&id)).transpose()?;
    if options.is_given(&PART) || !named.is_some_and(|format| table.is_raw(format)) {
        return read_member(table, packing, bytes, given, wanted);
    }
    let mut reading = read_plain(table, bytes, given, wanted)?;
    reading.log.push(warn_of_packed_bytes(table, packing, bytes));
    reading.log.finish();
    Ok(reading)
}

/// The file with the edits that `edits_for` makes of its text.
pub fn edit(
    table: &Table,
    bytes: &[u8],
    given: &Values,
    repack: Repack,
    edits_for: impl Fn(&[u8]) -> Vec<Edit>,
) -> Result<Vec<u8>, Diagnostic> {
    if table.packing_of(bytes).is_some() {
        let reading = read(table, bytes, given, Wanted::default())?;
        return reading.edited(bytes, &edits_for(reading.text(bytes)), repack);
    }
    // Edits in a row need the encoding, but not a whole read between them.
    let named = given.get(FROM.spec.name).map(|id| table.to_read(id)).transpose()?;
    let encoding = detect(table, bytes, named).encoding;
    Ok(encoding.splice(bytes, &edits_for(&encoding.decode(bytes))))
}
