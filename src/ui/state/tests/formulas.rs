//! Tests of formulas typed in fields.

use hexdrop_core::formula::FormulaKind;

use super::*;
use crate::ui::state::formulas::{format_formula, parse_formula};

#[test]
fn typed_formulas_use_hex_for_addresses_and_need_no_parentheses() {
    let cases = [
        (FormulaKind::Address, "first + 20", "(first+0x20)"),
        (FormulaKind::Address, "End-C", "(end-0xC)"),
        (FormulaKind::Address, "__crc", "(__crc)"),
        (FormulaKind::Address, "(main)", "(main)"),
        (FormulaKind::Address, "(adc)", "(adc)"),
        (FormulaKind::Address, "up(end, 4K)", "up(end,0x1000)"),
        (FormulaKind::Distance, "-first", "-first"),
        (FormulaKind::Number, "end-first-20", "(end-first-20)"),
        (FormulaKind::Number, "-1", "-1"),
        (FormulaKind::Number, "0x123456789", "0x123456789"),
        (FormulaKind::Number, "{serial}", "{serial}"),
        (FormulaKind::Ranges, "first..end-4", "first..(end-0x4)"),
        (FormulaKind::Ranges, "0-1F, 24..end", "0x0000..0x0020,0x24..end"),
        (FormulaKind::Ranges, "first+1C", "first+0x1C"),
        (FormulaKind::Filler, "ff 3f", "bytes FF3F"),
        (FormulaKind::Filler, "Random 10", "random 10"),
        (FormulaKind::Data, "“v1 {serial:04}”", "\"v1 {serial:04}\""),
        (FormulaKind::Data, "01 {mac}", "01 {mac}"),
    ];
    for (formula, text, value) in cases {
        assert_eq!(parse_formula(formula, text).map(|parsed| parsed.value).as_deref(), Ok(value));
        let again = parse_formula(formula, &format_formula(formula, value)).unwrap().value;
        assert_eq!(again.replace("0x00", "0x"), value.replace("0x00", "0x"));
    }
    assert_eq!(format_formula(FormulaKind::Address, "(first+32)"), "first+0x20");
}

#[test]
fn typos_are_not_accepted_as_formulas() {
    let cases = [
        (
            FormulaKind::Address,
            &["O800", "main", "first 20", "first+", "(end", "0x08O0+4", "0800_00O0", "end)("][..],
        ),
        (FormulaKind::Number, &["FF", "1 000", "1.5", "{serial"]),
        (FormulaKind::Ranges, &["first-end", "first", "first+20+4", "0..10,", "first.."]),
        (FormulaKind::Filler, &["3FFF", "0x3FFF", "00FF", "random", "FF 3FF"]),
        (FormulaKind::Data, &["v1.2", "\"v1", "\"\"", "\"a\"b\"", "{"]),
    ];
    for (formula, texts) in cases {
        for text in texts {
            assert!(parse_formula(formula, text).is_err(), "{text}");
        }
    }
}

#[test]
fn step_lines_round_trip_through_their_forms() {
    let lines = [
        "align 256 bytes FF3F in 0..end",
        "replace \"a in\" with 00 00 00 00",
        "store (end - first) at (first+32) 4 le",
        "not",
        "swap-data-lines 0 9 of 16be",
        "checksum crc(width=16,poly=0x1021,init=65535,xorout=0,refin=no,refout=yes) 0+4,8+4 at 4 be counting none",
    ];
    for line in lines {
        let mut page = Page::with_file("a.hex");
        page.edit(Edit::InsertSteps { lines: vec![line.to_owned()], before: None });
        let tab = page.tab();
        assert!(!tab.setup().steps[0].form.name.is_empty(), "it is only text: {line}");
        assert_eq!(page.output().recipe().steps[0].text, line);
    }
}

#[test]
fn the_command_includes_only_variables_that_steps_use() {
    let mut page = Page::with_file("a.hex");
    let step = page.add_step("store", &["{serial}", "40"]);
    page.type_in(FieldId::Variable("serial".into()), " 1042");
    assert!(page.command().ends_with("--step 'store {serial} at 0x0040 4 le' --set serial=1042"));
    page.edit(Edit::SwitchStep { step, is_on: false });
    assert_eq!(page.command(), "a.hex -o a-out.hex --to intel");
}
