//! A table of units, as spreadsheets save it.

use csv::{ReaderBuilder, StringRecord, Trim};
use hexdrop_core::decode::{check_no_nul, decode};
use hexdrop_core::notation::normalised_name;
use hexdrop_core::number::{count, first_few};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::excerpt;

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
/// Titles and remarks may fill the rows before the headings, up to this many.
const MOST_TITLE_ROWS: usize = 20;
/// "Serial number" is the column for `serial`, and "MAC address" for `mac`.
const HEADING_ENDINGS: [&str; 7] = ["number", "no", "nr", "num", "address", "addr", "id"];
/// How the workbooks of Excel and LibreOffice begin, new and old.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

pub struct Table {
    pub rows: Vec<Row>,
    /// The headings of the columns that no variable takes.
    pub unused: Vec<String>,
    /// A warning about a row above the headings that may be a unit.
    pub doubt: Option<String>,
}

pub struct Row {
    /// As a spreadsheet counts it.
    pub number: u64,
    pub values: OptionValues,
}

/// The row of headings, and the column of each variable that it has.
struct Headings<'a> {
    delimiter: u8,
    row: u64,
    cells: StringRecord,
    columns: Vec<(&'a str, usize)>,
}

/// Reads the columns for the `wanted` variables, of which there must be at least one.
pub fn read(bytes: &[u8], wanted: &[String], most_rows: usize) -> Result<Table, String> {
    if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
        return Err("This is a workbook. Save its sheet as CSV, and use that.".to_owned());
    }
    let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_start_matches('\u{FEFF}');
    let headings = find_headings(text, wanted).map_err(|why| check_no_nul(text).err().unwrap_or(why))?;

    let mut rows = Vec::new();
    for (number, cells) in records(text, headings.delimiter).filter(|(number, _)| *number > headings.row) {
        // Tables that were joined have their headings again.
        if cells != headings.cells {
            let values =
                headings.values_in(&cells).map_err(|why| format!("Row {number} of the table: {why}"))?;
            rows.push(Row { number, values });
        }
        if rows.len() > most_rows {
            return Err(format!("The table has more than {}.", count(most_rows as u64, "row")));
        }
    }
    let is_unused = |&(column, heading): &(usize, &str)| {
        !heading.is_empty() && headings.columns.iter().all(|&(_, used)| used != column)
    };
    let unused =
        headings.cells.iter().enumerate().filter(is_unused).map(|(_, heading)| quoted(heading)).collect();
    let doubt = check_rows_above(text, &headings)?;
    Ok(Table { rows, unused, doubt })
}

/// Refuses a row above the headings that is like a unit's row in most cells, as after sorting a sheet together with
/// its headings. If it is like one only in the variables' columns, it may be a title, and a warning is returned.
fn check_rows_above(text: &str, headings: &Headings) -> Result<Option<String>, String> {
    let rows = || records(text, headings.delimiter);
    let Some((_, unit)) = rows().find(|(number, _)| *number > headings.row) else { return Ok(None) };
    let mut doubt = None;
    for (number, cells) in rows().take_while(|(number, _)| *number < headings.row) {
        let is_alike = |column: usize| {
            cells.get(column).zip(unit.get(column)).is_some_and(|(cell, value)| has_same_form(cell, value))
        };
        if !headings.columns.iter().all(|&(_, column)| is_alike(column)) {
            continue;
        }
        let problem = format!(
            "Row {number} of the table looks like a unit's values, but is above the headings in row {}.",
            headings.row
        );
        let filled = unit.iter().filter(|cell| !cell.is_empty()).count();
        if (0..unit.len()).filter(|&column| is_alike(column)).count() * 2 > filled {
            return Err(format!("{problem} Move the headings to the top, or delete that row."));
        }
        doubt.get_or_insert(format!("{problem} It is left out."));
    }
    Ok(doubt)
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

/// The rows that are not empty, with their numbers.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (u64, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
    let mut number = 0;
    // A flexible reader of valid text in memory has nothing to fail on.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten().map(move |cells| {
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        // The reader passes over blank lines, which are rows too.
        number += 1 + text.as_bytes()[start..].iter().take_while(|&&c| c == b'\n').count() as u64;
        (number, cells)
    });
    records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

