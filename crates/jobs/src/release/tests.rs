//! Tests of parsing job files, and of running them on small inputs.

use hexdrop_core::options::OptionValues;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::ReadMode;

use super::*;
use crate::pipeline;

const ONE_INPUT: &str = "hexdrop-job = 1\n[[input]]\nname = \"app\"\n";
const EVERY_KEY: &str = include_str!("../../../../tests/released/inputs/release.toml");

fn parse_error(text: &str) -> String {
    let error = JobFile::decode(&REGISTRY, text.as_bytes()).err().expect("the job is refused");
    format!("{}: {error}", error.line().unwrap_or(0))
}

/// Runs a job whose inputs are raw binaries. Returns the paths and bytes of the outputs, or the errors.
fn run(text: &str, inputs: &[&[u8]], values: &[(&str, &str)]) -> Result<Vec<(String, Vec<u8>)>, String> {
    let job = JobFile::decode(&REGISTRY, text.as_bytes()).map_err(|error| error.to_string())?;
    let supplied = job.inputs.iter().zip(inputs).map(|(input, bytes)| {
        let mut options = input.options.clone();
        options.set("from", "binary");
        let reading = pipeline::read(&REGISTRY, bytes, &options, ReadMode::default()).unwrap();
        SuppliedInput::new(input, "in.bin", bytes, &reading)
    });
    let mut common = job.default_values();
    common.extend(
        &job.check_values(&OptionValues::from_iter(values.iter().copied()))
            .map_err(|error| error.to_string())?,
    );
    match ReleaseRun::new(&REGISTRY, &job, supplied.collect(), &common).produce(None) {
        Ok(unit) => Ok(unit.files.into_iter().map(|file| (file.path, file.bytes)).collect()),
        Err(errors) => Err(errors.into_iter().map(|error| error.into_diagnostic().to_string()).collect()),
    }
}

#[test]
fn an_error_gives_the_line_and_the_key() {
    for (added, expected) in [
        ("sha265 = \"00\"", "4: Key “sha265”: There is no such key in an [[input]]. Did you mean “sha256”?"),
        ("sha256 = \"00\"", "4: Key “sha256”: A SHA-256 is 64 hex digits"),
        ("within = 5", "4: Key “within”: Expected text in quotes, but the value has the type integer."),
        ("steps = \"swap 2\"", "4: Key “steps”: Expected a list in square brackets"),
        ("steps = [\n\"swap 2\",\n\"swop 2\"]", "6: Key “steps”: In the step “swop 2”"),
        ("options = { load-adress = 1 }", "4: Key “load-adress”: An input has no option"),
        ("options = { from = \"hex\" }", "4: Key “from”: “hex” is not a format"),
        ("path = \"build\\boot.hex\"", "4: Key “path”: The path has a control character."),
        ("path = \"/etc/passwd\"", "4: Key “path”: “/etc/passwd” is an absolute path."),
        ("label = “Application”", "4: “label = “Application”” is not valid TOML"),
        ("[[input]]\nname = \"app\"", "5: Key “name”: An earlier input is also called “app”."),
        ("[[input]]\npath = \"a\"", "4: This input needs the key “name”."),
        ("[output]\npath = \"a.hex\"", "4: Key “output”: Write [[output]]"),
        ("[[output]]\npath = \"a.xyz\"", "5: Key “path”: The extension names no format."),
        ("[[output]]\npath = \"a.hex\"\noptions.record-bytes = 999", "6: Key “record-bytes”: "),
        ("[merge]\npriority = [\"boot\"]", "5: Key “priority”: The job has no input “boot”. It has app."),
        ("[merge]\npriority = [\"app\", \"app\"]", "5: Key “priority”: “app” is listed twice."),
        ("[[variable]]\nname = \"a\"\nkind = \"int\"", "6: Key “kind”: There is no kind “int”."),
        (
            "[[variable]]\nname = \"a\"\nkind = \"number\"\ndefault = \"x\"",
            "7: Key “default”: “a” must be a number",
        ),
    ] {
        let found = parse_error(&format!("{ONE_INPUT}{added}\n"));
        assert!(found.starts_with(expected), "{added}: {found}");
    }
    assert!(parse_error("hexdrop-job = 2\nfuture = 1").contains("Version 2 needs a newer Hexdrop"));
    assert!(parse_error("title = \"x\"").contains("not a job file"));
    assert!(parse_error("hexdrop-job = 1").contains("no input"));
    assert!(parse_error("hexdrop-recipe 1\nswap 2\n").contains("This is a recipe"));
}

