//! What a piece of work comes to, and what two of them come to side by side.

use std::cell::OnceCell;
use std::rc::Rc;

use hexdrop_core::address::AddressRange;
use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::image::{Comparison, Image, compare};
use hexdrop_core::log::{DiagnosticCounts, DiagnosticLog};
use hexdrop_core::number::{count, hex};
use hexdrop_core::printable::printable;
use hexdrop_formats::codec::Registry;
use hexdrop_jobs::pipeline::{Processed, Stage, StageDiagnostic, run};

use super::document::ListedDocument;
use super::job::{job, loaded_inputs};
use super::layout::Layout;
use super::memo::Memo;
use super::protocol::{COLUMNS, SymbolOrder, Work};

pub struct Outcome {
    pub work: Work,
    /// One for each input, of which there is at least one.
    pub documents: Vec<Rc<ListedDocument>>,
    pub registry: &'static Registry,
    pub processed: Processed,
    pub kept: Kept,
}

/// What the views have worked out of an outcome, each by what else it depends on.
#[derive(Default)]
pub struct Kept {
    /// By the bytes in a row, and the row that is opened in a gap.
    pub layout: Memo<(u64, Option<u64>), Layout>,
    /// Each symbol's name, demangled.
    pub names: OnceCell<Vec<String>>,
    /// The indices of the symbols that pass a filter.
    pub symbols: Memo<(String, SymbolOrder), Vec<usize>>,
    /// By the filter and the shortest length.
    pub strings: Memo<(String, usize), Vec<AddressRange>>,
}

impl Outcome {
    pub fn new(
        registry: &'static Registry,
        work: &Work,
        documents: Vec<Rc<ListedDocument>>,
    ) -> Result<Self, Diagnostic> {
        let processed = run(registry, &job(work), loaded_inputs(&documents))?.processed;
        Ok(Self { work: work.clone(), documents, registry, processed, kept: Kept::default() })
    }

    pub fn image(&self) -> &Image {
        self.processed.image()
    }

    /// For a merge, each input's image after its own steps.
    pub fn lanes(&self) -> impl Iterator<Item = &Image> {
        self.processed.input_images.iter().map(|lane| &**lane)
    }

    /// The diagnostics of the files, the merge and the steps together.
    pub fn counts(&self) -> DiagnosticCounts {
        let mut log = DiagnosticLog::default();
        for DiagnosticCounts { errors, warnings, notes } in
            self.documents.iter().map(|read| read.reading.log.counts)
        {
            log.counts.errors += errors;
            log.counts.warnings += warnings;
            log.counts.notes += notes;
        }
        for remark in self.processed.diagnostics() {
            log.count(remark.diagnostic.severity());
        }
        log.counts
    }

    /// Why its image is not what the user asked for, in sentences.
    pub fn blockers(&self) -> Vec<String> {
        let inputs = &self.work.inputs;
        let mut blockers = Vec::new();
        for (input, document) in inputs.iter().zip(&self.documents) {
            let log = &document.reading.log;
            let Some(first) = log.listed.iter().find(|diagnostic| diagnostic.is_error()) else { continue };
            let on_line = first.line().map(|line| format!("on line {line}"));
            let at_offset = first.offset().map(|offset| format!("at offset 0x{}", hex(offset, 1)));
            let place = match (on_line.or(at_offset), log.counts.errors) {
                (Some(place), 1) => format!(", {place}"),
                (Some(place), _) => format!(", the first {place}"),
                (None, _) => String::new(),
            };
            blockers.push(format!(
                "{} has {}{place}.",
                input.source.title(),
                count(log.counts.errors, "error")
            ));
        }
        blockers.extend(self.processed.failures().map(|failure| match failure.stage {
            Stage::Merge => "The merge needs a choice.".to_owned(),
            step => format!("{} fails.", self.name_of(step)),
        }));
        blockers.dedup();
        blockers.iter().map(|blocker| printable(blocker.as_bytes())).collect()
    }

    /// Refuses with the first of its blockers.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.blockers().into_iter().next().map_or(Ok(()), |blocker| Err(Diagnostic::usage(blocker)))
    }

    /// The warnings of the merge and the steps, and the first of each file, each with where it arose.
    pub fn cautions(&self) -> Vec<String> {
        let is_warning = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Warning;
        let mut cautions = Vec::new();
        for (source, document) in self.work.sources().zip(&self.documents) {
            let log = &document.reading.log;
            let Some(first) = log.listed.iter().find(is_warning) else { continue };
            cautions.push(match log.counts.warnings {
                1 => format!("{}: {first}", source.name),
                all => format!("{} has {}. The first: {first}", source.title(), count(all, "warning")),
            });
        }
        let remarks = self.processed.diagnostics().filter(|remark| is_warning(&&remark.diagnostic));
        cautions.extend(
            remarks.map(|StageDiagnostic { stage, diagnostic }| {
                format!("{}: {diagnostic}", self.name_of(*stage))
            }),
        );
        cautions.iter().map(|caution| printable(caution.as_bytes())).collect()
    }

    fn name_of(&self, stage: Stage) -> String {
        match stage {
            Stage::Input { file, step } => {
                format!("Step {} of {}", step + 1, self.work.inputs[file].source.title())
            }
            Stage::Merge => "Merge".to_owned(),
            Stage::Combined { step } | Stage::Output { step, .. } => format!("Step {}", step + 1),
        }
    }
}

/// A comparison, with what it was made of.
pub struct Compared {
    pub sides: [Rc<Outcome>; 2],
    pub erased: Vec<u8>,
    pub comparison: Comparison,
    pub layout: Layout,
}

impl Compared {
    pub fn new(sides: [Rc<Outcome>; 2], erased: Vec<u8>) -> Self {
        let [left, right] = sides.each_ref().map(|side| side.image());
        let (comparison, layout) =
            (compare(left, right, &erased), Layout::new(&[left, right], COLUMNS, None));
        Self { sides, erased, comparison, layout }
    }

    pub fn images(&self) -> [&Image; 2] {
        self.sides.each_ref().map(|side| side.image())
    }
}
