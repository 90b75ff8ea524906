//! Formats that add records to another's, so that one file can hold several parts.

use super::scan::{Foreign, Item, Scanner};
use super::syntax::{Meaning, Syntax};
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};
use crate::codec::reader::Reader;

pub struct Dialect {
    /// Whether a record's body is of a kind that the other format lacks. Without a sound one, a file is the other's.
    pub is_own: fn(body: &[u8]) -> bool,
    pub parts: PartKind,
    pub part_name: fn(id: u32) -> String,
}

/// Whose the next records are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    /// The file is one image, or they are in the part that is read.
    Read,
    Unread,
    Nobody,
    /// The record that would tell is damaged or missing, which has been reported.
    Unknown,
}

impl Dialect {
    /// Whether `text` has a sound record that only this dialect has.
    pub fn occurs_in(&self, syntax: &Syntax, text: &[u8]) -> bool {
        let mut bodies = memchr::memchr_iter(syntax.mark, text).map(|at| &text[at + 1..]);
        bodies.any(|body| (self.is_own)(body) && syntax.checked(body).is_some())
    }

    /// Offers the file's parts, and gives the id of the one that is read.
    pub(super) fn choose(
        &self,
        syntax: &'static Syntax,
        foreign: &[Foreign],
        reader: &mut Reader,
    ) -> Option<u32> {
        /// Far more than there are boards, and few enough to search at each block.
        const MOST_PARTS: usize = 256;
        let (mut ids, mut list, mut current) = (Vec::new(), Vec::<Part>::new(), None::<usize>);
        for item in Scanner::new(syntax, foreign, reader.text) {
            let Item::Record(_, record) = item else { continue };
            match (syntax.meaning)(&record) {
                Meaning::Part(id) => {
                    if let Some(id) = id.filter(|id| !ids.contains(id) && ids.len() < MOST_PARTS) {
                        ids.push(id);
                        list.push(Part::new((self.part_name)(id).as_bytes(), 0));
                    }
                    current = ids.iter().position(|&known| Some(known) == id);
                }
                Meaning::Data { .. } => {
                    current.into_iter().for_each(|index| list[index].size += record.data_length() as u64)
                }
                _ => {}
            }
        }
        reader.declare_parts(&self.parts, Parts { list, default_parts: DefaultParts::RequireChoice });
        (0..ids.len()).find(|&index| reader.parts.is_read(index)).map(|index| ids[index])
    }
}
