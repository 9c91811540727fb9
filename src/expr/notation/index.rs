//! The part of the parser that reads the step after a name.

use std::ops::Range;

use super::doubt::{Doubt, Edit, quoted};
use super::head::index_at;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::token::{Bracket, Token};
use crate::expr::{Infix, SourceError, Term};

impl Parser<'_> {
    /// Takes the step that comes next, if there is one, and gives its offset.
    fn index(&mut self) -> Parsed<Option<i32>> {
        // `x (n + 1)`, with a space, is a product unless the left sides are written that way.
        let touching = self.touching();
        let is_step = |letter| self.scope.is_index(letter, touching);
        if let Some((letter, offset, length)) = index_at(&self.tokens[self.progress.at..])
            && (length == 1 || is_step(letter))
        {
            self.skip(length);
            return Ok(Some(offset + self.lost_subscript()));
        }
        let counts = |word: &str| word.parse().is_ok_and(is_step);
        let next: Vec<&Token> = (0..5).map_while(|count| self.ahead(count)).collect();
        match next[..] {
            [
                Token::Open(_),
                Token::Name(letter),
                Token::Operator(Infix::Sub),
                Token::Name(delay),
                Token::Close(_),
            ] if counts(letter) && (touching || self.paste.is_some()) => {
                let steps = self.reading.delay(delay, self.span(), self.paste)?;
                self.skip(5);
                Ok(Some(-steps))
            }
            [Token::Open(_), Token::Name(letter), Token::Operator(Infix::Add | Infix::Sub), ..]
                if touching && counts(letter) =>
            {
                Err(self.error("a delay is a whole number, as in `x[n-2]`; for a product write `*` first"))
            }
            [Token::Open(Bracket::Square), Token::Number(_), Token::Close(_), ..] => {
                Err(self.misplaced_step())
            }
            // Beside `x(n+1)`, nobody means a product by `x(0)`, `x(2n)` or `x([t/h] h)`.
            [Token::Open(Bracket::Round), ref inside @ ..] if self.paste.is_some() && touching => {
                let first = inside.iter().take(2).find_map(|token| token.word());
                let at_number =
                    matches!(inside, [Token::Number(_), Token::Close(_), ..]) && self.scope.bracketed;
                let at_step =
                    first.is_some_and(|word| matches!(self.scope.meaning(word), Some(Meaning::Step(_))));
                if at_number || at_step { Err(self.misplaced_step()) } else { Ok(None) }
            }
            _ => Ok(None),
        }
    }

    fn misplaced_step(&self) -> SourceError {
        self.error("a step is written `x[n]` or `x[n-1]`; for a product write `*` first")
    }

    /// Takes the `−1` of a pasted `xn−1`. A PDF leaves spaces around a sign that was not in a subscript.
    fn lost_subscript(&mut self) -> i32 {
        let Some((sign, steps)) = self.flattened_offset().filter(|_| self.paste.is_some()) else { return 0 };
        let (start, operator) = (self.progress.at - 1, self.span());
        self.skip(2);
        let span = self.since(start);
        let doubt = Doubt::new(
            &span,
            format!("`{}` is read as one value, at another step.", quoted(&self.text[span.clone()])),
        );
        self.reading.doubt(doubt.or("a sum", [Edit::Prefix(operator.clone(), " ")]));
        if sign == Infix::Sub { -steps } else { steps }
    }

    fn flattened_offset(&self) -> Option<(Infix, i32)> {
        match (self.peek()?, self.ahead(1)?) {
            (&Token::Operator(sign @ (Infix::Add | Infix::Sub)), &Token::Number(steps))
                if self.scope.flattened && self.touching() && steps.fract() == 0.0 =>
            {
                Some((sign, (steps as i16).into()))
            }
            _ => None,
        }
    }

    /// The step of the variable just read, relative to the present.
    pub(super) fn shift(&mut self, name: &Range<usize>) -> Parsed<i32> {
        if self.eat(&Token::Prime) {
            return Ok(1);
        }
        let shift = self.index()?.map_or(0, |offset| offset + 1 - self.lead);
        if self.flattened_offset().is_some() {
            return Err(
                self.error("this may be a subscript; write `x[n-1]` for a step, or `x - 1` with spaces")
            );
        }
        if shift > 1 {
            let end = self.tokens[self.progress.at - 1].span.end.max(name.end);
            return Err(SourceError::new(&(name.start..end), "this lies beyond the step being computed"));
        }
        Ok(shift)
    }

    /// The step of the helper just read, relative to its definition.
    pub(super) fn helper_shift(&mut self) -> Parsed<i32> {
        if self.is_power_before_step() {
            return Ok(0);
        }
        Ok(self.index()?.map_or(0, |offset| offset + self.scope.lead - self.lead))
    }

    /// Whether the name just read is the `a` of `x^a(n)`, whose step is not its own.
    pub(super) fn is_power_before_step(&self) -> bool {
        self.progress.before_step == Some(self.progress.at - 1)
            && self.peek() == Some(&Token::Open(Bracket::Round))
    }

    /// Whether the term at `place` in the formula is a variable or a helper.
    pub(super) fn has_steps(&self, place: usize) -> bool {
        matches!(&self.progress.formula[place], Term::Name(name, _)
            if matches!(self.scope.meaning(name), Some(Meaning::Variable | Meaning::Helper)))
    }

    /// How many tokens the next step takes, if it cannot well be a factor such as `(n + 1)`.
    fn evident_step(&self) -> Option<usize> {
        let (letter, offset, length) = index_at(&self.tokens[self.progress.at..])?;
        let round = self.peek() == Some(&Token::Open(Bracket::Round));
        let counts = matches!(self.scope.meaning(&letter.to_string()), Some(Meaning::Step(_)));
        let is_step = self.scope.is_index(letter, self.touching()) && (counts || self.scope.bracketed);
        let bracketed = is_step && (!round || self.scope.bracketed || offset == 0 && self.touching());
        (length == 1 || bracketed).then_some(length)
    }

    /// Drops the step in `r(n)`, since a parameter is the same at every step.
    pub(super) fn coefficient(&mut self, name: &str) {
        let Some(length) = self.evident_step().filter(|_| !self.is_power_before_step()) else { return };
        if length == 1 && self.paste.is_none() {
            return;
        }
        let (start, opening) = (self.progress.at - 1, self.span());
        self.skip(length);
        let span = self.since(start);
        let written = quoted(&self.text[span.clone()]);
        let doubt =
            Doubt::new(&span, format!("`{written}` is read as the constant {name}, the same at every step."));
        let product = [Edit::Prefix(opening.clone(), "*")];
        self.reading.doubt(if length == 1 { doubt } else { doubt.or("a product", product) });
    }

    /// Gives the step in `x^2_n` or `x^2(n)` to the name at `base` in the formula, `bare` if it had none.
    /// `used` is its place among the uses of variables.
    pub(super) fn late_index(&mut self, base: usize, used: usize, bare: bool) -> Parsed {
        let Term::Name(name, 0) = self.progress.formula[base].clone() else { return Ok(()) };
        if !self.evident_step().is_some_and(|length| bare || length == 1) {
            return Ok(());
        }
        let shift = match self.scope.meaning(&name) {
            Some(Meaning::Variable) => {
                let shift = self.shift(self.span())?;
                if let Some(used) = self.reading.uses.get_mut(used) {
                    used.shift = Some(shift);
                }
                shift
            }
            Some(Meaning::Helper) => self.index()?.map_or(0, |offset| offset + self.scope.lead - self.lead),
            _ => {
                self.coefficient(&name);
                0
            }
        };
        self.progress.formula[base] = Term::Name(name, shift);
        Ok(())
    }
}