#[test]
fn no_output_path_can_leave_the_output_folder_or_name_something_special() {
    let job = |path: &str| format!("{ONE_INPUT}[[output]]\nformat = \"binary\"\npath = '{path}'\n");
    for path in [
        "../a",
        "a/../../b",
        "a\\..\\..\\b",
        "/a",
        "\\\\host\\a",
        "C:a",
        "a/",
        ".git/hooks/a",
        "-",
        "NUL.bin",
        "a/com1",
        "a:b",
    ] {
        assert!(parse_error(&job(path)).starts_with("6: Key “path”"), "{path}");
    }
    let path_with = |path, value| run(&job(path), &[&[1]], &[("v", value)]).map(|files| files[0].0.clone());
    assert_eq!(path_with("./out\\{v}/a", "7").unwrap(), "out/7/a");
    assert!(path_with("{v}/a", "..").unwrap_err().contains("“_./a” has a name that ends with a dot"));
    assert_eq!(path_with("{v}.bin", "../x").unwrap(), "_._x.bin");
    assert!(path_with("{v}.bin", "nul").unwrap_err().contains("device"));
    assert!(path_with("{v}.json", "Hexdrop-Manifest").unwrap_err().contains("Two files would be written"));
    let nested = job("a") + "[[output]]\npath = \"A/b.hex\"\n";
    assert!(run(&nested, &[&[1]], &[]).unwrap_err().contains("a file and a folder"));
}

#[test]
fn priority_decides_conflicts_only_for_the_inputs_that_it_lists() {
    let job = |priority: &str| {
        let inputs = ["a", "b", "c"].map(|name| format!("[[input]]\nname = \"{name}\"\n")).concat();
        format!("hexdrop-job = 1\n{inputs}[merge]\npriority = [{priority}]\n[[output]]\npath = \"o.bin\"\n")
    };
    let merged =
        |priority| run(&job(priority), &[&[1], &[2, 2], &[3, 3, 3]], &[]).map(|files| files[0].1.clone());
    assert_eq!(merged("'a', 'b', 'c'"), Ok(vec![1, 2, 3]));
    assert_eq!(merged("'b', 'c'"), Ok(vec![2, 2, 3]));
    assert!(merged("'a'").unwrap_err().contains("c disagrees"));
    assert!(merged("").unwrap_err().contains("b disagrees"));
}

#[test]
fn the_allowed_range_applies_after_the_steps_of_the_input_and_before_those_of_the_job() {
    for other in ["", "[[input]]\nname = \"other\"\n"] {
        let job = |offset: u32| {
            format!(
                "hexdrop-job = 1\nsteps = [\"offset 0x1000\"]\n[[input]]\nname = \"app\"\nwithin = \"0x100+4\"\n\
                 steps = [\"offset {offset}\"]\n{other}"
            )
        };
        assert_eq!(run(&job(0x100), &[&[1; 4], &[2]], &[]), Ok(Vec::new()));
        assert_eq!(
            run(&job(0x101), &[&[1; 4], &[2]], &[]).unwrap_err(),
            "app: The job allows this input only in 0x0100–0x0103, but it has 1 byte elsewhere, beginning with 0x0104."
        );
    }
}

#[test]
fn a_value_must_fit_its_kind_and_a_mac_address_gives_the_same_bytes_in_any_spelling() {
    let job = |kind: &str| {
        format!(
            "{ONE_INPUT}steps = [\"store {{id}} at 1 6 be\"]\n[[variable]]\nname = \"id\"\nlabel = \"Board\"\nkind = \"{kind}\"\n\
             [[output]]\npath = \"{{id}}.bin\"\n"
        )
    };
    for spelling in ["001122334455", "00-11-22-33-44-55", "0011.2233.4455", " 00:11:22:33:44:55\r"] {
        let expected = ("00-11-22-33-44-55.bin".to_owned(), vec![9, 0, 0x11, 0x22, 0x33, 0x44, 0x55]);
        assert_eq!(run(&job("mac"), &[&[9]], &[("id", spelling)]), Ok(vec![expected]));
    }
    for (kind, value) in [("mac", "1122334455"), ("number", "12K"), ("bytes", "ABC")] {
        assert!(
            run(&job(kind), &[&[9]], &[("id", value)]).unwrap_err().starts_with("“Board” must be"),
            "{kind}"
        );
    }
    assert_eq!(run(&job("mac"), &[&[9]], &[]).unwrap_err(), "job: The variable “id” has no value.");
    assert_eq!(
        run(&job("mac"), &[&[9]], &[("di", "1")]).unwrap_err(),
        "The job has no variable “di”. It has id."
    );
}

