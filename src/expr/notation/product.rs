//! Words such as `rx_n` and `bxy`, which print uses for products and programs for names.
//!
//! A word that the model defines is that name. Any other is parted into the fewest known names.
//! A step or a function among them settles the matter; otherwise the reading is a guess, which a
//! file must list and the editor reports.

use std::ops::Range;

use super::scope::{Meaning, Scope};
use super::token::{Spanned, Token};
use crate::expr::{Infix, name};

/// A word parted into factors.
pub struct Product<'a> {
    factors: Vec<Factor<'a>>,
    /// It cannot well be one name.
    pub certain: bool,
}

#[derive(Clone, Copy)]
struct Factor<'a> {
    name: &'a str,
    /// The letter of its step, if it carries one.
    step: Option<char>,
    /// The digit in `x2n`, which is all that a PDF leaves of a power.
    power: Option<u32>,
    /// The bytes that it takes in the word.
    length: usize,
    kind: Piece,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Variable,
    /// A function, or the `e` of `e^x`.
    Function,
    OtherKnown,
    NewLetter,
}

#[derive(Clone, Copy)]
pub struct Rules {
    /// A letter that is not known may be a factor.
    pub new_letters: bool,
    pub latex: bool,
    /// Where a subscript in braces begins, which is never parted.
    pub subscript: Option<usize>,
}

impl<'a> Product<'a> {
    /// Parts `word`, which `next` follows.
    pub fn of(word: &'a str, next: Option<&Token>, scope: &Scope, rules: Rules) -> Option<Self> {
        /// Longer factors are not looked for, which keeps the search short.
        const LONGEST: usize = 12;
        // From each position, the best way to part the rest: fewest new letters, then fewest factors.
        let mut best: Vec<Option<Vec<Factor>>> = vec![None; word.len() + 1];
        best[word.len()] = Some(Vec::new());
        let unstarred = word.strip_suffix("_star").unwrap_or(word).len();
        let letters = word[..rules.subscript.unwrap_or(unstarred)].char_indices().rev();
        for (start, _) in letters.filter(|(_, c)| c.is_alphabetic()) {
            let ways = (start + 1..=word.len().min(start + LONGEST)).rev().filter_map(|end| {
                let rest = best[end].as_ref()?;
                // Only the last factor has the subscript, at a place of its own.
                let subscript = rules.subscript.filter(|_| rest.is_empty()).map(|at| at - start);
                let rules = Rules { subscript, ..rules };
                let factor = Factor::of(&word[start..end], next.filter(|_| rest.is_empty()), scope, rules)?;
                (rules.new_letters || factor.kind != Piece::NewLetter)
                    .then(|| [&[factor], &rest[..]].concat())
            });
            best[start] = ways.min_by_key(|factors| (count(factors, Piece::NewLetter), factors.len()));
        }
        let factors = best
            .swap_remove(0)
            .filter(|factors| factors.len() > 1 || factors.iter().any(|f| f.power.is_some()))?;
        let last = factors[factors.len() - 1];
        let indexed =
            last.step.is_some() || (last.kind == Piece::Variable && matches!(next, Some(Token::Index(..))));
        Some(Self { factors, certain: indexed || last.kind == Piece::Function })
    }

    /// Whether it is likelier than one new name. In print, letters side by side are factors.
    pub fn is_plausible(&self, word: &str, printed: bool) -> bool {
        let new = count(&self.factors, Piece::NewLetter);
        let has_variable = count(&self.factors, Piece::Variable) > 0;
        let ends_in_variable = self.factors.last().is_some_and(|last| last.kind == Piece::Variable);
        let labelled = word.ends_with("max")
            || word.ends_with("min")
            || (!printed && word.contains('_') && !ends_in_variable);
        let few = if printed { 3 } else { 2 };
        new == 0
            || (self.certain && (printed || new <= 3))
            || (!labelled && new <= few && (has_variable || printed))
    }

