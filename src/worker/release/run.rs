//! Checks a job's files and values, runs the job, and packs its outputs for downloading.

use std::rc::Rc;

use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::printable;
use hexdrop_core::progress;
use hexdrop_formats::codec::{Registry, Sink, ZipBuilder};
use hexdrop_jobs::batch::{LIST_NAME, Unit, UnitList, UnitOutput};
use hexdrop_jobs::release::{JobFile, MANIFEST_NAME, Message, ProducedFile, ReleaseRun, SuppliedInput};

use crate::worker::cache::Engine;
use crate::worker::document::ListedDocument;
use crate::worker::protocol::{JobDownload, JobReport, JobResult, RunJob};

/// More outputs than this are downloaded as one ZIP. Browsers drop downloads that come in a long burst.
const MAX_SEPARATE_OUTPUTS: usize = 4;

/// Parses a job file. The message of an error begins with its line.
pub fn parse(registry: &Registry, bytes: &[u8]) -> Result<JobFile, Diagnostic> {
    JobFile::decode(registry, bytes).map_err(with_line)
}

fn with_line(diagnostic: Diagnostic) -> Diagnostic {
    match diagnostic.line() {
        Some(line) => diagnostic.with_subject(&format!("Line {line}")),
        None => diagnostic,
    }
}

pub fn run(engine: &mut Engine, request: &RunJob, sink: Sink) -> Result<JobReport, Diagnostic> {
    let job = parse(engine.registry, &request.job)?;
    let (mut report, mut supplied) = (JobReport::default(), Vec::new());
    for (input, source) in job.inputs.iter().zip(&request.files) {
        let Some(source) = source else {
            report.file_problems.push(None);
            report.file_warnings.push(None);
            continue;
        };
        let document: Rc<ListedDocument> = engine.document(source)?;
        let checked = job.check_file(engine.registry, input, &document.bytes, &document.reading);
        let describe = |found: Diagnostic| printable(with_line(found).message().as_bytes());
        let mut listed = if checked.is_ok() { document.reading.log.listed.clone() } else { Vec::new() };
        let warning =
            listed.iter().position(|found| found.severity() == Severity::Warning && input.sha256.is_none());
        report.file_warnings.push(warning.map(|index| describe(listed.remove(index))));
        report
            .diagnostics
            .extend(listed.into_iter().map(|found| with_line(found).with_subject(&source.name)));
        if checked.is_ok() {
            supplied.push(SuppliedInput::new(input, &source.name, &document.bytes, &document.reading));
        }
        report.file_problems.push(checked.err().map(describe));
    }
    let mut given = OptionValues::default();
    for (name, value) in request.values.iter() {
        match job.check_values(&OptionValues::from_iter([(name, value)])) {
            Ok(checked) => given.extend(&checked),
            Err(error) => report.value_problems.set(name, error.message()),
        }
    }

    let has_values =
        request.batch.is_some() || job.variable_names().iter().all(|name| given.get(name).is_some());
    if has_values && report.value_problems.is_empty() && supplied.len() == job.inputs.len() {
        let production = Production { registry: engine.registry, job: &job, request };
        match production.run(supplied, given, &mut report.diagnostics, sink) {
            Ok(result) => report.result = Some(result),
            Err(Errors(errors)) => report.diagnostics = errors,
        }
    }
    Ok(report)
}

struct Errors(Vec<Diagnostic>);

impl From<Diagnostic> for Errors {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl From<Vec<Message>> for Errors {
    fn from(errors: Vec<Message>) -> Self {
        Self(errors.into_iter().map(Message::into_diagnostic).collect())
    }
}

struct Production<'a> {
    registry: &'static Registry,
    job: &'a JobFile,
    request: &'a RunJob,
}

