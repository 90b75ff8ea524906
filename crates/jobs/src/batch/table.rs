//! Reads a table of units from a CSV file, in the variants that spreadsheets save.

use csv::{ReaderBuilder, StringRecord, Trim};
use hexdrop_core::decode::{check_no_nul, decode};
use hexdrop_core::notation::normalised_name;
use hexdrop_core::number::{count, first_few};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::excerpt;

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
/// The maximum number of title or comment rows above the headings.
const MAX_TITLE_ROWS: usize = 20;
/// Suffixes that are ignored when a heading is matched. "Serial number" matches `serial`, and "MAC address" matches
/// `mac`.
const HEADING_SUFFIXES: [&str; 7] = ["number", "no", "nr", "num", "address", "addr", "id"];
/// The first bytes of Excel and LibreOffice workbooks: ZIP for the new formats, OLE for the old format.
const WORKBOOK_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

pub struct Table {
    pub rows: Vec<Row>,
    /// The headings of the columns that no variable uses.
    pub unused: Vec<String>,
    /// A warning about a row above the headings that may be a unit.
    pub warning: Option<String>,
}

pub struct Row {
    /// The row number that a spreadsheet shows.
    pub number: u64,
    pub values: OptionValues,
}

/// The row of headings, and the column index of each variable that was found in that row.
struct Headings<'a> {
    delimiter: u8,
    row: u64,
    cells: StringRecord,
    columns: Vec<(&'a str, usize)>,
}

/// Returns the text of a table, with LF line ends.
fn text_of(bytes: &[u8]) -> Result<String, String> {
    if WORKBOOK_SIGNATURES.iter().any(|start| bytes.starts_with(start)) {
        return Err("This is a workbook. Save its sheet as CSV, and use that.".to_owned());
    }
    Ok(decode(bytes).trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Returns the headings of a table, so that the user can choose among them.
pub fn headings(bytes: &[u8], wanted: &[String]) -> Result<Vec<String>, String> {
    let best = most_likely_headings(&text_of(bytes)?, wanted, &OptionValues::default())?;
    Ok(best.cells.iter().filter(|cell| !cell.is_empty()).map(str::to_owned).collect())
}

/// Reads the columns for the `wanted` variables. At least one of them must have a column. `chosen` has the heading of
/// each variable whose column is not to be found by the variable's name.
pub fn read(
    bytes: &[u8],
    wanted: &[String],
    chosen: &OptionValues,
    max_rows: usize,
) -> Result<Table, String> {
    let text = &text_of(bytes)?;
    let headings =
        find_headings(text, wanted, chosen).map_err(|reason| check_no_nul(text).err().unwrap_or(reason))?;
    let mut rows = Vec::new();
    for (number, cells) in records(text, headings.delimiter).filter(|(number, _)| *number > headings.row) {
        // Skip repeated headings, which occur when tables are concatenated.
        if cells != headings.cells {
            let values = headings
                .values_in(&cells)
                .map_err(|reason| format!("Row {number} of the table: {reason}"))?;
            rows.push(Row { number, values });
        }
        if rows.len() > max_rows {
            return Err(format!("The table has more than {}.", count(max_rows as u64, "row")));
        }
    }
    let is_unused = |&(column, heading): &(usize, &str)| {
        !heading.is_empty() && headings.columns.iter().all(|&(_, used)| used != column)
    };
    let unused =
        headings.cells.iter().enumerate().filter(is_unused).map(|(_, heading)| quoted(heading)).collect();
    let warning = check_rows_above(text, &headings)?;
    Ok(Table { rows, unused, warning })
}

/// Checks for unit rows above the headings, which occur when a sheet is sorted together with its headings. A row that
/// resembles a unit's row in most cells is an error. A row that resembles it only in the variables' columns may be a
/// title, so it causes only a warning.
fn check_rows_above(text: &str, headings: &Headings) -> Result<Option<String>, String> {
    let rows = || records(text, headings.delimiter);
    let Some((_, unit)) = rows().find(|(number, _)| *number > headings.row) else { return Ok(None) };
    let mut warning = None;
    for (number, cells) in rows().take_while(|(number, _)| *number < headings.row) {
        let is_similar = |column: usize| {
            cells.get(column).zip(unit.get(column)).is_some_and(|(cell, value)| has_same_form(cell, value))
        };
        if !headings.columns.iter().all(|&(_, column)| is_similar(column)) {
            continue;
        }
        let problem = format!(
            "Row {number} of the table looks like a unit's values, but is above the headings in row {}.",
            headings.row
        );
        let filled = unit.iter().filter(|cell| !cell.is_empty()).count();
        if (0..unit.len()).filter(|&column| is_similar(column)).count() * 2 > filled {
            return Err(format!("{problem} Move the headings to the top, or delete that row."));
        }
        warning.get_or_insert(format!("{problem} It is ignored."));
    }
    Ok(warning)
}

/// Whether two cells differ only in their digits, as `SN-0099` and `SN-0100` do.
fn has_same_form(one: &str, other: &str) -> bool {
    let form = |cell: &str| cell.replace(|c: char| c.is_ascii_hexdigit(), "");
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    !one.is_empty()
        && form(one) == form(other)
        && (one.len() == other.len() || has_digit(one) && has_digit(other))
}

fn quoted(cell: &str) -> String {
    format!("“{}”", excerpt(cell.as_bytes()))
}

/// Returns the non-empty rows with their row numbers.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (u64, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
    let mut number = 0;
    // `flatten` hides no errors: a flexible reader cannot fail on valid text in memory.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten().map(move |cells| {
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        // The CSV reader skips blank lines, but a spreadsheet counts them as rows.
        number += 1 + text.as_bytes()[start..].iter().take_while(|&&c| c == b'\n').count() as u64;
        (number, cells)
    });
    records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

