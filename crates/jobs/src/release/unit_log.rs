//! The log of the units that an operator has made, which finds repeated serial numbers and MAC addresses.

use std::collections::BTreeMap;

use hexdrop_core::formula::variables_in;
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::{excerpt, printable};
use serde::{Deserialize, Serialize};

use super::job_file::JobFile;
use super::run::ProducedUnit;
use super::variables::Variable;
use crate::batch::{Spreadsheet, canonical_forms};

const MAX_LISTED_REPEATS: usize = 3;

/// One unit. The page stores this type, so a change to it needs a new version of the stored log.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoggedUnit {
    /// The local time, as in `2027-01-31 14:02:09`. It is empty until the unit is delivered.
    pub time: String,
    /// The job's title.
    pub job: String,
    pub job_sha256: String,
    pub values: Vec<LoggedValue>,
    /// The path of the first output.
    pub file: String,
    /// The 32-bit byte sum of the first output in hex, or empty if it has none.
    pub sum: String,
}

/// The value of one variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoggedValue {
    pub name: String,
    pub value: String,
    /// See [`Variable::series`].
    pub series: Option<String>,
}

/// The units that have been made, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UnitLog {
    units: Vec<LoggedUnit>,
    /// The index of the latest unit that has each key of [`LoggedValue::keys`].
    latest_with: BTreeMap<String, usize>,
}

impl JobFile {
    /// Returns the log entry for a unit that was produced with `values`. It leaves out keys and passwords.
    pub fn log_entry(&self, values: &OptionValues, produced: &ProducedUnit) -> LoggedUnit {
        let (first, template) =
            (produced.files.first(), self.outputs.first().map_or("", |output| &output.path));
        let in_path = variables_in(template);
        let has_secret = self
            .all_variables()
            .iter()
            .any(|variable| variable.is_secret() && in_path.contains(&variable.name));
        LoggedUnit {
            time: String::new(),
            job: self.title.clone().unwrap_or_default(),
            job_sha256: self.sha256.clone(),
            values: self.logged_values(values),
            file: first.filter(|_| !has_secret).map_or(template, |file| &file.path).to_owned(),
            sum: first.and_then(|file| file.byte_sum.clone()).unwrap_or_default(),
        }
    }

    pub(super) fn logged_values(&self, values: &OptionValues) -> Vec<LoggedValue> {
        let logged = |variable: Variable| {
            let value = values.get(&variable.name).filter(|_| !variable.is_secret())?.to_owned();
            Some(LoggedValue { value, series: variable.series(), name: variable.name })
        };
        self.all_variables().into_iter().filter_map(logged).collect()
    }
}

impl LoggedValue {
    /// Two values have a key in common if they are the same identifier, however each was typed.
    fn keys(&self) -> Vec<String> {
        let Some(series) = &self.series else { return Vec::new() };
        canonical_forms(&self.name, self.value.trim()).iter().map(|form| format!("{series} {form}")).collect()
    }
}

impl UnitLog {
    pub fn units(&self) -> &[LoggedUnit] {
        &self.units
    }

    pub fn add(&mut self, unit: LoggedUnit) {
        for key in unit.values.iter().flat_map(LoggedValue::keys) {
            self.latest_with.insert(key, self.units.len());
        }
        self.units.push(unit);
    }

    /// Returns a warning if any of these new values repeats an identifier of the log, or another of the values.
    pub fn check<'a>(&self, values: impl IntoIterator<Item = &'a LoggedValue>) -> Option<String> {
        let (mut repeats, mut new_keys) = (Vec::new(), BTreeMap::new());
        for value in values {
            let (keys, shown, name) = (value.keys(), excerpt(value.value.as_bytes()), &value.name);
            if let Some(&index) = keys.iter().find_map(|key| self.latest_with.get(key)) {
                let LoggedUnit { file, time, .. } = &self.units[index];
                repeats.push(format!("{shown} was already used on {time}, for {file}."));
            } else if let Some(&earlier) = keys.iter().find_map(|key| new_keys.get(key)) {
                repeats.push(format!("{shown} is used twice, for “{earlier}” and for “{name}”."));
            }
            for key in keys {
                new_keys.insert(key, name);
            }
        }
        if repeats.len() > MAX_LISTED_REPEATS {
            let rest = repeats.split_off(MAX_LISTED_REPEATS).len();
            repeats.push(format!("Other repeated values: {rest}."));
        }
        (!repeats.is_empty()).then(|| printable(repeats.join(" ").as_bytes()))
    }
}

/// Returns a CSV file with a row for each unit, and a column for each variable of any unit.
pub fn log_as_csv(units: &[LoggedUnit]) -> Vec<u8> {
    let mut names: Vec<&str> = Vec::new();
    for LoggedValue { name, .. } in units.iter().flat_map(|unit| &unit.values) {
        if !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    let mut sheet = Spreadsheet::default();
    let headings = [&["time", "job"], &names[..], &["file", "byte sum", "SHA-256 of the job"]].concat();
    sheet.add_row(headings.into_iter().map(str::to_owned).collect());
    for unit in units {
        let value_of = |name: &&str| {
            let value = unit.values.iter().find(|value| value.name == *name);
            value.map(|value| value.value.clone()).unwrap_or_default()
        };
        // Without the prefix, a spreadsheet would read a sum such as 000012E4 as a number.
        let sum = if unit.sum.is_empty() { String::new() } else { format!("0x{}", unit.sum) };
        let mut cells = vec![unit.time.clone(), unit.job.clone()];
        cells.extend(names.iter().map(value_of));
        cells.extend([unit.file.clone(), sum, unit.job_sha256.clone()]);
        sheet.add_row(cells);
    }
    sheet.finish()
}
