//! The units of a batch: their values, and the names of their files.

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
pub const MOST_UNITS: u64 = 100_000;
/// The words in the name of a variable that tells units apart.
const IDENTITIES: [&str; 3] = ["serial", "uuid", "uid"];
/// In bytes, on all common file systems.
const LONGEST_NAME: usize = 255;
/// In characters. It leaves room for several values in a name.
const LONGEST_VALUE_IN_NAME: usize = 64;
const MOST_NAMED_REPEATS: usize = 5;

/// Where each unit's values come from.
#[derive(Clone, Default, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Roster {
    /// Variables that count up, each with its first value.
    pub counters: OptionValues,
    /// A CSV file with a row for each unit.
    pub table: Option<Vec<u8>>,
    /// How many units there are, unless it is all of the table's.
    pub count: Option<u64>,
}

pub struct Unit {
    /// "Row 7" or "Unit 6".
    pub label: String,
    /// Those that differ from unit to unit.
    pub values: OptionValues,
    pub name: String,
}

pub struct Enrolled {
    /// There is at least one.
    pub units: Vec<Unit>,
    pub remarks: Vec<Diagnostic>,
}

/// The units for steps that name `variables`. What the roster does not give must be among the `common` values.
pub fn enrol(
    roster: &Roster,
    variables: &[String],
    common: &OptionValues,
    name: &str,
) -> Result<Enrolled, Diagnostic> {
    let name =
        Template::parse(name).map_err(|why| Diagnostic::usage(format!("In the files' name: {why}")))?;
    let mut wanted = variables.to_vec();
    for variable in name.variables().filter(|variable| common.get(variable).is_none()) {
        if wanted.iter().all(|known| known != variable) {
            wanted.push(variable.to_owned());
        }
    }
    let mut remarks = Vec::new();
    let mut units = match &roster.table {
        Some(table) => from_table(roster, table, &wanted, common, &mut remarks)?,
        None => counted(roster.count.unwrap_or(0))?,
    };
    count_up(&mut units, &roster.counters).map_err(Diagnostic::usage)?;

    let varying: Vec<String> = units[0].values.iter().map(|(name, _)| name.to_owned()).collect();
    if let Some(missing) = wanted.iter().find(|name| !varying.contains(name) && common.get(name).is_none()) {
        return Err(Diagnostic::usage(format!("The variable “{missing}” has no counter, column or value.")));
    }
    let Some(example) = varying.first() else {
        return Err(Diagnostic::usage("Nothing counts up, so all files would be the same.".to_owned()));
    };
    if name.variables().all(|variable| varying.iter().all(|name| name != variable)) {
        return Err(Diagnostic::usage(format!(
            "Each file needs a name of its own. Put {{{example}}} in the name."
        )));
    }
    if varying.iter().all(|name| !variables.contains(name)) {
        let message = format!("No step names {{{example}}}, so the files differ only in their names.");
        remarks.push(Diagnostic::warning(Code::Repeated, message));
    }
    remarks.extend(varying.iter().filter_map(|variable| repeats(&units, variable)));
    // What the table lacks has been told.
    let is_told = |name: &str| roster.table.is_some() && variables.iter().any(|known| known == name);
    for (name, value) in common.iter().filter(|(name, _)| is_identity(name) && !is_told(name)) {
        if units.len() > 1 && units[0].values.get(name).is_none() {
            let message = format!("Every unit gets the same “{name}”, {value}.");
            remarks.push(Diagnostic::warning(Code::Repeated, message));
        }
    }
    remarks.extend(give_names(&mut units, &name, common)?);
    Ok(Enrolled { units, remarks })
}

fn counted(units: u64) -> Result<Vec<Unit>, Diagnostic> {
    if !(1..=MOST_UNITS).contains(&units) {
        return Err(Diagnostic::usage(format!("A batch has from 1 to {}.", count(MOST_UNITS, "unit"))));
    }
    let unit = |number| Unit {
        label: format!("Unit {number}"),
        values: OptionValues::default(),
        name: String::new(),
    };
    Ok((1..=units).map(unit).collect())
}

