//! Whole-number arithmetic on addresses, symbols and variables.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::{fmt, vec};

use super::scope::{OnlyExtent, Scope, failure};
use super::tokens::{Token, TokenKind, tokens};
use super::variable::{check_name, variable_number};
use crate::address::Addresses;
use crate::diagnostic::Diagnostic;
use crate::number::parse_number;

pub const FIRST: &str = "first";
pub const END: &str = "end";

/// The parser recurses this deep at most.
const DEEPEST: usize = 32;
/// What eight bytes can hold, signed or not. Every partial result must lie within it.
const NUMBERS: RangeInclusive<i128> = i64::MIN as i128..=u64::MAX as i128;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    RoundUp,
    RoundDown,
}

#[derive(Clone)]
enum Term {
    Number(u64),
    First,
    End,
    Symbol(String),
    Variable(String),
    /// Takes the two values before it.
    Operator(Operator),
}

#[derive(Clone)]
pub struct Expression {
    text: String,
    /// In postfix order, so that neither working it out nor dropping it recurses.
    terms: Vec<Term>,
}

impl Expression {
    /// Reads a number, `first`, `end`, a variable, a rounding, or anything in parentheses; each with a sign or none.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parser = Parser { tokens: tokens(text).into_iter().peekable(), terms: Vec::new(), depth: 0 };
        parser.factor()?;
        match parser.tokens.next() {
            None => Ok(Self { text: text.to_owned(), terms: parser.terms }),
            Some(Token { text: "+" | "-" | "*" | "/", .. }) => {
                Err(format!("Arithmetic goes in parentheses: ({text})."))
            }
            Some(token) => Err(misplaced(token)),
        }
    }

    /// Whether it is a plain number, which says its own value.
    pub fn is_literal(&self) -> bool {
        parse_number(self.text.trim_start_matches(['-', '+'])).is_ok()
    }

    pub fn names_first(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::First))
    }

    pub fn names_end(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::End))
    }

    /// A copy in which symbols and variables are replaced by their values, if it names `first` or `end`.
    pub fn as_function_of_extent(&self, scope: &dyn Scope) -> Option<Self> {
        if !self.names_first() && !self.names_end() {
            return None;
        }
        let resolve = |term: &Term| {
            Some(match term {
                Term::Symbol(name) => Term::Number(scope.symbol(name).ok()?.number),
                Term::Variable(name) => Term::Number(variable_number(name, scope.variable(name).ok()?).ok()?),
                other => other.clone(),
            })
        };
        Some(Self { text: self.text.clone(), terms: self.terms.iter().map(resolve).collect::<Option<_>>()? })
    }

    /// Its value for data that lies in `extent`, if it names no symbol or variable.
    pub fn value_within(&self, extent: &Addresses) -> Option<i128> {
        self.value(&OnlyExtent(extent)).ok()
    }

    /// The variables that it names.
    pub fn variables(&self) -> Vec<String> {
        let name = |term: &Term| if let Term::Variable(name) = term { Some(name.clone()) } else { None };
        self.terms.iter().filter_map(name).collect()
    }

    pub fn value(&self, scope: &dyn Scope) -> Result<i128, Diagnostic> {
        let mut stack: Vec<i128> = Vec::new();
        for term in &self.terms {
            let value = match term {
                Term::Number(number) => (*number).into(),
                Term::First => scope.extent()?.start.into(),
                Term::End => scope.extent()?.end.into(),
                Term::Symbol(name) => scope.symbol(name)?.number.into(),
                Term::Variable(name) => variable_number(name, scope.variable(name)?)?.into(),
                Term::Operator(operator) => {
                    let right = stack.pop().unwrap_or_default();
                    let left = stack.pop().unwrap_or_default();
                    operator.apply(left, right).map_err(|why| failure(format!("{self} {why}.")))?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or_default())
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Operator {
    fn apply(self, left: i128, right: i128) -> Result<i128, &'static str> {
        let result = match self {
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide if right == 0 => return Err("divides by zero"),
            Self::Divide => Some(left / right),
            Self::RoundUp | Self::RoundDown if right < 1 => {
                return Err("rounds to a multiple of less than 1");
            }
            Self::RoundUp => Some(left + (-left).rem_euclid(right)),
            Self::RoundDown => Some(left - left.rem_euclid(right)),
        };
        result.filter(|result| NUMBERS.contains(result)).ok_or("overflows 64 bits")
    }
}

fn misplaced(token: Token) -> String {
    format!("“{}” does not belong there.", token.text)
}

struct Parser<'a> {
    tokens: Peekable<vec::IntoIter<Token<'a>>>,
    terms: Vec<Term>,
    /// How many parentheses are open.
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, mark: &str) -> bool {
        self.tokens.next_if(|token| token.text == mark).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), String> {
        match self.tokens.next() {
            Some(token) if token.text == mark => Ok(()),
            Some(token) => Err(format!("“{}” stands where “{mark}” belongs.", token.text)),
            None => Err(format!("A “{mark}” is missing.")),
        }
    }

    fn sum(&mut self) -> Result<(), String> {
        self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<(), String> {
        self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::factor)
    }

    /// Operands with any of `operators` between them, which apply from left to right.
    fn chain(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(mark, _)| self.take(mark)) {
            operand(self)?;
            self.terms.push(Term::Operator(operator));
        }
        Ok(())
    }

    fn factor(&mut self) -> Result<(), String> {
        if self.take("-") {
            self.terms.push(Term::Number(0));
            self.operand()?;
            self.terms.push(Term::Operator(Operator::Subtract));
            return Ok(());
        }
        self.take("+");
        self.operand()
    }

    fn operand(&mut self) -> Result<(), String> {
        let token = self.tokens.next().ok_or("A number is missing.")?;
        let term = match (token.kind, token.text) {
            (TokenKind::Mark, "(") => return self.in_parentheses(1),
            (TokenKind::Mark, _) => return Err(misplaced(token)),
            (TokenKind::Variable, text) => {
                let name = text[1..].strip_suffix('}').ok_or("A “}” is missing.")?;
                check_name(name)?;
                Term::Variable(name.to_owned())
            }
            (TokenKind::Word, FIRST) => Term::First,
            (TokenKind::Word, END) => Term::End,
            (TokenKind::Word, name @ ("up" | "down")) if self.take("(") => {
                self.in_parentheses(2)?;
                Term::Operator(if name == "up" { Operator::RoundUp } else { Operator::RoundDown })
            }
            (TokenKind::Word, word) => self.number_or_symbol(word)?,
        };
        self.terms.push(term);
        Ok(())
    }

    /// The values after an opening parenthesis, with commas between them, and the closing one.
    fn in_parentheses(&mut self, values: usize) -> Result<(), String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(format!("Parentheses nest at most {DEEPEST} deep."));
        }
        for remaining in (0..values).rev() {
            self.sum()?;
            self.expect(if remaining > 0 { "," } else { ")" })?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// `FFh` is a number outside parentheses. Within them it is a symbol, as `each` is.
    fn number_or_symbol(&self, word: &str) -> Result<Term, String> {
        let is_name = !word.starts_with(|c: char| c.is_ascii_digit() || c == '$');
        match parse_number(word) {
            _ if is_name && self.depth > 0 => Ok(Term::Symbol(word.to_owned())),
            Ok(number) => Ok(Term::Number(number)),
            Err(why) if is_name => Err(format!("{why} A symbol goes in parentheses.")),
            Err(why) => Err(why),
        }
    }
}
