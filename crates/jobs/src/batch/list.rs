//! Writes the CSV list of each unit's file name, values and checksums.

use hexdrop_core::number::hex;
use hexdrop_core::options::OptionValues;

use super::production::UnitOutput;
use super::spreadsheet::Spreadsheet;
use super::units::Unit;

pub struct UnitList {
    sheet: Spreadsheet,
    has_headings: bool,
    common: OptionValues,
}

impl UnitList {
    /// Creates an empty list. A `common` value is listed for each unit that does not override it.
    pub fn new(common: &OptionValues) -> Self {
        Self { sheet: Spreadsheet::default(), has_headings: false, common: common.clone() }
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
            self.sheet.add_row(headings);
        }
        self.sheet.add_row(cells);
    }

    pub fn finish(self) -> Vec<u8> {
        self.sheet.finish()
    }
}
