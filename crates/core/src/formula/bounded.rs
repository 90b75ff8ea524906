//! An expression whose value must lie within bounds.

use std::fmt;
use std::ops::RangeInclusive;

use super::expression::Expression;
use super::scope::{Places, Scope, check_constant, failure};
use crate::address::ADDRESS_END;
use crate::diagnostic::Diagnostic;
use crate::number::hex;

const LAST_ADDRESS: i64 = ADDRESS_END as i64 - 1;

pub struct Bounded {
    expression: Expression,
    bounds: RangeInclusive<i64>,
    /// How a message shows its numbers.
    show: fn(i128) -> String,
}

fn in_hex(number: i128) -> String {
    format!("{}0x{}", if number < 0 { "-" } else { "" }, hex(number.unsigned_abs() as u64, 1))
}

impl Bounded {
    fn parse(text: &str, bounds: RangeInclusive<i64>, show: fn(i128) -> String) -> Result<Self, String> {
        let bounded = Self { expression: Expression::parse(text)?, bounds, show };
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

    /// An address or a length, either of which may be that of all memory.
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
    pub fn as_function_of_extent(&self, scope: &dyn Scope) -> Option<Expression> {
        self.expression.as_function_of_extent(&Places(scope))
    }

    pub fn signed(&self, scope: &dyn Scope) -> Result<i64, Diagnostic> {
        let (value, show) = (self.expression.value(&Places(scope))?, self.show);
        i64::try_from(value).ok().filter(|value| self.bounds.contains(value)).ok_or_else(|| {
            let what =
                if self.is_literal() { String::new() } else { format!(", which comes to {},", show(value)) };
            let [low, high] = [self.bounds.start(), self.bounds.end()].map(|&bound| show(bound.into()));
            failure(format!("{self}{what} is out of range. It must be from {low} to {high}."))
        })
    }

    /// The value of anything but a distance.
    pub fn get(&self, scope: &dyn Scope) -> Result<u64, Diagnostic> {
        self.signed(scope).map(i64::unsigned_abs)
    }
}

impl fmt::Display for Bounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expression.fmt(f)
    }
}
