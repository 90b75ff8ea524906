//! The command line. Options and the lists in `--help` come from the format table.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;
use hexdrop_core::image::MERGE_OPTIONS;
use hexdrop_core::notation::Notation;
use hexdrop_core::options::{OptionSpec, OptionValues, ValueKind};
use hexdrop_core::printable::printable;
use hexdrop_formats::REGISTRY;
use hexdrop_formats::codec::Format;
use hexdrop_jobs::steps::forms;

use super::failure::{Failure, complain};

/// Each writing option's name, once.
pub fn write_option_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for spec in REGISTRY.all().flat_map(Format::write_options) {
        if !names.contains(&spec.name) {
            names.push(spec.name);
        }
    }
    names
}

/// The options among `names` that the command line sets.
pub fn values<'a>(matches: &ArgMatches, names: impl IntoIterator<Item = &'a str>) -> OptionValues {
    names.into_iter().filter_map(|name| Some((name, matches.get_one::<String>(name)?))).collect()
}

fn explain(spec: &OptionSpec) -> String {
    let values = match spec.kind {
        ValueKind::Choice(choices) => choices.iter().map(|choice| choice.value).collect::<Vec<_>>().join("|"),
        ValueKind::Switch => "yes|no".to_owned(),
        ValueKind::Literal(Notation::Count(low, u32::MAX)) => format!("{low} or more"),
        ValueKind::Literal(Notation::Count(low, high)) => format!("{low} to {high}"),
        ValueKind::Literal(Notation::Byte) => "0 to 255".to_owned(),
        ValueKind::Literal(Notation::Id) => "0x0000 to 0xFFFF".to_owned(),
        ValueKind::Literal(Notation::Address) => "an address".to_owned(),
        ValueKind::Literal(Notation::Range) => "A..B, A..=B or A+LENGTH".to_owned(),
        ValueKind::Literal(_) | ValueKind::Formula(_) | ValueKind::Name(_) => return spec.label.to_owned(),
    };
    let default =
        if spec.default.is_empty() { String::new() } else { format!(" [default: {}]", spec.default) };
    format!("{}: {values}{default}", spec.label)
}

fn option(name: &'static str, help: String, heading: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(if name == "from" { "ID" } else { "VALUE" })
        .help(help)
        .help_heading(heading)
}

fn read_options() -> impl Iterator<Item = Arg> {
    REGISTRY.read_options().into_iter().map(|spec| option(spec.name, explain(&spec), "Reading"))
}

/// An option's help has a line for each meaning that it has, with the formats that share it.
fn write_option(name: &'static str) -> Arg {
    let mut meanings: Vec<(String, Vec<&str>)> = Vec::new();
    for format in REGISTRY.all() {
        for text in format.write_options().iter().filter(|spec| spec.name == name).map(explain) {
            match meanings.iter_mut().find(|(known, _)| *known == text) {
                Some((_, ids)) => ids.push(format.id),
                None => meanings.push((text, vec![format.id])),
            }
        }
    }
    let lines = Vec::from_iter(meanings.iter().map(|(text, ids)| format!("{text} ({})", ids.join(", "))));
    option(name, lines.join("\n"), "Writing")
}

fn formats_help() -> String {
    let line = |format: &&Format| {
        let direction = match (format.is_readable(), format.is_writable()) {
            (true, true) => "",
            (true, false) => " (read only)",
            _ => " (write only)",
        };
        format!("  {:<19} {}{direction}: .{}\n", format.id, format.name, format.extensions.join(" ."))
    };
    format!("Formats:\n{}", REGISTRY.formats.iter().map(line).collect::<String>())
}

fn steps_help() -> String {
    let steps: String = forms().map(|form| format!("  {:<39} {}\n", form.example(), form.purpose)).collect();
    format!(
        "Steps:\n{steps}\nIn a step, a number may be first, end, a {{variable}}, or arithmetic with symbols in parentheses,\n\
         such as (up(_etext,4)-first). Commas join ranges. What is in square brackets may be left out.\n"
    )
}

fn path(name: &'static str) -> Arg {
    Arg::new(name).value_name("FILE").value_parser(value_parser!(PathBuf))
}

fn files() -> Arg {
    path("files").required(true).help("Input; - is standard input")
}

