//! The command's exit statuses, bytes, diagnostic codes and reports.

use std::process::{Command, Output};

use serde_json::Value;
use sha2::{Digest, Sha256};

/// Fields that hold sentences. They stay, but their wording may change.
const WORDED: [&str; 3] = ["message", "evidence", "description"];

/// Runs each recorded command line among the inputs, and checks its exit status.
fn replay(recording: &str) -> Vec<(Value, Output)> {
    let run = |line: &str| {
        let recorded: Value = serde_json::from_str(line).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_hexdrop"))
            .args(recorded["run"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()))
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/inputs"))
            .output()
            .unwrap();
        assert_eq!(recorded["status"], output.status.code().unwrap(), "{line}\n{output:?}");
        (recorded, output)
    };
    let runs: Vec<_> = recording.lines().map(run).collect();
    assert!(!runs.is_empty());
    runs
}

#[test]
fn each_command_line_gives_its_status_bytes_and_codes() {
    for (recorded, output) in replay(include_str!("commands.jsonl")) {
        let hash: String = Sha256::digest(&output.stdout).iter().map(|byte| format!("{byte:02x}")).collect();
        if let Some(wanted) = recorded["sha256"].as_str() {
            assert_eq!(&hash[..wanted.len()], wanted, "{recorded}");
        }
        let said = String::from_utf8_lossy(&output.stderr);
        for place_and_code in recorded["says"].as_array().unwrap() {
            assert!(said.contains(place_and_code.as_str().unwrap()), "{recorded}\n{said}");
        }
    }
}

/// Whether `now` has every field of `released`, with its value.
fn keeps(released: &Value, now: &Value) -> bool {
    match (released, now) {
        (Value::Object(released), Value::Object(now)) => released.iter().all(|(name, value)| {
            let is_worded = WORDED.contains(&name.as_str());
            now.get(name).is_some_and(|now| if is_worded { now.is_string() } else { keeps(value, now) })
        }),
        (Value::Array(released), Value::Array(now)) => {
            released.len() == now.len()
                && released.iter().zip(now).all(|(released, now)| keeps(released, now))
        }
        _ => released == now,
    }
}

#[test]
fn each_report_keeps_its_fields_and_their_values() {
    for (recorded, output) in replay(include_str!("reports.jsonl")) {
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(keeps(&recorded["report"], &report), "{recorded}\n{report}");
    }
}
