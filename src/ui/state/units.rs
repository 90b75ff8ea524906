//! The form for a batch of units.

use std::collections::BTreeMap;
use std::rc::Rc;

use hexdrop_core::formula::{Template, escape_braces, variables_in};
use hexdrop_core::number::{grouped, parse_between};
use hexdrop_core::options::OptionValues;
use hexdrop_jobs::batch::{Counter, MAX_UNITS, is_unit_identifier};

use super::entry::FieldEntry;
use super::name;
use crate::worker::protocol::{Export, JobSpec, UnitSource, Units};

/// The fields of the form that writes one file per unit.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct UnitsForm {
    pub count: String,
    /// The file name template, once the user has typed one.
    pub name: Option<String>,
    /// Whether each variable is a counter. Contains only the variables that the user has set this for.
    pub counting: BTreeMap<String, bool>,
    pub table: Option<Rc<TableFile>>,
    /// The heading of the column that the user has chosen for each variable.
    pub columns: OptionValues,
}

/// A file with a table of variable values, one row per unit.
#[derive(PartialEq, Eq)]
pub struct TableFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl UnitsForm {
    /// Whether `variable` is a counter. By default, and only without a table, identifiers such as serial numbers are
    /// counters. If there are none, the first variable is a counter.
    pub fn is_counting(&self, variable: &str, job: &JobSpec) -> bool {
        let by_default =
            self.table.is_none() && (is_unit_identifier(variable) || variable == leading_variable(job));
        self.counting.get(variable).copied().unwrap_or(by_default)
    }

    /// Returns the error in the job's value for `variable`, if any.
    pub fn value_problem(&self, variable: &str, job: &JobSpec) -> Option<String> {
        match (job.variables.get(variable), self.is_counting(variable, job)) {
            (Some(first), true) => Counter::parse(variable, first).err(),
            (None, is_counting) if is_counting || self.table.is_none() => Some("Fill this in.".to_owned()),
            _ => None,
        }
    }

    pub fn count(&self) -> Result<Option<u64>, String> {
        match self.count.trim() {
            "" if self.table.is_some() => Ok(None),
            "" => Err("Fill this in.".to_owned()),
            text => parse_between(text, 1, MAX_UNITS)
                .map(Some)
                .map_err(|_| format!("Give a whole number from 1 to {}.", grouped(MAX_UNITS))),
        }
    }

    /// Returns the entry of the file name field. `single` is the base name, without a variable.
    pub fn name(&self, single: &str, job: &JobSpec) -> FieldEntry {
        let (stem, extension) = single.rsplit_once('.').unwrap_or((single, ""));
        let default = || format!("{}-{{{}}}.{extension}", escape_braces(stem), leading_variable(job));
        let text = self.name.clone().unwrap_or_else(default);
        let checked = Template::parse(&text).and_then(|template| {
            let example = template.fill(|_| Some("1"), str::to_owned).map_err(|error| error.to_string())?;
            name::check(&example)?;
            if variables_in(&text).is_empty() {
                return Err(format!(
                    "Each file needs a name of its own. Put {{{}}} in it.",
                    leading_variable(job)
                ));
            }
            let has_extension = name::FileName::Typed(example).extension().is_some();
            Ok(if has_extension { text.trim().to_owned() } else { format!("{}.{extension}", text.trim()) })
        });
        FieldEntry { text, value: checked }
    }

    /// Returns the batch of units, or `None` while a field is invalid.
    pub fn units(&self, Export { job, target }: &Export, single: &str) -> Option<Units> {
        let variables = job.variable_names();
        if variables.iter().any(|variable| self.value_problem(variable, job).is_some()) {
            return None;
        }
        let source = UnitSource {
            counters: job.variables.iter().filter(|(variable, _)| self.is_counting(variable, job)).collect(),
            table: self.table.as_ref().map(|table| table.bytes.clone()),
            columns: self.columns.iter().filter(|(variable, _)| !self.is_counting(variable, job)).collect(),
            count: self.count().ok()?,
        };
        Some(Units {
            job: job.clone(),
            target: target.clone(),
            source,
            name: self.name(single, job).value.ok()?,
        })
    }
}

/// The variable that files are named after.
fn leading_variable(job: &JobSpec) -> String {
    let names = job.variable_names();
    names.iter().find(|name| is_unit_identifier(name)).or(names.first()).cloned().unwrap_or_default()
}
