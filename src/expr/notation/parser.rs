//! A right side to a formula, by precedence climbing. This file has the operators and brackets,
//! and `operand.rs` the names.
//!
//! Juxtaposition binds as `*` does, except where `juxtaposition.rs` says. `^` binds to the right and above a
//! sign. `mod` between operands binds loosest of all, as in print.

use std::ops::Range;

use super::scope::Scope;
use super::statement::extent;
use super::token::{Bracket, Spanned, Token};
use super::{Paste, Reading, Unknown};
use crate::expr::formula::Binding;
use crate::expr::{Infix, SourceError, Term, limits};

pub(super) type Parsed<T = ()> = Result<T, SourceError>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: &'a [Spanned],
    pub scope: &'a mut Scope,
    pub reading: &'a mut Reading,
    pub unknown: Unknown,
    pub paste: Option<&'a Paste<'a>>,
    /// The offset in the left side, such as 1 in `x[n+1]`.
    pub lead: i32,
    pub progress: Progress,
}

#[derive(Default)]
pub(super) struct Progress {
    pub at: usize,
    pub formula: Vec<Term>,
    depth: usize,
    /// The next `|` closes an absolute value.
    in_bars: bool,
    /// Where a power stands between a variable and its step, as the `a` of `x^a(n)` does.
    pub before_step: Option<usize>,
}

impl<'a> Parser<'a> {
    pub fn formula(mut self) -> Parsed<Vec<Term>> {
        self.expression()?;
        if self.peek().is_some() { Err(self.unexpected()) } else { Ok(self.progress.formula) }
    }

