//! Open files, and the views of them that a front end asks for. No browser types.
//!
//! Each request states everything that its answer depends on. The engine is only a cache, so
//! an answer cannot be for stale settings, and a new engine can take over from one that died.

mod catalog;
mod command_line;
mod document;
mod export;
mod listing;
mod map;
mod memory;
mod messages;
pub mod protocol;
mod shape;
mod summary;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use command_line::shell_word;
pub use document::Document;
pub use messages::{Audience, describe, describe_all};
pub use shape::{Part, Shaped, shape};

use self::memory::Layout;
use self::protocol::{Request, Response, Source, Stage, Work};
use crate::diagnostic::Diagnostic;
use crate::format::Sink;
use crate::image::Image;
use crate::limits::check_size;
use crate::recipe::{Comparison, Recipe, compare};

/// The results that are kept: one for each side of a comparison.
const KEPT_RESULTS: usize = 2;

/// The image that a piece of work comes to.
struct Outcome {
    work: Work,
    documents: Vec<Rc<Document>>,
    /// The shaped image, unless it is the first document's own.
    image: Option<Image>,
    lanes: Vec<Option<Image>>,
    remarks: Vec<(Stage, Diagnostic)>,
    layout: Layout,
}

impl Outcome {
    fn image(&self) -> &Image {
        self.image.as_ref().unwrap_or(&self.documents[0].reading.image)
    }

    /// Each input's image after its own steps.
    fn lanes(&self) -> impl Iterator<Item = &Image> {
        self.lanes
            .iter()
            .zip(&self.documents)
            .map(|(lane, document)| lane.as_ref().unwrap_or(&document.reading.image))
    }
}

/// A comparison, with what it was made of.
struct Compared {
    sides: [Rc<Outcome>; 2],
    erased: bool,
    comparison: Comparison,
    layout: Layout,
}

/// A file as it was opened, and as it was last asked for.
struct OpenFile {
    id: u32,
    original: Result<Rc<Vec<u8>>, Diagnostic>,
    latest: Option<(Source, Rc<Document>)>,
}

#[derive(Default)]
pub struct Engine {
    files: Vec<OpenFile>,
    outcomes: Vec<Rc<Outcome>>,
    compared: Option<Rc<Compared>>,
}

impl Engine {
    pub fn is_open(&self, id: u32) -> bool {
        self.files.iter().any(|file| file.id == id)
    }

