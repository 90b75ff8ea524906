//! Determines the units of a batch, with their variable values and file names.

use std::collections::BTreeMap;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{Template, mac, variable_number};
use hexdrop_core::notation::normalised_name;
use hexdrop_core::number::{count, first_few, grouped};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::excerpt;
use serde::{Deserialize, Serialize};

use super::counter::Counter;
use super::table::{self, Row};

pub const LIST_NAME: &str = "hexdrop-units.csv";
pub const MAX_UNITS: u64 = 100_000;
/// A variable with one of these words in its name identifies a unit.
const IDENTIFIER_WORDS: [&str; 3] = ["serial", "uuid", "uid"];
/// The maximum length of a file name in bytes, on all common file systems.
const MAX_NAME_LENGTH: usize = 255;
/// The maximum number of characters of one value in a file name. This leaves room for several values.
const MAX_VALUE_LENGTH_IN_NAME: usize = 64;
const MAX_LISTED_DUPLICATES: usize = 5;

/// Where each unit's values come from.
#[derive(Clone, Default, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitSource {
    /// Variables that count up, each with its first value.
    pub counters: OptionValues,
    /// A CSV file with a row for each unit.
    pub table: Option<Vec<u8>>,
    /// The heading of the column for each variable that does not use the column with its own name.
    pub columns: OptionValues,
    /// The number of units. With a table, `None` means one unit for each row.
    pub count: Option<u64>,
}

pub struct Unit {
    /// How messages refer to the unit, such as "Row 7" or "Unit 6".
    pub label: String,
    /// The values from the counters and the table.
    pub values: OptionValues,
    /// The name of the unit's output file.
    pub name: String,
}

