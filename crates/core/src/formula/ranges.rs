//! Lists of ranges whose ends are expressions.

use std::fmt;

use super::bounded::BoundedExpression;
use super::expression::Expression;
use super::scope::{FormulaScope, check_constant, formula_error};
use super::tokens::split_outside_brackets;
use crate::address::{ADDRESS_END, AddressRange, hex_address, range_text};
use crate::diagnostic::Diagnostic;

/// Far more than a user would write. A limit is needed because steps compare every pair of ranges.
const MAX_RANGES: usize = 256;

/// The meaning of the second number in a range: `A..END`, `A..=LAST` or `A+LENGTH`.
#[derive(Clone, Copy)]
enum RangeForm {
    End,
    Last,
    Length,
}

struct Range {
    /// The text for messages. A constant range is normalised by [`range_text`].
    text: String,
    start: BoundedExpression,
    second: BoundedExpression,
    form: RangeForm,
}

impl Range {
    fn parse(text: &str) -> Result<Self, String> {
        let parts = split_outside_brackets(text, &["..", "..="]).or(split_outside_brackets(text, &["+"]));
        let [start, separator, second] = parts
            .ok_or_else(|| format!("“{text}” is not a range. Write A..B (B excluded), A..=B or A+LENGTH."))?;
        let form = match separator {
            ".." => RangeForm::End,
            "..=" => RangeForm::Last,
            _ => RangeForm::Length,
        };
        let (start, second) = (BoundedExpression::boundary(start)?, BoundedExpression::boundary(second)?);
        let mut range = Self { text: text.to_owned(), start, second, form };
        match check_constant(|scope| range.get(scope))? {
            Some(fixed) if fixed.is_empty() => {
                return Err(format!("The range {text} is empty: it must end after it starts."));
            }
            Some(fixed) => range.text = range_text(&fixed),
            None => {}
        }
        Ok(range)
    }

    fn get(&self, scope: &dyn FormulaScope) -> Result<AddressRange, Diagnostic> {
        let (start, second) = (self.start.get(scope)?, self.second.get(scope)?);
        let end = match self.form {
            RangeForm::End => second,
            RangeForm::Last => second + 1,
            RangeForm::Length => start + second,
        };
        let text = &self.text;
        if end < start {
            let (start, end) = (hex_address(start), hex_address(end));
            return Err(formula_error(format!(
                "The range {text} ends at {end}, before it starts at {start}."
            )));
        }
        if end > ADDRESS_END {
            return Err(formula_error(format!("The range {text} runs past the last address, 0xFFFFFFFF.")));
        }
        Ok(start..end)
    }
}

/// A comma-separated list of one or more ranges whose bounds are expressions.
pub struct RangeList(Vec<Range>);

impl RangeList {
    pub fn parse(mut text: &str) -> Result<Self, String> {
        let mut ranges = Vec::new();
        while let Some([first, _, rest]) = split_outside_brackets(text, &[","]) {
            ranges.push(Range::parse(first)?);
            if ranges.len() == MAX_RANGES {
                return Err(format!("A list has at most {MAX_RANGES} ranges."));
            }
            text = rest;
        }
        ranges.push(Range::parse(text)?);
        Ok(Self(ranges))
    }

    /// Like [`Self::parse`], but accepts only a single range.
    pub fn parse_one(text: &str) -> Result<Self, String> {
        Some(Self::parse(text)?)
            .filter(|list| list.0.len() == 1)
            .ok_or(format!("“{text}” must be one range."))
    }

    /// Like [`Self::parse`], but empty text means the whole address space.
    pub fn parse_or_all(text: &str) -> Result<Self, String> {
        Self::parse(if text.is_empty() { "0..=0xFFFFFFFF" } else { text })
    }

    /// Returns the bounds that depend on `first` or `end`. See [`Expression::as_function_of_extent`].
    pub fn functions_of_extent(&self, scope: &dyn FormulaScope) -> Vec<Expression> {
        let bounds = self.0.iter().flat_map(|range| [&range.start, &range.second]);
        bounds.filter_map(|bound| bound.as_function_of_extent(scope)).collect()
    }

    /// Evaluates the ranges, in the order in which they are written. Omits a range that is empty for this image, as
    /// `end..up(end,4)` may be.
    pub fn evaluate(&self, scope: &dyn FormulaScope) -> Result<Vec<AddressRange>, Diagnostic> {
        let mut ranges = self.0.iter().map(|range| range.get(scope)).collect::<Result<Vec<_>, _>>()?;
        ranges.retain(|range| !range.is_empty());
        Ok(ranges)
    }
}

impl fmt::Display for RangeList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|range| range.text.as_str()).collect::<Vec<_>>().join(","))
    }
}