/// Finds the row of headings: the first row that names the most variables. A title may also name a variable, so a tie
/// goes to the row with more filled cells.
fn most_likely_headings<'a>(
    text: &str,
    wanted: &'a [String],
    chosen: &OptionValues,
) -> Result<Headings<'a>, String> {
    let mut candidates = Vec::new();
    for delimiter in DELIMITERS {
        for (row, cells) in records(text, delimiter).take(MAX_TITLE_ROWS + 1) {
            let columns = wanted.iter().flat_map(|name| columns_for(name, wanted, chosen, &cells)).collect();
            candidates.push(Headings { delimiter, row, cells, columns });
        }
    }
    let rank = |headings: &&Headings| {
        let Headings { cells, columns, .. } = headings;
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let exact = columns
            .iter()
            .filter(|&&(name, column)| normalised_name(name) == normalised_name(&cells[column]))
            .count();
        std::cmp::Reverse((columns.len(), filled, exact, cells.len()))
    };
    let best =
        candidates.iter().enumerate().min_by_key(|(_, headings)| rank(headings)).map(|(index, _)| index);
    Ok(candidates.swap_remove(best.ok_or("The table is empty.")?))
}

/// Finds the row of headings, and checks that no variable's column is missing or ambiguous.
fn find_headings<'a>(
    text: &str,
    wanted: &'a [String],
    chosen: &OptionValues,
) -> Result<Headings<'a>, String> {
    let headings = most_likely_headings(text, wanted, chosen)?;
    let present = || first_few(headings.cells.iter().map(quoted), 5);
    let has_column = |name: &str| headings.columns.iter().any(|&(found, _)| found == name);
    if let Some((name, heading)) = chosen.iter().find(|(name, _)| !has_column(name)) {
        return Err(format!(
            "The table has no column {} for “{name}”. It has {}.",
            quoted(heading),
            present()
        ));
    }
    if headings.columns.is_empty() {
        return Err(format!(
            "The table needs a row of headings, with {}. It has {}. Rename a column, or choose which one to use.",
            wanted.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" or "),
            present()
        ));
    }
    for (index, &(name, column)) in headings.columns.iter().enumerate() {
        for &(other_name, other_column) in &headings.columns[..index] {
            if other_name == name {
                return Err(format!("The table has two columns for “{name}”."));
            }
            if other_column == column && chosen.get(name).is_none() && chosen.get(other_name).is_none() {
                let heading = quoted(&headings.cells[column]);
                return Err(format!(
                    "The column {heading} matches both “{other_name}” and “{name}”. Use the full name."
                ));
            }
        }
    }
    Ok(headings)
}