/// The result of [`expand_units`].
pub struct ExpandedUnits {
    /// Never empty.
    pub units: Vec<Unit>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Creates the units for a job whose steps use `variables`. A variable that `source` does not provide must have a
/// `common` value. `name` is the template for the file names.
pub fn expand_units(
    source: &UnitSource,
    variables: &[String],
    common: &OptionValues,
    name: &str,
) -> Result<ExpandedUnits, Diagnostic> {
    let name =
        Template::parse(name).map_err(|reason| Diagnostic::usage(format!("In the file name: {reason}")))?;
    let mut wanted = variables.to_vec();
    for variable in name.variables().filter(|variable| common.get(variable).is_none()) {
        if wanted.iter().all(|known| known != variable) {
            wanted.push(variable.to_owned());
        }
    }
    let mut diagnostics = Vec::new();
    let mut units = match &source.table {
        Some(table) => from_table(source, table, &wanted, common, &mut diagnostics)?,
        None => numbered_units(source.count.unwrap_or(0))?,
    };
    apply_counters(&mut units, &source.counters).map_err(Diagnostic::usage)?;

    let varying: Vec<String> = units[0].values.iter().map(|(name, _)| name.to_owned()).collect();
    if let Some(missing) = wanted.iter().find(|name| !varying.contains(name) && common.get(name).is_none()) {
        return Err(Diagnostic::usage(format!("The variable “{missing}” has no counter, column or value.")));
    }
    let Some(example) = varying.first() else {
        return Err(Diagnostic::usage(
            "There is no counter or table, so all files would be the same.".to_owned(),
        ));
    };
    if name.variables().all(|variable| varying.iter().all(|name| name != variable)) {
        let without_column = name.variables().find(|_| source.table.is_some());
        return Err(Diagnostic::usage(match without_column {
            Some(variable) => format!(
                "The table has no column “{variable}”, so every file would get the same name. Choose a column for it."
            ),
            None => format!("Each file needs a name of its own. Put {{{example}}} in the name."),
        }));
    }
    if varying.iter().all(|name| !variables.contains(name)) {
        diagnostics.push(same_contents_warning(example));
    }
    diagnostics.extend(varying.iter().filter_map(|variable| check_duplicates(&units, variable)));
    // `from_table` has already reported the variables that have no column.
    let is_reported = |name: &str| source.table.is_some() && variables.iter().any(|known| known == name);
    for (name, value) in common.iter().filter(|(name, _)| is_unit_identifier(name) && !is_reported(name)) {
        if units.len() > 1 && units[0].values.get(name).is_none() {
            let message = format!("Every unit gets the same “{name}”, {value}.");
            diagnostics.push(Diagnostic::warning(Code::Repeated, message));
        }
    }
    diagnostics.extend(assign_names(&mut units, &name, common)?);
    Ok(ExpandedUnits { units, diagnostics })
}

/// Returns the warning for a batch in which no step uses a value that varies, such as that of the variable `example`.
pub fn same_contents_warning(example: &str) -> Diagnostic {
    Diagnostic::warning(
        Code::Repeated,
        format!("No step uses {{{example}}}, so the files differ only in their names."),
    )
}

fn numbered_units(units: u64) -> Result<Vec<Unit>, Diagnostic> {
    if !(1..=MAX_UNITS).contains(&units) {
        return Err(Diagnostic::usage(format!("A batch must have from 1 to {}.", count(MAX_UNITS, "unit"))));
    }
    let unit = |number| Unit {
        label: format!("Unit {number}"),
        values: OptionValues::default(),
        name: String::new(),
    };
    Ok((1..=units).map(unit).collect())
}

fn from_table(
    source: &UnitSource,
    table: &[u8],
    wanted: &[String],
    common: &OptionValues,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Unit>, Diagnostic> {
    let table_error = |reason: String| Diagnostic::error(Code::Expression, reason);
    let columns: Vec<String> =
        wanted.iter().filter(|name| source.counters.get(name).is_none()).cloned().collect();
    if columns.is_empty() {
        return Err(Diagnostic::usage("No variable takes its value from the table.".to_owned()));
    }
    if let Some((name, _)) = source.columns.iter().find(|(name, _)| columns.iter().all(|known| known != name))
    {
        return Err(Diagnostic::usage(format!(
            "A column is chosen for “{name}”, which takes no value from the table."
        )));
    }
    let table::Table { mut rows, unused, warning } =
        table::read(table, &columns, &source.columns, MAX_UNITS as usize).map_err(table_error)?;
    diagnostics.extend(warning.map(|warning| Diagnostic::warning(Code::LeftOut, warning)));
    let requested = source.count.unwrap_or(rows.len() as u64).max(1);
    if requested > rows.len() as u64 {
        let (rows, units) = (count(rows.len() as u64, "row"), count(requested, "unit"));
        return Err(table_error(format!("The table has {rows} of values, which is too few for {units}.")));
    }
    rows.truncate(requested as usize);
    for name in columns.iter().filter(|name| rows[0].values.get(name).is_none()) {
        let Some(value) = common.get(name) else { continue };
        let message = format!("The table has no column “{name}”, so every unit gets {value}.");
        diagnostics.push(match unused.is_empty() {
            true if is_unit_identifier(name) => Diagnostic::warning(Code::Repeated, message),
            true => Diagnostic::note(Code::Repeated, message),
            false => Diagnostic::warning(
                Code::Repeated,
                format!("{message} Not used: {}.", first_few(unused.iter().cloned(), 5)),
            ),
        });
    }
    let unit = |Row { number, values }| Unit { label: format!("Row {number}"), values, name: String::new() };
    Ok(rows.into_iter().map(unit).collect())
}

fn apply_counters(units: &mut [Unit], counters: &OptionValues) -> Result<(), String> {
    for (name, first) in counters.iter() {
        let counter = Counter::parse(name, first)?;
        for (increment, unit) in (0..).zip(&mut *units) {
            unit.values.set(name, &counter.nth_value(increment)?);
        }
    }
    Ok(())
}

/// Returns whether a variable's name suggests that its value must be unique to each unit.
pub fn is_unit_identifier(variable: &str) -> bool {
    let is_identifier_word = |word: &str| {
        [normalised_name(word), table::stem(word)]
            .iter()
            .any(|word| IDENTIFIER_WORDS.contains(&word.as_str()))
    };
    matches!(normalised_name(variable).as_str(), "id" | "key")
        || mac::is_mac_variable(variable)
        || variable.split('_').any(is_identifier_word)
}

/// Returns whether a variable's name or label means a serial number, as "sn" and "Board serial no." do, but not
/// "serial_baud".
pub fn is_serial_number(name: &str) -> bool {
    let words: Vec<&str> = name.split(['_', ' ']).collect();
    (0..words.len()).any(|first| table::stem(&words[first..].concat()) == "serial")
}

/// Returns the forms of a value that are compared to find duplicates. For example, 42 and 0042 are the same number, and
/// 00:1A:2B and 001a2b are the same bytes.
pub fn canonical_forms(variable: &str, value: &str) -> Vec<String> {
    /// Shorter values with dots or dashes, such as 1.10 and 11.0, are not treated as bytes.
    const MIN_DIGITS: usize = 6;
    let digits = mac::digits(value).filter(|digits| digits.len() >= MIN_DIGITS);
    let text = digits.as_deref().unwrap_or(value).to_uppercase();
    let number = variable_number(variable, value).ok().map(|number| format!("={number}"));
    number.into_iter().chain([text]).collect()
}

/// Returns a warning if units share a value that should be unique. A variable that repeats often and is not an
/// identifier, such as a revision or a region, is assumed to repeat on purpose.
fn check_duplicates(units: &[Unit], variable: &str) -> Option<Diagnostic> {
    let (mut first_with, mut duplicates) = (BTreeMap::new(), Vec::new());
    for unit in units {
        let value = unit.values.get(variable).unwrap_or_default();
        let forms = canonical_forms(variable, value);
        let earlier = forms.iter().find_map(|form| first_with.get(form).copied());
        let first: &str = earlier.unwrap_or(&unit.label);
        first_with.extend(forms.into_iter().map(|form| (form, first)));
        if earlier.is_some() {
            duplicates.push(format!("{} ({first} and {})", excerpt(value.as_bytes()), unit.label));
        }
    }
    let should_differ = is_unit_identifier(variable) || duplicates.len() * 4 < units.len();
    (should_differ && !duplicates.is_empty()).then(|| {
        let (all, named) =
            (grouped(duplicates.len() as u64), first_few(duplicates.into_iter(), MAX_LISTED_DUPLICATES));
        Diagnostic::warning(
            Code::Repeated,
            format!("“{variable}” is repeated in {all} of the units: {named}."),
        )
    })
}

/// Makes a value safe for use in a file name. The result cannot point to another folder, make the file hidden, or look
/// like a command-line flag.
pub fn sanitise_for_file_name(value: &str) -> String {
    let safe = |(index, c): (usize, char)| match c {
        '.' | '-' | ':' if index == 0 => '_',
        ':' => '-',
        _ if c.is_alphanumeric() || matches!(c, '.' | '-' | '+') => c,
        _ => '_',
    };
    value.chars().take(MAX_VALUE_LENGTH_IN_NAME).enumerate().map(safe).collect()
}

/// Sets each unit's file name. A duplicate name gets a number appended. Returns a warning about the first duplicate.
fn assign_names(
    units: &mut [Unit],
    pattern: &Template,
    common: &OptionValues,
) -> Result<Option<Diagnostic>, Diagnostic> {
    // The number of uses of each name. The keys are lowercase, because some file systems ignore case.
    let mut uses = BTreeMap::from([(LIST_NAME.to_owned(), 1u64)]);
    let mut warning = None;
    for unit in units {
        let wanted = pattern.fill(|name| unit.values.get(name).or(common.get(name)), sanitise_for_file_name);
        let wanted = wanted.map_err(|error| error.with_subject(&unit.label))?;
        let dot = wanted.rfind('.').filter(|&dot| !wanted[dot..].contains(['/', '\\']));
        let (stem, extension) = wanted.split_at(dot.unwrap_or(wanted.len()));
        let mut name = wanted.clone();
        while uses.contains_key(&name.to_lowercase()) {
            let copy = uses.entry(wanted.to_lowercase()).or_default();
            *copy += 1;
            name = format!("{stem}-{copy}{extension}");
        }
        if name != wanted {
            let message =
                format!("{}: the name {wanted} is already used, so the file is named {name}.", unit.label);
            warning.get_or_insert(Diagnostic::warning(Code::Repeated, message));
        }
        if let Some(long) = name.split(['/', '\\']).find(|part| part.len() > MAX_NAME_LENGTH) {
            let message = format!(
                "{}: the name “{}…” has {} bytes, and file systems allow {MAX_NAME_LENGTH}.",
                unit.label,
                excerpt(long.as_bytes()),
                long.len()
            );
            return Err(Diagnostic::usage(message));
        }
        uses.insert(name.to_lowercase(), 1);
        unit.name = name;
    }
    Ok(warning)
}
