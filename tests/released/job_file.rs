//! Version 1 of the job file and of the manifest.

use serde_json::Value;

/// Asserts that `found` has everything that `pinned` has. Objects may gain fields, and sentences may change.
fn assert_includes(found: &Value, pinned: &Value) {
    match (found, pinned) {
        (_, Value::Object(fields)) => {
            for (name, value) in
                fields.iter().filter(|(name, _)| !["hexdrop_version", "message"].contains(&name.as_str()))
            {
                assert_includes(found.get(name).unwrap_or_else(|| panic!("{name} is missing")), value);
            }
        }
        (Value::Array(found), Value::Array(pinned)) if found.len() == pinned.len() => {
            found.iter().zip(pinned).for_each(|(found, pinned)| assert_includes(found, pinned));
        }
        _ => assert_eq!(found, pinned),
    }
}

#[test]
fn a_job_file_with_every_key_gives_the_pinned_manifest() {
    let release = hexdrop::JobFile::parse(include_bytes!("inputs/release.toml"))
        .unwrap()
        .input("boot", "intel-start-05.hex", include_bytes!("inputs/intel-start-05.hex"))
        .input("config", "binary-starts-colon.bin", include_bytes!("inputs/binary-starts-colon.bin"))
        .variable("serial", "1042")
        .strict(false)
        .run()
        .unwrap();
    let [found, pinned] =
        [&release.manifest, include_str!("manifest.json")].map(|json| serde_json::from_str(json).unwrap());
    assert_includes(&found, &pinned);
    assert_eq!(release.outputs[0].path, "units/001042.s19");
}
