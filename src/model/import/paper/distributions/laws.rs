//! The distributions that a paper can name.

use super::super::symbols::{bare, entries};
use super::super::tokens::{Kind, Token};
use super::{REACH, Rewriter};

#[derive(Clone, Copy, PartialEq)]
pub enum Law {
    Normal,
    LogNormal,
    Uniform,
    Poisson,
    Binomial,
    Bernoulli,
    Unsupported,
}

/// The names in lower case, without hyphens.
#[rustfmt::skip]
const LAWS: [(Law, &[&str]); 7] = [
    (Law::Normal, &["n", "𝒩", "normal", "norm", "gaussian", "nid"]),
    (Law::LogNormal, &["lognormal", "logn", "ln"]),
    (Law::Uniform, &["u", "𝒰", "uniform", "unif"]),
    (Law::Poisson, &["poisson", "pois", "poi", "po"]),
    (Law::Binomial, &["binomial", "binom", "bin"]),
    (Law::Bernoulli, &["bernoulli", "bern"]),
    (Law::Unsupported, &[
        "gamma", "γ", "beta", "exponential", "exp", "negbin", "negbinom", "negativebinomial", "nb", "multinomial", "mvn",
        "cauchy", "laplace", "geometric", "weibull", "dirichlet", "t", "student", "b", "p", "dnorm", "wn",
    ]),
];

/// A distribution with its arguments. Places are those of tokens.
pub struct Call<'a, 'b> {
    pub law: Law,
    pub name: String,
    pub arguments: Vec<&'b [Token<'a>]>,
    pub last: usize,
}

impl<'a> Rewriter<'a> {
    /// The distribution whose name begins at `first`, after any fonts and any "iid".
    pub(super) fn call(&self, first: usize) -> Option<Call<'a, 'a>> {
        let ahead = &self.tokens[first..self.tokens.len().min(first + REACH)];
        let open = first + ahead.iter().position(|t| t.kind == Kind::Open && t.text != "{")?;
        let mut name = String::new();
        for token in bare(&self.tokens[first..open]) {
            match token.kind {
                _ if token.is(&[
                    r"\sim",
                    "∼",
                    r"\overset",
                    r"\stackrel",
                    r"\cal",
                    r"\mathsf",
                    r"\mathscr",
                    ".",
                    "-",
                    "_",
                    "^",
                ]) => {}
                Kind::Word => name += token.text,
                Kind::Command if token.text == r"\Gamma" => name += "Gamma",
                _ => return None,
            }
        }
        let name = name.trim_start_matches("iid").trim_start_matches("IID");
        // Functions, such as `exp` and `ln`, follow the sign for "of the order of".
        let is_named = |names: &[&str]| {
            names.contains(&name.to_lowercase().as_str())
                && !["exp", "ln", "n", "u", "b", "p"].contains(&name)
        };
        let law = LAWS.iter().find(|(_, names)| is_named(names))?.0;
        let last = self.partners[open]?;
        Some(Call { law, name: name.into(), arguments: entries(&self.tokens[open..=last])?, last })
    }
}
