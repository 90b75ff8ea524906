//! The library's functions: one file in, a report or another file out.

use std::fmt;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::log::{Log, strict_failure};
use hexdrop_core::options::{Kind, Value, Values};
use hexdrop_formats::TABLE;
use hexdrop_formats::codec::{Format, Sink, Wanted, Written};
use hexdrop_jobs::pipeline::{self, Input, Shaped};
use hexdrop_jobs::recipe::{Line, Recipe, byte_variables};

use crate::report::Report;

const STRICT: &str = "strict";

/// How to read a file, reshape it and write it. Mistakes are reported by the function that uses them.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    recipe: Option<String>,
    own: Recipe,
    /// Reading and writing options alike.
    options: Values,
    variables: Values,
    /// The variables that JavaScript gave as numbers, and whose digits are therefore not bytes.
    numeric_variables: Vec<String>,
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

    /// Treats any warning as an error, so that [`convert`] fails and the report of [`inspect`] has errors.
    ///
    /// ```
    /// use hexdrop::Settings;
    ///
    /// let no_end_record = b":02010000ABCD85\n";
    /// assert!(hexdrop::convert(no_end_record, &Settings::new().to("srec")).is_ok());
    /// assert!(hexdrop::convert(no_end_record, &Settings::new().to("srec").strict(true)).is_err());
    /// ```
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        self.option(STRICT, &is_strict.text())
    }

    /// Like [`Self::variable`], for a value that was a number and is given here in decimal.
    #[cfg(feature = "web")]
    pub(crate) fn numeric_variable(mut self, name: &str, decimal: &str) -> Self {
        self.numeric_variables.push(name.to_owned());
        // The bare digits of a MAC address would be read as hex.
        match decimal.parse::<u64>() {
            Ok(number) if hexdrop_core::formula::mac::is_in_name(name) => {
                self.variable(name, &format!("0x{number:X}"))
            }
            _ => self.variable(name, decimal),
        }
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
        for (name, value) in self.options.iter().filter(|&(name, _)| name != STRICT) {
            let is_for_reading = specs.iter().any(|spec| spec.name == name);
            if is_for_reading { &mut reading } else { &mut recipe.options }.set(name, value);
        }
        Ok((reading, recipe))
    }

    fn is_strict(&self) -> Result<bool, Diagnostic> {
        let value = self.options.get(STRICT).unwrap_or("no");
        Kind::Switch.check(value).map_err(|why| Diagnostic::usage(format!("Option {STRICT}: {why}")))?;
        Ok(bool::parse(value) == Some(true))
    }

    /// The number 0x1234 arrives as 4660, which as bytes would be 46 60.
    fn check_numbers_are_not_bytes(&self, steps: &[Line]) -> Result<(), Diagnostic> {
        let mut as_bytes = steps.iter().filter(|step| step.on).flat_map(|step| byte_variables(&step.text));
        match as_bytes.find(|name| self.numeric_variables.contains(name)) {
            Some(name) => Err(Diagnostic::usage(format!(
                "A step writes {{{name}}} as bytes, but its value is a number. \
                 Give a string such as \"001A2B\", or use the step store."
            ))),
            None => Ok(()),
        }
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
    let is_strict = settings.is_strict()?;
    let report = Report::new(&pipeline::read(bytes, &options, Wanted::default())?);
    Ok(if is_strict { report.strict() } else { report })
}

/// Reads a file, applies the steps and writes the result.
///
/// # Errors
/// If the settings are wrong, the file has errors, a step fails, or the format cannot hold the data.
/// With [`Settings::strict`], also if there is any warning.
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
    is_strict: bool,
}

impl Prepared {
    pub(crate) fn new(bytes: impl AsRef<[u8]>, settings: &Settings) -> Result<Self, Error> {
        let (options, recipe) = settings.resolve()?;
        let is_strict = settings.is_strict()?;
        settings.check_numbers_are_not_bytes(&recipe.steps)?;
        let unnamed = || Diagnostic::error(Code::Usage, "Name the format to write, such as to: \"srec\".");
        let format = TABLE.to_write(&recipe.to.ok_or_else(unnamed)?)?;
        let reading = pipeline::read(bytes.as_ref(), &options, Wanted::default())?;
        // The steps can use its room.
        drop(bytes);
        let input = Input::new("", &reading, &recipe.steps);
        let Log { listed: mut diagnostics, counts } = reading.into_log();
        if counts.errors > 0 {
            return Err(Error(diagnostics));
        }
        let shaped = input.shape(&settings.variables);
        diagnostics.extend(shaped.remarks.iter().map(|remark| remark.diagnostic.clone()));
        if shaped.failures().next().is_some() {
            return Err(Error(diagnostics));
        }
        Ok(Self { shaped, format, options: recipe.options, diagnostics, is_strict })
    }

    /// What it gives has all diagnostics, not only the writer's.
    pub(crate) fn write(&self, sink: Sink) -> Result<Written, Error> {
        let with = |more: &[Diagnostic]| [&self.diagnostics[..], more].concat();
        let written =
            self.shaped.write(self.format, &self.options, sink).map_err(|refusal| Error(with(&[refusal])))?;
        let mut diagnostics = with(&written.diagnostics);
        let warnings =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Warning).count();
        if let Some(failure) = strict_failure(warnings as u64).filter(|_| self.is_strict) {
            diagnostics.push(failure);
            return Err(Error(diagnostics));
        }
        Ok(Written { diagnostics, ..written })
    }
}
