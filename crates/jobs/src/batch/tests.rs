use hexdrop_core::options::OptionValues;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::units::ExpandedUnits;
use super::*;

fn from_table(table: &[u8]) -> Result<ExpandedUnits, String> {
    let source = UnitSource { table: Some(table.to_vec()), ..UnitSource::default() };
    let variables = ["serial", "mac"].map(str::to_owned);
    expand_units(&source, &variables, &OptionValues::default(), "{serial}.hex")
        .map_err(|error| error.to_string())
}

#[test]
fn a_counter_keeps_the_style_of_its_first_value() {
    for (first, third) in [
        ("1042", "1044"),
        ("98", "100"),
        ("SN-2024-0099", "SN-2024-0101"),
        ("0x00fe", "0x0100"),
        ("0xa9", "0xab"),
        ("00:1A:2B:00:00:FF", "00:1A:2B:00:01:01"),
        ("00-1a-2b-00-00-09", "00-1a-2b-00-00-0b"),
        ("00:1A:2B:FF:FE:00:00:09", "00:1A:2B:FF:FE:00:00:0B"),
        ("AB2024000009", "AB2024000011"),
    ] {
        assert_eq!(Counter::parse("serial", first).unwrap().nth_value(2).as_deref(), Ok(third));
    }
    assert_eq!(
        Counter::parse("wifi_mac", "001122334409").unwrap().nth_value(2).as_deref(),
        Ok("00112233440B")
    );
    assert!(Counter::parse("mac", "FF:FF:FF:FF:FF:FF").unwrap().nth_value(1).is_err());
    assert!(Counter::parse("serial", "18446744073709551615").unwrap().nth_value(1).is_err());
    assert!(Counter::parse("serial", "12A").is_err());
}

#[test]
fn tables_are_read_in_every_spreadsheet_variant() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let tables: [(Vec<u8>, &str); 8] = [
        ("serial,mac\n7,A\n8,B".into(), "Row 3"),
        ("\u{FEFF}MAC address;Notes;Serial No.\r\nA;a,b,c,d;7\r\n;;\r\nB;;8\r\n\r\n".into(), "Row 4"),
        (utf16("\u{FEFF}S/N\tMAC\r\n7\tA\r\n8\tB\r\n"), "Row 3"),
        ("Batch 12, March,,\n,,\n\nserial,mac,\n 7 , A ,\n\n\n\"8\",\"B\",\n".into(), "Row 8"),
        ("sep=;\rserial;mac\r7;A\rserial;mac\r8;B".into(), "Row 5"),
        (b"serial,remark,mac\n7,\"gr\xFCn\nund blau\",A\n8,,B".into(), "Row 3"),
        ("serial,mac,note\n7,A,\"rework, R7, R8\nchecked\"\n8,B,ok".into(), "Row 3"),
        ("Serial numbers\nserial,serial no,mac\n7,1,A\n8,2,B".into(), "Row 4"),
    ];
    for (table, last_row) in tables {
        let ExpandedUnits { units, diagnostics } = from_table(&table).unwrap();
        let values: Vec<_> = units.iter().flat_map(|unit| unit.values.iter()).collect();
        assert_eq!(values, [("serial", "7"), ("mac", "A"), ("serial", "8"), ("mac", "B")]);
        assert_eq!((units[1].label.as_str(), diagnostics.len()), (last_row, 0));
    }
}

#[test]
fn an_invalid_table_is_rejected_with_its_row_number() {
    let cases: [(&[u8], &str); 11] = [
        (b"serial,mac\n1,A\n\n2,\n", "Row 4 of the table: “mac” is empty"),
        (b"serial;mac\n1,23457E+11;A", "Row 2 of the table: “1,23457E+11” was rounded"),
        (b"serial,mac\n1,#N/A", "spreadsheet error"),
        (b"serial,mac\n1,000,A", "more cells"),
        (b"serial,mac\n\xFC,A", "not Unicode"),
        (b"serial,mac,note\n1,A,\"open\n2,B,\n", "closing quote"),
        (b"serial,Serial,mac\n1,2,A", "two columns"),
        (b"1,A\n2,B", "row of headings"),
        (b"serial\n1", "“mac” has no counter, column or value"),
        (b"serial,mac\n", "0 rows"),
        (b"PK\x03\x04", "workbook"),
    ];
    for (table, expected) in cases {
        let error = from_table(table).err().unwrap();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn duplicates_are_reported_and_file_names_are_unique_and_safe() {
    let table = b"serial,mac\n42,A\n0042,B\nab,C\nAB,D\nab-2,E\n../up,F\n..,G\n:r,H";
    let ExpandedUnits { units, diagnostics } = from_table(table).unwrap();
    let names: Vec<&str> = units.iter().map(|unit| unit.name.as_str()).collect();
    assert_eq!(
        names,
        ["42.hex", "0042.hex", "ab.hex", "AB-2.hex", "ab-2-2.hex", "_._up.hex", "_..hex", "_r.hex"]
    );
    assert_eq!(
        diagnostics[0].message(),
        "“serial” is repeated in 2 of the units: 0042 (Row 2 and Row 3), AB (Row 4 and Row 5)."
    );
}

#[test]
fn a_variable_uses_only_its_own_column() {
    let first_name_or_error = |table: &str, variables: &[&str], name: &str| {
        let source = UnitSource { table: Some(table.into()), ..UnitSource::default() };
        let variables: Vec<String> = variables.iter().map(|&name| name.to_owned()).collect();
        let common = [("rev", "9")].into_iter().collect();
        let first_name = |expanded: ExpandedUnits| expanded.units[0].name.clone();
        expand_units(&source, &variables, &common, name).map_or_else(|error| error.to_string(), first_name)
    };
    assert_eq!(first_name_or_error("Serial number,,\nlot,serial,note\nL1,5,x", &["serial"], "{serial}"), "5");
    assert_eq!(first_name_or_error("Serial number\nserial\n5", &["serial"], "{serial}"), "5");
    assert_eq!(first_name_or_error("serial,rev\n5,7", &["serial"], "{serial}-{rev}"), "5-9");
    let nodes = ["node_id", "node_address"];
    assert!(first_name_or_error("node_id\n5", &nodes, "{node_id}").contains("“node_address” has no counter"));
    assert!(first_name_or_error("node\n5", &nodes, "{node_id}").contains("Use the full name"));
}

#[test]
fn unit_identifiers_are_recognised_by_name() {
    assert!(["serial", "SerialNo", "board_sn", "uuid", "wifi_mac", "id"].into_iter().all(is_unit_identifier));
    assert!(!["rev", "machine", "product_id", "region"].into_iter().any(is_unit_identifier));
}

#[test]
fn a_name_whose_variable_has_no_column_is_refused_for_that_reason() {
    let source = UnitSource { table: Some("board,mac\n7,A\n8,B".into()), ..UnitSource::default() };
    let (variables, common) =
        (["serial", "mac"].map(str::to_owned), OptionValues::from_iter([("serial", "1")]));
    let error = expand_units(&source, &variables, &common, "{serial}.hex").err().unwrap();
    assert!(error.message().starts_with("The table has no column “serial”"), "{error}");
}