#[test]
fn a_mac_variable_accepts_only_one_length() {
    let (mac, eui64) = ("001122334455", "0011223344556677");
    for (name, accepted, refused) in
        [("mac", mac, eui64), ("eui48", mac, eui64), ("dev_eui", eui64, mac), ("JoinEUI", eui64, mac)]
    {
        let job = format!(
            "{ONE_INPUT}steps = [\"patch 1 {{{name}}}\"]\n[[variable]]\nname = \"{name}\"\nkind = \"mac\"\n\
             [[output]]\npath = \"a.bin\"\n"
        );
        let outputs = run(&job, &[&[9]], &[(name, accepted)]).unwrap();
        assert_eq!(outputs[0].1.len(), 1 + accepted.len() / 2, "{name}");
        let error = run(&job, &[&[9]], &[(name, refused)]).unwrap_err();
        assert!(error.contains(&format!("of {} hex digits", accepted.len())), "{error}");
    }
}

fn decode(text: &str) -> JobFile {
    JobFile::decode(&REGISTRY, text.as_bytes()).unwrap()
}

#[test]
fn any_text_survives_being_written_as_toml() {
    use proptest::prelude::*;
    use proptest::test_runner::TestRunner;

    let line = || "[a-z][ -<>-~äß“]{0,12}";
    let texts = (line(), "[a-z][ -~\n\t]{0,40}", line(), line());
    let property = |(title, instructions, name, default): (String, String, String, String)| {
        let mut outline = decode(EVERY_KEY).outline();
        (outline.title, outline.instructions, outline.inputs[0].name) = (title, instructions, name);
        outline.variables[3].default = Some(default);
        prop_assert_eq!(decode(&outline.to_toml()).outline(), outline);
        Ok(())
    };
    TestRunner::deterministic().run(&texts, property).unwrap();
}

#[test]
fn a_file_finds_its_input_by_hash_name_or_address() {
    let (low, high) = (b":02010000ABCD85\n:00000001FF\n", b":02020000ABCD84\n:00000001FF\n");
    let job = decode(&format!(
        "hexdrop-job = 1\n\
         [[input]]\nname = \"boot\"\nsha256 = \"{}\"\n\
         [[input]]\nname = \"app\"\nwithin = \"0x200+16\"\n\
         [[input]]\nname = \"cal\"\npath = \"data/table.bin\"\nwithin = \"0x300+16\"\n\
         options = {{ from = \"binary\", load-address = 0x300 }}\n",
        sha256(low)
    ));
    let cases: [(&str, &[u8], &[usize]); 8] = [
        ("app.hex", low, &[0]),
        ("x.hex", high, &[1]),
        ("Motor_Application-1.4.hex", high, &[1]),
        ("TABLE.BIN", b"\x01\x02", &[2]),
        ("calibration.bin", b"\x01\x02", &[2]),
        // A binary fits any range that the job puts it in, and "local" only contains "cal".
        ("local.bin", b"\x01\x02", &[]),
        ("boot.hex", high, &[0, 1]),
        ("boot-and-app.hex", high, &[1]),
    ];
    for (name, bytes, expected) in cases {
        assert_eq!(job.inputs_for(&REGISTRY, name, bytes), expected, "{name}");
    }
}

fn logged(declarations: &str, values: &[(&str, &str)]) -> LoggedUnit {
    let job = decode(&format!("{ONE_INPUT}{declarations}"));
    let file =
        ProducedFile { path: "a.hex".to_owned(), bytes: Vec::new(), byte_sum: Some("000012E4".to_owned()) };
    let produced = ProducedUnit { files: vec![file], checksums: Vec::new() };
    LoggedUnit {
        time: "2027-01-02 10:00:00".to_owned(),
        ..job.log_entry(&values.iter().copied().collect(), &produced)
    }
}

