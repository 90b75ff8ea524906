//! Lists of ranges whose ends are expressions.

use std::fmt;

use super::bounded::Bounded;
use super::expression::Expression;
use super::scope::{Scope, check_constant, failure};
use super::tokens::split_outside_brackets;
use crate::address::{ADDRESS_END, Addresses, hex_address, range_text};
use crate::diagnostic::Diagnostic;

/// More than anyone writes. Steps compare each with each.
const MOST_RANGES: usize = 256;

/// What the second number of a range is.
#[derive(Clone, Copy)]
enum Second {
    End,
    Last,
    Length,
}

struct Range {
    /// Plain numbers are given as messages spell them.
    text: String,
    start: Bounded,
    second: Bounded,
    meaning: Second,
}

impl Range {
    fn parse(text: &str) -> Result<Self, String> {
        let parts = split_outside_brackets(text, &["..", "..="]).or(split_outside_brackets(text, &["+"]));
        let [start, mark, second] = parts
            .ok_or_else(|| format!("“{text}” is not a range. Write A..B (B excluded), A..=B or A+LENGTH."))?;
        let meaning = match mark {
            ".." => Second::End,
            "..=" => Second::Last,
            _ => Second::Length,
        };
        let (start, second) = (Bounded::boundary(start)?, Bounded::boundary(second)?);
        let mut range = Self { text: text.to_owned(), start, second, meaning };
        match check_constant(|scope| range.get(scope))? {
            Some(fixed) if fixed.is_empty() => {
                return Err(format!("The range {text} is empty: it must end after it starts."));
            }
            Some(fixed) => range.text = range_text(&fixed),
            None => {}
        }
        Ok(range)
    }

    fn get(&self, scope: &dyn Scope) -> Result<Addresses, Diagnostic> {
        let (start, second) = (self.start.get(scope)?, self.second.get(scope)?);
        let end = match self.meaning {
            Second::End => second,
            Second::Last => second + 1,
            Second::Length => start + second,
        };
        let text = &self.text;
        if end < start {
            let (start, end) = (hex_address(start), hex_address(end));
            return Err(failure(format!("The range {text} ends at {end}, before it starts at {start}.")));
        }
        if end > ADDRESS_END {
            return Err(failure(format!("The range {text} runs past the last address, 0xFFFFFFFF.")));
        }
        Ok(start..end)
    }
}

/// One or more ranges, with commas between them.
pub struct Ranges(Vec<Range>);

impl Ranges {
    pub fn parse(mut text: &str) -> Result<Self, String> {
        let mut ranges = Vec::new();
        while let Some([first, _, rest]) = split_outside_brackets(text, &[","]) {
            ranges.push(Range::parse(first)?);
            if ranges.len() == MOST_RANGES {
                return Err(format!("A list has at most {MOST_RANGES} ranges."));
            }
            text = rest;
        }
        ranges.push(Range::parse(text)?);
        Ok(Self(ranges))
    }

    /// Like [`Self::parse`], where a list would make no sense.
    pub fn parse_one(text: &str) -> Result<Self, String> {
        Some(Self::parse(text)?)
            .filter(|list| list.0.len() == 1)
            .ok_or(format!("“{text}” must be one range."))
    }

    /// Like [`Self::parse`], where no text means every address.
    pub fn parse_or_all(text: &str) -> Result<Self, String> {
        Self::parse(if text.is_empty() { "0..=0xFFFFFFFF" } else { text })
    }

    /// Those of its bounds that depend on `first` or `end`. See [`Expression::as_function_of_extent`].
    pub fn functions_of_extent(&self, scope: &dyn Scope) -> Vec<Expression> {
        let bounds = self.0.iter().flat_map(|range| [&range.start, &range.second]);
        bounds.filter_map(|bound| bound.as_function_of_extent(scope)).collect()
    }

    /// In the order in which they are written.
    /// One that is empty for this build, as `end..up(end,4)` may be, is left out.
    pub fn listed(&self, scope: &dyn Scope) -> Result<Vec<Addresses>, Diagnostic> {
        let mut ranges = self.0.iter().map(|range| range.get(scope)).collect::<Result<Vec<_>, _>>()?;
        ranges.retain(|range| !range.is_empty());
        Ok(ranges)
    }
}

impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|range| range.text.as_str()).collect::<Vec<_>>().join(","))
    }
}
