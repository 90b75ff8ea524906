//! The Rust API: every public item with its signature and its traits.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use hexdrop::{Converted, Diagnostic, Error, Report, Settings, Severity};

const DAMAGED: &[u8] = b"S00500006869 29\nS1050100ABCD81\nS9030100FB\n";
const SOUND: &[u8] = b"S0050000686929\nS1050100ABCD81\nS9030100FB\n";

#[test]
fn the_types_keep_their_traits() {
    fn shareable<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn data<T: Clone + Eq + serde::Serialize + serde::de::DeserializeOwned>() {}
    fn error<T: Clone + std::error::Error + From<Diagnostic>>() {}
    fn cloned<T: Clone>() {}
    fn shown<T: Display>() {}
    let checked_by_the_compiler = [
        shareable::<(Settings, Report, Converted, Error, Diagnostic, Severity)>,
        data::<(Diagnostic, Severity)>,
        error::<Error>,
        cloned::<(Settings, Converted)>,
        shown::<Diagnostic>,
    ];
    checked_by_the_compiler.iter().for_each(|check| check());

    let number = |severity: &Severity| match *severity {
        Severity::Error => 0,
        Severity::Warning => 1,
        Severity::Note => 2,
    };
    let severities: [Severity; 3] = serde_json::from_str(r#"["error", "warning", "note"]"#).unwrap();
    assert_eq!(severities.each_ref().map(number), [0, 1, 2]);
}

#[test]
fn inspect_gives_a_report() {
    let inspect: fn(&[u8], &Settings) -> Result<Report, Error> = hexdrop::inspect;
    let report = inspect(SOUND, &Settings::default()).unwrap();
    let format: Option<&'static str> = report.format();
    let segments: Vec<(u32, &[u8])> = report.segments().collect();
    assert_eq!((format, report.start(), report.header()), (Some("srec"), Some(0x100u32), Some(&b"hi"[..])));
    assert_eq!(segments, [(0x100, &[0xAB, 0xCD][..])]);
    assert!(!report.has_errors() && report.diagnostics().is_empty());
    let json: String = report.to_json();
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["size"], 2);

    let damaged = inspect(DAMAGED, &Settings::new().from("srec")).unwrap();
    let diagnostic: &Diagnostic = &damaged.diagnostics()[0];
    assert_eq!((diagnostic.severity(), diagnostic.code()), (Severity::Error, "digit"));
    assert_eq!((diagnostic.line(), diagnostic.column()), (Some(1u32), Some(13u32)));
    assert_eq!(diagnostic.message(), diagnostic.to_string());
}

#[test]
fn convert_gives_bytes_and_diagnostics() {
    let convert: fn(&[u8], &Settings) -> Result<Converted, Error> = hexdrop::convert;
    let settings = Settings::new().step("fill 0x100+4 0xEE").option("range", "0xFF+6").to("binary");
    let Converted { bytes, diagnostics, .. } = convert(SOUND, &settings).unwrap();
    assert_eq!(bytes, [0xFF, 0xAB, 0xCD, 0xEE, 0xEE, 0xFF]);
    assert!(
        diagnostics.iter().any(|said| (said.severity(), said.code()) == (Severity::Warning, "not-carried"))
    );

    let code = |bytes, settings| convert(bytes, &settings).unwrap_err().diagnostics()[0].code().to_owned();
    assert_eq!(code(DAMAGED, Settings::new().to("intel")), "digit");
    assert_eq!(code(SOUND, Settings::new()), "usage");
    assert_eq!(code(SOUND, Settings::new().to("intel").option("colour", "red")), "usage");
}

#[test]
fn a_recipe_of_version_1_gives_its_bytes() {
    let settings = Settings::new().recipe(include_str!("inputs/stamp.recipe"));
    let converted = hexdrop::convert(include_bytes!("inputs/intel-clean.hex"), &settings).unwrap();
    assert_eq!(converted.bytes, include_bytes!("stamped.s19"));
}
