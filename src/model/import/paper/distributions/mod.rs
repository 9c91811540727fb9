//! Statements such as `ε_t ~ N(0, σ²)`, rewritten as equations with the notation's draws.

mod draws;
mod laws;
mod remarks;
mod subjects;

use std::collections::BTreeSet;
use std::ops::Range;

use laws::Law;
use remarks::{Remark, Verdict};
pub use remarks::{remark, unused};

use super::super::Note;
use super::super::excerpt::Excerpt;
use super::roles::head;
use super::symbols::entries;
use super::tokens::{self, Kind, Token};
use crate::expr::{limits, notation};

/// No distribution's name is further than this many tokens from its bracket.
const REACH: usize = 24;

struct Rewriter<'a> {
    source: &'a Excerpt,
    tokens: &'a [Token<'a>],
    partners: Vec<Option<usize>>,
    is_latex: bool,
    out: Excerpt,
    /// The bytes of the source that have been dealt with.
    done: usize,
    /// The Greek names that a PDF has joined to their steps, such as `εt`.
    glued: BTreeSet<&'a str>,
    remarks: Vec<Remark>,
}

pub fn rewrite(source: &Excerpt) -> (Excerpt, Vec<Remark>) {
    let text = source.text();
    let tokens = tokens::read(text);
    let mut rewriter = Rewriter {
        source,
        tokens: &tokens,
        partners: tokens::partners(&tokens),
        is_latex: notation::is_latex(text),
        out: Excerpt::default(),
        done: 0,
        glued: BTreeSet::new(),
        remarks: Vec::new(),
    };
    for (at, token) in tokens.iter().enumerate().skip(1) {
        if token.span.start >= rewriter.done && rewriter.out.text().len() < 2 * limits::TEXT {
            rewriter.statement(at).or_else(|| rewriter.term(at));
        }
    }
    rewriter.copy_to(text.len());
    let glued = rewriter.glued.into_iter().take(limits::COORDINATES);
    (glued.fold(rewriter.out, |text, name| with_step(&text, name)), rewriter.remarks)
}

/// The text with `εt` as `ε[t]` and `εt+1` as `ε[t+1]`, since the joined letters would be a product.
fn with_step(source: &Excerpt, name: &str) -> Excerpt {
    let (text, mut out, mut done) = (source.text(), Excerpt::default(), 0);
    for (at, _) in text.match_indices(name) {
        let (step, after) = (at + name.len() - 1, &text[at + name.len()..]);
        let shift = after
            .strip_prefix(['+', '-', '−'])
            .and_then(|rest| rest.strip_prefix(|c: char| c.is_ascii_digit()));
        let (end, origin) = (text.len() - shift.unwrap_or(after).len(), source.origin(&(at..step + 1)));
        out.copy(source, done..step);
        out.insert("[", &origin);
        out.copy(source, step..end);
        out.insert("]", &origin);
        done = end;
    }
    out.copy(source, done..text.len());
    out
}

fn span_of(tokens: &[Token]) -> Range<usize> {
    tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

impl Rewriter<'_> {
    fn copy_to(&mut self, end: usize) {
        self.out.copy(self.source, self.done..end.max(self.done));
        self.done = end.max(self.done);
    }

    /// `name ~ Law(…)`, with the sign at `at`, or just before it where the tokens take it for a space.
    fn statement(&mut self, at: usize) -> Option<()> {
        let token = &self.tokens[at];
        let gap = &self.source.text()[self.tokens[at - 1].span.end..token.span.start];
        let is_tilde = gap.trim() == "~" && (!self.is_latex || gap.len() > 2);
        let is_stacked = token.is(&[r"\overset", r"\stackrel"])
            && self.tokens[at..].iter().take(REACH).any(|t| t.text == r"\sim");
        if !is_tilde && !is_stacked && !token.is(&[r"\sim", "∼"]) {
            return None;
        }
        let (mut call, names) = (self.call(at)?, self.subjects(at)?);
        let span = self.source.origin(&span_of(&self.tokens[at..=call.last]));
        self.copy_to(names[0][0].span.start);
        self.done = self.tokens[call.last].span.end;
        for (place, name) in names.iter().enumerate() {
            // A vector in brackets may be correlated, so each of its entries is refused.
            let parts = entries(name).filter(|parts| parts.len() > 1 && name[0].text != "{");
            call.law = if parts.is_some() { Law::Unsupported } else { call.law };
            for (inner, name) in parts.unwrap_or(vec![name]).into_iter().enumerate() {
                if self.is_noise(name) {
                    self.out.insert(if place + inner > 0 { ", " } else { "" }, &span);
                    self.subject(name);
                    self.out.insert(" = ", &span);
                    self.draw(&call, &span);
                } else {
                    self.drawn_once(name, &span);
                }
            }
        }
        Some(())
    }

    /// A distribution that stands in a formula for its draw, as in `N' = Poisson(m N)`.
    fn term(&mut self, at: usize) -> Option<()> {
        let token = &self.tokens[at];
        let follows_sign = self.tokens[at - 1].is(&["=", "+", "-", "*"]);
        let call =
            (follows_sign && matches!(token.kind, Kind::Word | Kind::Command)).then(|| self.call(at))??;
        let is_script = token.text == r"\mathcal" && call.name == "N" && call.arguments.len() == 2;
        let is_spelt_out =
            ["Normal", "Uniform", "Poisson", "Binomial", "Bernoulli"].contains(&call.name.as_str());
        let is_one_word = self.tokens[at..call.last].iter().find(|t| t.kind == Kind::Word)?.text == call.name;
        if !(is_script || is_spelt_out) || !is_one_word {
            return None;
        }
        self.copy_to(token.span.start);
        self.done = self.tokens[call.last].span.end;
        self.draw(&call, &self.source.origin(&span_of(&self.tokens[at..=call.last])));
        Some(())
    }

    fn subject(&mut self, name: &[Token]) {
        let written = &self.source.text()[span_of(name)];
        if written.chars().count() == 2 && !written.is_ascii() && written.ends_with(['t', 'n', 'k']) {
            self.glued.insert(written);
        }
        self.out.copy(self.source, span_of(name));
    }

    fn drawn_once(&mut self, name: &[Token], span: &Range<usize>) {
        let Some(key) = head(name) else { return };
        let text = format!(
            "`{}` has no step, so it is drawn once. It is read as a fixed number, and not as noise at each step.",
            &self.source.text()[span_of(name)]
        );
        let stem = key.strip_suffix('0').unwrap_or(&key).into();
        let verdict = Verdict::Once(stem, Note { span: span.clone(), text, other: None });
        self.remarks.push(Remark { span: span.clone(), verdict });
    }
}
