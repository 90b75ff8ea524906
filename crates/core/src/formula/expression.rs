//! Integer arithmetic on addresses, symbols and variables.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::{fmt, vec};

use super::scope::{ExtentScope, FormulaScope, formula_error};
use super::tokens::{Token, TokenKind, tokens};
use super::variable::{check_name, variable_number};
use crate::address::AddressRange;
use crate::diagnostic::Diagnostic;
use crate::number::parse_number;

pub const FIRST: &str = "first";
pub const END: &str = "end";

/// The maximum nesting of parentheses, which limits the parser's recursion.
const MAX_DEPTH: usize = 32;
/// The values that fit in 64 bits, signed or unsigned. Every intermediate result must be in this range.
const VALUE_RANGE: RangeInclusive<i128> = i64::MIN as i128..=u64::MAX as i128;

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
    /// Applies to the two preceding values.
    Operator(Operator),
}

/// A parsed integer expression, such as `(end - first)`.
#[derive(Clone)]
pub struct Expression {
    text: String,
    /// The terms in postfix order, so that neither evaluating nor dropping the expression needs recursion.
    terms: Vec<Term>,
}

impl Expression {
    /// Parses a number, `first`, `end`, a variable, `up(…)`, `down(…)` or an expression in parentheses, with an
    /// optional sign.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parser = Parser { tokens: tokens(text).into_iter().peekable(), terms: Vec::new(), depth: 0 };
        parser.factor()?;
        match parser.tokens.next() {
            None => Ok(Self { text: text.to_owned(), terms: parser.terms }),
            Some(Token { text: "+" | "-" | "*" | "/", .. }) => {
                Err(format!("Put arithmetic in parentheses: ({text})."))
            }
            Some(token) => Err(unexpected_token(token)),
        }
    }

    /// Returns whether the expression is a plain number, so that a message need not repeat its value.
    pub fn is_literal(&self) -> bool {
        parse_number(self.text.trim_start_matches(['-', '+'])).is_ok()
    }

    pub fn uses_first(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::First))
    }

    pub fn uses_end(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::End))
    }

    /// Returns a copy in which symbols and variables are replaced by their values. Returns `None` if the expression
    /// uses neither `first` nor `end`, or if a name has no value.
    pub fn as_function_of_extent(&self, scope: &dyn FormulaScope) -> Option<Self> {
        if !self.uses_first() && !self.uses_end() {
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

    /// Evaluates the expression for an image that spans `extent`. Returns `None` if evaluation fails, for example
    /// because the expression uses a symbol or a variable.
    pub fn value_for_extent(&self, extent: &AddressRange) -> Option<i128> {
        self.value(&ExtentScope(extent)).ok()
    }

    /// Returns the names of the variables that the expression uses.
    pub fn variables(&self) -> Vec<String> {
        let name = |term: &Term| if let Term::Variable(name) = term { Some(name.clone()) } else { None };
        self.terms.iter().filter_map(name).collect()
    }

    pub fn value(&self, scope: &dyn FormulaScope) -> Result<i128, Diagnostic> {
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
                    operator
                        .apply(left, right)
                        .map_err(|reason| formula_error(format!("{self} {reason}.")))?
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
        result.filter(|result| VALUE_RANGE.contains(result)).ok_or("overflows 64 bits")
    }
}

fn unexpected_token(token: Token) -> String {
    format!("Unexpected “{}”.", token.text)
}

struct Parser<'a> {
    tokens: Peekable<vec::IntoIter<Token<'a>>>,
    terms: Vec<Term>,
    /// How many parentheses are open.
    depth: usize,
}

impl Parser<'_> {
    fn accept(&mut self, punctuation: &str) -> bool {
        self.tokens.next_if(|token| token.text == punctuation).is_some()
    }

    fn expect(&mut self, punctuation: &str) -> Result<(), String> {
        match self.tokens.next() {
            Some(token) if token.text == punctuation => Ok(()),
            Some(token) => Err(format!("Expected “{punctuation}”, but found “{}”.", token.text)),
            None => Err(format!("A “{punctuation}” is missing.")),
        }
    }

    fn sum(&mut self) -> Result<(), String> {
        self.binary_operations([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<(), String> {
        self.binary_operations([("*", Operator::Multiply), ("/", Operator::Divide)], Self::factor)
    }

    /// Parses operands that are separated by any of `operators`, which are left-associative.
    fn binary_operations(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        operand(self)?;
        while let Some((_, operator)) =
            operators.into_iter().find(|(punctuation, _)| self.accept(punctuation))
        {
            operand(self)?;
            self.terms.push(Term::Operator(operator));
        }
        Ok(())
    }

    fn factor(&mut self) -> Result<(), String> {
        if self.accept("-") {
            self.terms.push(Term::Number(0));
            self.operand()?;
            self.terms.push(Term::Operator(Operator::Subtract));
            return Ok(());
        }
        self.accept("+");
        self.operand()
    }

    fn operand(&mut self) -> Result<(), String> {
        let token = self.tokens.next().ok_or("A number is missing.")?;
        let term = match (token.kind, token.text) {
            (TokenKind::Punctuation, "(") => return self.in_parentheses(1),
            (TokenKind::Punctuation, _) => return Err(unexpected_token(token)),
            (TokenKind::Variable, text) => {
                let name = text[1..].strip_suffix('}').ok_or("A “}” is missing.")?;
                check_name(name)?;
                Term::Variable(name.to_owned())
            }
            (TokenKind::Word, FIRST) => Term::First,
            (TokenKind::Word, END) => Term::End,
            (TokenKind::Word, name @ ("up" | "down")) if self.accept("(") => {
                self.in_parentheses(2)?;
                Term::Operator(if name == "up" { Operator::RoundUp } else { Operator::RoundDown })
            }
            (TokenKind::Word, word) => self.number_or_symbol(word)?,
        };
        self.terms.push(term);
        Ok(())
    }

    /// Parses `values` comma-separated values after an opening parenthesis, and then the closing parenthesis.
    fn in_parentheses(&mut self, values: usize) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("Parentheses nest at most {MAX_DEPTH} deep."));
        }
        for remaining in (0..values).rev() {
            self.sum()?;
            self.expect(if remaining > 0 { "," } else { ")" })?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Outside parentheses, `FFh` is a number. Inside them it is a symbol, because a name such as `each` is also a
    /// valid hex number.
    fn number_or_symbol(&self, word: &str) -> Result<Term, String> {
        let is_name = !word.starts_with(|c: char| c.is_ascii_digit() || c == '$');
        match parse_number(word) {
            _ if is_name && self.depth > 0 => Ok(Term::Symbol(word.to_owned())),
            Ok(number) => Ok(Term::Number(number)),
            Err(reason) if is_name => Err(format!("{reason} Put a symbol in parentheses.")),
            Err(reason) => Err(reason),
        }
    }
}
