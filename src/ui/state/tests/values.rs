//! Tests of the numbers that the inspector shows and accepts.

use hexdrop_core::byte_order::ByteOrder::{Big, Little};

use super::*;

#[test]
fn a_typed_value_becomes_bytes_in_the_chosen_order() {
    for (value_type, text, order, bytes) in [
        (ValueType::Integer(4), "115200", Little, &[0x00, 0xC2, 0x01, 0x00][..]),
        (ValueType::Integer(2), " 0x1234 ", Big, &[0x12, 0x34]),
        (ValueType::Integer(1), "-128", Little, &[0x80]),
        (ValueType::Integer(8), "18446744073709551615", Big, &[0xFF; 8]),
        (ValueType::Float, "1.5", Big, &[0x3F, 0xC0, 0, 0]),
        (ValueType::Bits, "1010 0001", Big, &[0xA1]),
    ] {
        assert_eq!(value_type.encode(text, order).as_deref(), Ok(bytes), "{text}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_rejected() {
    for text in ["256", "-129", "", "FF", "1.5", "--1"] {
        assert!(ValueType::Integer(1).encode(text, Little).is_err(), "{text}");
    }
    for text in ["1e39", "1,5", "NaN"] {
        assert!(ValueType::Float.encode(text, Little).is_err(), "{text}");
    }
}

#[test]
fn every_shown_value_can_be_entered_again_unchanged() {
    let bytes = [0x91, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77, 0x48];
    for (value_type, order) in
        ValueType::ALL.into_iter().flat_map(|value_type| [(value_type, Little), (value_type, Big)])
    {
        let encoded = value_type.encode(&value_type.decode(&bytes, order).unwrap(), order).unwrap();
        assert!(bytes.starts_with(&encoded), "{value_type:?}");
    }
    assert_eq!(ValueType::Integer(1).other_forms(&bytes, Big).as_deref(), Some("0x91, or -111"));
}

#[test]
fn values_match_the_python_struct_module() {
    let texts = |bytes: &[u8], order| {
        ValueType::ALL.map(|value_type| value_type.decode(bytes, order).unwrap_or_default())
    };
    assert_eq!(
        texts(&[0xDB, 0x0F, 0x49, 0x40, 0xFF], Little),
        ["219", "4059", "1078530011", "", "3.1415927", "", "1101 1011"]
    );
    assert_eq!(
        texts(&[0xBF, 0xF8, 0, 0, 0, 0, 0, 0], Big)[2..6],
        ["3220701184", "13832806255468478464", "-1.9375", "-1.5"]
    );
    assert_eq!(texts(&[0, 0, 0, 1], Big)[4], "1e-45");
}
