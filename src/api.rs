//! The library's functions: one file in, a report or another file out.

use std::fmt;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::log::Log;
use crate::base::options::Values;
use crate::codec::{Format, Sink, Wanted, Written};
use crate::formats::TABLE;
use crate::pipeline::{self, Input, Joining, Route, Shaped};
use crate::recipe::{Line, Recipe};
use crate::report::Report;

/// How to read a file, reshape it and write it. Mistakes are reported by the function that uses them.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    recipe: Option<String>,
    own: Recipe,
    /// Reading and writing options alike.
    options: Values,
    variables: Values,
}

impl Settings {
    /// Detects the format, refuses damaged files, and changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file as the format with this id, such as `intel`, instead of detecting it.
    #[must_use]
    pub fn from(self, id: &str) -> Self {
        self.option("from", id)
    }

    /// Writes the format with this id, such as `srec`.
    #[must_use]
    pub fn to(mut self, id: &str) -> Self {
        self.own.to = Some(id.to_owned());
        self
    }

    /// Adds a step, such as `crop 0..0x8000`.
    #[must_use]
    pub fn step(mut self, step: &str) -> Self {
        self.own.steps.push(Line::new(step));
        self
    }

    /// Sets a reading or writing option, such as `load-address` or `record-bytes`.
    #[must_use]
    pub fn option(mut self, name: &str, value: &str) -> Self {
        self.options.set(name, value);
        self
    }

    /// Gives a value to a variable that the steps name, as `store {serial} at 0x40 4 le` names `serial`.
    #[must_use]
    pub fn variable(mut self, name: &str, value: &str) -> Self {
        self.variables.set(name, value);
        self
    }

    /// Starts from the text of a recipe file. Its steps come first, and other settings override its own.
    #[must_use]
    pub fn recipe(mut self, text: &str) -> Self {
        self.recipe = Some(text.to_owned());
        self
    }

    /// The reading options, and the recipe that holds everything else.
    pub(crate) fn resolve(&self) -> Result<(Values, Recipe), Diagnostic> {
        let mut recipe = self.recipe.as_deref().map(Recipe::parse).transpose()?.unwrap_or_default();
        recipe.steps.extend(self.own.steps.iter().cloned());
        recipe.to = self.own.to.clone().or(recipe.to);
        let (specs, mut reading) = (TABLE.read_options(), Values::default());
        for (name, value) in self.options.iter() {
            let is_for_reading = specs.iter().any(|spec| spec.name == name);
            if is_for_reading { &mut reading } else { &mut recipe.options }.set(name, value);
        }
        Ok((reading, recipe))
    }
}

/// Why a file was not converted, or why the settings make no sense.
#[derive(Clone, Debug)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// Everything that was found up to the failure, warnings and notes included.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.0.iter().find(|diagnostic| diagnostic.is_error()) else { return Ok(()) };
        match first.line() {
            Some(line) => write!(f, "Line {line}: {first}"),
            None => write!(f, "{first}"),
        }
    }
}

impl std::error::Error for Error {}

/// A converted file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// Its contents.
    pub bytes: Vec<u8>,
    /// Warnings and notes, among them whatever was added or could not be carried. Show them.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads and checks a file.
///
/// # Errors
/// Only for wrong settings. What is wrong with the file is in the report.
pub fn inspect(bytes: &[u8], settings: &Settings) -> Result<Report, Error> {
    let (options, rest) = settings.resolve()?;
    if let (Some((name, _)), None) = (rest.options.iter().next(), rest.to) {
        return Err(Diagnostic::usage(format!("“{name}” is not a reading option.")).into());
    }
    Ok(Report::new(&pipeline::read(bytes, &options, Wanted::default())?))
}

/// Reads a file, applies the steps and writes the result.
///
/// # Errors
/// If the settings are wrong, the file has errors, a step fails, or the format cannot hold the data.
pub fn convert(bytes: &[u8], settings: &Settings) -> Result<Converted, Error> {
    let mut output = Vec::new();
    let collect = &mut |chunk: &[u8]| {
        output.extend_from_slice(chunk);
        true
    };
    let diagnostics = Prepared::new(bytes, settings)?.write(collect)?.diagnostics;
    Ok(Converted { bytes: output, diagnostics })
}

/// A conversion that is ready to be written. It no longer needs the input.
pub(crate) struct Prepared {
    shaped: Shaped,
    format: &'static Format,
    options: Values,
    diagnostics: Vec<Diagnostic>,
}

impl Prepared {
    pub(crate) fn new(bytes: impl AsRef<[u8]>, settings: &Settings) -> Result<Self, Error> {
        let (options, recipe) = settings.resolve()?;
        let unnamed = || Diagnostic::error(Code::Usage, "Name the format to write, such as to: \"srec\".");
        let format = TABLE.to_write(&recipe.to.ok_or_else(unnamed)?)?;
        let reading = pipeline::read(bytes.as_ref(), &options, Wanted::default())?;
        // The steps can use its room.
        drop(bytes);
        let input = Input::new("", &reading, &[]);
        let Log { listed: mut diagnostics, counts } = reading.into_log();
        if counts.errors > 0 {
            return Err(Error(diagnostics));
        }
        let route =
            Route { inputs: vec![input], joining: Joining::Merged(&Values::default()), steps: &recipe.steps };
        let shaped = route.shape(&settings.variables)?;
        diagnostics.extend(shaped.remarks.iter().map(|remark| remark.diagnostic.clone()));
        if shaped.failures().next().is_some() {
            return Err(Error(diagnostics));
        }
        Ok(Self { shaped, format, options: recipe.options, diagnostics })
    }

    /// What it gives has all diagnostics, not only the writer's.
    pub(crate) fn write(&self, sink: Sink) -> Result<Written, Error> {
        let with = |more: &[Diagnostic]| [&self.diagnostics[..], more].concat();
        match self.shaped.write(self.format, &self.options, sink) {
            Ok(written) => Ok(Written { diagnostics: with(&written.diagnostics), ..written }),
            Err(refusal) => Err(Error(with(&[refusal]))),
        }
    }
}
