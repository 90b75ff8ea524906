//! Generates shell completions and manual pages from the same definitions as `--help`.

use std::fs;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches};
use clap_complete::Shell;
use hexdrop_core::checksum::Algorithm;
use hexdrop_core::image::MERGE_OPTIONS;
use hexdrop_core::options::{OptionSpec, ValueKind};
use hexdrop_formats::REGISTRY;
use hexdrop_jobs::steps::step_syntaxes;

use super::failure::Failure;
use super::{arguments, output};

pub fn completions(matches: &ArgMatches) -> Result<(), Failure> {
    let shell = *matches.get_one::<Shell>("shell").ok_or(Failure::UsageOrIo)?;
    let mut command = arguments::command().mut_subcommands(|command| command.mut_args(with_suggestions));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "hexdrop", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

/// Adds the possible values of an argument, for completion only. The real parser accepts any value, because our own
/// error messages are more helpful than clap's.
fn with_suggestions(argument: Arg) -> Arg {
    let mut values = suggestions(argument.get_id().as_str());
    values.sort();
    values.dedup();
    if values.is_empty() { argument } else { argument.value_parser(PossibleValuesParser::new(values)) }
}

fn suggestions(option: &str) -> Vec<String> {
    let formats = REGISTRY.formats.iter();
    match option {
        "to" => formats.filter(|format| format.is_writable()).map(|format| format.id.to_owned()).collect(),
        "from" => formats.filter(|format| format.is_readable()).map(|format| format.id.to_owned()).collect(),
        "algorithm" => Algorithm::names(),
        "step" => step_syntaxes().map(|form| form.name.to_owned()).collect(),
        _ => {
            let writing = formats.flat_map(|format| format.write_options()).copied();
            let specs = REGISTRY.read_options().into_iter().chain(MERGE_OPTIONS).chain(writing);
            specs.filter(|spec| spec.name == option).flat_map(|spec| values_of(&spec)).collect()
        }
    }
}

fn values_of(spec: &OptionSpec) -> Vec<String> {
    match spec.kind {
        ValueKind::Choice(choices) => choices.iter().map(|choice| choice.value.to_owned()).collect(),
        ValueKind::Switch => vec!["yes".to_owned(), "no".to_owned()],
        ValueKind::Name(names) => (names.list)(),
        ValueKind::Literal(_) | ValueKind::Formula(_) => Vec::new(),
    }
}

pub fn pages(matches: &ArgMatches) -> Result<(), Failure> {
    let folder = matches.get_one::<PathBuf>("folder").ok_or(Failure::UsageOrIo)?;
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(arguments::command(), folder))
        .map_err(|error| Failure::usage_or_io(format!("cannot write to {}: {error}", folder.display())))
}
