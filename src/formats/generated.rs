//! Writes the lists in `static/` that follow from the table. A test that has to rewrite one fails, once.

use super::TABLE;

/// Other programs' files have these too, so the installed app does not offer to open them.
const SHARED_EXTENSIONS: &[&str] = &[
    "asc", "bin", "c", "cmd", "cos", "dump", "fair", "fast", "fl", "gen", "h", "img", "lod", "mem", "mon",
    "omf", "out", "raw", "rom", "sig", "spec", "tag", "txt", "vh",
];

/// Makes `list` what stands between `before` and the next `after` in a file.
fn keep_current(path: &str, before: &str, list: &str, after: &str) {
    let full_path = format!("{}/{path}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&full_path).unwrap();
    let (head, rest) = text.split_once(before).unwrap();
    let (old_list, tail) = rest.split_once(after).unwrap();
    if old_list != list {
        std::fs::write(&full_path, [head, before, list, after, tail].concat()).unwrap();
        panic!("{path} did not match the table of formats, and is now rewritten: commit it");
    }
}

#[test]
fn typescript_has_every_id() {
    let ids: String = TABLE.all().map(|format| format!("\n  | \"{}\"", format.id)).collect();
    keep_current("static/js/api.d.ts", "export type FormatId =", &ids, ";");
}

#[test]
fn the_installed_app_handles_every_extension_of_firmware() {
    let readable = TABLE.all().filter(|format| format.is_readable());
    let mut own = Vec::new();
    for extension in readable.flat_map(|format| format.extensions) {
        if !SHARED_EXTENSIONS.contains(extension) && !own.contains(extension) {
            own.push(*extension);
        }
    }
    let list = own.iter().map(|extension| format!("\".{extension}\"")).collect::<Vec<_>>().join(", ");
    keep_current("static/manifest.webmanifest", "\"application/x-hexdrop-firmware\": [", &list, "]");
}
