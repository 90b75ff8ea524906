//! Converting between word-based formats preserves the values and the depth, or reports the change.

use hexdrop::{Settings, Severity};

const MIF: &str =
    "WIDTH=32; DEPTH=64; ADDRESS_RADIX=HEX; DATA_RADIX=HEX;\nCONTENT BEGIN\n0: 00500093;\nEND;\n";

/// The output in upper case, and the messages of this severity.
fn convert(settings: &Settings, severity: Severity) -> (String, String) {
    let converted = hexdrop::convert(MIF.as_bytes(), settings).unwrap();
    let messages = converted.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == severity);
    (String::from_utf8(converted.bytes).unwrap().to_uppercase(), messages.map(ToString::to_string).collect())
}

#[test]
fn values_change_only_with_a_warning() {
    for to in ["coe", "mif", "verilog", "vhdl", "lattice-mem", "logisim"] {
        for (read, written) in
            [("big", ""), ("little", ""), ("little", "little"), ("big", "little"), ("little", "big")]
        {
            let mut settings =
                Settings::new().to(to).option("word-bits", "32").option("input-byte-order", read);
            if !written.is_empty() {
                settings = settings.option("byte-order", written);
            }
            let (output, warnings) = convert(&settings, Severity::Warning);
            let is_reversed = !written.is_empty() && read != written;
            assert!(
                output.contains(if is_reversed { "93005000" } else { "500093" }),
                "{to} {read} {written}"
            );
            assert_eq!(warnings.contains("reversed"), is_reversed, "{to} {read} {written}: {warnings}");
        }
    }
}

#[test]
fn a_depth_that_shrinks_or_is_dropped_is_reported() {
    let mif = Settings::new().to("mif").option("word-bits", "32");
    assert!(convert(&mif, Severity::Warning).1.contains("The depth shrinks from the input's 64 words"));
    let (output, warnings) = convert(&mif.option("depth", "64"), Severity::Warning);
    assert_eq!((output.contains("DEPTH = 64;"), warnings.as_str()), (true, ""));
    assert!(convert(&Settings::new().to("intel"), Severity::Note).1.contains("depth of 64 words"));
}
