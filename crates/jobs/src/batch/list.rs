//! Writes the CSV list of each unit's file name, values and checksums.

use csv::{QuoteStyle, Writer, WriterBuilder};
use hexdrop_core::number::hex;
use hexdrop_core::options::OptionValues;

use super::production::UnitOutput;
use super::units::Unit;

/// Without a byte order mark, Excel reads the file in a legacy encoding instead of UTF-8.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// A spreadsheet evaluates a cell that begins with one of these characters as a formula.
const FORMULA_PREFIXES: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct UnitList {
    writer: Writer<Vec<u8>>,
    has_headings: bool,
    common: OptionValues,
}

impl UnitList {
    /// Creates an empty list. A `common` value is listed for each unit that does not override it.
    pub fn new(common: &OptionValues) -> Self {
        let writer = WriterBuilder::new()
            .quote_style(QuoteStyle::Always)
            .flexible(true)
            .from_writer(BYTE_ORDER_MARK.into());
        Self { writer, has_headings: false, common: common.clone() }
    }

    /// Adds the row for one unit. Checksums start with `0x`, so that a spreadsheet does not read `12E4` as a number.
    pub fn add(&mut self, unit: &Unit, output: &UnitOutput) {
        let mut columns = vec![("file".to_owned(), unit.name.clone())];
        let common = self.common.iter().filter(|(name, _)| unit.values.get(name).is_none());
        columns.extend(
            unit.values.iter().chain(common).map(|(name, value)| (name.to_owned(), value.to_owned())),
        );
        for (number, checksum) in (1..).zip(&output.checksums) {
            columns.push((format!("checksum {number}: {}", checksum.label), format!("0x{}", checksum.value)));
        }
        columns.push(("bytes".to_owned(), output.size.to_string()));
        columns.push(("CRC-32 of the file".to_owned(), format!("0x{}", hex(output.crc.into(), 8))));
        let (headings, cells): (Vec<String>, Vec<String>) = columns.into_iter().unzip();
        if !std::mem::replace(&mut self.has_headings, true) {
            self.add_row(headings);
        }
        self.add_row(cells);
    }

    fn add_row(&mut self, cells: Vec<String>) {
        // Escape each part after a semicolon too. A spreadsheet that expects semicolons as delimiters ignores the
        // quotes and starts a new cell there.
        let escape_cell = |cell: String| {
            let escape_part = |part: &str| {
                format!("{}{part}", if part.trim_start().starts_with(FORMULA_PREFIXES) { "'" } else { "" })
            };
            cell.split(';').map(escape_part).collect::<Vec<_>>().join(";")
        };
        self.writer.write_record(cells.into_iter().map(escape_cell)).expect("writing to a Vec cannot fail");
    }

    pub fn finish(self) -> Vec<u8> {
        self.writer.into_inner().expect("writing to a Vec cannot fail")
    }
}
