//! A step's arguments, which may depend on the image, its symbols and the user's variables.
//!
//! Each is parsed once, and worked out in a [`Scope`] whenever its step is applied.

mod bounded;
mod data;
mod expression;
mod kind;
pub mod mac;
mod ranges;
mod scope;
mod template;
#[cfg(test)]
mod tests;
mod tokens;
mod variable;

pub use bounded::Bounded;
pub use data::{BYTES, Data, Filler, Filling, RANDOM};
pub use expression::{END, Expression, FIRST};
pub use kind::Formula;
pub use ranges::Ranges;
pub use scope::{Scope, SymbolValue, check_constant, failure};
pub use template::{Template, escape_braces, variables_in};
pub use tokens::{Token, TokenKind, first_word, split_outside_brackets, tokens};
pub use variable::{check_name, check_value, unset, variable_number};
