//! `hexdrop run` and the library's `JobFile`, judged by SRecord, Python's zlib and `sha256sum`.

use serde_json::{Value, json};

use crate::bench::{Bench, assert_contains};

const RELEASE: &str = r#"
hexdrop-job = 1
title = "Motor controller"
instructions = "Scan the label."
steps = ["fill 0x8000000..0x8007FFC 0xFF", "checksum crc32 0x8000000..0x8007FFC at 0x8007FFC le"]

[[input]]
name = "boot"
path = "boot.s37"
sha256 = "BOOT_HASH"

[[input]]
name = "app"
label = "Application"
within = "0x8002000+16K"

[[input]]
name = "config"
path = "../config.bin"
options = { from = "binary", load-address = 0x8007800 }
steps = ["store {serial} at end 4 le"]

[[variable]]
name = "serial"
kind = "number"

[[output]]
path = "motor-{serial}.hex"
options = { record-bytes = 32 }

[[output]]
path = "raw/{serial}.bin"
"#;
const RUN: &str = "hexdrop run job/release.toml --input app=app.s37 --out-dir out";

fn bench() -> Bench {
    let bench = Bench::new();
    bench.run("mkdir job");
    bench.random_image("job/boot.s37", 1, &[(0x800_0000, 700)]);
    bench.random_image("app.s37", 2, &[(0x800_2000, 3000), (0x800_4000, 50)]);
    bench.write("config.bin", [0x5A; 16]);
    bench.write(
        "job/release.toml",
        RELEASE.replace("BOOT_HASH", &sha256(&bench, "job/boot.s37").to_uppercase()),
    );
    bench
}

fn sha256(bench: &Bench, path: &str) -> String {
    bench.run(&format!("sha256sum {path}"))[..64].to_owned()
}

fn manifest(bench: &Bench) -> Value {
    serde_json::from_slice(&bench.read("out/hexdrop-manifest.json")).unwrap()
}

/// Checks both outputs of a unit against what `srec_cat` makes of the three inputs.
fn assert_unit_is_correct(bench: &Bench, serial: u32) {
    bench.run(&format!(
        "srec_cat '(' job/boot.s37 app.s37 config.bin -binary -offset 0x8007800 \
           -generate 0x8007810 0x8007814 -constant-l-e {serial} 4 ')' \
           -fill 0xFF 0x8000000 0x8007FFC -crc32-l-e 0x8007FFC -o wanted.s37 && \
         srec_cmp wanted.s37 out/motor-{serial}.hex -intel && \
         srec_cmp wanted.s37 out/raw/{serial}.bin -binary -offset 0x8000000"
    ));
}

#[test]
fn a_release_of_three_inputs_equals_that_of_srec_cat_and_its_manifest_is_true() {
    let bench = bench();
    let printed = bench.run(&format!("{RUN} --set serial=1042"));
    assert_contains(
        &printed,
        &["job/release.toml", "Scan the label.", "job/boot.s37", "app.s37", "job/../config.bin"],
    );
    assert_unit_is_correct(&bench, 1042);

    let manifest = manifest(&bench);
    assert_eq!(
        manifest["job"],
        json!({"title": "Motor controller", "sha256": sha256(&bench, "job/release.toml")})
    );
    assert_eq!(manifest["variables"], json!({"serial": "1042"}));
    let inputs = ["job/boot.s37", "app.s37", "config.bin"].iter().zip(manifest["inputs"].as_array().unwrap());
    let outputs =
        ["out/motor-1042.hex", "out/raw/1042.bin"].iter().zip(manifest["outputs"].as_array().unwrap());
    assert_eq!((inputs.len(), outputs.len()), (3, 2));
    for (path, record) in inputs.chain(outputs.clone()) {
        assert_eq!(
            json!([record["size"], record["sha256"]]),
            json!([bench.read(path).len(), sha256(&bench, path)])
        );
    }
    let by_python = bench.run(
        "python3 -c \"import zlib; d = open('out/raw/1042.bin', 'rb').read(); print('%08X %08X' % (zlib.crc32(d[:-4]), sum(d)))\"",
    );
    let (crc, sum) = by_python.trim().split_once(' ').unwrap();
    for (_, output) in outputs {
        assert_eq!(
            json!([output["checksums"][0]["value"], output["checksums"][0]["address"]]),
            json!([crc, 0x800_7FFC])
        );
        assert_eq!(output["programmer_sum"], json!({"sum16": sum[4..], "sum32": sum, "length": 0x8000}));
    }
}

