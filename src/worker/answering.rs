//! Which part of the engine answers each question.

use hexdrop_core::address::AddressRange;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::log::DiagnosticCounts;
use hexdrop_core::options::OptionSpec;
use hexdrop_formats::codec::{Format, Sink};
use hexdrop_jobs::recipe::Recipe;
use hexdrop_jobs::render::{Audience, describe_all};
use hexdrop_jobs::{checksum_search, search};

use super::cache::Engine;
use super::protocol::*;
use super::views::{
    checksums, compare, extract, inspect, listing, memory, overview, seek, strings, summary, symbols,
};
use super::{batch, catalog, export, names, units};
use crate::Report;

type Answer<T> = Result<T, Diagnostic>;

/// How much of a repaired file is handed to the sink at a time.
const CHUNK: usize = 1 << 20;

impl Answers<GetCatalog> for Engine {
    fn answer(&mut self, _: &GetCatalog, _: Sink) -> Answer<Catalog> {
        Ok(catalog::catalog(self.registry))
    }
}

impl Answers<ParseRecipe> for Engine {
    /// A form has no field for an option that its format lacks, so such a recipe is refused whole.
    fn answer(&mut self, ParseRecipe(bytes): &ParseRecipe, _: Sink) -> Answer<Recipe> {
        let recipe = Recipe::decode(bytes)?;
        let formats = match &recipe.to {
            Some(id) => vec![self.registry.find_writable(id)?],
            None => self.registry.formats.to_vec(),
        };
        let specs: Vec<&OptionSpec> = formats.into_iter().flat_map(Format::write_options).collect();
        for (name, _) in recipe.options.iter() {
            if specs.iter().all(|spec| spec.name != name) {
                let message = format!("The recipe sets “{name}”, which is no option of its output format.");
                return Err(Diagnostic::usage(message));
            }
        }
        Ok(recipe)
    }
}

impl Answers<CloseFile> for Engine {
    fn answer(&mut self, CloseFile(id): &CloseFile, _: Sink) -> Answer<()> {
        self.close(*id);
        Ok(())
    }
}

impl Answers<SummaryOf> for Engine {
    fn answer(&mut self, SummaryOf(source): &SummaryOf, _: Sink) -> Answer<Summary> {
        Ok(summary::summary(&*self.document(source)?))
    }
}

impl Answers<RecordRows> for Engine {
    fn answer(&mut self, RecordRows { source, rows }: &RecordRows, _: Sink) -> Answer<Page<Row>> {
        Ok(Page { first: rows.start, rows: listing::rows(&*self.document(source)?, rows.clone()) })
    }
}

impl Answers<CheckEdit> for Engine {
    fn answer(&mut self, CheckEdit { source, span, text }: &CheckEdit, _: Sink) -> Answer<Vec<Row>> {
        listing::check(&*self.document(source)?, span, text)
    }
}

impl Answers<RecordOf> for Engine {
    fn answer(&mut self, RecordOf { source, address }: &RecordOf, _: Sink) -> Answer<Found> {
        listing::record_of(&*self.document(source)?, *address)
    }
}

impl Answers<ReportOf> for Engine {
    fn answer(&mut self, ReportOf(source): &ReportOf, _: Sink) -> Answer<String> {
        Ok(Report::new(&self.document(source)?.reading).json(Some(&source.name)))
    }
}

impl Answers<WriteProblems> for Engine {
    fn answer(&mut self, WriteProblems(source): &WriteProblems, sink: Sink) -> Answer<WrittenFile> {
        sink(describe_all(&source.name, &*self.document(source)?, Audience::Page).as_bytes());
        Ok(WrittenFile { name: format!("{}-problems.txt", names::stem(&source.name)) })
    }
}

impl Answers<WriteRepaired> for Engine {
    fn answer(&mut self, WriteRepaired(source): &WriteRepaired, sink: Sink) -> Answer<WrittenFile> {
        for chunk in self.document(source)?.bytes.chunks(CHUNK) {
            sink(chunk);
        }
        Ok(WrittenFile { name: names::repaired_name(&source.name) })
    }
}

impl Answers<HealthOf> for Engine {
    fn answer(&mut self, HealthOf(work): &HealthOf, _: Sink) -> Answer<DiagnosticCounts> {
        match &work.inputs[..] {
            // Looking at a file that is not in view should not push out the outcome that is.
            [only] if only.steps.is_empty() && work.steps.is_empty() => {
                Ok(self.document(&only.source)?.reading.log.counts)
            }
            _ => Ok(self.outcome(work)?.counts()),
        }
    }
}

impl Answers<OverviewOf> for Engine {
    fn answer(&mut self, OverviewOf(work): &OverviewOf, _: Sink) -> Answer<Overview> {
        Ok(overview::overview(&*self.outcome(work)?))
    }
}

impl Answers<ShapeOf> for Engine {
    fn answer(&mut self, ShapeOf(grid): &ShapeOf, _: Sink) -> Answer<Shape> {
        Ok(memory::shape(&*self.outcome(&grid.work)?, grid))
    }
}