/// Returns the columns whose heading is the one chosen for `name`, or else is `name`. If there are none, returns the
/// columns with the same [`stem`]. Columns that match another variable exactly are excluded.
fn columns_for<'a>(
    name: &'a str,
    wanted: &[String],
    chosen: &OptionValues,
    cells: &StringRecord,
) -> Vec<(&'a str, usize)> {
    if let Some(heading) = chosen.get(name) {
        let columns =
            cells.iter().enumerate().filter(|(_, cell)| cell.to_lowercase() == heading.trim().to_lowercase());
        return columns.map(|(column, _)| (name, column)).collect();
    }
    let is_taken = |heading: &str| {
        wanted.iter().any(|other| other != name && normalised_name(other) == normalised_name(heading))
    };
    let matching = |normalise: fn(&str) -> String| -> Vec<(&str, usize)> {
        let columns = cells
            .iter()
            .enumerate()
            .filter(|(_, heading)| normalise(heading) == normalise(name) && !is_taken(heading));
        columns.map(|(column, _)| (name, column)).collect()
    };
    Some(matching(normalised_name)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| matching(stem))
}

/// Normalises a heading or a variable name, and removes an optional suffix such as "number". "SN" becomes "serial".
pub fn stem(heading: &str) -> String {
    let heading = normalised_name(heading);
    let stem = HEADING_SUFFIXES
        .iter()
        .find_map(|suffix| heading.strip_suffix(suffix).filter(|stem| !stem.is_empty()));
    match stem.unwrap_or(&heading) {
        "sn" => "serial".to_owned(),
        stem => stem.to_owned(),
    }
}

impl Headings<'_> {
    fn values_in(&self, cells: &StringRecord) -> Result<OptionValues, String> {
        if cells.iter().skip(self.cells.len()).any(|cell| !cell.is_empty()) {
            return Err("it has more cells than there are headings.".to_owned());
        }
        let is_like_a_row =
            |line: &str| line.split(char::from(self.delimiter)).count() >= self.cells.len().max(2);
        if cells.iter().any(|cell| cell.lines().skip(1).any(is_like_a_row)) {
            return Err("a cell continues into the next rows. Is a closing quote missing?".to_owned());
        }
        let value = |&(name, column): &(&str, usize)| {
            let cell = cells.get(column).unwrap_or_default();
            let problem = match cell {
                "" => return Err(format!("“{name}” is empty.")),
                _ if cell.contains(char::REPLACEMENT_CHARACTER) => {
                    "is not Unicode. Save the table as CSV UTF-8"
                }
                _ if cell.contains(char::is_control) => "has a line break or a control character in it",
                _ if is_rounded(cell) => "was rounded by the spreadsheet. Format the column as text",
                _ if is_spreadsheet_error(cell) => "is a spreadsheet error",
                _ => return Ok((name.to_owned(), cell.to_owned())),
            };
            Err(format!("{} {problem}.", quoted(cell)))
        };
        self.columns.iter().map(value).collect()
    }
}

/// Whether a cell looks like `1.23457E+11`, which is how a spreadsheet shows and saves a long number.
fn is_rounded(cell: &str) -> bool {
    let is_number = |part: &str| part.bytes().all(|c| matches!(c, b'0'..=b'9' | b'.' | b','));
    cell.split_once("E+").is_some_and(|(mantissa, exponent)| is_number(mantissa) && is_number(exponent))
}

/// Whether a cell is an error value such as `#N/A`, `#REF!` or `#NAME?`.
fn is_spreadsheet_error(cell: &str) -> bool {
    cell == "#N/A" || cell.starts_with('#') && cell.ends_with(['!', '?'])
}
