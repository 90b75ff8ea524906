use super::*;
use crate::address::AddressRange;
use crate::diagnostic::Diagnostic;

struct TestScope;

impl FormulaScope for TestScope {
    fn extent(&self) -> Result<AddressRange, Diagnostic> {
        Ok(0x1000..0x1235)
    }

    fn symbol(&self, name: &str) -> Result<SymbolValue, Diagnostic> {
        Ok(SymbolValue { number: name.len() as u64, image_address: name.len() as u64 })
    }

    fn variable(&self, name: &str) -> Result<&str, Diagnostic> {
        Ok(match name {
            "serial" => "001042",
            "mac" => "02:1a:2B:3c:4D:5e",
            _ => "1.04E+11",
        })
    }
}

fn value(text: &str) -> Result<i128, String> {
    Expression::parse(text)?.value(&TestScope).map_err(|failure| failure.to_string())
}

fn bytes(text: &str) -> Result<Vec<u8>, String> {
    DataTemplate::parse(text)?.bytes(&TestScope).map_err(|failure| failure.to_string())
}

#[test]
fn arithmetic_has_the_usual_precedence_and_rounds_to_multiples() {
    for (text, expected) in [
        ("FFh", 255),
        ("-first", -0x1000),
        ("(end - first)", 0x235),
        ("(2+3*4)", 14),
        ("(20-5-3)", 12),
        ("(100/7/2)", 7),
        ("(-(1+2)*-$10)", 48),
        ("up(end,4)", 0x1238),
        ("up(first, 1K)", 0x1000),
        ("(down(end+1,10)+1)", 4661),
        ("(Image$$RO$$Limit+count.0+each)", 16 + 7 + 4),
        ("({serial}+1)", 1043),
        ("{mac}", 0x021A_2B3C_4D5E),
        ("0xFFFFFFFFFFFFFFFF", u64::MAX.into()),
    ] {
        assert_eq!(value(text), Ok(expected), "{text}");
    }
}

#[test]
fn errors_describe_the_mistake() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(32)), Ok(1));
    for (text, words) in [
        (nested(33).as_str(), "at most 32 deep"),
        (&"up(".repeat(100_000), "at most 32 deep"),
        ("(1/(end-end))", "(1/(end-end)) divides by zero"),
        ("(0xFFFFFFFFFFFFFFFF+1)", "overflows"),
        ("(0xFFFFFFFFFFFFFFFF*0xFFFFFFFFFFFFFFFF)", "overflows"),
        ("up(end,0)", "less than 1"),
        ("end-first", "parentheses: (end-first)"),
        ("_etext", "Put a symbol in parentheses"),
        ("(1+", "A number is missing"),
        ("(1 2)", "Expected “)”, but found “2”"),
        ("up(1)", "Expected “,”"),
        ("{other}", "{other} is “1.04E+11”"),
        ("{a b}", "not a valid variable name"),
    ] {
        assert!(value(text).is_err_and(|message| message.contains(words)), "{text:.40}: {:?}", value(text));
    }
    assert_eq!(value(&format!("({}0)", "1+".repeat(100_000))), Ok(100_000));
}

#[test]
fn ranges_keep_their_order_and_only_a_computed_one_may_be_empty() {
    let listed = |text| RangeList::parse(text)?.evaluate(&TestScope).map_err(|failure| failure.to_string());
    assert_eq!(
        listed("0x1024..end,first+0x20,up(1,4)..=(4+1)"),
        Ok(vec![0x1024..0x1235, 0x1000..0x1020, 4..6])
    );
    assert_eq!(listed("first..up(first,4)"), Ok(vec![]));
    for wrong in
        ["5..5", "end..first", "first", "0..1,", "end+0xFFFFFFFF", "(first-0x1001)..end", "first+1..end"]
    {
        assert!(listed(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_value_out_of_range_is_rejected_as_soon_as_it_is_known() {
    assert!(BoundedExpression::byte("(255+1)").is_err());
    let error = BoundedExpression::byte("(end-first)").unwrap().get(&TestScope).unwrap_err();
    assert_eq!(
        error.message(),
        "(end-first), which comes to 565, is out of range. It must be from 0 to 255."
    );
}

#[test]
fn data_is_hex_or_text_with_variables() {
    assert_eq!(bytes("01 {mac} 0xFF").unwrap(), [1, 2, 0x1A, 0x2B, 0x3C, 0x4D, 0x5E, 0xFF]);
    assert_eq!(bytes("{serial:08}{serial:04X}").unwrap(), [0, 0, 0x10, 0x42, 4, 0x12]);
    assert_eq!(bytes(r#""{{\"{serial}\" {serial:x}}}\x00""#).unwrap(), b"{\"001042\" 412}\0");
    for wrong in [
        "",
        "\"\"",
        "\"",
        "\"a",
        "\"{serial\"",
        "v1",
        "{other}",
        "\"{serial:3}\"",
        "{serial:3X}",
        "{serial:y}",
    ] {
        assert!(bytes(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_word_ends_at_whitespace_outside_parentheses_and_quotes() {
    assert_eq!(first_word(" up(a, (b + 1))..end at 0"), ("up(a, (b + 1))..end", "at 0"));
    assert_eq!(first_word(r#""a \" (" with b"#), (r#""a \" (""#, "with b"));
}
