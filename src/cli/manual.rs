//! Shell completions and manual pages, made from the same declarations as `--help`.

use std::fs;
use std::path::PathBuf;

use clap::ArgMatches;
use clap_complete::Shell;

use super::{Failure, arguments, output};

pub fn completions(matches: &ArgMatches) -> Result<(), Failure> {
    let shell = *matches.get_one::<Shell>("shell").ok_or(Failure::Trouble)?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::command(), "hexdrop", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

pub fn pages(matches: &ArgMatches) -> Result<(), Failure> {
    let folder = matches.get_one::<PathBuf>("folder").ok_or(Failure::Trouble)?;
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(arguments::command(), folder))
        .map_err(|error| Failure::trouble(format!("cannot write to {}: {error}", folder.display())))
}