impl Answers<MemoryRows> for Engine {
    fn answer(&mut self, MemoryRows { grid, rows }: &MemoryRows, _: Sink) -> Answer<Page<MemoryRow>> {
        Ok(memory::rows(&*self.outcome(&grid.work)?, grid, rows.clone()))
    }
}

impl Answers<Seek> for Engine {
    fn answer(&mut self, Seek { work, sought }: &Seek, _: Sink) -> Answer<AddressRange> {
        seek::seek(&*self.outcome(work)?, sought).map_err(Diagnostic::usage)
    }
}

impl Answers<Find> for Engine {
    fn answer(&mut self, Find { work, pattern, from }: &Find, _: Sink) -> Answer<Hit> {
        search::find(self.outcome(work)?.image(), pattern, *from).map_err(Diagnostic::usage)
    }
}

impl Answers<Inspect> for Engine {
    fn answer(&mut self, question: &Inspect, _: Sink) -> Answer<Inspection> {
        Ok(inspect::inspect(&*self.outcome(&question.work)?, question))
    }
}

impl Answers<Extract> for Engine {
    fn answer(&mut self, question: &Extract, sink: Sink) -> Answer<Extraction> {
        extract::extract(&*self.outcome(&question.work)?, question, sink)
    }
}

impl Answers<SymbolRows> for Engine {
    fn answer(&mut self, question: &SymbolRows, _: Sink) -> Answer<Listed<SymbolRow>> {
        Ok(symbols::rows(&*self.outcome(&question.work)?, question))
    }
}

impl Answers<StringRows> for Engine {
    fn answer(&mut self, question: &StringRows, _: Sink) -> Answer<Listed<StringRow>> {
        Ok(strings::rows(&*self.outcome(&question.work)?, question))
    }
}

impl Answers<ChecksumsOf> for Engine {
    fn answer(&mut self, question: &ChecksumsOf, _: Sink) -> Answer<Checksums> {
        checksums::checksums(&*self.outcome(&question.work)?, question)
    }
}

impl Answers<FindChecksum> for Engine {
    fn answer(&mut self, FindChecksum { work, known, range }: &FindChecksum, _: Sink) -> Answer<Matches> {
        let outcome = self.outcome(work)?;
        outcome.check()?;
        checksum_search::find(outcome.image(), known, range.as_ref())
    }
}

impl Answers<Compare> for Engine {
    fn answer(&mut self, Compare(pair): &Compare, _: Sink) -> Answer<Verdict> {
        Ok(compare::verdict(&*self.compared(pair)?))
    }
}

impl Answers<ComparedRows> for Engine {
    fn answer(&mut self, ComparedRows { pair, rows }: &ComparedRows, _: Sink) -> Answer<Page<MemoryRow>> {
        let compared = self.compared(pair)?;
        Ok(compared.layout.rows(&compared.images(), rows.clone(), |_| false))
    }
}

impl Answers<FindDifference> for Engine {
    fn answer(&mut self, FindDifference { pair, index }: &FindDifference, _: Sink) -> Answer<Found> {
        Ok(compare::difference(&*self.compared(pair)?, *index))
    }
}

impl Answers<ComparedRowOf> for Engine {
    fn answer(&mut self, ComparedRowOf { pair, address }: &ComparedRowOf, _: Sink) -> Answer<u32> {
        Ok(self.compared(pair)?.layout.row_of(*address))
    }
}

impl Answers<PlanExport> for Engine {
    fn answer(&mut self, PlanExport(Export { work, target }): &PlanExport, _: Sink) -> Answer<Plan> {
        Ok(export::plan(&*self.outcome(work)?, target))
    }
}

impl Answers<Export> for Engine {
    fn answer(&mut self, Export { work, target }: &Export, sink: Sink) -> Answer<()> {
        export::export(&*self.outcome(work)?, target, sink).map(drop)
    }
}

impl Answers<PlanBatch> for Engine {
    fn answer(&mut self, PlanBatch(batch): &PlanBatch, _: Sink) -> Answer<Vec<BatchEntry>> {
        batch::plan(self, batch)
    }
}

impl Answers<ExportBatch> for Engine {
    fn answer(&mut self, ExportBatch(batch): &ExportBatch, sink: Sink) -> Answer<WrittenFile> {
        batch::export(self, batch, sink)
    }
}

impl Answers<PlanUnits> for Engine {
    fn answer(&mut self, PlanUnits(asked): &PlanUnits, _: Sink) -> Answer<UnitsPlan> {
        units::plan(self.registry, &self.documents(&asked.work)?, asked)
    }
}

impl Answers<ExportUnits> for Engine {
    fn answer(&mut self, ExportUnits(asked): &ExportUnits, sink: Sink) -> Answer<WrittenFile> {
        units::export(self.registry, &self.documents(&asked.work)?, asked, sink)
    }
}