    /// Opens a file of `size` bytes. `load` is only called if that is within the limit.
    pub fn open<E>(
        &mut self,
        id: u32,
        size: u64,
        load: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<(), E> {
        let original = match check_size("The file", size) {
            Ok(()) => Ok(Rc::new(load()?)),
            Err(refusal) => Err(refusal),
        };
        self.files.push(OpenFile { id, original, latest: None });
        Ok(())
    }

    /// Answers a request. A file that is its answer goes to `sink`.
    pub fn answer(&mut self, request: &Request, sink: Sink) -> Response {
        self.try_answer(request, sink)
            .unwrap_or_else(|refusal| Response::Refused(refusal.message().to_owned()))
    }

    fn try_answer(&mut self, request: &Request, sink: Sink) -> Result<Response, Diagnostic> {
        Ok(match request {
            Request::Catalog => Response::Catalog(catalog::catalog()),
            Request::Close(id) => {
                self.forget(*id);
                self.files.retain(|file| file.id != *id);
                Response::Done
            }
            Request::Summary(source) => Response::Summary(summary::summary(&*self.document(source)?)),
            Request::Rows(source, rows) => {
                Response::Rows(rows.start, listing::rows(&*self.document(source)?, rows.clone()))
            }
            Request::Check(source, span, text) => {
                Response::Rows(0, listing::check(&*self.document(source)?, span, text)?)
            }
            Request::RecordOf(source, address) => {
                Response::Found(listing::record_of(&*self.document(source)?, *address)?)
            }
            Request::Report(source) => {
                let reading =
                    crate::format::read(&self.document(source)?.bytes, &source.options, Default::default())?;
                Response::Text(crate::Report::new(reading).json(Some(&source.name)))
            }
            Request::Problems(source) => {
                sink(describe_all(&source.name, &*self.document(source)?, Audience::Page).as_bytes());
                Response::File(export::output_name(&source.name, "-problems", "txt"), Vec::new())
            }
            Request::Repaired(source) => {
                self.document(source)?.bytes.chunks(1 << 20).for_each(|chunk| _ = sink(chunk));
                Response::File(export::repaired_name(&source.name), Vec::new())
            }
            Request::Overview(work) => Response::Overview(map::overview(&*self.outcome(work)?)),
            Request::Memory(work, rows) => {
                let outcome = self.outcome(work)?;
                Response::Memory(rows.start, outcome.layout.rows(&[outcome.image()], rows.clone()))
            }
            Request::Seek(work, target) => {
                let outcome = self.outcome(work)?;
                Response::Found(
                    memory::seek(outcome.image(), &outcome.layout, target).map_err(Diagnostic::usage)?,
                )
            }
            Request::Checksums(work, asked) => memory::checksums(self.outcome(work)?.image(), asked)?,
            Request::Compare(pair) => Response::Verdict(memory::verdict(&*self.compared(pair)?)),
            Request::CompareRows(pair, rows) => {
                let compared = self.compared(pair)?;
                Response::Memory(
                    rows.start,
                    compared.layout.rows(&compared.sides.each_ref().map(|side| side.image()), rows.clone()),
                )
            }
            Request::Difference(pair, index) => {
                Response::Found(memory::difference(&*self.compared(pair)?, *index))
            }
            Request::Plan(work, target) => Response::Plan(export::plan(&*self.outcome(work)?, target)?),
            Request::Export(work, target) => {
                Response::File(export::export(&*self.outcome(work)?, target, sink)?.0, Vec::new())
            }
            Request::ExportAll(works, target) => export::export_all(self, works, target, sink)?,
            Request::ParseRecipe(bytes) => {
                let recipe = Recipe::decode(bytes)?;
                recipe.to.as_deref().map(crate::format::Format::to_write).transpose()?;
                Response::Recipe(recipe)
            }
        })
    }

    /// Drops whatever was made from a file, so that its memory is free before more is made.
    fn forget(&mut self, id: u32) {
        self.outcomes.retain(|outcome| outcome.work.inputs.iter().all(|input| input.source.id != id));
        self.compared = None;
    }

    fn document(&mut self, source: &Source) -> Result<Rc<Document>, Diagnostic> {
        let closed = || Diagnostic::usage(format!("{} is no longer open.", source.name));
        let index = self.files.iter().position(|file| file.id == source.id).ok_or_else(closed)?;
        if let Some((_, document)) = self.files[index].latest.as_ref().filter(|latest| latest.0 == *source) {
            return Ok(document.clone());
        }
        self.forget(source.id);
        let file = &mut self.files[index];
        let document = match &file.original {
            Err(refusal) => Document::refused(refusal.clone()),
            Ok(original) => {
                // Only undoing a repair has to start from the original again.
                let is_earlier = |latest: &(Source, _)| source.repairs.starts_with(&latest.0.repairs);
                let earlier = file
                    .latest
                    .take()
                    .filter(is_earlier)
                    .map(|(done, document)| (done.repairs.len(), document.bytes.clone()));
                let (done, bytes) = earlier.unwrap_or((0, original.clone()));
                Document::repaired(bytes, &source.repairs[done..], &source.options)?
            }
        };
        Ok(file.latest.insert((source.clone(), Rc::new(document))).1.clone())
    }

    fn outcome(&mut self, work: &Work) -> Result<Rc<Outcome>, Diagnostic> {
        if let Some(index) = self.outcomes.iter().position(|outcome| outcome.work == *work) {
            self.outcomes[index..].rotate_left(1);
            return Ok(self.outcomes[self.outcomes.len() - 1].clone());
        }
        self.outcomes.drain(..(self.outcomes.len() + 1).saturating_sub(KEPT_RESULTS));
        let documents =
            work.inputs.iter().map(|input| self.document(&input.source)).collect::<Result<Vec<_>, _>>()?;
        let parts = work.inputs.iter().zip(&documents).map(|(input, document)| Part {
            name: &input.source.name,
            image: &document.reading.image,
            steps: &input.steps,
        });
        let Shaped { image, lanes, remarks } = shape(&parts.collect::<Vec<_>>(), &work.merge, &work.steps)?;
        let layout = Layout::new(&[image.as_ref().unwrap_or(&documents[0].reading.image)]);
        let outcome = Rc::new(Outcome { work: work.clone(), documents, image, lanes, remarks, layout });
        self.outcomes.push(outcome.clone());
        Ok(outcome)
    }

    fn compared(&mut self, pair: &protocol::Pair) -> Result<Rc<Compared>, Diagnostic> {
        let is_same = |known: &Rc<Compared>| {
            known.erased == pair.erased && known.sides.iter().map(|side| &side.work).eq(&pair.sides)
        };
        if let Some(known) = self.compared.take().filter(is_same) {
            return Ok(self.compared.insert(known).clone());
        }
        let sides = [self.outcome(&pair.sides[0])?, self.outcome(&pair.sides[1])?];
        let images = sides.each_ref().map(|side| side.image());
        let (comparison, layout) = (compare(images[0], images[1], pair.erased), Layout::new(&images));
        Ok(self.compared.insert(Rc::new(Compared { sides, erased: pair.erased, comparison, layout })).clone())
    }
}
