//! Dialects: formats that add record types to a base format, so that one file can hold several parts.

use super::scan::{Item, NamedSyntax, Scanner};
use super::syntax::Syntax;
use crate::codec::loader::Statement;
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};
use crate::codec::reader::Reader;

pub struct Dialect {
    /// Returns whether `body` has a record type that the base format lacks. A file without a valid record of such a
    /// type is in the base format.
    pub is_dialect_record: fn(body: &[u8]) -> bool,
    pub parts: PartKind,
    pub part_name: fn(id: u32) -> String,
}

impl Dialect {
    /// Returns whether `text` has a valid record of a type that only this dialect has.
    pub fn occurs_in(&self, syntax: &Syntax, text: &[u8]) -> bool {
        let mut bodies = memchr::memchr_iter(syntax.start_char, text).map(|at| &text[at + 1..]);
        bodies.any(|body| (self.is_dialect_record)(body) && syntax.checked_record(body).is_some())
    }

    /// Declares the file's parts to `reader`, and returns the id of the part to read.
    pub(super) fn select_part(
        &self,
        syntax: &'static Syntax,
        other_formats: &[NamedSyntax],
        reader: &mut Reader,
    ) -> Option<u32> {
        /// This is far more than the number of boards, and small enough for a linear search at each block.
        const MAX_PARTS: usize = 256;
        let (mut ids, mut list, mut current) = (Vec::new(), Vec::<Part>::new(), None::<usize>);
        for item in Scanner::new(syntax, other_formats, reader.text) {
            let Item::Record(_, record) = item else { continue };
            match (syntax.statement)(&record) {
                Statement::Part(id) => {
                    if let Some(id) = id.filter(|id| !ids.contains(id) && ids.len() < MAX_PARTS) {
                        ids.push(id);
                        list.push(Part::new((self.part_name)(id).as_bytes(), 0));
                    }
                    current = ids.iter().position(|&known| Some(known) == id);
                }
                Statement::Data { .. } => {
                    current.into_iter().for_each(|index| list[index].size += record.data_length() as u64)
                }
                _ => {}
            }
        }
        reader.declare_parts(&self.parts, Parts { list, default_parts: DefaultParts::RequireChoice });
        (0..ids.len()).find(|&index| reader.parts.is_read(index)).map(|index| ids[index])
    }
}
