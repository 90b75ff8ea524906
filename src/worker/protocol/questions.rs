//! The questions. Each is a type, which fixes the type of its answer.

use std::ops::Range;

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::log::DiagnosticCounts;
use hexdrop_formats::codec::Sink;
use hexdrop_jobs::checksum_search::{Known, Matches};
use hexdrop_jobs::recipe::Recipe;
use hexdrop_jobs::search::Hit;

use super::answers::{
    BatchEntry, Checksums, Found, Overview, Page, Plan, Row, Summary, UnitsPlan, Verdict, WrittenFile,
};
use super::catalog::Catalog;
use super::inputs::{Batch, FileId, Pair, Source, Target, Units, Work};
use super::memory::*;

pub trait Question: Clone + PartialEq + 'static {
    type Answer: PartialEq + 'static;

    fn into_request(self) -> Request;

    /// The answer, unless `response` is to another kind of question.
    fn answer_in(response: Response) -> Option<Self::Answer>;
}

/// Whatever can answer a question. A file that is part of the answer goes to the sink.
pub trait Answers<Q: Question> {
    fn answer(&mut self, question: &Q, sink: Sink) -> Result<Q::Answer, Diagnostic>;
}

/// Pairs each question with its answer, and makes the two enums that carry them between threads.
macro_rules! questions {
    ($($question:ident -> $answer:ty;)*) => {
        messages! {
            pub enum Request { $($question($question),)* }
            pub enum Response { $($question($answer),)* }
        }

        $(impl Question for $question {
            type Answer = $answer;

            fn into_request(self) -> Request {
                Request::$question(self)
            }

            fn answer_in(response: Response) -> Option<$answer> {
                if let Response::$question(answer) = response { Some(answer) } else { None }
            }
        })*

        impl Request {
            pub fn put_to<E>(&self, engine: &mut E, sink: Sink) -> Result<Response, Diagnostic>
            where
                $(E: Answers<$question>,)*
            {
                match self {
                    $(Self::$question(question) => engine.answer(question, sink).map(Response::$question),)*
                }
            }
        }
    };
}

questions! {
    GetCatalog -> Catalog;
    ParseRecipe -> Recipe;
    CloseFile -> ();

    SummaryOf -> Summary;
    RecordRows -> Page<Row>;
    CheckEdit -> Vec<Row>;
    RecordOf -> Found;
    ReportOf -> String;
    WriteProblems -> WrittenFile;
    WriteRepaired -> WrittenFile;

    HealthOf -> DiagnosticCounts;
    OverviewOf -> Overview;
    ShapeOf -> Shape;
    MemoryRows -> Page<MemoryRow>;
    Seek -> AddressRange;
    Find -> Hit;
    Inspect -> Inspection;
    Extract -> Extraction;
    SymbolRows -> Listed<SymbolRow>;
    StringRows -> Listed<StringRow>;
    ChecksumsOf -> Checksums;
    FindChecksum -> Matches;

    Compare -> Verdict;
    ComparedRows -> Page<MemoryRow>;
    FindDifference -> Found;
    ComparedRowOf -> u32;

    PlanExport -> Plan;
    Export -> ();
    PlanBatch -> Vec<BatchEntry>;
    ExportBatch -> WrittenFile;
    PlanUnits -> UnitsPlan;
    ExportUnits -> WrittenFile;
}

