//! Determines the units of a job's batch.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::variables_in;
use hexdrop_core::options::OptionValues;

use super::job_file::JobFile;
use super::unit_log::UnitLog;
use crate::batch::{ExpandedUnits, UnitSource, expand_units, same_contents_warning};

impl JobFile {
    /// Returns the units of a batch, and the values that they share. A `given` value overrides a column of the table.
    pub fn expand_batch(
        &self,
        mut source: UnitSource,
        given: &OptionValues,
    ) -> Result<(ExpandedUnits, OptionValues), Diagnostic> {
        let Some(first) = self.outputs.first() else {
            return Err(Diagnostic::usage("The job has no output, so it cannot make a batch.".to_owned()));
        };
        source.counters = self.check_values(&source.counters)?;
        let mut common = self.default_values();
        common.extend(given);
        let wanted =
            Vec::from_iter(self.variable_names().into_iter().filter(|name| given.get(name).is_none()));
        let mut batch = expand_units(&source, &wanted, &common, &first.path)?;

        let varying = &batch.units[0].values;
        let example = varying.iter().map(|(name, _)| name).next().unwrap_or_default();
        let is_constant = |names: Vec<String>| names.iter().all(|name| varying.get(name).is_none());
        if let Some(output) = self.outputs.iter().find(|output| is_constant(variables_in(&output.path))) {
            let path = &output.path;
            return Err(Diagnostic::usage(format!(
                "Each unit needs its own “{path}”. Put {{{example}}} in that path."
            )));
        }
        if is_constant(self.step_variables()) {
            batch.diagnostics.push(same_contents_warning(example));
        }
        // Two counters can run into each other, as two MAC addresses of one board do if they start one apart.
        let values = Vec::from_iter(batch.units.iter().flat_map(|unit| self.logged_values(&unit.values)));
        if let Some(repeats) = UnitLog::default().check(&values) {
            batch.diagnostics.push(Diagnostic::warning(Code::Repeated, repeats));
        }
        varying.iter().for_each(|(name, _)| common.set(name, ""));
        Ok((batch, common))
    }
}