    /// Whether it has a power that lost its place.
    pub fn has_power(&self) -> bool {
        self.factors.iter().any(|factor| factor.power.is_some())
    }

    /// The factors of the word at `span` of `text`. Each has a place of its own where the text shows it.
    pub fn tokens(&self, word: &str, text: &str, span: &Range<usize>) -> Vec<Spanned> {
        let place =
            |offset: usize| text[span.clone()].starts_with(&word[..offset]).then_some(span.start + offset);
        let (mut tokens, mut offset) = (Vec::new(), 0);
        for factor in &self.factors {
            let start = place(offset).unwrap_or(span.start);
            offset += factor.length;
            let end = place(offset).filter(|_| offset < word.len()).unwrap_or(span.end);
            let index = factor.step.map(|letter| Token::Index(letter, 0));
            let power = factor.power.map(|digit| [Token::Operator(Infix::Pow), Token::Number(digit.into())]);
            let all = std::iter::once(Token::Name(factor.name.into()))
                .chain(power.into_iter().flatten())
                .chain(index);
            tokens.extend(all.map(|token| Spanned { token, span: start..end }));
        }
        tokens
    }

    pub fn written(&self, sign: &str) -> String {
        let written = |factor: &Factor| match factor.power {
            Some(digit) => format!("{}^{digit}", factor.name),
            None => factor.name.into(),
        };
        self.factors.iter().map(written).collect::<Vec<_>>().join(sign)
    }
}

fn count(factors: &[Factor], kind: Piece) -> usize {
    factors.iter().filter(|factor| factor.kind == kind).count()
}

impl<'a> Factor<'a> {
    /// `next` is the token after the word, if `text` ends it.
    fn of(text: &'a str, next: Option<&Token>, scope: &Scope, rules: Rules) -> Option<Self> {
        let whole = Self { name: text, step: None, power: None, length: text.len(), kind: Piece::Variable };
        let kind = match scope.meaning(text) {
            Some(Meaning::Variable | Meaning::Argument(_)) => Piece::Variable,
            Some(meaning) if meaning.is_function() => {
                matches!(next, Some(Token::Open(_))).then_some(Piece::Function)?
            }
            // Nearly every word has an n or a t, so only LaTeX has the step index for a factor.
            Some(Meaning::Step(_)) => rules.latex.then_some(Piece::NewLetter)?,
            Some(_) => Piece::OtherKnown,
            None if text == "e" && next == Some(&Token::Operator(Infix::Pow)) => Piece::Function,
            None => match scope.indexed(text) {
                Some((name, letter)) => {
                    return Some(Self { name, step: Some(letter), ..whole });
                }
                None if rules.new_letters
                    && let Some(raised) = whole.raised(scope) =>
                {
                    return Some(raised);
                }
                None if rules
                    .subscript
                    .is_some_and(|at| !text[..at].contains('_') && name::is_letter(&text[..at])) =>
                {
                    Piece::NewLetter
                }
                None if text.strip_suffix("_star").is_some_and(name::is_letter) => Piece::NewLetter,
                // Spelt out, the shortest Greek names would hide in products such as `mu` for m u.
                None => (name::is_letter(text) && !matches!(text, "mu" | "nu" | "xi"))
                    .then_some(Piece::NewLetter)?,
            },
        };
        Some(Self { kind, ..whole })
    }

    /// Reads `x2n` or `xn2` as a power of x at step n.
    fn raised(self, scope: &Scope) -> Option<Self> {
        let (at, digit) = self.name.char_indices().rfind(|(_, c)| ('2'..='9').contains(c))?;
        let without = [&self.name[..at], &self.name[at + 1..]].concat();
        let (stem, letter) =
            scope.indexed(&without).filter(|(stem, _)| scope.flattened && stem.len() <= at)?;
        Some(Self { name: &self.name[..stem.len()], step: Some(letter), power: digit.to_digit(10), ..self })
    }
}
