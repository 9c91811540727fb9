//! Single formulas, and the words between them.

use std::ops::Range;

use super::tokens::{Kind, Setting, Space, Token};

#[derive(Debug)]
pub enum Piece<'a> {
    /// A word, or the stop that ends a sentence.
    Word(&'a str),
    Formula(Clause<'a>),
}

/// One formula, which has at least one token.
#[derive(Clone, Debug)]
pub struct Clause<'a> {
    pub tokens: Vec<Token<'a>>,
    /// The places of the relations that no bracket encloses.
    pub relations: Vec<usize>,
    /// What parts it from the piece before.
    pub cut: Cut,
    /// It is displayed, or no sentence shares its line.
    pub stands_alone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut {
    /// A wide space or a column's edge, which may also fall inside a formula.
    Gap,
    Line,
    Comma,
    Firm,
}

impl<'a> Clause<'a> {
    pub fn span(&self) -> Range<usize> {
        self.tokens[0].span.start..self.tokens[self.tokens.len() - 1].span.end
    }

    /// What stands before, between and after the relations.
    pub fn sides(&self) -> Vec<&[Token<'a>]> {
        let starts = [0].into_iter().chain(self.relations.iter().map(|at| at + 1));
        let ends = self.relations.iter().copied().chain([self.tokens.len()]);
        starts.zip(ends).map(|(start, end)| &self.tokens[start..end]).collect()
    }

    pub fn relation(&self) -> Option<&'a str> {
        self.relations.first().map(|&at| self.tokens[at].text)
    }

    pub fn is_label(&self) -> bool {
        is_label(&self.tokens) && self.tokens.iter().any(|t| t.kind == Kind::Number)
    }

    /// Whether `next` is more of this formula.
    pub fn goes_on_in(&self, next: &Self) -> bool {
        let (last, first) = (&self.tokens[self.tokens.len() - 1], &next.tokens[0]);
        let is_modulus = next.tokens.iter().take(4).any(|t| t.is(&["mod", r"\mod", r"\pmod", r"\bmod"]));
        let is_condition = next.tokens.iter().take(3).any(|t| t.is(&["if", "otherwise", "else"]));
        if next.cut < Cut::Firm
            && self.relation().is_some()
            && (is_condition || is_modulus && next.relations.is_empty())
        {
            return true;
        }
        if next.cut > Cut::Line {
            // A long formula in a sentence may be set in two parts.
            let is_second_part =
                next.cut == Cut::Firm && first.setting == Setting::Inline && last.setting == Setting::Inline;
            return is_second_part
                && self.relation().is_some()
                && (first.is(&["+", "-", "*"]) && next.tokens.len() > 2
                    || last.is_operator()
                    || last.is_relation());
        }
        let is_open = last.is_relation()
            || last.is_operator() && last.text != "*"
            || last.text == "*" && next.relations.is_empty();
        let is_bullet = first.is(&["-", "*"])
            && next.cut == Cut::Line
            && first.setting == Setting::Bare
            && next.relation() == Some("=");
        let is_wrapped = next.cut == Cut::Gap || first.setting != Setting::Bare;
        is_open
            || first.is_relation()
            || (first.is_operator() && !is_bullet)
            || (is_wrapped && next.relations.is_empty() && !next.is_label())
            || (is_wrapped
                && self.relations.is_empty()
                && !self.is_label()
                && (last.kind != Kind::Number || next.cut == Cut::Gap && self.tokens.len() > 1))
    }

    pub fn append(&mut self, mut next: Self) {
        next.tokens[0].space = Space::Narrow;
        self.relations.extend(next.relations.iter().map(|at| at + self.tokens.len()));
        self.tokens.append(&mut next.tokens);
    }
}

/// Whether the tokens are a label such as `(2.1)`, `(3a)`, `(b)` or `[12]`.
pub fn is_label(tokens: &[Token]) -> bool {
    let [open, inside @ .., close] = tokens else { return false };
    let is_part = |t: &Token| {
        t.kind == Kind::Number
            || t.text == "."
            || t.kind == Kind::Word && (t.text.len() == 1 || t.is(&["ii", "iii", "iv"]))
    };
    open.is(&["(", "["])
        && close.is(&[")", "]"])
        && (1..5).contains(&inside.len())
        && inside.iter().all(is_part)
        && inside.iter().skip(1).all(|t| t.space == Space::None)
}

/// Whether the tokens are references such as `[12]`, `[3, 7]` or `[4–6]`.
pub fn is_citation(tokens: &[Token]) -> bool {
    let [open, inside @ .., close] = tokens else { return false };
    let is_part = |(at, t): (usize, &Token)| {
        if at % 2 == 0 { t.kind == Kind::Number && !t.text.contains('.') } else { t.is(&[",", "-"]) }
    };
    open.text == "[" && close.text == "]" && inside.len() % 2 == 1 && inside.iter().enumerate().all(is_part)
}
