#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<String> =
    LazyLock::new(|| std::env::var("HEXDROP_READER").expect("HEXDROP_READER names the reader"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hexdrop::invariants::read_with(&READER, bytes));
