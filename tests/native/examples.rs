//! The example records in the formats' published descriptions, and those descriptions' errata.

use hexdrop::Settings;

use crate::library::{convert, errors, inspect, json, segments, warnings};

#[test]
fn the_s_record_manual_page_example_round_trips() {
    let file = "S00600004844521B\nS1130000285F245F2212226A000424290008237C2A\nS11300100002000800082629001853812341001813\n\
        S113002041E900084E42234300182342000824A952\nS107003000144ED492\nS5030004F8\nS9030000FC\n";
    let report = inspect(file);
    assert_eq!((report.header(), report.start(), report.diagnostics().len()), (Some(&b"HDR"[..]), None, 0));
    let [(0, bytes)] = &segments(&report)[..] else { panic!("{report:?}") };
    assert_eq!(
        (bytes.len(), &bytes[..4], &bytes[48..]),
        (52, &[0x28, 0x5F, 0x24, 0x5F][..], &[0x00, 0x14, 0x4E, 0xD4][..])
    );
    assert_eq!(convert(file, Settings::new().to("srec")), file);
}

#[test]
fn the_s_record_count_and_terminator_examples_are_read() {
    let data = "S1040000AA51\n";
    assert_eq!(errors(&inspect(data.repeat(269) + "S503010DEE\n")), []);
    assert_eq!(inspect(format!("{data}S804000AF001\n")).start(), Some(0xAF0));
    // The published example has one digit too many.
    assert_eq!(errors(&inspect(format!("{data}S804000AF0001\n"))), [("length", 2)]);
}

#[test]
fn ocr_errors_in_the_symbol_example_are_warnings() {
    let report = inspect(
        "$$ MODNAME\nAPPLE $00000 LABEL1 $ODOC3\nMEM $OFFFF ZEEK $01947\n$$MAIN\n$$\nS1040000AA51\nS9030000FC\n",
    );
    assert_eq!((errors(&report), warnings(&report)), (vec![], vec![("symbol", 2), ("symbol", 3)]));
    let symbols = serde_json::json!([{"name": "APPLE", "value": 0, "module": "MODNAME"}, {"name": "ZEEK", "value": 0x1947, "module": "MODNAME"}]);
    assert_eq!(json(&report)["symbols"], symbols);
}

#[test]
fn the_signetics_example_round_trips() {
    let file = ":B00010A5576F77212044696420796F75207265617B\n:B01010E56C6C7920676F207468726F756768206136\n\
        :B02010256C6C20746861742074726F75626C652068\n:B0300D5F746F207265616420746869733FD1\n:B03D00\n";
    assert_eq!(
        segments(&inspect(file)),
        [(0xB000, b"Wow! Did you really go through all that trouble to read this?".to_vec())]
    );
    assert_eq!(convert(file, Settings::new().to("signetics")), file);
}

#[test]
fn the_mos_example_is_read_and_the_kim_1_example_is_reproduced() {
    assert_eq!(
        segments(&inspect(";0C000048656C6C6F2C20576F726C640454\n;0000010001\n")),
        [(0, b"Hello, World".to_vec())]
    );
    let lines = [";180000FFEEDDCCBBAA0099887766554433221122334455667788990AFC", ";0000010001"];
    let tape = convert(lines.join("\n"), Settings::new().to("mos").option("preset", "kim-1"));
    assert_eq!(tape, format!("{}\r\n\0\0\0\0\0\0{}\r\n\0\0\0\0\0\0\x13", lines[0], lines[1]));
}

#[test]
fn the_device_programmer_manual_examples_are_read_and_reproduced() {
    let ones = "F".repeat(32);
    let tektronix: String =
        (0..5).map(|row| format!("/00{row}0100{}{ones}E0\n", row + 1)).collect::<String>() + "/00000000\n";
    let mcs_86: String = ["00", "F0", "E0", "D0", "C0"]
        .iter()
        .zip(0..)
        .map(|(sum, row)| format!(":1000{row}000{ones}{sum}\r\n"))
        .collect();
    let mcs_86 = format!(":020000020000FC\r\n{mcs_86}:00000001FF\r\n");
    assert_eq!(segments(&inspect(&tektronix)), [(0, vec![0xFF; 80])]);
    assert_eq!(convert(&mcs_86, Settings::new().to("tektronix")), tektronix);
    assert_eq!(convert(&tektronix, Settings::new().to("intel").option("preset", "mcs-86")), mcs_86);

    let rows: String = ["EC", "DC", "CC", "BC"]
        .iter()
        .zip(1..)
        .map(|(sum, row)| format!("S11300{row}0{ones}{sum}\n"))
        .collect();
    let exormacs = format!("S214FF0000{ones}FC\nS00B00004441544120492F4FF3\n{rows}S9030000FC\n");
    let report = inspect(&exormacs);
    assert_eq!(
        (segments(&report), report.header()),
        (vec![(0x10, vec![0xFF; 64]), (0xFF_0000, vec![0xFF; 16])], Some(&b"DATA I/O"[..]))
    );
    let written = convert(&exormacs, Settings::new().to("srec").option("preset", "exormacs"));
    assert!(written.ends_with(&format!("S214FF0000{ones}FC\r\nS9030000FC\r\n")), "{written}");
    // The manual's first line is a truncated excerpt.
    assert_eq!(errors(&inspect(exormacs[..220].replace('\n', " "))), [("length", 1)]);
}
