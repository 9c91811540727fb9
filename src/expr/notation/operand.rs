//! The part of the parser that reads names, and decides what an unknown one is.

use std::ops::Range;

use super::Unknown;
use super::bare::Use;
use super::doubt::{Doubt, Edit};
use super::head::index_at;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::statement::{enclosed, parted};
use super::token::{Bracket, Token};
use super::words::{RANDOM, UNSUPPORTED};
use crate::expr::{Builtin, Infix, SourceError, Term, limits, name};

/// With a step and no equation, these are likelier to be variables that were left out than coefficients.
const POPULATIONS: &str = "uvwxyzHINPSUVWXYZ";

impl Parser<'_> {
    pub(super) fn name(&mut self, name: &str) -> Parsed {
        let span = self.span();
        self.skip(1);
        let name = self.without_step(name, span);
        let meaning = match self.scope.meaning(name) {
            // Γ is also a letter, and `normal` an ordinary word.
            Some(Meaning::Builtin(builtin))
                if (name == "Gamma" || builtin.is_random()) && !self.before_bracket() =>
            {
                self.declare(name, span)?
            }
            Some(meaning) => meaning,
            None => self.declare(name, span)?,
        };
        let spelling = self.scope.spelling(name);
        match meaning {
            Meaning::Variable => {
                let before = self.progress.at;
                let shift = self.shift(span)?;
                self.reading.uses.push(Use {
                    variable: spelling.clone(),
                    span: span.clone(),
                    equation: self.reading.equations.len(),
                    shift: (self.progress.at > before).then_some(shift),
                });
                self.push(Term::Name(spelling, shift));
            }
            Meaning::Helper => {
                let shift = self.helper_shift()?;
                self.push(Term::Name(spelling, shift));
            }
            Meaning::Parameter => {
                self.coefficient(name);
                self.remark_on_parameter(name, span);
                self.push(Term::Name(spelling, 0));
            }
            Meaning::Argument(index) => self.push(Term::Argument(index)),
            Meaning::Pi => self.push(Term::Pi),
            Meaning::Step(letter) => self.step(letter, span),
            Meaning::Function(count) => {
                self.call(name, span, &(count..=count), |count| Term::Apply(spelling, count))?;
            }
            Meaning::Builtin(builtin) => {
                self.call(name, span, &builtin.operand_counts(), |count| Term::Call(builtin, count))?;
            }
        }
        Ok(())
    }

    pub(super) fn before_bracket(&self) -> bool {
        matches!(self.peek(), Some(Token::Open(Bracket::Round | Bracket::Square | Bracket::Curly)))
    }

    /// The coefficient `r` in a pasted `r_n`, or else the name as it is.
    fn without_step<'n>(&mut self, name: &'n str, span: &Range<usize>) -> &'n str {
        let stem = self
            .scope
            .stem(name)
            .filter(|stem| self.scope.meaning(name).is_none() && self.may_be_constant(stem));
        let Some(stem) = stem else { return name };
        self.reading.doubt(Doubt::new(
            span,
            format!("`{name}` is read as the constant {stem}. To vary it, add a line `{name} = …`."),
        ));
        stem
    }

    fn may_be_constant(&self, name: &str) -> bool {
        let is_population = name.chars().next().is_some_and(|c| POPULATIONS.contains(c))
            && name.chars().nth(1).is_none_or(|c| !c.is_alphabetic());
        self.paste.is_some()
            && self
                .scope
                .meaning(name)
                .map_or(!is_population, |meaning| matches!(meaning, Meaning::Parameter))
    }

    /// Makes an unknown name a parameter. If it may not be one, the rest is still read for its problems.
    fn declare(&mut self, name: &str, span: &Range<usize>) -> Parsed<Meaning> {
        if self.reading.new_parameters.len() == limits::PARAMETERS {
            let message = format!("too many parameters: the limit is {}", limits::PARAMETERS);
            return Err(SourceError::new(span, message));
        }
        if let Some(message) = self.unknown_function(name) {
            return Err(SourceError::new(span, message));
        }
        if let Some(message) = self.undefined(name).filter(|_| self.reading.unread == 0) {
            self.reading.refuse(span, message);
        }
        self.scope.define(name, Meaning::Parameter);
        self.reading.new_parameters.push(name.into());
        Ok(Meaning::Parameter)
    }

    fn unknown_function(&self, name: &str) -> Option<String> {
        let touched = self.before_bracket() && self.touching();
        let called = touched && !name::is_letter(name);
        if RANDOM.contains(&name) && (called || name != "ran") {
            return Some(format!(
                "`{name}` is not a function here; random numbers come from `normal()`, `uniform()`, `poisson(mean)` and `binomial(n, p)`"
            ));
        }
        if called && UNSUPPORTED.contains(&name) {
            return Some(format!("there is no function `{name}`; define it in a line `{name}(z) = …`"));
        }
        if let Some(function) = name::nearest(name, Builtin::all_names().filter(|_| called && name.len() > 2))
        {
            return Some(format!(
                "unknown function `{name}`; did you mean `{function}`? For a product write `{name}*(…)`"
            ));
        }
        let rest = &self.tokens[self.progress.at..];
        let inside = rest.get(1..if touched { enclosed(rest) - 1 } else { 0 })?;
        let arguments = parted(inside, &Token::Comma);
        let decimal = arguments.get(1)?.first().is_some_and(|t| matches!(t.token, Token::Number(_)));
        (!decimal).then(|| format!("the function `{name}` is not defined; add a line `{name}(…) = …`"))
    }

    /// Why the unknown `name` cannot be a new parameter.
    fn undefined(&self, name: &str) -> Option<String> {
        if let Some(name) = self.stepping(name) {
            return Some(format!(
                "`{name}` has no equation for its next value; add a line `{name}' = …`, or drop its step if it is a constant"
            ));
        }
        (self.unknown == Unknown::Refuse).then(|| {
            let guess = match name::nearest(name, self.scope.names()) {
                Some(near) => format!("did you mean `{near}`? If not,"),
                None if name == "e" => "for Euler's number write `exp(1)`, or".into(),
                None => "define it in the equations, or".into(),
            };
            format!("unknown name `{name}`; {guess} give it a value under [parameters]")
        })
    }

    /// The variable that the unknown `name` stands for, if it is written with a step.
    fn stepping<'n>(&self, name: &'n str) -> Option<&'n str> {
        let indexed = index_at(&self.tokens[self.progress.at..]).is_some_and(|(letter, offset, length)| {
            let constant = self.may_be_constant(name) && (offset == 0 || length > 1 && !self.scope.bracketed);
            (length == 1 || self.scope.is_index(letter, false)) && !constant && !self.is_power_before_step()
        });
        if indexed || self.peek() == Some(&Token::Prime) { Some(name) } else { self.scope.stem(name) }
    }

    fn remark_on_parameter(&mut self, name: &str, span: &Range<usize>) {
        if self.paste.is_none() {
            return;
        }
        if name == "e" && self.scope.flattened && !matches!(self.peek(), Some(Token::Close(_))) {
            let text = "`e` is read as a parameter. If a power was lost in copying, write `exp(…)`.";
            self.reading.doubt(Doubt::new(span, text));
        }
        if !self.before_bracket() || !self.touching() {
            return;
        }
        let rest = &self.tokens[self.progress.at + 1..];
        let inside = rest.first().and_then(|t| t.token.word());
        let step = index_at(rest.get(1..).unwrap_or_default()).map_or(0, |index| index.2);
        let lone = matches!(self.ahead(2 + step), Some(Token::Close(_)));
        if &self.text[span.clone()] == "gamma" {
            let doubt =
                Doubt::new(span, "`gamma(…)` is read as γ times the bracket, not as the function `Gamma`.");
            self.reading.doubt(doubt.or("the gamma function", [Edit::Replace(span.clone(), "Gamma".into())]));
        } else if let Some(inside) = inside.filter(|inside| lone && !matches!(*inside, "e" | "E")) {
            let text = format!(
                "`{name}({inside})` is read as {name}·{inside}. For a function, add a line `{name}({inside}) = …`."
            );
            self.reading.doubt(Doubt::new(span, text));
        }
    }

    /// In `x[n] = …` the letter counts the new step, one more than the present.
    fn step(&mut self, letter: char, span: &Range<usize>) {
        // Nobody calls a parameter t, but n is a common exponent.
        if self.paste.is_some() && letter != 't' {
            let doubt = Doubt::new(span, format!("`{letter}` is read as the step index."));
            let latex = self.paste.is_some_and(|paste| paste.latex);
            let renamed = Edit::Replace(
                span.clone(),
                if latex { format!("{{{letter}_1}}") } else { format!("{letter}_1") },
            );
            self.reading.doubt(doubt.or("a parameter", [renamed]));
        }
        self.push(Term::Step(letter));
        if self.lead != 1 {
            self.push(Term::Number(f64::from((self.lead - 1).abs())));
            self.push(Term::Infix(if self.lead < 1 { Infix::Add } else { Infix::Sub }));
        }
    }
}
