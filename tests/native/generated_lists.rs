//! The lists in `static/` that are derived from the format registry are up to date.

use hexdrop_formats::REGISTRY;

/// Other programs' files have these too, so the installed app does not offer to open them.
const SHARED_EXTENSIONS: &[&str] = &[
    "asc", "bin", "c", "cmd", "cos", "dump", "fair", "fast", "fl", "gen", "h", "img", "lod", "mem", "mon",
    "omf", "out", "raw", "rom", "sig", "spec", "tag", "txt", "vh",
];

/// Checks that `list` is the text between `before` and the next `after` in a file.
fn assert_current(path: &str, before: &str, list: &str, after: &str) {
    let text = std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (_, rest) = text.split_once(before).unwrap();
    let (actual, _) = rest.split_once(after).unwrap();
    assert!(actual == list, "{path} is out of date. Replace the list after `{before}` with:\n{list}");
}

#[test]
fn typescript_has_every_id() {
    let ids: String = REGISTRY.all().map(|format| format!("\n  | \"{}\"", format.id)).collect();
    assert_current("static/js/api.d.ts", "export type FormatId =", &ids, ";");
}

#[test]
fn the_installed_app_handles_every_extension_of_firmware() {
    let readable = REGISTRY.all().filter(|format| format.is_readable());
    let mut own = Vec::new();
    for extension in readable.flat_map(|format| format.extensions) {
        if !SHARED_EXTENSIONS.contains(extension) && !own.contains(extension) {
            own.push(*extension);
        }
    }
    let list = own.iter().map(|extension| format!("\".{extension}\"")).collect::<Vec<_>>().join(", ");
    assert_current("static/manifest.webmanifest", "\"application/x-hexdrop-firmware\": [", &list, "]");
}
