//! Formulas in fields.

use hexdrop_core::formula::Formula;

use super::*;
use crate::ui::state::formulas::{spell, understand};

#[test]
fn a_typed_formula_is_in_hex_where_addresses_are_and_needs_no_parentheses() {
    let cases = [
        (Formula::Address, "first + 20", "(first+0x20)"),
        (Formula::Address, "End-C", "(end-0xC)"),
        (Formula::Address, "__crc", "(__crc)"),
        (Formula::Address, "(main)", "(main)"),
        (Formula::Address, "(adc)", "(adc)"),
        (Formula::Address, "up(end, 4K)", "up(end,0x1000)"),
        (Formula::Distance, "-first", "-first"),
        (Formula::Number, "end-first-20", "(end-first-20)"),
        (Formula::Number, "-1", "-1"),
        (Formula::Number, "0x123456789", "0x123456789"),
        (Formula::Number, "{serial}", "{serial}"),
        (Formula::Ranges, "first..end-4", "first..(end-0x4)"),
        (Formula::Ranges, "0-1F, 24..end", "0x0000..0x0020,0x24..end"),
        (Formula::Ranges, "first+1C", "first+0x1C"),
        (Formula::Filler, "ff 3f", "bytes FF3F"),
        (Formula::Filler, "Random 10", "random 10"),
        (Formula::Data, "“v1 {serial:04}”", "\"v1 {serial:04}\""),
        (Formula::Data, "01 {mac}", "01 {mac}"),
    ];
    for (formula, text, value) in cases {
        assert_eq!(understand(formula, text).map(|understood| understood.value).as_deref(), Ok(value));
        let again = understand(formula, &spell(formula, value)).unwrap().value;
        assert_eq!(again.replace("0x00", "0x"), value.replace("0x00", "0x"));
    }
    assert_eq!(spell(Formula::Address, "(first+32)"), "first+0x20");
}

#[test]
fn a_slip_never_passes_for_a_formula() {
    let cases = [
        (
            Formula::Address,
            &["O800", "main", "first 20", "first+", "(end", "0x08O0+4", "0800_00O0", "end)("][..],
        ),
        (Formula::Number, &["FF", "1 000", "1.5", "{serial"]),
        (Formula::Ranges, &["first-end", "first", "first+20+4", "0..10,", "first.."]),
        (Formula::Filler, &["3FFF", "0x3FFF", "00FF", "random", "FF 3FF"]),
        (Formula::Data, &["v1.2", "\"v1", "\"\"", "\"a\"b\"", "{"]),
    ];
    for (formula, texts) in cases {
        for text in texts {
            assert!(understand(formula, text).is_err(), "{text}");
        }
    }
}

#[test]
fn every_steps_line_comes_back_from_its_form() {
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
fn only_the_variables_that_steps_name_reach_the_command() {
    let mut page = Page::with_file("a.hex");
    let step = page.add_step("store", &["{serial}", "40"]);
    page.type_in(FieldId::Variable("serial".into()), " 1042");
    assert!(page.command().ends_with("--step 'store {serial} at 0x0040 4 le' --set serial=1042"));
    page.edit(Edit::SwitchStep { step, is_on: false });
    assert_eq!(page.command(), "a.hex -o a-out.hex --to intel");
}
