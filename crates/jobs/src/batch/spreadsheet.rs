//! Writes a CSV file that a spreadsheet opens as text, without evaluating any cell.

use csv::{QuoteStyle, Writer, WriterBuilder};

/// Without a byte order mark, Excel reads the file in a legacy encoding instead of UTF-8.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// A spreadsheet evaluates a cell that begins with one of these characters as a formula.
const FORMULA_PREFIXES: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct Spreadsheet(Writer<Vec<u8>>);

impl Default for Spreadsheet {
    fn default() -> Self {
        Self(
            WriterBuilder::new()
                .quote_style(QuoteStyle::Always)
                .flexible(true)
                .from_writer(BYTE_ORDER_MARK.into()),
        )
    }
}

impl Spreadsheet {
    pub fn add_row(&mut self, cells: Vec<String>) {
        // Escape each part after a semicolon too. A spreadsheet that expects semicolons as delimiters ignores the
        // quotes and starts a new cell there.
        let escape_cell = |cell: String| {
            let escape_part = |part: &str| {
                format!("{}{part}", if part.trim_start().starts_with(FORMULA_PREFIXES) { "'" } else { "" })
            };
            cell.split(';').map(escape_part).collect::<Vec<_>>().join(";")
        };
        self.0.write_record(cells.into_iter().map(escape_cell)).expect("writing to a Vec cannot fail");
    }

    pub fn finish(self) -> Vec<u8> {
        self.0.into_inner().expect("writing to a Vec cannot fail")
    }
}