impl Production<'_> {
    fn run(
        &self,
        inputs: Vec<SuppliedInput>,
        given: OptionValues,
        diagnostics: &mut Vec<Diagnostic>,
        sink: Sink,
    ) -> Result<JobResult, Errors> {
        let (batch, common) = match &self.request.batch {
            Some(source) => {
                self.job.expand_batch(source.clone(), &given).map(|(batch, common)| (Some(batch), common))?
            }
            None => (None, given),
        };
        let units: Vec<Option<&Unit>> =
            batch.as_ref().map_or(vec![None], |batch| batch.units.iter().map(Some).collect());
        let mut run = ReleaseRun::new(self.registry, self.job, inputs, &common);
        let (mut files, mut logged, mut list, mut size) = (Vec::new(), Vec::new(), UnitList::new(&common), 0);
        for (done, &unit) in (1..).zip(&units) {
            progress::report("Making each unit", done - 1, units.len() as u64);
            let produced = progress::without_reporting(|| run.produce(unit))?;
            let mut values = common.clone();
            if let Some(unit) = unit {
                values.extend(&self.job.check_values(&unit.values)?);
                for file in &produced.files {
                    let listed = Unit {
                        label: unit.label.clone(),
                        values: unit.values.clone(),
                        name: file.path.clone(),
                    };
                    list.add(&listed, &UnitOutput::of_file(&file.bytes, produced.checksums.clone()));
                }
                // Estimate the size of the whole batch, so that one that is too large fails at once.
                size += produced.files.iter().map(|file| file.bytes.len() as u64).sum::<u64>();
                ZipBuilder::check_limits(
                    units.len() * produced.files.len() + 2,
                    size / done * units.len() as u64,
                )?;
            }
            logged.push(self.job.log_entry(&values, &produced));
            files.extend(produced.files);
        }

        let (mut manifest, messages) = run.finish();
        diagnostics.extend(messages.into_iter().map(Message::into_diagnostic));
        for diagnostic in batch.iter().flat_map(|batch| &batch.diagnostics) {
            if diagnostic.severity() == Severity::Warning {
                manifest.add_warning(diagnostic);
            }
            diagnostics.push(diagnostic.clone());
        }
        let first_unit = files.iter().take(self.job.outputs.len());
        let outputs = first_unit.map(|file| (file.path.clone(), file.bytes.len() as u64)).collect();
        let needs_zip =
            files.len() > MAX_SEPARATE_OUTPUTS || files.iter().any(|file| file.path.contains('/'));
        let record = |path: &str, bytes| ProducedFile { path: path.to_owned(), bytes, byte_sum: None };
        files.extend(batch.is_some().then(|| record(LIST_NAME, list.finish())));
        files.push(record(MANIFEST_NAME, manifest.to_json().into_bytes()));
        let downloads = match batch.is_some() || needs_zip {
            true => vec![self.write_zip(files, sink)?],
            false => self.write_separately(&files, sink),
        };
        Ok(JobResult { outputs, downloads, units: logged, sheet: manifest.sheet() })
    }

    fn write_separately(&self, files: &[ProducedFile], sink: Sink) -> Vec<JobDownload> {
        let write = |(index, file): (usize, &ProducedFile)| {
            if self.request.is_download {
                sink(&file.bytes);
            }
            let format = self.job.outputs.get(index).map(|output| output.format.id.to_owned());
            JobDownload { name: file.path.clone(), size: file.bytes.len() as u64, format }
        };
        files.iter().enumerate().map(write).collect()
    }

    /// The ZIP is named after the first output, so that the ZIPs of different units have different names.
    fn write_zip(&self, files: Vec<ProducedFile>, sink: Sink) -> Result<JobDownload, Diagnostic> {
        let first = files[0].path.replace('/', "-");
        let stem = first.rsplit_once('.').map_or(&*first, |(stem, _)| stem);
        let name = format!("{stem}{}.zip", if self.request.batch.is_some() { "-batch" } else { "" });
        let mut zip = ZipBuilder::default();
        for file in files {
            zip.add(&file.path, &file.bytes)?;
        }
        let bytes = zip.finish()?;
        if self.request.is_download {
            sink(&bytes);
        }
        Ok(JobDownload { name, size: bytes.len() as u64, format: None })
    }
}