fn output() -> Arg {
    path("output")
        .short('o')
        .long("output")
        .value_name("OUT")
        .required(true)
        .help("Output; - is standard output")
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn single(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn list(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::Append).help(help)
}

fn per_file() -> Arg {
    list("for", "A step, or a reading option as NAME=VALUE, for input number N alone")
        .value_names(["N", "SETTING"])
}

fn set() -> Arg {
    list("set", "The value of a variable that steps name as {NAME}").value_name("NAME=VALUE")
}

fn step_options() -> [Arg; 3] {
    [
        list("step", "A step, applied in order after the recipe's").value_name("STEP"),
        path("recipe").long("recipe").help("Steps and output options from a file"),
        set(),
    ]
}

fn unit_options() -> [Arg; 4] {
    [
        list("counter", "A variable that counts up; OUT names each file, as in 'out/{NAME}.hex'")
            .value_name("NAME=FIRST"),
        single("count", "N", "How many units [default: all of the table's]").requires("roster"),
        path("table")
            .long("table")
            .help("A CSV file with a column for each variable and a row for each unit"),
        path("list")
            .long("list")
            .requires("roster")
            .help("Where to list the units [default: hexdrop-units.csv beside them]"),
    ]
    .map(|option| option.help_heading("A file for each unit"))
}

fn checksum_command() -> Command {
    let finding = [
        single("find", "VALUE", "Find how the checksum with this value in hex was made"),
        single(
            "find-at",
            "ADDRESS",
            "Find how the checksum that is stored here was made; “end” if it comes last",
        )
        .conflicts_with("find"),
    ];
    Command::new("checksum")
        .about("Print a file's checksums, or find how one was made")
        .args([
            files(),
            single(
                "range",
                "RANGES",
                "What to sum, or to try besides the likely ranges [default: first..end]",
            ),
            list("algorithm", "An algorithm, in place of the usual ones").value_name("NAME"),
            single("gaps", "BYTE|none", "What gaps count as [default: 0xFF, or none if they pass 16 MiB]"),
        ])
        .args(step_options())
        .args(finding.map(|option| option.conflicts_with_all(["algorithm", "gaps"]).help_heading("Finding")))
        .arg(
            single("size", "BYTES", "The size of the stored checksum, if you know it")
                .requires("find-at")
                .help_heading("Finding"),
        )
        .args(read_options())
}

pub fn command() -> Command {
    let info = Command::new("info")
        .about("Tell what is in files and what is wrong with them")
        .args([files().num_args(1..), flag("json", "Print a line of JSON for each file")])
        .args(read_options());
    let convert = Command::new("convert")
        .about("Write files in another format; several are merged")
        .args([
            files().num_args(1..),
            output(),
            Arg::new("to").long("to").value_name("ID").help("Output format [default: by OUT's extension]"),
        ])
        .args(step_options())
        .arg(per_file())
        .args(unit_options())
        .group(ArgGroup::new("roster").args(["counter", "table"]).multiple(true))
        .args(read_options())
        .args(MERGE_OPTIONS.map(|spec| option(spec.name, explain(&spec), "Merging")))
        .args(write_option_names().into_iter().map(write_option))
        .after_help(format!("{}\n{}", steps_help(), formats_help()));
    let repair = Command::new("repair")
        .about("Apply the fixes that a checksum confirms, and leave every other byte as it is")
        .args([
            files(),
            output(),
            list("choose", "Apply fix number N of those that `info` lists for a line").value_name("LINE:N"),
        ])
        .arg(flag(
            "recompute",
            "Then recompute each checksum that fails, which accepts the data as it stands",
        ))
        .args(read_options());
    let diff = Command::new("diff")
        .about("Compare two files by content; exits with 0 if equal, 1 if different, 2 on trouble")
        .args([files().num_args(2), per_file(), set()])
        .arg(
            single("erased", "BYTES", "Take gaps as FF, or as a pattern such as --erased=FF3F")
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("FF"),
        )
        .args(read_options());
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell)));
    let manual = Command::new("manual").about("Write the manual pages, for man").arg(
        path("folder")
            .value_name("FOLDER")
            .value_hint(ValueHint::DirPath)
            .required(true)
            .help("Such as /usr/local/share/man/man1"),
    );
    Command::new("hexdrop")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommand_required(true)
        .arg(flag("strict", "Exit with 1 and write nothing if there is any warning").global(true))
        .arg_required_else_help(true)
        .subcommands([info, convert, checksum_command(), repair, diff, completions, manual])
        .after_help(format!(
            "{}\nExit status: 0 done; 1 the input has errors, the output cannot hold it, \
             or --strict met a warning; 2 usage or I/O.",
            formats_help()
        ))
}

pub fn parse() -> Result<ArgMatches, Failure> {
    command().try_get_matches().map_err(|error| {
        if !error.use_stderr() {
            error.exit();
        }
        // The message repeats the arguments, among which may be any file name.
        error.to_string().lines().for_each(|line| complain(&(printable(line.as_bytes()) + "\n")));
        Failure::Trouble
    })
}
