//! Reads the command's inputs.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::arguments;
use super::failure::{Failure, complain};
use super::mapping::mapped;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_BYTES, check_size};
use crate::base::number::parse_between;
use crate::base::options::Values;
use crate::codec::Wanted;
use crate::engine::{Audience, Document, FileBytes, describe_all};
use crate::formats::TABLE;
use crate::recipe::{Line, parse_step};

/// A file that the command line names, and what it says about it.
pub struct Input {
    pub path: PathBuf,
    pub name: String,
    pub options: Values,
    pub steps: Vec<Line>,
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Checks a step before any file is read.
pub fn step(text: &str) -> Result<Line, Failure> {
    parse_step(text).map(|_| Line::new(text)).map_err(|why| Failure::trouble(format!("step “{text}”: {why}")))
}

pub fn inputs(matches: &ArgMatches) -> Result<Vec<Input>, Failure> {
    let options = arguments::values(matches, TABLE.read_options().iter().map(|spec| spec.name));
    let input = |path: &PathBuf| {
        let name = if is_standard(path) { "<stdin>".to_owned() } else { path.to_string_lossy().into_owned() };
        Input { path: path.clone(), name, options: options.clone(), steps: Vec::new() }
    };
    let mut inputs: Vec<Input> = matches.get_many("files").into_iter().flatten().map(input).collect();
    let settings: Vec<&String> = matches.try_get_many("for").ok().flatten().into_iter().flatten().collect();
    for [number, setting] in settings.as_chunks().0 {
        let number = parse_between(number, 1, inputs.len() as u64)
            .map_err(|why| Failure::trouble(format!("--for: {why}")))?;
        let input = &mut inputs[number as usize - 1];
        match setting.split_once('=').filter(|(name, _)| !name.contains(' ')) {
            Some((name, value)) => input.options.set(name, value),
            None => input.steps.push(step(setting)?),
        }
    }
    Ok(inputs)
}

/// A file's bytes, or the refusal of a file that is too large to be read at all.
pub fn load(path: &Path) -> Result<Result<Vec<u8>, Diagnostic>, Failure> {
    let read = || -> io::Result<_> {
        let mut bytes = Vec::new();
        if is_standard(path) {
            io::stdin().lock().take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            if let Err(refusal) = check_size("The file", size) {
                return Ok(Err(refusal));
            }
            bytes.try_reserve_exact(size as usize)?;
            file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        }
        Ok(Ok(bytes))
    };
    read().map_err(|error| Failure::trouble(format!("cannot read {}: {error}", path.display())))
}

impl Input {
    /// The document may be a view of the file, so it must be dropped before any output is written.
    pub fn read(&self) -> Result<Document, Failure> {
        let bytes = match Some(&*self.path).filter(|path| !is_standard(path)).and_then(mapped) {
            Some(map) => Ok(FileBytes::new(map)),
            None => load(&self.path)?.map(FileBytes::from),
        };
        match bytes {
            Ok(bytes) => Ok(Document::read(bytes, &self.options, Wanted::default())?),
            Err(refusal) => Ok(Document::refused(refusal)),
        }
    }

    /// Prints the file's diagnostics, and fails if any is an error.
    pub fn check(&self, document: &Document) -> Result<(), Failure> {
        complain(&describe_all(&self.name, document, Audience::Command));
        if document.reading.log.counts.errors > 0 { Err(Failure::Content) } else { Ok(()) }
    }
}
