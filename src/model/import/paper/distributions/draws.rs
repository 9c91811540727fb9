//! A distribution, written as a draw of the notation.

use std::ops::Range;

use super::super::symbols::{self, bare, entries};
use super::super::tokens::{Kind, Space, Token};
use super::laws::{Call, Law};
use super::remarks::{Remark, Verdict};
use super::{Rewriter, span_of};
use crate::expr::name;
use crate::model::import::{Note, Rewrite};

impl Rewriter<'_> {
    fn function(&mut self, name: &str, span: &Range<usize>) {
        self.out
            .insert(&if self.is_latex { format!(r"\mathrm{{{name}}}(") } else { format!("{name}(") }, span);
    }

    pub(super) fn draw(&mut self, call: &Call, span: &Range<usize>) {
        let is_matrix =
            |argument: &[Token]| argument.iter().any(|t| t.is(&[r"\Sigma", "Σ", r"\mathbf", r"\boldsymbol"]));
        match (call.law, &call.arguments[..]) {
            (Law::Normal | Law::LogNormal, &[mean, spread]) if !is_matrix(spread) && !spread.is_empty() => {
                let is_logarithm = call.law == Law::LogNormal;
                self.out.insert(
                    if !is_logarithm {
                        ""
                    } else if self.is_latex {
                        r"\exp("
                    } else {
                        "exp("
                    },
                    span,
                );
                self.function("normal", span);
                self.out.copy(self.source, span_of(mean));
                self.out.insert(", ", span);
                self.deviation(spread, call.name == "normal", span);
                self.out.insert(if is_logarithm { "))" } else { ")" }, span);
            }
            (Law::Uniform, [_, _]) => self.plain("uniform", "", call, span),
            (Law::Poisson, [_]) => self.plain("poisson", "", call, span),
            (Law::Binomial, [_, _]) => self.plain("binomial", "", call, span),
            (Law::Bernoulli, [_]) => self.plain("binomial", "1, ", call, span),
            _ => {
                self.function("normal", span);
                self.out.insert("0, 1)", span);
                let why = format!(
                    "`{}` is not translated as it is used here; a model can have independent draws from N(mean, variance), LogNormal, U(low, high), Poisson(mean), Binomial(n, p) and Bernoulli(p)",
                    call.name
                );
                self.remarks.push(Remark { span: span.clone(), verdict: Verdict::Refused(why) });
            }
        }
    }

    fn plain(&mut self, function: &str, first: &str, call: &Call, span: &Range<usize>) {
        self.function(function, span);
        self.out.insert(first, span);
        for (place, argument) in call.arguments.iter().enumerate() {
            self.out.insert(if place > 0 { ", " } else { "" }, span);
            self.out.copy(self.source, span_of(argument));
        }
        self.out.insert(")", span);
    }

    /// Writes the standard deviation for the second argument of a normal distribution. By custom that is
    /// the variance, but a lone σ is not, and neither is the argument of the notation's own `normal`.
    fn deviation(&mut self, spread: &[Token], is_typed: bool, span: &Range<usize>) {
        let (source, whole) = (self.source, span_of(spread));
        let written = &source.text()[whole.clone()];
        let root = format!(
            "{}{written}{}",
            if self.is_latex { r"\sqrt{" } else { "sqrt(" },
            if self.is_latex { '}' } else { ')' }
        );
        let is_sigma = symbols::name(spread).is_some_and(|name| name.starts_with("sigma") || name == "sd");
        let is_variance = if let Some(square) = square(spread) {
            self.out.copy(source, whole.start..square.start);
            self.out.copy(source, square.end..whole.end);
            true
        } else if is_sigma || is_typed {
            self.out.copy(source, whole.clone());
            false
        } else {
            self.out.insert(if self.is_latex { r"\sqrt{" } else { "sqrt(" }, span);
            self.out.copy(source, whole.clone());
            self.out.insert(if self.is_latex { "}" } else { ")" }, span);
            true
        };
        let meanings = ["variance", "standard deviation"];
        let [taken, other] = if is_variance { meanings } else { [meanings[1], meanings[0]] };
        let place = source.origin(&whole);
        let edit = format!("({})^2", if is_variance { written } else { &root });
        let note = Note {
            span: place.clone(),
            text: format!("`{written}` is read as the {taken} of the normal draw, and not as its {other}."),
            other: Some(Rewrite { label: format!("Read as the {other}"), edits: vec![(place, edit)] }),
        };
        // A bracket that is squared leaves no doubt, and neither does 1.
        if written != "1" && !(spread[0].text == "(" && square(spread).is_some()) {
            self.remarks.push(Remark { span: span.clone(), verdict: Verdict::Doubtful(note) });
        }
    }
}

/// The bytes of the power, if the tokens are the square of one name, number or bracket.
fn square(tokens: &[Token]) -> Option<Range<usize>> {
    let power = |at: usize| match &tokens[at..] {
        [sign, open, two, close, ..]
            if [sign.text, open.text, two.text, close.text] == ["^", "{", "2", "}"] =>
        {
            Some(at..at + 4)
        }
        [sign, two, ..] if [sign.text, two.text] == ["^", "2"] => Some(at..at + 2),
        [two, ..] if two.text == "²" => Some(at..at + 1),
        // A PDF drops the raising of the power.
        [two, ..] if two.text == "2" && at == 1 && tokens[0].text == "σ" => Some(at..at + 1),
        _ => None,
    };
    let power = (1..tokens.len()).rev().find_map(power)?;
    let base = [&tokens[..power.start], &tokens[power.end..]].concat();
    let is_single = matches!(&base[..], [only] if matches!(only.kind, Kind::Number | Kind::Word | Kind::Command) && !(only.kind == Kind::Word && only.text.len() > 1 && only.text.is_ascii() && !name::is_letter(only.text)));
    let is_labelled = base.get(1).is_some_and(|t| t.text == "_")
        && symbols::name(&base).is_some()
        && bare(&base).iter().skip(1).all(|t| t.space == Space::None)
        && (base.len() == 3 || base[2].text == "{" && base[base.len() - 1].text == "}");
    let is_bracket = power.end == tokens.len() && entries(&base).is_some_and(|inside| inside.len() == 1);
    (is_single || is_labelled || is_bracket).then(|| span_of(&tokens[power]))
}
