//! The names that are given a distribution, and whether each is drawn at every step.

use super::super::roles::{has_shift, head};
use super::super::symbols::bare;
use super::super::tokens::{Kind, Space, Token};
use super::{REACH, Rewriter};
use crate::expr::limits;

/// These letters are noise even without a step. Any other may be a parameter that is drawn once.
const NOISE_LETTERS: [&str; 11] = ["epsilon", "xi", "eta", "zeta", "omega", "e", "w", "W", "z", "Z", "noise"];

/// Whether a name has a step, as `ε_t`, `w(n)` and a PDF's `wt` have.
fn has_step(name: &[Token]) -> bool {
    let parts = bare(name);
    let is_glued = |t: &&Token| t.kind == Kind::Word && t.text.len() == 2 && t.text.ends_with(['t', 'n']);
    has_shift(name, '+')
        || parts.iter().skip(1).any(|t| t.is(&["n", "t", "k", "ₙ", "ₜ", "ₖ", "'"]))
        || parts.first().is_some_and(is_glued)
}

impl<'a> Rewriter<'a> {
    /// Where the name that ends before `end` begins.
    fn name_before(&self, end: usize) -> Option<usize> {
        let mut first = end;
        while let Some(last) = first.checked_sub(1).filter(|_| end - first < REACH) {
            let token = &self.tokens[last];
            let stops = matches!(token.kind, Kind::Edge | Kind::Open)
                || token.is_environment()
                || token.is(&[",", "&", "|", r"\mid", r"\\", ";", ":"]);
            if stops || (first < end && self.tokens[first].space > Space::None) {
                break;
            }
            let start = if token.kind == Kind::Close { self.partners[last]? } else { last };
            // The words of `\text{where }` are no part of a name.
            if first < end
                && start > 0
                && self.tokens[start - 1].is(&[r"\text", r"\mbox"])
                && !self.tokens[first].is(&["_", "^", "("])
            {
                break;
            }
            first = start;
        }
        (first < end && self.tokens[first].span.start >= self.done).then_some(first)
    }

    /// The names before the sign at `sign`: one, a list, or one with a condition, as in `N_{t+1} | N_t`.
    pub(super) fn subjects(&self, sign: usize) -> Option<Vec<&'a [Token<'a>]>> {
        let end = sign - usize::from(self.tokens[sign - 1].text == "&");
        let mut names = Vec::new();
        names.push(self.name_before(end)?..end);
        while let Some(mark) = names[0].start.checked_sub(1).filter(|_| names.len() < limits::COORDINATES)
            && self.tokens[mark].is(&[",", "|", r"\mid"])
            && let Some(first) = self.name_before(mark)
        {
            let before = first.checked_sub(1).map(|at| &self.tokens[at]);
            let begins = self.tokens[first].space == Space::Line
                || before.is_none_or(|t| {
                    t.kind == Kind::Edge || t.is(&[",", "|", r"\mid", "where", "with", "and"])
                });
            let is_name = !self.tokens[first..mark].iter().any(Token::is_relation)
                && self.tokens[first].kind != Kind::Number;
            if self.tokens[mark].text != "," {
                names.clear();
                names.push(first..mark);
                break;
            } else if !begins || !is_name {
                break;
            }
            names.insert(0, first..mark);
        }
        Some(names.into_iter().map(|name| &self.tokens[name]).collect())
    }

    /// Whether the name is drawn at every step: it has a step here or elsewhere, or is a letter for noise.
    pub(super) fn is_noise(&self, name: &[Token]) -> bool {
        let stepped = |pair: &[Token]| pair[0].text == name[0].text && has_step(pair) && pair[1].text == "_";
        has_step(name)
            || head(name).is_some_and(|key| {
                NOISE_LETTERS.contains(&key.trim_end_matches(|c: char| ('1'..='9').contains(&c)))
            })
            || name.len() == 1 && self.tokens.windows(3).any(stepped)
    }
}
