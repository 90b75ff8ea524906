//! Named options.
//!
//! An [`Opt`] declares one with the type of its value, and forms, flags and checks are made from
//! its [`Spec`]. The user's [`Values`] are checked into [`Options`], which give a value only for
//! a declaration, never for a name.

mod checked;
mod spec;
mod typed;
mod value;
mod values;

pub use checked::Options;
pub use spec::{Alternative, Kind, Names, OptionScope, Spec};
pub use typed::{Assignment, Opt};
pub use value::Value;
pub use value::choices;
pub use values::Values;