#[test]
fn the_library_and_a_run_from_another_folder_give_the_same_files_and_manifest() {
    let bench = bench();
    bench.run(&format!("{RUN} --set serial=7"));
    bench.run("cd job && hexdrop run release.toml --set serial=7 --input app=$PWD/../app.s37 --out-dir ../again && diff -r ../out ../again");
    let mut job = hexdrop::JobFile::parse(bench.read("job/release.toml")).unwrap().variable("serial", "7");
    assert_eq!(
        job.inputs().collect::<Vec<_>>(),
        [("boot", Some("boot.s37")), ("app", None), ("config", Some("../config.bin"))]
    );
    for (name, path) in [("boot", "job/boot.s37"), ("app", "app.s37"), ("config", "config.bin")] {
        job = job.input(name, path, bench.read(path));
    }
    let release = job.run().unwrap();
    assert_eq!((release.outputs.len(), &release.manifest), (2, &bench.text("out/hexdrop-manifest.json")));
    for output in release.outputs {
        assert_eq!(output.bytes, bench.read(&format!("out/{}", output.path)));
    }
    let wrong = job.input("boot", "app.s37", bench.read("app.s37")).run().unwrap_err();
    assert_contains(&wrong.to_string(), &["not the approved file for “boot”"]);
}

#[test]
fn a_wrong_or_missing_input_or_value_writes_nothing_and_names_the_cause() {
    let bench = bench();
    bench.run("sed '3s/0/O/' app.s37 > damaged.s37");
    for (flags, status, cause) in [
        ("--input app=app.s37", 2, "Add --set serial=VALUE"),
        ("--set serial=1", 2, "Application (“app”) has no file. Add --input app=FILE"),
        ("--set serial=1 --input ap=app.s37", 2, "no input “ap”. It has boot, app, config."),
        ("--set serail=1 --input app=app.s37", 2, "no variable “serail”"),
        ("--set serial=1O42 --input app=app.s37", 1, "“serial” must be a number"),
        ("--set serial=0x100000000 --input app=app.s37", 1, "config, step “store {serial} at end 4 le”"),
        ("--set serial=1 --input app=app.s37 --input boot=app.s37", 1, "not the approved file"),
        ("--set serial=1 --input app=job/boot.s37", 1, "only in 0x08002000–0x08005FFF"),
        ("--set serial=1 --input app=damaged.s37", 1, "damaged.s37:3:"),
        ("--counter serial=4294967290 --count 9 --input app=app.s37", 1, "Unit 7, config"),
    ] {
        assert_contains(
            &bench.exits(status, &format!("hexdrop run job/release.toml --out-dir out {flags}")),
            &[cause],
        );
        assert!(!bench.path("out").exists(), "{flags}");
    }
}

#[test]
fn a_warning_is_in_the_manifest_and_stops_a_strict_run() {
    let bench = bench();
    bench.run("srec_cat app.s37 -o - -intel | head -n -1 > cut.hex");
    let run = "hexdrop run job/release.toml --input app=cut.hex --out-dir out";
    for values in ["--set serial=1", "--counter serial=1 --count 2"] {
        bench.exits(1, &format!("{run} {values} --strict"));
        assert!(!bench.path("out").exists());
    }
    bench.run(&format!("{run} --set serial=1 --note 'Line 2'"));
    assert_eq!(
        json!([manifest(&bench)["warnings"][0]["code"], manifest(&bench)["note"]]),
        json!(["no-end", "Line 2"])
    );
}

