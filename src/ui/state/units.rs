//! The form for a batch of units.

use std::collections::BTreeMap;
use std::rc::Rc;

use hexdrop_core::formula::{Template, escape_braces, variables_in};
use hexdrop_core::number::{grouped, parse_between};
use hexdrop_jobs::batch::{Counter, MOST_UNITS, is_identity};

use super::entry::Entry;
use super::name;
use crate::worker::protocol::{Export, Roster, Units, Work};

#[derive(Clone, Default, PartialEq, Eq)]
pub struct UnitsForm {
    pub count: String,
    /// Once the user has typed one.
    pub name: Option<String>,
    /// Whether each variable counts up, where the user has said.
    pub counting: BTreeMap<String, bool>,
    pub table: Option<Rc<TableFile>>,
}

#[derive(PartialEq, Eq)]
pub struct TableFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl UnitsForm {
    /// Without a table, serial numbers and the like count up, or else the first variable does.
    pub fn is_counting(&self, variable: &str, work: &Work) -> bool {
        let usually = self.table.is_none() && (is_identity(variable) || variable == leading_variable(work));
        self.counting.get(variable).copied().unwrap_or(usually)
    }

    /// What is wrong with the value that `work` has for a variable.
    pub fn value_problem(&self, variable: &str, work: &Work) -> Option<String> {
        match (work.variables.get(variable), self.is_counting(variable, work)) {
            (Some(first), true) => Counter::parse(variable, first).err(),
            (None, is_counting) if is_counting || self.table.is_none() => Some("Fill this in.".to_owned()),
            _ => None,
        }
    }

    pub fn count(&self) -> Result<Option<u64>, String> {
        match self.count.trim() {
            "" if self.table.is_some() => Ok(None),
            "" => Err("Fill this in.".to_owned()),
            text => parse_between(text, 1, MOST_UNITS)
                .map(Some)
                .map_err(|_| format!("Give a whole number from 1 to {}.", grouped(MOST_UNITS))),
        }
    }

    /// The field for the files' name. `single` is that name without a variable in it.
    pub fn name(&self, single: &str, work: &Work) -> Entry {
        let (stem, extension) = single.rsplit_once('.').unwrap_or((single, ""));
        let usual = || format!("{}-{{{}}}.{extension}", escape_braces(stem), leading_variable(work));
        let text = self.name.clone().unwrap_or_else(usual);
        let checked = Template::parse(&text).and_then(|template| {
            let example =
                template.fill(|_| Some("1"), str::to_owned).map_err(|refusal| refusal.to_string())?;
            name::check(&example)?;
            if variables_in(&text).is_empty() {
                return Err(format!(
                    "Each file needs a name of its own. Put {{{}}} in it.",
                    leading_variable(work)
                ));
            }
            let has_extension = name::FileName::Typed(example).extension().is_some();
            Ok(if has_extension { text.trim().to_owned() } else { format!("{}.{extension}", text.trim()) })
        });
        Entry { text, value: checked }
    }

    /// There are none while a field is not valid.
    pub fn units(&self, Export { work, target }: &Export, single: &str) -> Option<Units> {
        let variables = work.variable_names();
        if variables.iter().any(|variable| self.value_problem(variable, work).is_some()) {
            return None;
        }
        let roster = Roster {
            counters: work
                .variables
                .iter()
                .filter(|(variable, _)| self.is_counting(variable, work))
                .collect(),
            table: self.table.as_ref().map(|table| table.bytes.clone()),
            count: self.count().ok()?,
        };
        Some(Units {
            work: work.clone(),
            target: target.clone(),
            roster,
            name: self.name(single, work).value.ok()?,
        })
    }
}

/// The variable that files are named after.
fn leading_variable(work: &Work) -> String {
    let names = work.variable_names();
    names.iter().find(|name| is_identity(name)).or(names.first()).cloned().unwrap_or_default()
}
