//! Named options.
//!
//! An [`Opt`] declares an option and the type of its value. Forms, command-line flags and validation are generated from
//! its [`OptionSpec`]. Validating the user's [`OptionValues`] produces [`Options`], in which a value is looked up by
//! its declaration, never by a name.

mod checked;
mod spec;
mod typed;
mod value;
mod values;

pub use checked::Options;
pub use spec::{ChoiceItem, NameList, OptionScope, OptionSpec, ValueKind};
pub use typed::{Opt, OptionAssignment};
pub use value::OptionValue;
pub use value::choices;
pub use values::OptionValues;
