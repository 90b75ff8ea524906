//! Truncated files, and files with a corrupted record type, must get a warning or an error.

use hexdrop::Settings;

use crate::library::{Random, errors, inspect, inspect_with, segments, warnings};

/// Two ranges of random data, written in the output format of `settings`.
fn written(settings: Settings) -> Vec<u8> {
    let settings = settings.from("binary").step("cut 0x60+0x20");
    hexdrop::convert(&Random(3).bytes(0x100), &settings).unwrap().bytes
}

#[test]
fn truncation_that_loses_data_gives_a_warning_or_an_error() {
    for id in ["c-array", "coe", "lattice-mem", "mif", "ti-txt", "ascii-hex", "intel", "srec", "mos"] {
        let file = written(Settings::new().to(id));
        let whole = segments(&inspect_with(&file, "from", id));
        for end in (0..file.len()).filter(|&end| file[end] == b'\n') {
            let report = inspect_with(&file[..=end], "from", id);
            let is_clean = errors(&report).is_empty() && warnings(&report).is_empty();
            assert!(!is_clean || segments(&report) == whole, "{id} cut after {end} bytes");
        }
    }
}

#[test]
fn a_single_idt_record_with_a_different_address_width_is_a_warning() {
    let settings = Settings::new().to("idt").option("record-bytes", "16").step("offset 0x08000000");
    let mut file = hexdrop::convert(&[0x11; 0x100], &settings.from("binary")).unwrap().bytes;
    assert_eq!(warnings(&inspect(&file)), []);
    let third = (0..file.len()).filter(|&at| file[at..].starts_with(b"S3\x15")).nth(2).unwrap();
    file[third + 1] = b'2';
    let report = inspect(&file);
    assert!(
        report.diagnostics().iter().any(|diagnostic| diagnostic.message().contains("one S2 record among S3")),
        "{report:?}"
    );
    assert_eq!(warnings(&report).len(), 1);
}

#[test]
fn strict_mode_turns_any_warning_into_an_error() {
    let (clean, cut) = (":0100000055AA\n:00000001FF\n".as_bytes(), ":0100000055AA\n".as_bytes());
    let strict = Settings::new().strict(true);
    assert_eq!(errors(&hexdrop::inspect(clean, &strict).unwrap()), []);
    assert_eq!(errors(&hexdrop::inspect(cut, &strict).unwrap()), [("strict", 0)]);

    let strict = strict.to("srec");
    assert!(hexdrop::convert(clean, &strict).is_ok());
    assert!(hexdrop::convert(cut, &strict).is_err());
    assert!(hexdrop::convert(clean, &strict.clone().step("patch 0 66").step("patch 0 77")).is_err());
    assert!(
        hexdrop::convert(clean, &strict.clone().to("uf2")).is_err(),
        "the writer warns that no family is set"
    );
    assert!(hexdrop::convert(cut, &strict.strict(false)).is_ok());
}