    pub fn ahead(&self, count: usize) -> Option<&'a Token> {
        self.tokens.get(self.progress.at + count).map(|t| &t.token)
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.ahead(0)
    }

    pub fn skip(&mut self, count: usize) {
        self.progress.at += count;
    }

    pub fn eat(&mut self, token: &Token) -> bool {
        let found = self.peek() == Some(token);
        self.skip(usize::from(found));
        found
    }

    /// Where the next token stands, or the last one at the end.
    pub fn span(&self) -> &'a Range<usize> {
        &self.tokens[self.progress.at.min(self.tokens.len() - 1)].span
    }

    /// Where the tokens from `start` up to the next one stand.
    pub fn since(&self, start: usize) -> Range<usize> {
        extent(&self.tokens[start..self.progress.at])
    }

    /// Whether no space comes before the next token.
    pub fn touching(&self) -> bool {
        self.span().start <= self.tokens[self.progress.at - 1].span.end
    }

    pub fn error(&self, message: impl Into<String>) -> SourceError {
        SourceError::new(self.span(), message)
    }

    pub fn push(&mut self, term: Term) {
        self.progress.formula.push(term);
    }

    fn unexpected(&self) -> SourceError {
        let written = &self.text[self.span().clone()];
        self.error(match (self.peek(), self.ahead(1)) {
            (None, _) => format!("something is missing after `{written}`"),
            (Some(Token::Bad(message)), _) => message.clone(),
            (Some(Token::Comma), Some(Token::Number(_))) => {
                "a comma cannot stand here; write decimals with a point, as in 3.5".into()
            }
            (Some(Token::Comma), _) => {
                "a comma can only part a function's arguments, or two equations".into()
            }
            (Some(Token::Equals), _) => {
                "a second `=`; put each equation on its own line, and compare with `==`".into()
            }
            (Some(Token::Close(_)), _) => {
                format!("unexpected `{written}`; check that the brackets match and hold something")
            }
            (Some(Token::Number(_)), _) => {
                format!("an operator is missing before `{written}`; write `*{written}` or `^{written}`")
            }
            (Some(Token::Prime | Token::Index(..)), _) => {
                "only a variable can carry a prime or a step".into()
            }
            _ => format!("unexpected `{written}`"),
        })
    }

    /// Every recursion passes through here.
    pub fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.progress.depth == limits::NESTING {
            return Err(
                self.error(format!("this is nested too deeply: the limit is {} levels", limits::NESTING))
            );
        }
        self.progress.depth += 1;
        parse(self)?;
        self.progress.depth -= 1;
        Ok(())
    }

    pub fn expression(&mut self) -> Parsed {
        self.chain(Binding::Or)?;
        if self.peek() == Some(&Token::Comma) && (self.is_modulo(1) || self.is_modulo(2)) {
            self.skip(1);
        }
        if let Some(length) = (0..2).find(|&count| self.is_modulo(count)) {
            let opening = self.span();
            self.skip(length + 1);
            self.chain(Binding::Product)?;
            if length == 1 {
                self.close(Bracket::Round, opening)?;
            }
            self.push(Term::call("mod"));
        }
        Ok(())
    }

    /// Whether `mod` stands between operands at `count` tokens ahead, alone or as `(mod 1)`.
    fn is_modulo(&self, count: usize) -> bool {
        let modulo = self.ahead(count) == Some(&Token::Modulo);
        let before = count.checked_sub(1).and_then(|count| self.ahead(count));
        modulo && matches!(before, None | Some(Token::Open(Bracket::Round) | Token::Comma))
    }

    /// Operands joined by operators that bind at least as tightly as `least`.
    fn chain(&mut self, least: Binding) -> Parsed {
        self.product()?;
        let mut compared: Option<Range<usize>> = None;
        while let Some(&Token::Operator(op)) = self.peek() {
            let tighter = match op.binding() {
                binding if binding < least => break,
                Binding::Or => Binding::And,
                Binding::And => Binding::Comparison,
                Binding::Comparison => Binding::Sum,
                Binding::Sum => Binding::Product,
                _ => return Err(self.unexpected()),
            };
            // `a < b < c` is `a < b and b < c`.
            let middle = compared.take().filter(|_| op.binding() == Binding::Comparison);
            if let Some(middle) = middle.clone() {
                self.progress.formula.extend_from_within(middle);
            }
            if self.progress.formula.len() > limits::TERMS {
                return Err(self.error(super::too_long()));
            }
            self.skip(1);
            let start = self.progress.formula.len();
            self.chain(tighter)?;
            compared = (op.binding() == Binding::Comparison).then_some(start..self.progress.formula.len());
            self.push(Term::Infix(op));
            self.progress.formula.extend(middle.map(|_| Term::Infix(Infix::And)));
        }
        Ok(())
    }

    fn product(&mut self) -> Parsed {
        self.signed()?;
        loop {
            match self.peek() {
                Some(Token::Operator(Infix::Div)) => {
                    self.divide()?;
                    continue;
                }
                Some(Token::Operator(Infix::Mul)) => self.skip(1),
                _ if self.starts_factor() => self.check_equation_number()?,
                _ => return Ok(()),
            }
            self.signed()?;
            self.push(Term::Infix(Infix::Mul));
        }
    }

    /// A number does not count: in `(1 - x)2` it is more likely a power that lost its place.
    pub fn starts_factor(&self) -> bool {
        match self.peek() {
            Some(Token::Open(_)) => !self.is_modulo(1),
            Some(Token::Name(_) | Token::Fraction | Token::Root) => true,
            Some(Token::Bar) => !self.progress.in_bars,
            _ => false,
        }
    }

    fn check_equation_number(&self) -> Parsed {
        if let [open, Spanned { token: Token::Number(_), span }, close] = &self.tokens[self.progress.at..]
            && open.token == Token::Open(Bracket::Round)
            && self.text[..open.span.start].ends_with(char::is_whitespace)
        {
            let number = &self.text[span.clone()];
            let message =
                format!("if `({number})` numbers the equation, delete it; for a factor write `*{number}`");
            return Err(SourceError::new(&(open.span.start..close.span.end), message));
        }
        Ok(())
    }

    pub fn signed(&mut self) -> Parsed {
        if self.eat(&Token::Operator(Infix::Sub)) {
            self.nested(Self::signed)?;
            self.push(Term::Negate);
            return Ok(());
        }
        if self.eat(&Token::Operator(Infix::Add)) {
            return self.nested(Self::signed);
        }
        if self.exponential()? {
            return Ok(());
        }
        let (base, start, used) = (self.progress.formula.len(), self.progress.at, self.reading.uses.len());
        self.operand()?;
        let lone = self.progress.formula.len() == base + 1;
        let bare = lone && self.progress.at == start + 1;
        if self.eat(&Token::Operator(Infix::Pow)) {
            let steps = bare && self.has_steps(base);
            self.progress.before_step = steps.then_some(self.progress.at);
            self.nested(Self::signed)?;
            // Written as `pow(e, x)`, a power of a parameter e cannot be taken for the exponential.
            let of_e = lone
                && matches!(&self.progress.formula[base], Term::Name(name, 0) if name == "e" || name == "E");
            let by_number = matches!(self.progress.formula[base + 1..], [Term::Number(_)]);
            let explicit = of_e && !by_number && self.paste.is_some();
            self.push(if explicit { Term::call("pow") } else { Term::Infix(Infix::Pow) });
            if lone {
                self.late_index(base, used, bare)?;
            }
        }
        Ok(())
    }

    pub fn operand(&mut self) -> Parsed {
        let span = self.span();
        match self.peek() {
            Some(Token::Name(name)) => return self.name(name),
            Some(&Token::Number(value)) => {
                self.skip(1);
                self.push(Term::Number(value));
            }
            Some(Token::Open(Bracket::Cases)) => self.nested(Self::cases)?,
            Some(&Token::Open(bracket)) => {
                self.skip(1);
                self.inside(false, Self::expression)?;
                self.close(bracket, span)?;
                self.progress.formula.extend(match bracket {
                    Bracket::Absolute => Some(Term::call("abs")),
                    Bracket::Floor => Some(Term::call("floor")),
                    Bracket::Ceiling => Some(Term::call("ceil")),
                    _ => None,
                });
            }
            Some(Token::Bar) => {
                self.skip(1);
                self.inside(true, Self::expression)?;
                if !self.eat(&Token::Bar) {
                    return Err(SourceError::new(
                        span,
                        "this `|` is never closed; write `or` to join conditions",
                    ));
                }
                self.push(Term::call("abs"));
            }
            Some(Token::Fraction) => {
                self.skip(1);
                self.nested(Self::operand)?;
                self.nested(Self::operand)?;
                self.push(Term::Infix(Infix::Div));
            }
            Some(Token::Root) => self.nested(Self::root)?,
            _ => return Err(self.unexpected()),
        }
        Ok(())
    }

    /// Parses what stands between brackets, or between bars.
    pub fn inside(&mut self, bars: bool, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let outer = std::mem::replace(&mut self.progress.in_bars, bars);
        self.nested(parse)?;
        self.progress.in_bars = outer;
        Ok(())
    }

    pub fn close(&mut self, bracket: Bracket, opening: &Range<usize>) -> Parsed {
        match self.peek() {
            _ if self.eat(&Token::Close(bracket)) => Ok(()),
            None => Err(SourceError::new(
                opening,
                format!("this `{}` is never closed", &self.text[opening.clone()]),
            )),
            Some(_) => Err(self.unexpected()),
        }
    }

    /// `\sqrt{x}` or `\sqrt[3]{x}`.
    fn root(&mut self) -> Parsed {
        self.skip(1);
        if self.peek() != Some(&Token::Open(Bracket::Square)) {
            self.operand()?;
            self.push(Term::call("sqrt"));
            return Ok(());
        }
        let degree = self.set_aside(Self::operand)?;
        self.operand()?;
        self.push(Term::Number(1.0));
        self.progress.formula.extend(degree);
        self.progress.formula.extend([Term::Infix(Infix::Div), Term::Infix(Infix::Pow)]);
        Ok(())
    }

    /// Parses something that belongs later in the formula than it stands in the text.
    pub fn set_aside(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed<Vec<Term>> {
        let start = self.progress.formula.len();
        parse(self)?;
        if self.progress.formula.len() > limits::TERMS {
            return Err(self.error(super::too_long()));
        }
        Ok(self.progress.formula.split_off(start))
    }

    /// Rows of `value & condition`. Where no condition holds, the value is undefined.
    fn cases(&mut self) -> Parsed {
        let opening = self.span();
        self.skip(1);
        let skip_marks = |parser: &mut Self, mark: Token| {
            while [&mark, &Token::Comma, &Token::FullStop].iter().any(|token| parser.eat(token)) {}
        };
        let mut conditions = 0;
        let otherwise = loop {
            if matches!(self.peek(), None | Some(Token::Close(Bracket::Cases))) {
                break vec![Term::Number(f64::NAN)];
            }
            let value = self.set_aside(Self::expression)?;
            skip_marks(self, Token::Column);
            if self.eat(&Token::Otherwise) {
                skip_marks(self, Token::EndOfRow);
                break value;
            }
            self.expression()?;
            self.progress.formula.extend(value);
            conditions += 1;
            skip_marks(self, Token::EndOfRow);
        };
        self.progress.formula.extend(otherwise);
        self.progress.formula.extend(std::iter::repeat_n(Term::call("if"), conditions));
        self.close(Bracket::Cases, opening)
    }
}
