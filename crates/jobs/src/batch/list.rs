//! The list of what each unit got, as CSV.

use csv::{QuoteStyle, Writer, WriterBuilder};
use hexdrop_core::number::hex;
use hexdrop_core::options::OptionValues;

use super::production::Made;
use super::units::Unit;

/// Without it, Excel takes the list for a legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
/// A spreadsheet would run a cell that begins with one of these.
const FORMULA_SIGNS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct List {
    writer: Writer<Vec<u8>>,
    has_headings: bool,
    common: OptionValues,
}

impl List {
    /// The `common` values are listed for each unit that has none of its own.
    pub fn new(common: &OptionValues) -> Self {
        let writer = WriterBuilder::new()
            .quote_style(QuoteStyle::Always)
            .flexible(true)
            .from_writer(BYTE_ORDER_MARK.into());
        Self { writer, has_headings: false, common: common.clone() }
    }

    /// The `0x` before a checksum keeps `12E4` from being taken for a number.
    pub fn add(&mut self, unit: &Unit, made: &Made) {
        let mut columns = vec![("file".to_owned(), unit.name.clone())];
        let common = self.common.iter().filter(|(name, _)| unit.values.get(name).is_none());
        columns.extend(
            unit.values.iter().chain(common).map(|(name, value)| (name.to_owned(), value.to_owned())),
        );
        for (number, stamp) in (1..).zip(&made.stamps) {
            columns.push((format!("checksum {number}: {}", stamp.label), format!("0x{}", stamp.value)));
        }
        columns.push(("bytes".to_owned(), made.size.to_string()));
        columns.push(("CRC-32 of the file".to_owned(), format!("0x{}", hex(made.crc.into(), 8))));
        let (headings, cells): (Vec<String>, Vec<String>) = columns.into_iter().unzip();
        if !std::mem::replace(&mut self.has_headings, true) {
            self.add_row(headings);
        }
        self.add_row(cells);
    }

    fn add_row(&mut self, cells: Vec<String>) {
        // A semicolon ends the cell where the spreadsheet expects semicolons and overlooks the quotes.
        let as_text = |cell: String| {
            let guarded = |part: &str| {
                format!("{}{part}", if part.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" })
            };
            cell.split(';').map(guarded).collect::<Vec<_>>().join(";")
        };
        self.writer.write_record(cells.into_iter().map(as_text)).expect("memory takes any row");
    }

    pub fn finish(self) -> Vec<u8> {
        self.writer.into_inner().expect("memory takes any row")
    }
}
