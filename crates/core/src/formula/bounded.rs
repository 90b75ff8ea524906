//! An expression whose value must lie within bounds.

use std::fmt;
use std::ops::RangeInclusive;

use super::expression::Expression;
use super::scope::{AddressScope, FormulaScope, check_constant, formula_error};
use crate::address::ADDRESS_END;
use crate::diagnostic::Diagnostic;
use crate::number::hex;

const LAST_ADDRESS: i64 = ADDRESS_END as i64 - 1;

/// An expression together with the range of values that it may have.
pub struct BoundedExpression {
    expression: Expression,
    bounds: RangeInclusive<i64>,
    /// Formats the value and the bounds for an error message.
    format_number: fn(i128) -> String,
}

fn in_hex(number: i128) -> String {
    format!("{}0x{}", if number < 0 { "-" } else { "" }, hex(number.unsigned_abs() as u64, 1))
}

impl BoundedExpression {
    fn parse(
        text: &str,
        bounds: RangeInclusive<i64>,
        format_number: fn(i128) -> String,
    ) -> Result<Self, String> {
        let bounded = Self { expression: Expression::parse(text)?, bounds, format_number };
        check_constant(|scope| bounded.signed(scope))?;
        Ok(bounded)
    }

    pub fn count(text: &str, low: u64, high: u64) -> Result<Self, String> {
        Self::parse(text, low as i64..=high as i64, |number| number.to_string())
    }

    pub fn byte(text: &str) -> Result<Self, String> {
        Self::count(text, 0, u8::MAX.into())
    }

    pub fn address(text: &str) -> Result<Self, String> {
        Self::parse(text, 0..=LAST_ADDRESS, in_hex)
    }

    /// Parses an end address or a length. Either may be 2^32, one more than the last address.
    pub fn boundary(text: &str) -> Result<Self, String> {
        Self::parse(text, 0..=LAST_ADDRESS + 1, in_hex)
    }

    pub fn distance(text: &str) -> Result<Self, String> {
        Self::parse(text, -LAST_ADDRESS..=LAST_ADDRESS, in_hex)
    }

    pub fn is_literal(&self) -> bool {
        self.expression.is_literal()
    }

    /// See [`Expression::as_function_of_extent`].
    pub fn as_function_of_extent(&self, scope: &dyn FormulaScope) -> Option<Expression> {
        self.expression.as_function_of_extent(&AddressScope(scope))
    }

    pub fn signed(&self, scope: &dyn FormulaScope) -> Result<i64, Diagnostic> {
        let (value, format_number) = (self.expression.value(&AddressScope(scope))?, self.format_number);
        i64::try_from(value).ok().filter(|value| self.bounds.contains(value)).ok_or_else(|| {
            let evaluated = if self.is_literal() {
                String::new()
            } else {
                format!(", which comes to {},", format_number(value))
            };
            let [low, high] =
                [self.bounds.start(), self.bounds.end()].map(|&bound| format_number(bound.into()));
            formula_error(format!("{self}{evaluated} is out of range. It must be from {low} to {high}."))
        })
    }

    /// Evaluates the expression as an unsigned number. For a distance, use [`Self::signed`].
    pub fn get(&self, scope: &dyn FormulaScope) -> Result<u64, Diagnostic> {
        self.signed(scope).map(i64::unsigned_abs)
    }
}

impl fmt::Display for BoundedExpression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expression.fmt(f)
    }
}
