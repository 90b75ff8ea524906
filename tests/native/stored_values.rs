//! A value that a step has stored must still be correct in the output, or there is a warning.

use hexdrop::{Converted, Error, Settings, Severity};

/// Sixteen bytes at 0x100.
const PROGRAM: &str = ":10010000000102030405060708090A0B0C0D0E0F77\n:00000001FF\n";

fn run(settings: Settings, steps: &[&str]) -> Result<Converted, Error> {
    let settings = steps.iter().fold(settings.to("intel"), |settings, step| settings.step(step));
    hexdrop::convert(PROGRAM.as_bytes(), &settings)
}

fn warnings(steps: &[&str]) -> String {
    let converted = run(Settings::new().variable("serial", "1042"), steps).unwrap();
    let warnings =
        converted.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Warning);
    warnings.map(ToString::to_string).collect()
}

fn stored(variable: &str, value: &str) -> Result<String, String> {
    let steps = [&format!("store {{{variable}}} at 0 6 be"), "crop 0+6"];
    let converted =
        run(Settings::new().variable(variable, value), &steps).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(converted.bytes).unwrap()[9..21].to_owned())
}

#[test]
fn a_length_that_a_later_step_makes_stale_is_a_warning() {
    let length = ["cut 0x104+4", "store (end-first) at 0x104 4 le"];
    for later in ["patch 0x110 AA", "patch 0xF0 AA", "fill 0x100..0x200 0xFF", "crop 0x100+12", "align 64 0"]
    {
        assert!(warnings(&[&length[..], &[later]].concat()).contains("0x0104 is out of date"), "{later}");
    }
    for later in ["offset 0x1000", "checksum crc32 first..end at end le", "cut 0x10A+2"] {
        assert_eq!(warnings(&[&length[..], &[later]].concat()), "", "{later}");
    }
    assert_eq!(warnings(&[&length[..], &["patch 0x110 AA"], &length].concat()), "");
}

#[test]
fn data_added_outside_an_earlier_whole_image_checksum_is_a_warning() {
    let checksum = "checksum crc32 first..end at end le";
    for later in ["patch 0x200 AA", "patch 0x80 AA", "fill 0..0x200 0"] {
        assert!(warnings(&[checksum, later]).contains("checksum at 0x0110 does not cover"), "{later}");
    }
    assert_eq!(warnings(&[checksum, "fill 0..0x200 0xFF"]), "", "an erased chip has FF there anyway");
    assert_eq!(warnings(&["checksum crc32 0x100+16 at end le", "patch 0x200 AA"]), "");
}

#[test]
fn a_serial_number_that_a_later_step_changes_or_removes_is_a_warning() {
    let serial = "store {serial} at 0x110 2 be";
    for (later, verb) in [
        (&["patch 0x111 00"][..], "changes"),
        (&["xor 0xFF"], "changes"),
        (&["crop 0x100+16"], "removes"),
        (&["offset 0x1000", "cut 0x1110+1"], "removes"),
        (&["split 0/2", "cut 0x88+1"], "removes"),
    ] {
        let messages = warnings(&[&[serial], later].concat());
        assert!(messages.contains(&format!("{verb} the value of {{serial}}")), "{later:?}: {messages}");
    }
    assert_eq!(warnings(&[serial, "swap 2", "offset 4", "cut 0x104+2"]), "");
}

#[test]
fn a_mac_address_is_parsed_as_hex_in_every_notation() {
    for value in
        ["001122334458", "00:11:22:33:44:58", "00-11-22-33-44-58", "0011.2233.4458", "00 11 22 33 44 58"]
    {
        for name in ["mac", "wifi_mac", "MacAddress"] {
            assert_eq!(stored(name, value).as_deref(), Ok("001122334458"), "{name} = {value}");
        }
    }
    assert_eq!(stored("serial", "001122334458").as_deref(), Ok("000042E576FA"));
}

#[test]
fn a_mac_address_without_its_leading_zeros_is_rejected() {
    for value in ["1122334458", "11:22:33:44:58"] {
        assert!(stored("mac", value).unwrap_err().contains("12 hex digits"), "{value}");
        let as_bytes = run(Settings::new().variable("mac", value), &["patch 0 {mac}"]);
        assert!(as_bytes.unwrap_err().to_string().contains("12 hex digits"), "{value}");
    }
}

#[test]
fn text_with_a_decoding_error_is_rejected_where_it_is_used() {
    let recipe = |line: &str| run(Settings::new().recipe(&format!("hexdrop-recipe 1\n{line}\n")), &[]);
    for line in ["patch 0 \"caf\u{FFFD}\"", "header \"caf\u{FFFD}\"", "set header caf\u{FFFD}"] {
        assert!(recipe(line).unwrap_err().to_string().contains("UTF-8"), "{line}");
    }
    assert!(recipe("# caf\u{FFFD}\npatch 0 \"café\"").is_ok());
}

#[test]
fn crc_aliases_give_the_check_values_from_the_crc_catalogue() {
    let aliases = [
        ("CRC-16/AUG-CCITT", "E5CC"),
        ("CRC-16/BUYPASS", "FEE8"),
        ("CRC-16/CCITT-TRUE", "2189"),
        ("X-25", "906E"),
        ("CRC-8/MAXIM", "A1"),
        ("CRC-32/CASTAGNOLI", "E3069283"),
        ("JAMCRC", "340BC6D9"),
    ];
    for (alias, check) in aliases {
        let steps = ["patch 0 \"123456789\"", &format!("checksum {alias} 0+9 at 0x10 be"), "crop 0x10+8"];
        assert!(run(Settings::new(), &steps).unwrap().bytes[9..].starts_with(check.as_bytes()), "{alias}");
    }
}

#[test]
fn removing_and_then_rewriting_checksummed_data_gives_both_warnings() {
    let messages = warnings(&["checksum crc32 0x100+16 at end le", "cut 0x104+4", "store 5 at 0x104 4 le"]);
    assert!(
        messages.contains("removes bytes that the earlier")
            && messages.contains("changes bytes that the earlier"),
        "{messages}"
    );
}
