//! Options that were checked against their declarations.

use super::spec::Spec;
use super::typed::Opt;
use super::value::Value;
use super::values::Values;
use crate::code::Code;
use crate::diagnostic::Diagnostic;

pub struct Options {
    specs: Vec<Spec>,
    given: Values,
    /// Warnings about values that are probably not what was meant.
    pub doubts: Vec<Diagnostic>,
}

impl Options {
    /// Each of `specs` at its default.
    pub fn defaults(specs: &[Spec]) -> Self {
        Self { specs: specs.to_vec(), given: Values::default(), doubts: Vec::new() }
    }

    /// Checks `given` against `specs`. `owner` names whose options they are, for the message.
    pub fn new(owner: &str, specs: &[Spec], given: &Values) -> Result<Self, Diagnostic> {
        let mut options = Self::defaults(specs);
        for (name, value) in given.iter() {
            let Some(spec) = specs.iter().find(|spec| spec.name == name) else {
                let known = specs.iter().map(|spec| spec.name).collect::<Vec<_>>().join(", ");
                return Err(Diagnostic::usage(format!("{owner} has no option “{name}”. It has {known}.")));
            };
            spec.kind.check(value).map_err(|why| Diagnostic::usage(format!("Option {name}: {why}")))?;
            for doubt in spec.kind.doubts(value) {
                options.doubts.push(Diagnostic::warning(Code::Doubtful, format!("Option {name}: {doubt}")));
            }
            options.given.set(name, value);
        }
        Ok(options)
    }

    fn declared(&self, name: &str) -> Option<&Spec> {
        self.specs.iter().find(|spec| spec.name == name)
    }

    /// Whether the owner of these options has this one at all.
    pub fn has<T>(&self, option: &Opt<T>) -> bool {
        self.declared(option.spec.name).is_some()
    }

    /// Whether the user set it, if only to its default.
    pub fn is_given<T>(&self, option: &Opt<T>) -> bool {
        self.given.get(option.spec.name).is_some()
    }

    /// Whether the user set it to something else than its default.
    pub fn is_changed(&self, spec: &Spec) -> bool {
        self.given.get(spec.name).is_some_and(|value| value != spec.default)
    }

    /// The user's value, or else the default that the owner declares.
    pub fn get<T: Value>(&self, option: &Opt<T>) -> T {
        let name = option.spec.name;
        debug_assert!(self.has(option), "the option {name} is used, but not declared");
        let default = self.declared(name).unwrap_or(&option.spec).default;
        T::parse(self.given.get(name).unwrap_or(default)).expect("a value that suits its kind suits its type")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::address::Address;
    use crate::options::Kind;

    const WIDTH: Opt<u32> = Opt::new("width", "Width", "16").narrowed(Kind::count(1, 64));
    const BASE: Opt<Option<Address>> = Opt::optional("base", "Base", "None");

    fn options(given: &[(&str, &str)]) -> Result<Options, Diagnostic> {
        Options::new("It", &[WIDTH.spec, BASE.spec], &given.iter().copied().collect())
    }

    #[test]
    fn a_value_comes_in_its_type_or_is_refused() {
        let (unset, set) = (options(&[]).unwrap(), options(&[("width", "$20"), ("base", "4K")]).unwrap());
        assert_eq!((unset.get(&WIDTH), unset.get(&BASE)), (16, None));
        assert_eq!((set.get(&WIDTH), set.get(&BASE)), (32, Some(4096.into())));
        for wrong in [("width", "65"), ("base", "0x100000000"), ("widht", "8")] {
            assert!(options(&[wrong]).is_err_and(|refusal| refusal.is(Code::Usage)), "{wrong:?}");
        }
    }

    #[test]
    #[should_panic(expected = "not declared")]
    fn using_an_option_that_is_not_declared_is_caught() {
        Options::defaults(&[BASE.spec]).get(&WIDTH);
    }
}
