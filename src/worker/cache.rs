//! The open files, and what was last made of them.

use std::rc::Rc;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::limits::check_size;
use hexdrop_formats::codec::Registry;
use hexdrop_jobs::document::Document;
use hexdrop_jobs::file_bytes::FileBytes;

use super::document::ListedDocument;
use super::outcome::{Compared, Outcome};
use super::protocol::{FileId, Pair, Source, Work};

/// The results that are kept: one for each side of a comparison.
const KEPT_RESULTS: usize = 2;

/// A file as it was opened, and as it was last asked for.
struct OpenFile {
    id: FileId,
    original: Result<FileBytes, Diagnostic>,
    latest: Option<Latest>,
}

struct Latest {
    source: Source,
    document: Rc<ListedDocument>,
}

pub struct Engine {
    pub(super) registry: &'static Registry,
    files: Vec<OpenFile>,
    outcomes: Vec<Rc<Outcome>>,
    compared: Option<Rc<Compared>>,
}

impl Engine {
    /// The worker reads and writes the formats of `registry`.
    pub fn new(registry: &'static Registry) -> Self {
        Self { registry, files: Vec::new(), outcomes: Vec::new(), compared: None }
    }

    pub fn is_open(&self, id: FileId) -> bool {
        self.files.iter().any(|file| file.id == id)
    }

    /// Opens a file of `size` bytes. `load` is only called if that is within the limit.
    pub fn open<E>(
        &mut self,
        id: FileId,
        size: u64,
        load: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<(), E> {
        let original = match check_size("The file", size) {
            Ok(()) => Ok(load()?.into()),
            Err(error) => Err(error),
        };
        self.files.push(OpenFile { id, original, latest: None });
        Ok(())
    }

    pub fn close(&mut self, id: FileId) {
        self.forget(id);
        self.files.retain(|file| file.id != id);
    }

    /// Drops whatever was made from a file, so that its memory is free before more is made.
    fn forget(&mut self, id: FileId) {
        self.outcomes.retain(|outcome| outcome.work.inputs.iter().all(|input| input.source.id != id));
        self.compared = None;
    }

    pub(super) fn document(&mut self, source: &Source) -> Result<Rc<ListedDocument>, Diagnostic> {
        let closed = || Diagnostic::usage(format!("{} is no longer open.", source.name));
        let index = self.files.iter().position(|file| file.id == source.id).ok_or_else(closed)?;
        if let Some(latest) = self.files[index].latest.as_ref().filter(|latest| latest.source == *source) {
            return Ok(latest.document.clone());
        }
        self.forget(source.id);
        let file = &mut self.files[index];
        let document = match &file.original {
            Err(error) => ListedDocument::new(self.registry, Document::refused(error.clone())),
            Ok(original) => {
                // Only undoing a repair has to start from the original again.
                let earlier =
                    file.latest.take().filter(|latest| source.repairs.starts_with(&latest.source.repairs));
                let earlier =
                    earlier.map(|latest| (latest.source.repairs.len(), latest.document.bytes.clone()));
                let (done, bytes) = earlier.unwrap_or((0, original.clone()));
                ListedDocument::repaired(self.registry, bytes, &source.repairs[done..], &source.options)?
            }
        };
        let latest = file.latest.insert(Latest { source: source.clone(), document: Rc::new(document) });
        Ok(latest.document.clone())
    }

    pub(super) fn documents(&mut self, work: &Work) -> Result<Vec<Rc<ListedDocument>>, Diagnostic> {
        work.sources().map(|source| self.document(source)).collect()
    }

    pub(super) fn outcome(&mut self, work: &Work) -> Result<Rc<Outcome>, Diagnostic> {
        if let Some(index) = self.outcomes.iter().position(|outcome| outcome.work == *work) {
            self.outcomes[index..].rotate_left(1);
            return Ok(self.outcomes[self.outcomes.len() - 1].clone());
        }
        self.outcomes.drain(..(self.outcomes.len() + 1).saturating_sub(KEPT_RESULTS));
        let outcome = Rc::new(Outcome::new(self.registry, work, self.documents(work)?)?);
        self.outcomes.push(outcome.clone());
        Ok(outcome)
    }

    pub(super) fn compared(&mut self, pair: &Pair) -> Result<Rc<Compared>, Diagnostic> {
        let is_same = |known: &Rc<Compared>| {
            known.erased == pair.erased && known.sides.iter().map(|side| &side.work).eq(&pair.sides)
        };
        if let Some(known) = self.compared.take().filter(is_same) {
            return Ok(self.compared.insert(known).clone());
        }
        let sides = [self.outcome(&pair.sides[0])?, self.outcome(&pair.sides[1])?];
        Ok(self.compared.insert(Rc::new(Compared::new(sides, pair.erased.clone()))).clone())
    }
}