messages! {
    pub struct GetCatalog;
    pub struct ParseRecipe(pub Vec<u8>);
    pub struct CloseFile(pub FileId);

    pub struct SummaryOf(pub Source);

    pub struct RecordRows {
        pub source: Source,
        pub rows: Range<u32>,
    }

    /// The rows that a span would become with this text.
    pub struct CheckEdit {
        pub source: Source,
        pub span: Span,
        pub text: String,
    }

    /// The row that gives the byte at an address.
    pub struct RecordOf {
        pub source: Source,
        pub address: Address,
    }

    /// The report as JSON.
    pub struct ReportOf(pub Source);
    pub struct WriteProblems(pub Source);
    pub struct WriteRepaired(pub Source);

    /// How many problems there are in the files, the merge and the steps.
    pub struct HealthOf(pub Work);
    pub struct OverviewOf(pub Work);

    pub struct ChecksumsOf {
        pub work: Work,
        /// All of the image if there is none.
        pub range: Option<AddressRange>,
        /// What gaps count as; they are passed over if there is none.
        pub fill: Option<u8>,
        /// An algorithm beyond the usual ones.
        pub extra: Option<String>,
    }

    pub struct FindChecksum {
        pub work: Work,
        pub known: Known,
        /// A range to try besides the likely ones.
        pub range: Option<AddressRange>,
    }

    pub struct Compare(pub Pair);

    pub struct ComparedRows {
        pub pair: Pair,
        pub rows: Range<u32>,
    }

    /// The differing range with this index.
    pub struct FindDifference {
        pub pair: Pair,
        pub index: u32,
    }

    /// The row of an address, or the nearest to it.
    pub struct ComparedRowOf {
        pub pair: Pair,
        pub address: u64,
    }

    pub struct PlanExport(pub Export);

    pub struct Export {
        pub work: Work,
        pub target: Target,
    }

    pub struct PlanBatch(pub Batch);
    /// A ZIP of the files, which also lists those that were left out or have remarks.
    pub struct ExportBatch(pub Batch);

    pub struct PlanUnits(pub Units);
    /// A ZIP of the units' files and their list.
    pub struct ExportUnits(pub Units);
}

impl Request {
    /// The files that must be open for it.
    pub fn sources(&self) -> Vec<&Source> {
        match self {
            Self::GetCatalog(_) | Self::ParseRecipe(_) | Self::CloseFile(_) => Vec::new(),
            Self::SummaryOf(SummaryOf(source))
            | Self::RecordRows(RecordRows { source, .. })
            | Self::CheckEdit(CheckEdit { source, .. })
            | Self::RecordOf(RecordOf { source, .. })
            | Self::ReportOf(ReportOf(source))
            | Self::WriteProblems(WriteProblems(source))
            | Self::WriteRepaired(WriteRepaired(source)) => vec![source],
            Self::HealthOf(HealthOf(work))
            | Self::OverviewOf(OverviewOf(work))
            | Self::ShapeOf(ShapeOf(Grid { work, .. }))
            | Self::MemoryRows(MemoryRows { grid: Grid { work, .. }, .. })
            | Self::Find(Find { work, .. })
            | Self::Inspect(Inspect { work, .. })
            | Self::Extract(Extract { work, .. })
            | Self::SymbolRows(SymbolRows { work, .. })
            | Self::StringRows(StringRows { work, .. })
            | Self::Seek(Seek { work, .. })
            | Self::ChecksumsOf(ChecksumsOf { work, .. })
            | Self::FindChecksum(FindChecksum { work, .. })
            | Self::PlanUnits(PlanUnits(Units { work, .. }))
            | Self::ExportUnits(ExportUnits(Units { work, .. }))
            | Self::PlanExport(PlanExport(Export { work, .. }))
            | Self::Export(Export { work, .. }) => work.sources().collect(),
            Self::Compare(Compare(pair))
            | Self::ComparedRows(ComparedRows { pair, .. })
            | Self::ComparedRowOf(ComparedRowOf { pair, .. })
            | Self::FindDifference(FindDifference { pair, .. }) => {
                pair.sides.iter().flat_map(Work::sources).collect()
            }
            Self::PlanBatch(PlanBatch(batch)) | Self::ExportBatch(ExportBatch(batch)) => {
                batch.files.iter().flat_map(|file| &file.work).flat_map(Work::sources).collect()
            }
        }
    }

    /// Whether a file comes with its answer.
    pub fn writes_file(&self) -> bool {
        matches!(
            self,
            Self::WriteProblems(_)
                | Self::WriteRepaired(_)
                | Self::Extract(_)
                | Self::Export(_)
                | Self::ExportBatch(_)
                | Self::ExportUnits(_)
        )
    }
}