/// The first row that names the most variables. A title may name one too, but has fewer cells.
fn find_headings<'a>(text: &str, wanted: &'a [String]) -> Result<Headings<'a>, String> {
    let mut candidates = Vec::new();
    for delimiter in DELIMITERS {
        for (row, cells) in records(text, delimiter).take(MOST_TITLE_ROWS + 1) {
            let columns = wanted.iter().flat_map(|name| columns_for(name, wanted, &cells)).collect();
            candidates.push(Headings { delimiter, row, cells, columns });
        }
    }
    let merit = |headings: &&Headings| {
        let Headings { cells, columns, .. } = headings;
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let exact = columns
            .iter()
            .filter(|&&(name, column)| normalised_name(name) == normalised_name(&cells[column]))
            .count();
        std::cmp::Reverse((columns.len(), filled, exact, cells.len()))
    };
    let best =
        candidates.iter().enumerate().min_by_key(|(_, headings)| merit(headings)).map(|(index, _)| index);
    let headings = candidates.swap_remove(best.ok_or("The table is empty.")?);
    if headings.columns.is_empty() {
        return Err(format!(
            "The table needs a row of headings, with {}. It has {}.",
            wanted.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" or "),
            first_few(headings.cells.iter().map(quoted), 5)
        ));
    }
    for (index, &(name, column)) in headings.columns.iter().enumerate() {
        for &(other_name, other_column) in &headings.columns[..index] {
            if other_name == name {
                return Err(format!("The table has two columns for “{name}”."));
            }
            if other_column == column {
                let heading = quoted(&headings.cells[column]);
                return Err(format!(
                    "The column {heading} may be “{other_name}” or “{name}”. Name it in full."
                ));
            }
        }
    }
    Ok(headings)
}

/// The columns with this very name, or else those that it is short for and that no other variable names.
fn columns_for<'a>(name: &'a str, wanted: &[String], cells: &StringRecord) -> Vec<(&'a str, usize)> {
    let is_taken = |heading: &str| {
        wanted.iter().any(|other| other != name && normalised_name(other) == normalised_name(heading))
    };
    let matching = |spelling: fn(&str) -> String| -> Vec<(&str, usize)> {
        let columns = cells
            .iter()
            .enumerate()
            .filter(|(_, heading)| spelling(heading) == spelling(name) && !is_taken(heading));
        columns.map(|(column, _)| (name, column)).collect()
    };
    Some(matching(normalised_name)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| matching(stem))
}

/// A heading or a variable's name, without what people add or leave out.
pub fn stem(heading: &str) -> String {
    let heading = normalised_name(heading);
    let stem = HEADING_ENDINGS
        .iter()
        .find_map(|ending| heading.strip_suffix(ending).filter(|stem| !stem.is_empty()));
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
            return Err("a cell runs on over the next rows. Is a closing quote missing?".to_owned());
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
                _ if is_spreadsheet_error(cell) => "is a spreadsheet's error",
                _ => return Ok((name.to_owned(), cell.to_owned())),
            };
            Err(format!("{} {problem}.", quoted(cell)))
        };
        self.columns.iter().map(value).collect()
    }
}

/// `1.23457E+11`, as a long number is shown and then saved.
fn is_rounded(cell: &str) -> bool {
    let is_number = |part: &str| part.bytes().all(|c| matches!(c, b'0'..=b'9' | b'.' | b','));
    cell.split_once("E+").is_some_and(|(mantissa, exponent)| is_number(mantissa) && is_number(exponent))
}

/// `#N/A`, `#REF!` or `#NAME?`.
fn is_spreadsheet_error(cell: &str) -> bool {
    cell == "#N/A" || cell.starts_with('#') && cell.ends_with(['!', '?'])
}
