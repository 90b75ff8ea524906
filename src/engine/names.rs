//! Names for the files that are made.

use super::protocol::Work;
use crate::base::printable::file_name;

/// A safe file name, without its last dot and what follows.
pub fn stem(name: &str) -> String {
    let name = file_name(name);
    name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem).to_owned()
}

/// The name of a file made by `work`. It is never that of a file which it is made from.
pub fn output_name(stem: &str, extension: &str, work: &Work) -> String {
    let name = format!("{stem}.{extension}");
    let is_taken = work.sources().any(|source| file_name(&source.name).eq_ignore_ascii_case(&name));
    if is_taken { format!("{stem}-out.{extension}") } else { name }
}

pub fn repaired_name(source: &str) -> String {
    let name = file_name(source);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    format!("{}-repaired.{}", stem(source), if extension.is_empty() { "txt" } else { extension })
}
