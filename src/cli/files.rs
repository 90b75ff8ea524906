//! Reads the command's inputs.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::arguments;
use super::failure::{Failure, complain};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_BYTES, check_size};
use crate::base::number::parse_between;
use crate::base::options::Values;
use crate::codec::Wanted;
use crate::engine::{Audience, Document, describe_all};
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
            #[cfg(unix)]
            if let Some(bytes) = read_in_halves(&file, size as usize) {
                return Ok(Ok(bytes));
            }
            bytes.try_reserve_exact(size as usize)?;
            file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        }
        Ok(Ok(bytes))
    };
    read().map_err(|error| Failure::trouble(format!("cannot read {}: {error}", path.display())))
}

/// A large file's bytes, read on two threads. Gives nothing if anything is amiss, such as its size.
#[cfg(unix)]
fn read_in_halves(mut file: &File, size: usize) -> Option<Vec<u8>> {
    use std::io::Seek;
    use std::os::unix::fs::FileExt;
    /// A smaller file is not worth a thread.
    const LARGE: usize = 4 << 20;

    // On some systems, `/dev/stdin` goes on where an earlier reader stopped.
    if size < LARGE || file.stream_position().ok()? > 0 {
        return None;
    }
    // Zeroed memory is the quickest to get, but cannot be asked for in a way that may fail.
    Vec::<u8>::new().try_reserve_exact(size).ok()?;
    let mut bytes = vec![0; size];
    let (first, second) = bytes.split_at_mut(size / 2);
    std::thread::scope(|scope| {
        let read_second = || file.read_exact_at(second, (size / 2) as u64);
        let helper = std::thread::Builder::new().spawn_scoped(scope, read_second).ok()?;
        file.read_exact_at(first, 0).and(helper.join().ok()?).ok()
    })?;
    (file.read_at(&mut [0], size as u64).ok()? == 0).then_some(bytes)
}

impl Input {
    pub fn read(&self) -> Result<Document, Failure> {
        match load(&self.path)? {
            Ok(bytes) => Ok(Document::read(bytes.into(), &self.options, Wanted::default())?),
            Err(refusal) => Ok(Document::refused(refusal)),
        }
    }

    /// Prints the file's diagnostics, and fails if any is an error.
    pub fn check(&self, document: &Document) -> Result<(), Failure> {
        complain(&describe_all(&self.name, document, Audience::Command));
        if document.reading.log.counts.errors > 0 { Err(Failure::Content) } else { Ok(()) }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::{Seek, Write};

    use super::*;

    #[test]
    fn halves_are_read_only_of_a_whole_file_that_has_kept_its_size() {
        let bytes: Vec<u8> = (0..(5 << 20) + 1).map(|index| (index % 251) as u8).collect();
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&bytes).unwrap();
        assert!(read_in_halves(&file, bytes.len()).is_none());
        file.rewind().unwrap();
        assert!(read_in_halves(&file, bytes.len() - 1).is_none());
        assert!(read_in_halves(&file, bytes.len() + 1).is_none());
        assert!(read_in_halves(&file, bytes.len()) == Some(bytes));
    }
}
