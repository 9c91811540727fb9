//! The part of the parser that reads names: variables at a step, parameters, and calls.

use std::ops::{Range, RangeInclusive};

use super::Unknown;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::statement::leading_index;
use super::token::{Bracket, Token};
use crate::expr::{Builtin, Infix, SourceError, Term, limits, name};

const POWER: Token = Token::Operator(Infix::Pow);

impl Parser<'_> {
    pub(super) fn name(&mut self, name: &str) -> Parsed {
        let span = self.span();
        self.skip(1);
        let meaning = match self.scope.meaning(name) {
            None if name == "e" && self.peek() == Some(&POWER) => return self.exponential(span),
            // Γ is also a letter.
            Some(Meaning::Builtin(_)) if name == "Gamma" && !self.before_bracket() => {
                self.declare(name, span)?
            }
            Some(meaning) => meaning,
            None => self.declare(name, span)?,
        };
        let spelling = self.scope.spelling(name);
        match meaning {
            Meaning::Variable => {
                let shift = self.shift(span)?;
                self.push(Term::Name(spelling, shift));
            }
            Meaning::Helper => {
                if self.index(span)?.is_some_and(|offset| offset != 0 || self.lead != self.scope.lead) {
                    let message = format!("`{name}` is a helper, and only a variable has other steps");
                    return Err(SourceError::new(span, message));
                }
                self.push(Term::Name(spelling, 0));
            }
            Meaning::Parameter => {
                self.remark_on_parameter(name);
                self.push(Term::Name(spelling, 0));
            }
            Meaning::Argument(index) => self.push(Term::Argument(index)),
            Meaning::Pi => self.push(Term::Pi),
            Meaning::Step(letter) => self.step(letter),
            Meaning::Function(count) => {
                self.call(name, span, &(count..=count), |count| Term::Apply(spelling, count))?;
            }
            Meaning::Builtin(builtin) => {
                self.call(name, span, &builtin.operand_counts(), |count| Term::Call(builtin, count))?;
            }
        }
        Ok(())
    }

    fn before_bracket(&self) -> bool {
        matches!(self.peek(), Some(Token::Open(Bracket::Round | Bracket::Square | Bracket::Curly)))
    }

    fn exponential(&mut self, span: &Range<usize>) -> Parsed {
        self.reading.exponential = Some(span.clone());
        self.skip(1);
        self.nested(Self::signed)?;
        self.push(Term::call("exp"));
        Ok(())
    }

    /// Makes an unknown name a parameter, if that is allowed and it is not a slip.
    fn declare(&mut self, name: &str, span: &Range<usize>) -> Parsed<Meaning> {
        let called = self.before_bracket() && self.span().start == span.end && !name::is_letter(name);
        let function = name::nearest(name, Builtin::all_names().filter(|_| called && name.len() > 2));
        let message = if let Some(function) = function {
            format!("unknown function `{name}`; did you mean `{function}`? For a product write `{name}*(…)`")
        } else if called && matches!(name, "rand" | "random" | "ran" | "randn" | "normal" | "rnorm" | "runif")
        {
            format!("`{name}` would draw random numbers, and a model must be deterministic")
        } else if let Some(name) = self.stepping(name) {
            format!("`{name}` has no equation for its next value; add a line `{name}' = …`")
        } else if self.unknown == Unknown::Refuse {
            let guess = match name::nearest(name, self.scope.names()) {
                Some(near) => format!("did you mean `{near}`? If not,"),
                None if name == "e" => "for Euler's number write `exp(1)`, or".into(),
                None => "define it in the equations, or".into(),
            };
            format!("unknown name `{name}`; {guess} give it a value under [parameters]")
        } else if self.reading.new_parameters.len() == limits::PARAMETERS {
            format!("too many parameters: the limit is {}", limits::PARAMETERS)
        } else {
            self.scope.define(name, Meaning::Parameter);
            self.reading.new_parameters.push(name.into());
            return Ok(Meaning::Parameter);
        };
        Err(SourceError::new(span, message))
    }

    /// The variable that the unknown `name` stands for, if it is written with a step.
    fn stepping<'n>(&self, name: &'n str) -> Option<&'n str> {
        let next: Vec<&Token> = (0..5).map_while(|count| self.ahead(count)).collect();
        let indexed = leading_index(&next)
            .is_some_and(|(letter, _, length)| length == 1 || self.scope.is_index(letter, false));
        if indexed || self.peek() == Some(&Token::Prime) { Some(name) } else { self.scope.stem(name) }
    }

    fn remark_on_parameter(&mut self, name: &str) {
        let inside = self.ahead(1).and_then(Token::word);
        let lone = matches!(self.ahead(2), Some(Token::Close(_) | Token::Index(..)));
        let powered = self.peek() == Some(&POWER);
        self.reading.lone_e |= name == "e" && !powered;
        if name == "e" && powered {
            self.reading.note(
                "`e` is a parameter here, so `e^…` is its power. Write `exp(…)` for the exponential.".into(),
            );
        } else if name == "gamma"
            && self.before_bracket()
            && self.span().start == self.tokens[self.progress.at - 1].span.end
        {
            self.reading
                .note("`gamma(…)` is read as γ times the bracket. The function is `Gamma(…)`.".into());
        } else if let Some(inside) = inside.filter(|_| lone && self.before_bracket()) {
            self.reading.note(format!(
                "`{name}({inside})` is read as {name}·{inside}. For a function, add a line `{name}({inside}) = …`."
            ));
        }
    }

    /// In `x[n] = …` the letter counts the new step, one more than the present.
    fn step(&mut self, letter: char) {
        self.reading
            .note(format!("`{letter}` is read as the step index. For a parameter, use another name."));
        self.push(Term::Step(letter));
        if self.lead != 1 {
            self.push(Term::Number(f64::from((self.lead - 1).abs())));
            self.push(Term::Infix(if self.lead < 1 { Infix::Add } else { Infix::Sub }));
        }
    }

    /// Takes the step after a name, if there is one, and gives its offset.
    fn index(&mut self, name: &Range<usize>) -> Parsed<Option<i32>> {
        let next: Vec<&Token> = (0..5).map_while(|count| self.ahead(count)).collect();
        // `x (n + 1)`, with a space, is a product unless the left sides are written that way.
        let touching = self.span().start <= name.end;
        let is_step = |letter| self.scope.is_index(letter, touching);
        match leading_index(&next) {
            Some((letter, offset, length)) if length == 1 || is_step(letter) => {
                self.skip(length);
                Ok(Some(offset))
            }
            _ => match next[..] {
                [Token::Open(_), Token::Name(letter), Token::Operator(Infix::Add | Infix::Sub), ..]
                    if touching && letter.parse().is_ok_and(is_step) =>
                {
                    Err(self
                        .error("a delay is a whole number, as in `x[n-2]`; for a product write `*` first"))
                }
                [Token::Open(Bracket::Square), Token::Number(_), Token::Close(_), ..] => {
                    Err(self.error("a step is written `x[n]` or `x[n-1]`; for a product write `*` first"))
                }
                _ => Ok(None),
            },
        }
    }

    /// The step of the variable just read, relative to the present.
    fn shift(&mut self, name: &Range<usize>) -> Parsed<i32> {
        if self.eat(&Token::Prime) {
            return Ok(1);
        }
        let shift = self.index(name)?.map_or(0, |offset| offset + 1 - self.lead);
        let end = self.tokens[self.progress.at - 1].span.end;
        let lost_subscript = matches!(
            (self.peek(), self.ahead(1)),
            (Some(Token::Operator(Infix::Add | Infix::Sub)), Some(Token::Number(steps))) if steps.fract() == 0.0
        );
        if self.scope.flattened && lost_subscript && self.span().start == end {
            return Err(
                self.error("this may be a subscript; write `x[n-1]` for a step, or `x - 1` with spaces")
            );
        }
        if shift > 1 {
            return Err(SourceError::new(&(name.start..end), "this lies beyond the step being computed"));
        }
        Ok(shift)
    }

    /// Gives the step in `x^2_n` to the variable at `base` in the formula.
    pub(super) fn late_index(&mut self, base: usize) -> Parsed {
        if let (Some(Token::Index(..)), Term::Name(name, 0)) =
            (self.peek(), self.progress.formula[base].clone())
            && matches!(self.scope.meaning(&name), Some(Meaning::Variable))
        {
            self.progress.formula[base] = Term::Name(name, self.shift(self.span())?);
        }
        Ok(())
    }

    /// The arguments of a function, as in `max(x, y)`, `sin 2πx` or `cos^2(x)`.
    fn call(
        &mut self,
        name: &str,
        span: &Range<usize>,
        counts: &RangeInclusive<usize>,
        term: impl FnOnce(usize) -> Term,
    ) -> Parsed {
        let power = if self.eat(&POWER) {
            self.set_aside(|parser| parser.nested(Self::operand))?
        } else {
            Vec::new()
        };
        if matches!(power.last(), Some(Term::Negate)) {
            return Err(SourceError::new(
                span,
                "for an inverse write a function such as `asin`, or `1/sin(x)`",
            ));
        }
        let count = self.arguments(name, span)?;
        if !counts.contains(&count) {
            let wanted = match (*counts.start(), *counts.end()) {
                (1, _) => "one argument (write decimals with a point, not a comma)".into(),
                (least, usize::MAX) => format!("{least} or more arguments"),
                (exactly, _) => format!("{exactly} arguments"),
            };
            return Err(SourceError::new(span, format!("`{name}` takes {wanted}, but has {count}")));
        }
        self.push(term(count));
        if !power.is_empty() {
            self.progress.formula.extend(power);
            self.push(Term::Infix(Infix::Pow));
        }
        Ok(())
    }

    fn arguments(&mut self, name: &str, span: &Range<usize>) -> Parsed<usize> {
        let mut count = 1;
        match self.peek() {
            Some(&Token::Open(bracket)) if self.before_bracket() => {
                let opening = self.span();
                self.skip(1);
                self.inside(false, Self::expression)?;
                while self.eat(&Token::Comma) {
                    self.inside(false, Self::expression)?;
                    count += 1;
                }
                self.close(bracket, opening)?;
            }
            Some(Token::Number(_)) => self.nested(Self::bare_argument)?,
            _ if self.starts_factor() => self.nested(Self::bare_argument)?,
            _ => return Err(SourceError::new(span, format!("`{name}` is a function; write `{name}(…)`"))),
        }
        Ok(count)
    }

    /// Without brackets, an argument runs to the next operator, bracket or function.
    fn bare_argument(&mut self) -> Parsed {
        self.signed()?;
        while let Some(Token::Name(next)) = self.peek()
            && !self.scope.meaning(next).is_some_and(Meaning::is_function)
        {
            self.signed()?;
            self.push(Term::Infix(Infix::Mul));
        }
        Ok(())
    }
}
