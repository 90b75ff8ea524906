//! Plans and writes a ZIP of several converted files.

use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::printable::{file_name, printable};
use hexdrop_formats::codec::{Sink, ZipBuilder};

use super::cache::Engine;
use super::export;
use super::names::output_name;
use super::protocol::{ArchivedFile, Batch, BatchEntry, BatchFile, Target, WrittenFile};

const PROBLEMS: &str = "PROBLEMS.txt";

/// The entries added to the ZIP so far, and their total size.
#[derive(Default)]
struct Contents {
    entries: Vec<BatchEntry>,
    size: u64,
}

impl Contents {
    fn files(&self) -> impl Iterator<Item = &ArchivedFile> {
        self.entries.iter().flat_map(|entry| &entry.file)
    }

    /// Writes a file to `sink`, or returns the reason why it is left out.
    fn write(
        &self,
        engine: &mut Engine,
        file: &BatchFile,
        to: &str,
        sink: Sink,
    ) -> Result<ArchivedFile, String> {
        let job = file.job.as_ref()?;
        let outcome = engine.outcome(job).map_err(|error| error.to_string())?;
        let target = Target { to: to.to_owned(), options: file.options.clone() };
        let written = export::export(&outcome, &target, sink).map_err(|error| error.to_string())?;

        let stem = file_name(&file.stem);
        let extension = file.extension.as_deref().map_or(written.extension.to_owned(), file_name);
        let mut name = output_name(&stem, &extension, job);
        let mut copies = 1;
        while self.is_taken(&name) {
            copies += 1;
            name = format!("{stem}-{copies}.{extension}");
        }
        let read = outcome.documents.iter().flat_map(|document| &document.reading.log.listed);
        let processed = outcome.processed.diagnostics().map(|staged| &staged.diagnostic);
        let warnings = read.chain(processed).filter(|diagnostic| diagnostic.severity() == Severity::Warning);
        let diagnostics =
            warnings.cloned().chain(outcome.repair_notes()).chain(written.diagnostics).collect();
        Ok(ArchivedFile { name, size: written.size, diagnostics })
    }

    /// Ignores case, because some file systems are case-insensitive.
    fn is_taken(&self, name: &str) -> bool {
        let mut names = self.files().map(|file| file.name.as_str()).chain([PROBLEMS]);
        names.any(|taken| taken.eq_ignore_ascii_case(name))
    }

    fn add(&mut self, file: &BatchFile, result: Result<ArchivedFile, String>) -> Result<(), Diagnostic> {
        self.size += result.as_ref().map_or(0, |file| file.size);
        self.entries.push(BatchEntry { label: printable(file.label.as_bytes()), file: result });
        ZipBuilder::check_limits(self.entries.len(), self.size)
    }

    fn problems(&self) -> String {
        let mut text = String::new();
        for entry in &self.entries {
            if let Err(why) = &entry.file {
                text += &format!("{} is left out. {why}\n", entry.label);
            }
        }
        for file in self.files() {
            for diagnostic in &file.diagnostics {
                text += &format!("{}: {}: {diagnostic}\n", file.name, diagnostic.severity().name());
            }
        }
        text
    }
}

pub fn plan(engine: &mut Engine, batch: &Batch) -> Result<Vec<BatchEntry>, Diagnostic> {
    let mut contents = Contents::default();
    for file in &batch.files {
        let result = contents.write(engine, file, &batch.to, &mut |_| false);
        contents.add(file, result)?;
    }
    Ok(contents.entries)
}

pub fn export(engine: &mut Engine, batch: &Batch, sink: Sink) -> Result<WrittenFile, Diagnostic> {
    let (mut zip, mut contents) = (ZipBuilder::default(), Contents::default());
    for file in &batch.files {
        let mut bytes = Vec::new();
        let collect = &mut |chunk: &[u8]| {
            bytes.extend_from_slice(chunk);
            ZipBuilder::check_limits(0, contents.size + bytes.len() as u64).is_ok()
        };
        let result = contents.write(engine, file, &batch.to, collect);
        let name = result.as_ref().ok().map(|file| file.name.clone());
        contents.add(file, result)?;
        if let Some(name) = name {
            zip.add(&name, &bytes)?;
        }
    }
    let problems = contents.problems();
    if contents.files().next().is_none() {
        return Err(Diagnostic::usage(format!("No file can be converted. {}", problems.replace('\n', " "))));
    }
    if !problems.is_empty() {
        zip.add(PROBLEMS, problems.as_bytes())?;
    }
    sink(&zip.finish()?);
    Ok(WrittenFile { name: format!("firmware-{}.zip", batch.to) })
}