#[test]
fn a_batch_from_a_counter_or_a_table_has_every_output_of_every_unit() {
    let bench = bench();
    bench.run(&format!("{RUN} --counter serial=99 --count 2"));
    bench.write("units.csv", "Lot 7\r\nSerial No.;Owner\r\n500;A\r\n\r\n502;B\r\n");
    assert_contains(&bench.run(&format!("{RUN} --table units.csv")), &["Reading the units from units.csv"]);
    for serial in [99, 100, 500, 502] {
        assert_unit_is_correct(&bench, serial);
    }
    let manifest = manifest(&bench);
    assert_eq!(
        json!([manifest["variables"], manifest["outputs"][3]["variables"]]),
        json!([{}, {"serial": "502"}])
    );
    assert_eq!(manifest["outputs"][3]["sha256"], sha256(&bench, "out/raw/502.bin"));
    assert_contains(&bench.text("out/hexdrop-units.csv"), &["\"raw/100.bin\",\"100\""]);
    assert_contains(&bench.text("out/hexdrop-units-2.csv"), &["\"motor-500.hex\",\"500\""]);

    assert_contains(
        &bench.run(&format!("{RUN} --counter serial=100 --count 1")),
        &["This replaces 2 existing files"],
    );
    bench.write("twice.csv", "serial\n8\n8\n");
    assert_contains(
        &bench.exits(2, &format!("{RUN} --table twice.csv")),
        &["Row 3", "Two files would be written"],
    );
    assert!(!bench.path("out/motor-8.hex").exists());
}

#[test]
fn an_output_never_replaces_an_input_or_follows_a_link_and_then_no_output_is_written() {
    let bench = Bench::new();
    bench.random_image("in.s19", 1, &[(0, 16)]);
    bench.run(
        "mkdir -p work/folder outside && echo old > outside/file && cp in.s19 work && cd work && \
         ln -s ../outside linked && ln -s ../outside/file soft && ln ../outside/file hard && ln -s ../outside/new dangling && mkfifo pipe",
    );
    let run = |input: &str, output: &str| {
        let outputs = ["first.bin", output]
            .map(|path| format!("[[output]]\nformat = 'binary'\npath = '{path}'\n"))
            .concat();
        bench.write(
            "work/job.toml",
            format!("hexdrop-job = 1\n[[input]]\nname = 'a'\npath = '{input}'\n{outputs}"),
        );
        bench.exits(2, "cd work && hexdrop run job.toml")
    };
    for (output, cause) in [
        ("in.s19", "is an input"),
        ("job.toml", "is an input"),
        ("../outside/file", "job.toml:10:8: error[usage]: Key “path”"),
        ("linked/new", "is a link"),
        ("soft", "is a link"),
        ("hard", "is a link"),
        ("dangling", "is a link"),
        ("folder", "not an ordinary file"),
        ("pipe", "not an ordinary file"),
        ("in.s19/below", "cannot be written"),
    ] {
        assert_contains(&run("in.s19", output), &[cause]);
    }
    for input in ["pipe", "-", "folder"] {
        assert_contains(&run(input, "second.bin"), &["which is not a file"]);
    }
    assert_eq!(bench.run("cmp in.s19 work/in.s19; ls -A outside; cat outside/file"), "file\nold\n");
    assert_eq!(bench.run("ls -A work | xargs"), "dangling folder hard in.s19 job.toml linked pipe soft\n");
}

#[test]
fn a_job_as_windows_saves_it_gives_the_same_output_and_its_text_cannot_control_the_terminal() {
    let bench = bench();
    bench.run(&format!("{RUN} --set serial=5 && mv out clean"));
    let text =
        bench.text("job/release.toml").replace('\n', "\r\n").replace("\"../config.bin\"", "'..\\config.bin'");
    let text = "\u{FEFF}".to_owned() + &text.replace("Scan the label.", "\\u001B[2J");
    for bytes in [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        bench.write("job/release.toml", bytes);
        assert_contains(&bench.run(&format!("{RUN} --set serial=5")), &["␛[2J"]);
        bench.run("diff -r -x '*.json' clean out && rm -r out");
    }
}
