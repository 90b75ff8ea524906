//! Tests of parsing job files, and of running them on small inputs.

use hexdrop_core::options::OptionValues;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::ReadMode;

use super::*;
use crate::pipeline;

const ONE_INPUT: &str = "hexdrop-job = 1\n[[input]]\nname = \"app\"\n";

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
