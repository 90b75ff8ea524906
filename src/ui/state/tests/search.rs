//! Tests of the patterns that the search field accepts.

use hexdrop_core::byte_order::ByteOrder;

use super::*;

fn matches(mode: SearchMode, text: &str, bytes: &[u8]) -> bool {
    let pattern = mode.pattern(text, WordLayout::default()).unwrap().bytes;
    pattern.len() == bytes.len() && pattern.iter().zip(bytes).all(|(wanted, &byte)| wanted.matches(byte))
}

#[test]
fn byte_patterns_accept_wildcards_and_text_ignores_case() {
    for text in ["DE ?? 4?", "de??4x", "0xDE, ?, ?1"] {
        assert!(matches(SearchMode::Bytes, text, &[0xDE, 0x99, 0x41]), "{text}");
        assert!(!matches(SearchMode::Bytes, text, &[0xDE, 0x99, 0x52]), "{text}");
    }
    for text in ["", "DE A", "?? ??", "0x"] {
        assert!(SearchMode::Bytes.pattern(text, WordLayout::default()).is_err(), "{text}");
    }
    assert!(matches(SearchMode::Text, "Face [1]", b"fACE [1]") && !matches(SearchMode::Text, "[", b"{"));
    assert!(matches(SearchMode::Text, "\"v1.2\"", b"V1.2"));
}

#[test]
fn a_number_is_searched_for_in_the_displayed_size_and_byte_order() {
    let meaning = |text, size, order| {
        SearchMode::Number.pattern(text, WordLayout { size, order }).map(|pattern| pattern.meaning)
    };
    for (text, size, order, wanted) in [
        ("115200", 1, ByteOrder::Little, "as 00 C2 01 00"),
        ("9600", 1, ByteOrder::Big, "as 25 80"),
        ("5", 4, ByteOrder::Little, "as 05 00 00 00"),
        ("0x0005", 1, ByteOrder::Little, "as 05 00"),
        ("-129", 1, ByteOrder::Big, "as FF 7F"),
        ("1.5", 1, ByteOrder::Big, "as 3F C0 00 00"),
    ] {
        assert_eq!(meaning(text, size, order), Ok(wanted.to_owned()));
    }
    assert!(meaning("12x", 1, ByteOrder::Big).is_err() && meaning("1.2.3", 1, ByteOrder::Big).is_err());
}

#[test]
fn the_search_box_picks_the_most_likely_meaning() {
    use SearchMode::*;
    use SearchPreference::{Either, Find};
    for (text, preference, expected) in [
        ("8010", Either, GoTo),
        ("0x100", Either, GoTo),
        ("100+10", Either, GoTo),
        ("115200", Either, Number),
        ("DEADBEEF", Either, Bytes),
        ("00:1A:2B", Either, Bytes),
        ("CA ?? B", Either, Bytes),
        ("1.5", Either, Text),
        ("\"8010\"", Either, Text),
        ("hello", Either, Text),
        ("8010", Find, Number),
        ("100", SearchPreference::GoTo, GoTo),
        ("0x0800O200", Either, GoTo),
    ] {
        let search = SearchBox { text: text.to_owned(), preference, chosen_mode: None };
        assert_eq!(
            search.modes(&(0x8000..0x9000)).into_iter().find(|&mode| mode != Symbol),
            Some(expected),
            "{text}"
        );
    }
}