fn from_table(
    roster: &Roster,
    table: &[u8],
    wanted: &[String],
    common: &OptionValues,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Vec<Unit>, Diagnostic> {
    let refuse = |why: String| Diagnostic::error(Code::Expression, why);
    let columns: Vec<String> =
        wanted.iter().filter(|name| roster.counters.get(name).is_none()).cloned().collect();
    if columns.is_empty() {
        return Err(Diagnostic::usage("No variable is left to take from the table.".to_owned()));
    }
    let table::Table { mut rows, unused, doubt } =
        table::read(table, &columns, MOST_UNITS as usize).map_err(refuse)?;
    remarks.extend(doubt.map(|doubt| Diagnostic::warning(Code::LeftOut, doubt)));
    let asked = roster.count.unwrap_or(rows.len() as u64).max(1);
    if asked > rows.len() as u64 {
        let (rows, units) = (count(rows.len() as u64, "row"), count(asked, "unit"));
        return Err(refuse(format!("The table has {rows} of values, which is too few for {units}.")));
    }
    rows.truncate(asked as usize);
    for name in columns.iter().filter(|name| rows[0].values.get(name).is_none()) {
        let Some(value) = common.get(name) else { continue };
        let message = format!("The table has no column “{name}”, so every unit gets {value}.");
        remarks.push(match unused.is_empty() {
            true if is_identity(name) => Diagnostic::warning(Code::Repeated, message),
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

fn count_up(units: &mut [Unit], counters: &OptionValues) -> Result<(), String> {
    for (name, first) in counters.iter() {
        let counter = Counter::parse(name, first)?;
        for (steps, unit) in (0..).zip(&mut *units) {
            unit.values.set(name, &counter.after(steps)?);
        }
    }
    Ok(())
}

/// Whether a variable's name says that each unit has its own value.
pub fn is_identity(variable: &str) -> bool {
    let names_one = |word: &str| {
        [normalised_name(word), table::stem(word)].iter().any(|word| IDENTITIES.contains(&word.as_str()))
    };
    matches!(normalised_name(variable).as_str(), "id" | "key")
        || mac::is_mac_variable(variable)
        || variable.split('_').any(names_one)
}

/// The forms in which a value is compared with others. 42 and 0042 are one number, and 00:1A:2B and 001a2b the same bytes.
fn canonical_forms(variable: &str, value: &str) -> Vec<String> {
    /// Shorter values with dots or dashes, such as 1.10 and 11.0, are not bytes.
    const FEWEST_DIGITS: usize = 6;
    let digits = mac::digits(value).filter(|digits| digits.len() >= FEWEST_DIGITS);
    let text = digits.as_deref().unwrap_or(value).to_uppercase();
    let number = variable_number(variable, value).ok().map(|number| format!("={number}"));
    number.into_iter().chain([text]).collect()
}

/// A warning if units share a value that should be theirs alone. A revision or a region is meant to repeat.
fn repeats(units: &[Unit], variable: &str) -> Option<Diagnostic> {
    let (mut first_with, mut repeats) = (BTreeMap::new(), Vec::new());
    for unit in units {
        let value = unit.values.get(variable).unwrap_or_default();
        let spellings = canonical_forms(variable, value);
        let earlier = spellings.iter().find_map(|spelling| first_with.get(spelling).copied());
        let first: &str = earlier.unwrap_or(&unit.label);
        first_with.extend(spellings.into_iter().map(|spelling| (spelling, first)));
        if earlier.is_some() {
            repeats.push(format!("{} ({first} and {})", excerpt(value.as_bytes()), unit.label));
        }
    }
    let should_differ = is_identity(variable) || repeats.len() * 4 < units.len();
    (should_differ && !repeats.is_empty()).then(|| {
        let (all, named) =
            (grouped(repeats.len() as u64), first_few(repeats.into_iter(), MOST_NAMED_REPEATS));
        Diagnostic::warning(
            Code::Repeated,
            format!("“{variable}” is repeated in {all} of the units: {named}."),
        )
    })
}

/// A value cannot lead to another folder, hide its file, or pass for a flag.
pub fn for_name(value: &str) -> String {
    let safe = |(index, c): (usize, char)| match c {
        '.' | '-' | ':' if index == 0 => '_',
        ':' => '-',
        _ if c.is_alphanumeric() || matches!(c, '.' | '-' | '+') => c,
        _ => '_',
    };
    value.chars().take(LONGEST_VALUE_IN_NAME).enumerate().map(safe).collect()
}

/// A name that is taken gets a number, and there is a warning about the first such.
fn give_names(
    units: &mut [Unit],
    pattern: &Template,
    common: &OptionValues,
) -> Result<Option<Diagnostic>, Diagnostic> {
    // How often each name has been asked for. Some file systems do not tell letter cases apart.
    let mut uses = BTreeMap::from([(LIST_NAME.to_owned(), 1u64)]);
    let mut warning = None;
    for unit in units {
        let wanted = pattern.fill(|name| unit.values.get(name).or(common.get(name)), for_name);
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
            let message = format!("{}: the name {wanted} is taken, so its file is {name}.", unit.label);
            warning.get_or_insert(Diagnostic::warning(Code::Repeated, message));
        }
        if let Some(long) = name.split(['/', '\\']).find(|part| part.len() > LONGEST_NAME) {
            let message = format!(
                "{}: the name “{}…” has {} bytes, and file systems allow {LONGEST_NAME}.",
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
