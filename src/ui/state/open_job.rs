//! The job that the operator's view shows: its files, its values and the result of the last download.

use std::rc::Rc;

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::printable;
use hexdrop_jobs::release::{SheetSection, Variable};

use super::units::TableFile;
use crate::worker::protocol::{FileId, JobOutline, JobReport, RunJob, Source, UnitSource};

/// A job file that has been parsed.
#[derive(Debug, PartialEq, Eq)]
pub struct JobDocument {
    pub name: String,
    pub bytes: Vec<u8>,
    pub outline: JobOutline,
}

/// A file that was given to a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobInputFile {
    pub id: FileId,
    pub name: String,
    /// The file came with the job, so it cannot be replaced.
    pub is_included: bool,
    /// The user has chosen to use the file despite a warning about it.
    pub is_confirmed: bool,
}

/// What became of the last request to download. It stays in view while the next unit is scanned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delivery {
    Saved {
        names: Vec<String>,
        warnings: Vec<Diagnostic>,
        sheet: Vec<SheetSection>,
    },
    /// The text has the identifiers of the unit that was not made.
    Refused(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpenJob {
    pub document: Rc<JobDocument>,
    /// The file of each input.
    pub slots: Vec<Option<JobInputFile>>,
    /// The files for which the user has to choose an input.
    pub unplaced: Vec<JobInputFile>,
    /// The text of each variable's field.
    pub values: OptionValues,
    pub delivery: Option<Delivery>,
}

/// A change to the open job.
#[derive(Clone, Debug)]
pub enum JobChange {
    /// Adds files that arrived together, each with the inputs that it may be for.
    Offer(Vec<(JobInputFile, Vec<usize>)>),
    Place(JobInputFile, usize),
    Discard(FileId),
    Type {
        variable: String,
        text: String,
    },
    /// A download with these values has ended.
    Delivered(OptionValues, Delivery),
}

impl JobInputFile {
    pub fn new(id: FileId, name: String) -> Self {
        Self { id, name, is_included: false, is_confirmed: false }
    }

    pub fn source(&self, options: OptionValues) -> Source {
        Source {
            id: self.id,
            name: self.name.clone(),
            label: self.name.clone(),
            options,
            repairs: Vec::new(),
        }
    }
}

impl OpenJob {
    pub fn new(document: JobDocument) -> Self {
        let defaults = document
            .outline
            .variables
            .iter()
            .filter_map(|variable| Some((&variable.name, variable.default.as_ref()?)));
        Self {
            slots: vec![None; document.outline.inputs.len()],
            unplaced: Vec::new(),
            values: defaults.collect(),
            delivery: None,
            document: Rc::new(document),
        }
    }

    pub fn outline(&self) -> &JobOutline {
        &self.document.outline
    }

    pub fn files(&self) -> impl Iterator<Item = &JobInputFile> {
        self.slots.iter().flatten().chain(&self.unplaced)
    }

    /// Returns the inputs whose file the user can choose.
    pub fn open_slots(&self) -> Vec<usize> {
        let is_open = |&slot: &usize| self.slots[slot].as_ref().is_none_or(|file| !file.is_included);
        (0..self.slots.len()).filter(is_open).collect()
    }

    /// Returns the variables that need a new value for each unit.
    pub fn identifiers(&self) -> impl Iterator<Item = &Variable> {
        self.outline().variables.iter().filter(|variable| variable.series().is_some())
    }

    /// Returns the values that identify the current unit, for a message.
    pub fn unit_name(&self) -> String {
        let values = self.identifiers().filter_map(|variable| self.values.get(&variable.name));
        printable(Vec::from_iter(values).join(" · ").as_bytes())
    }

    pub fn is_empty(&self, variable: &Variable) -> bool {
        self.values.get(&variable.name).is_none_or(|text| text.trim().is_empty())
    }

    pub fn apply(&mut self, change: JobChange) {
        if let JobChange::Offer(_) | JobChange::Place(..) = change {
            self.delivery = None;
        }
        match change {
            JobChange::Offer(files) => self.offer(files),
            JobChange::Place(file, slot) => {
                self.unplaced.retain(|waiting| waiting.id != file.id);
                if let Some(slot) = self.slots.get_mut(slot) {
                    *slot = Some(file);
                }
            }
            JobChange::Discard(id) => self.unplaced.retain(|waiting| waiting.id != id),
            JobChange::Type { variable, text } => self.values.set(&variable, &text),
            JobChange::Delivered(used, delivery) => {
                // The next unit's value may have been scanned already, and must stay.
                let is_used = |name: &String| {
                    matches!(delivery, Delivery::Saved { .. }) && used.get(name) == self.values.get(name)
                };
                let names = self.identifiers().map(|variable| variable.name.clone());
                for name in names.filter(is_used).collect::<Vec<_>>() {
                    self.values.set(&name, "");
                }
                self.delivery = Some(delivery);
            }
        }
    }

    /// Places each file that has only one possible input, unless another of the files has the same one.
    fn offer(&mut self, files: Vec<(JobInputFile, Vec<usize>)>) {
        let open = self.open_slots();
        let only_slot = |candidates: &[usize]| match (candidates, &open[..]) {
            (&[slot], _) if open.contains(&slot) => Some(slot),
            ([], &[slot]) if self.slots[slot].is_none() => Some(slot),
            _ => None,
        };
        let wanted = Vec::from_iter(files.iter().map(|(_, candidates)| only_slot(candidates)));
        for ((file, _), &slot) in files.into_iter().zip(&wanted) {
            match slot.filter(|_| wanted.iter().filter(|&&other| other == slot).count() == 1) {
                Some(slot) => self.slots[slot] = Some(file),
                None => self.unplaced.push(file),
            }
        }
    }

    /// Returns the request that checks the job for one unit.
    pub fn request(&self) -> RunJob {
        let files = self.slots.iter().zip(&self.outline().inputs);
        RunJob {
            job: self.document.bytes.clone(),
            files: files.map(|(file, input)| Some(file.as_ref()?.source(input.options.clone()))).collect(),
            values: self.values.iter().filter(|(_, text)| !text.trim().is_empty()).collect(),
            batch: None,
            is_download: false,
        }
    }

    /// Returns the request that checks a batch. The identifiers come from the table, or count up from their fields.
    pub fn batch_request(&self, table: Option<&TableFile>, count: Option<u64>) -> RunJob {
        let mut request = self.request();
        let mut counters = OptionValues::default();
        for variable in &self.outline().variables {
            let value = request.values.get(&variable.name);
            let is_identifier = variable.series().is_some();
            if is_identifier && table.is_none() {
                counters.set(&variable.name, value.unwrap_or_default().trim());
            }
            // The job supplies a default itself, and lets a column of the table replace it.
            if is_identifier || value == variable.default.as_deref() {
                request.values.set(&variable.name, "");
            }
        }
        let table = table.map(|table| table.bytes.clone());
        RunJob { batch: Some(UnitSource { counters, table, count, ..UnitSource::default() }), ..request }
    }

    /// Returns the warning about an input's file, unless the job's author or the user has accepted that file.
    pub fn open_warning<'a>(&self, slot: usize, report: Option<&'a JobReport>) -> Option<&'a String> {
        self.slots[slot].as_ref().filter(|file| !file.is_included && !file.is_confirmed)?;
        report?.file_warnings.get(slot)?.as_ref()
    }

    /// Returns what the user must do about the files before anything can be downloaded.
    pub fn file_blocker(&self, report: Option<&JobReport>) -> Option<String> {
        if let Some(file) = self.unplaced.first() {
            return Some(printable(format!("Choose the input for {} first.", file.name).as_bytes()));
        }
        let blocker = |(slot, file): (usize, &Option<JobInputFile>)| {
            let title = self.outline().inputs[slot].title();
            let is_refused =
                report.is_some_and(|report| matches!(report.file_problems.get(slot), Some(Some(_))));
            match file {
                None => Some(format!("Add the file for “{title}” first.")),
                Some(file) if is_refused && file.is_included => {
                    Some(format!("The job's own file for “{title}” is refused."))
                }
                Some(_) if is_refused => Some(format!("Replace the file for “{title}” first.")),
                Some(_) => self
                    .open_warning(slot, report)
                    .map(|_| format!("Check the warning about “{title}” first.")),
            }
        };
        self.slots.iter().enumerate().find_map(blocker)
    }

    /// Returns the index of the first variable whose value is missing or wrong.
    pub fn first_wrong_value(&self, report: Option<&JobReport>) -> Option<usize> {
        let is_refused = |variable: &Variable| {
            report.is_some_and(|report| report.value_problems.get(&variable.name).is_some())
        };
        self.outline().variables.iter().position(|variable| self.is_empty(variable) || is_refused(variable))
    }

    /// Returns what the user must do before the unit can be downloaded.
    pub fn blocker(&self, report: Option<&JobReport>) -> Option<String> {
        let value_blocker = || {
            let variable = &self.outline().variables[self.first_wrong_value(report)?];
            let verb = if self.is_empty(variable) { "Fill in" } else { "Correct" };
            Some(format!("{verb} “{}” first.", variable.title()))
        };
        let has_failed = report.is_some_and(|report| report.diagnostics.iter().any(|found| found.is_error()));
        let failure = has_failed.then(|| "The job fails with these files and values.".to_owned());
        self.file_blocker(report).or_else(value_blocker).or(failure)
    }
}