#[test]
fn the_log_finds_a_repeated_identifier_however_it_is_typed_or_named() {
    let variable = |name: &str, rest: &str| format!("[[variable]]\nname = \"{name}\"\n{rest}\n");
    let mut log = UnitLog::default();
    let all = [variable("serial", ""), variable("eth", "kind = \"mac\""), variable("rev", "")].concat();
    log.add(logged(&all, &[("serial", "0042"), ("eth", "00:1A:2B:00:28:BB"), ("rev", "7")]));
    for (name, rest, value, is_repeat) in [
        ("serial", "", "42", true),
        ("sn", "", " 0x2A", true),
        ("n", "label = \"Board serial no.\"", "42", true),
        ("wifi_mac", "", "001a2b0028bb", true),
        ("serial", "", "43", false),
        ("serial_baud", "", "42", false),
        ("gateway_mac", "unique = false", "001a2b0028bb", false),
        ("uuid", "", "42", false),
        ("rev", "", "7", false),
    ] {
        let warning = log.check(&logged(&variable(name, rest), &[(name, value)]).values);
        assert_eq!(warning.is_some(), is_repeat, "{name} = {value}");
    }
    let two = [variable("mac1", "kind = \"mac\""), variable("mac2", "kind = \"mac\"")].concat();
    let twice = logged(&two, &[("mac1", "02:00:00:00:00:01"), ("mac2", "02:00:00:00:00:01")]);
    assert_eq!(
        log.check(&twice.values).unwrap(),
        "02:00:00:00:00:01 is used twice, for “mac1” and for “mac2”."
    );
}

#[test]
fn the_log_has_no_keys_and_its_csv_has_no_formulas() {
    let declarations = "[[variable]]\nname = \"owner\"\n[[variable]]\nname = \"appKey\"\n[[output]]\npath = \"{appKey}.hex\"\n";
    let csv = log_as_csv(&[logged(declarations, &[("owner", "=1+1"), ("appKey", "hidden")])]);
    let csv = String::from_utf8(csv).unwrap();
    assert!(csv.contains("\"2027-01-02 10:00:00\",\"\",\"'=1+1\",\"{appKey}.hex\",\"0x000012E4\""), "{csv}");
    assert!(!csv.contains("hidden"), "{csv}");
}

#[test]
fn counters_that_run_into_each_other_get_a_warning() {
    let job = decode(&format!(
        "{ONE_INPUT}steps = [\"patch 0 {{wifi_mac}}\", \"patch 6 {{bt_mac}}\"]\n[[output]]\npath = \"{{wifi_mac}}.hex\"\n"
    ));
    for (second, warnings) in [("02:00:00:00:00:01", 1), ("02:00:00:00:01:00", 0)] {
        let counters = OptionValues::from_iter([("wifi_mac", "02:00:00:00:00:00"), ("bt_mac", second)]);
        let source = crate::batch::UnitSource { counters, count: Some(2), ..Default::default() };
        let (batch, _) = job.expand_batch(source, &OptionValues::default()).unwrap();
        assert_eq!(batch.diagnostics.len(), warnings, "{:?}", batch.diagnostics);
    }
}

#[test]
fn a_file_with_its_own_addresses_is_refused_where_the_job_gives_a_load_address() {
    let (job, bytes) = (
        decode(&format!("{ONE_INPUT}options = {{ load-address = 0x800 }}\n")),
        b":02010000ABCD85\n:00000001FF\n",
    );
    let reading = pipeline::read(&REGISTRY, bytes, &job.inputs[0].options, ReadMode::default()).unwrap();
    let supplied = SuppliedInput::new(&job.inputs[0], "a.hex", bytes, &reading);
    let errors = ReleaseRun::new(&REGISTRY, &job, vec![supplied], &OptionValues::default())
        .produce(None)
        .err()
        .unwrap();
    assert_eq!(
        errors[0].diagnostic.message(),
        "The job loads this input at 0x800, but the file (Intel HEX) has addresses of its own."
    );
    assert!(job.check_file(&REGISTRY, &job.inputs[0], bytes, &reading).is_err());
}

#[test]
fn a_title_may_have_emoji_and_a_non_breaking_space_is_named() {
    let job = decode(&ONE_INPUT.replace("[[input]]", "title = \"\u{1F469}\u{200D}\u{1F527}\"\n[[input]]"));
    assert_eq!(job.title.unwrap().chars().count(), 3);
    assert!(parse_error("hexdrop-job =\u{A0}1").contains("non-breaking space"));
}
