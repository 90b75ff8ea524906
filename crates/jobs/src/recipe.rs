//! The recipe file: steps, an output format and its options.

use hexdrop_core::decode::{check_decoded, check_no_nul, decode};
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::first_word;
use hexdrop_core::notation::{quote, unquote};
use hexdrop_core::number::parse_number;
use hexdrop_core::options::OptionValues;
use serde::{Deserialize, Serialize};

use crate::steps::{Step, variables_of};

/// The first line of a recipe file, before the version.
const HEADING: &str = "hexdrop-recipe";
const VERSION: u64 = 1;

/// One step of a recipe, as text that is not parsed yet. The step may be disabled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecipeStep {
    pub text: String,
    pub on: bool,
}

impl RecipeStep {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), on: true }
    }

    /// Parses the step. The text of a disabled step is not checked.
    pub fn parse(&self) -> Result<Step, String> {
        if self.on { Step::parse(&self.text) } else { Ok(Step::disabled(&self.text)) }
    }

    /// Returns the variables that the enabled steps use, without duplicates, in the order of first use.
    pub fn variables<'a>(lines: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        let mut names = Vec::new();
        for name in lines.into_iter().filter(|line| line.on).flat_map(|line| variables_of(&line.text)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

/// Steps, an output format and its options.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recipe {
    pub steps: Vec<RecipeStep>,
    pub to: Option<String>,
    pub options: OptionValues,
}

impl Recipe {
    /// Parses a recipe file. Each enabled step must be valid in this version.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let lines = text.trim_start_matches('\u{FEFF}').split(['\n', '\r']).map(str::trim_ascii);
        let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let version = lines.next().and_then(|line| line.strip_prefix(HEADING));
        match version.map(|version| parse_number(version.trim_ascii())) {
            Some(Ok(VERSION)) => {}
            Some(Ok(newer)) if newer > VERSION => {
                return Err(Diagnostic::usage(format!(
                    "This recipe is version {newer}, and needs a newer Hexdrop."
                )));
            }
            _ => {
                check_no_nul(text).map_err(Diagnostic::usage)?;
                return Err(Diagnostic::usage(format!(
                    "This is not a recipe. A recipe begins with “{HEADING} {VERSION}”."
                )));
            }
        }
        let mut recipe = Self::default();
        for line in lines {
            let line_error =
                |message: String| Diagnostic::usage(format!("In the recipe's line “{line}”: {message}"));
            match first_word(line) {
                ("to", id) => recipe.to = Some(id.to_owned()),
                ("set", setting) => {
                    let (name, value) = first_word(setting);
                    let value = if value.starts_with('"') {
                        unquote(value).map_err(line_error)?
                    } else {
                        value.into()
                    };
                    let value = String::from_utf8_lossy(&value);
                    check_decoded(&value).map_err(line_error)?;
                    recipe.options.set(name, &value);
                }
                ("off", step) => recipe.steps.push(RecipeStep { on: false, ..RecipeStep::new(step) }),
                _ => {
                    Step::parse(line).map_err(line_error)?;
                    recipe.steps.push(RecipeStep::new(line));
                }
            }
        }
        Ok(recipe)
    }

    /// Like [`Self::parse`], for a file in UTF-8 or UTF-16.
    pub fn decode(bytes: &[u8]) -> Result<Self, Diagnostic> {
        Self::parse(&decode(bytes))
    }

    /// Parses the steps of the recipe for use in a job.
    pub fn parse_steps(&self) -> Result<Vec<Step>, Diagnostic> {
        self.steps.iter().map(|line| line.parse().map_err(Diagnostic::usage)).collect()
    }

    /// Returns the text of the recipe file.
    pub fn text(&self) -> String {
        let mut text = format!("{HEADING} {VERSION}\n");
        for step in &self.steps {
            text += &format!(
                "{}{}\n",
                if step.on { "" } else { "off " },
                step.text.replace(['\n', '\r'], " ").trim_ascii()
            );
        }
        if let Some(to) = &self.to {
            text += &format!("to {to}\n");
        }
        for (name, value) in self.options.iter() {
            let is_plain = value.bytes().all(|c| c.is_ascii_graphic() && c != b'"');
            text += &format!("set {name} {}\n", if is_plain { value.to_owned() } else { quote(value) });
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Users keep files like this one, so every later release must read all of it.
    const VERSION_1: &str = "hexdrop-recipe 1\nfill 0..0x8000 0xFF\noff swap 2\nheader \"v1.2 \\\"b\\\"\"\n\
        checksum crc32 0..0x7FFC at 0x7FFC le\nto srec\nset record-bytes 32\nset header \" a\\x0Ab\"\n";

    #[test]
    fn a_version_1_recipe_round_trips() {
        let recipe = Recipe::parse(VERSION_1).unwrap();
        assert_eq!(recipe.steps.iter().map(|step| step.on).collect::<Vec<_>>(), [true, false, true, true]);
        assert_eq!(recipe.to.as_deref(), Some("srec"));
        assert_eq!(recipe.options.get("header"), Some(" a\nb"));
        assert_eq!(recipe.text(), VERSION_1);
        assert_eq!(
            Recipe::parse(&format!("\u{FEFF}# Mine\r\n\r\n{}", VERSION_1.replace('\n', "\r\n"))),
            Ok(recipe)
        );
    }

    #[test]
    fn an_invalid_or_newer_recipe_is_rejected() {
        let message = |text: &str| Recipe::parse(text).unwrap_err().to_string();
        assert!(message("hexdrop-recipe 2\n").contains("newer Hexdrop"));
        assert!(message("crop 0..1\n").contains("not a recipe"));
        assert!(message("hexdrop-recipe 1\nrotate 3\n").contains("“rotate 3”"));
    }
}
