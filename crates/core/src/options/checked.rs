//! Options that were checked against their declarations.

use super::spec::OptionSpec;
use super::typed::Opt;
use super::value::OptionValue;
use super::values::OptionValues;
use crate::code::Code;
use crate::diagnostic::Diagnostic;

/// A set of option values that were validated against their declarations.
pub struct Options {
    specs: Vec<OptionSpec>,
    given: OptionValues,
    /// Warnings about values that are probably not what was meant.
    pub warnings: Vec<Diagnostic>,
}

impl Options {
    /// Creates a set in which every option in `specs` has its default value.
    pub fn defaults(specs: &[OptionSpec]) -> Self {
        Self { specs: specs.to_vec(), given: OptionValues::default(), warnings: Vec::new() }
    }

    /// Validates `given` against `specs`. `owner` is the name that an error uses for whatever declares the options.
    pub fn new(owner: &str, specs: &[OptionSpec], given: &OptionValues) -> Result<Self, Diagnostic> {
        let mut options = Self::defaults(specs);
        for (name, value) in given.iter() {
            let Some(spec) = specs.iter().find(|spec| spec.name == name) else {
                let known = specs.iter().map(|spec| spec.name).collect::<Vec<_>>().join(", ");
                return Err(Diagnostic::usage(format!("{owner} has no option “{name}”. It has {known}.")));
            };
            spec.kind.check(value).map_err(|reason| Diagnostic::usage(format!("Option {name}: {reason}")))?;
            for warning in spec.kind.warnings(value) {
                options
                    .warnings
                    .push(Diagnostic::warning(Code::Doubtful, format!("Option {name}: {warning}")));
            }
            options.given.set(name, value);
        }
        Ok(options)
    }

    fn declared(&self, name: &str) -> Option<&OptionSpec> {
        self.specs.iter().find(|spec| spec.name == name)
    }

    /// Returns whether `option` is declared in this set.
    pub fn has<T>(&self, option: &Opt<T>) -> bool {
        self.declared(option.spec.name).is_some()
    }

    /// Returns whether the user set `option`, even if to its default value.
    pub fn is_given<T>(&self, option: &Opt<T>) -> bool {
        self.given.get(option.spec.name).is_some()
    }

    /// Returns whether the user set the option to a value other than its default.
    pub fn is_changed(&self, spec: &OptionSpec) -> bool {
        self.given.get(spec.name).is_some_and(|value| value != spec.default)
    }

    /// Returns the user's value, or else the default that this set declares.
    pub fn get<T: OptionValue>(&self, option: &Opt<T>) -> T {
        let name = option.spec.name;
        debug_assert!(self.has(option), "the option {name} is used, but not declared");
        let default = self.declared(name).unwrap_or(&option.spec).default;
        T::parse(self.given.get(name).unwrap_or(default)).expect("a validated value parses as its type")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::address::Address;
    use crate::options::ValueKind;

    const WIDTH: Opt<u32> = Opt::new("width", "Width", "16").restricted_to(ValueKind::count(1, 64));
    const BASE: Opt<Option<Address>> = Opt::optional("base", "Base", "None");

    fn options(given: &[(&str, &str)]) -> Result<Options, Diagnostic> {
        Options::new("It", &[WIDTH.spec, BASE.spec], &given.iter().copied().collect())
    }

    #[test]
    fn a_value_is_parsed_to_its_type_or_rejected() {
        let (unset, set) = (options(&[]).unwrap(), options(&[("width", "$20"), ("base", "4K")]).unwrap());
        assert_eq!((unset.get(&WIDTH), unset.get(&BASE)), (16, None));
        assert_eq!((set.get(&WIDTH), set.get(&BASE)), (32, Some(4096.into())));
        for wrong in [("width", "65"), ("base", "0x100000000"), ("widht", "8")] {
            assert!(options(&[wrong]).is_err_and(|error| error.is(Code::Usage)), "{wrong:?}");
        }
    }

    #[test]
    #[should_panic(expected = "not declared")]
    fn using_an_option_that_is_not_declared_is_caught() {
        Options::defaults(&[BASE.spec]).get(&WIDTH);
    }
}
