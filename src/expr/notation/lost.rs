//! Steps and exponents that lost their place in text from a PDF, as in `θn`, `Nter(1−Nt/K)` and `(1 + aNt)−b`.
//!
//! Print sets an exponent without spaces, and every other sign with them. That is all that tells.

use super::Reading;
use super::doubt::{Doubt, Edit, quoted};
use super::scope::{Meaning, Scope};
use super::statement::{depth_change, extent};
use super::token::{Bracket, Spanned, Token};
use super::vector::bracketed;
use crate::expr::{Builtin, Infix};

/// `tokens` with the step of each `θn` lowered again. A Greek letter is a word of its own, so the step
/// begins the next.
pub fn lowered(tokens: &[Spanned], text: &str, scope: &Scope) -> Vec<Spanned> {
    let mut restored: Vec<Spanned> = tokens.first().cloned().into_iter().collect();
    for (before, t) in tokens.iter().zip(tokens.iter().skip(1)) {
        let follows_variable = before.span.end == t.span.start
            && before.token.word().is_some_and(|word| matches!(scope.meaning(word), Some(Meaning::Variable)));
        let mut letters = t.token.word().unwrap_or_default().chars();
        let step = letters.next().filter(|&letter| {
            follows_variable && scope.is_index(letter, false) && text[t.span.clone()].starts_with(letter)
        });
        let rest = letters.as_str();
        let Some(letter) = step.filter(|_| rest.chars().next().is_none_or(char::is_alphabetic)) else {
            restored.push(t.clone());
            continue;
        };
        let middle = t.span.start + letter.len_utf8();
        restored.push(Spanned { token: Token::Index(letter, 0), span: t.span.start..middle });
        if !rest.is_empty() {
            restored.push(Spanned { token: Token::Word(rest.into()), span: middle..t.span.end });
        }
    }
    restored
}

/// `tokens`, whose words are settled, with each lost exponent raised again.
pub fn raised(tokens: &[Spanned], text: &str, reading: &mut Reading) -> Vec<Spanned> {
    let spaced = [" = ", " + ", " − ", " - "].iter().any(|sign| text.contains(sign));
    let (mut restored, mut at) = (Vec::new(), 0);
    while let Some(base) = tokens.get(at) {
        restored.push(base.clone());
        let after_step = tokens[..at].last().is_some_and(|t| matches!(t.token, Token::Index(..)));
        let next = tokens.get(at + 1).map(|t| &t.token);
        let negative = spaced && next == Some(&Token::Operator(Infix::Sub));
        let is_e = base.token.word() == Some("e");
        // A coefficient stands before its variable, so an e after one is Euler's number.
        let positive = is_e && after_step && matches!(next, Some(Token::Name(_) | Token::Open(_)));
        let lost = positive
            || negative && (is_e || base.token == Token::Close(Bracket::Round) && !is_lone_e(&tokens[..at]));
        let exponent = if lost { unspaced(&tokens[at..]) } else { &[] };
        at += 1;
        if exponent.len() > usize::from(negative) {
            let span = extent(exponent);
            let doubt =
                Doubt::new(&span, format!("`{}` is read as an exponent.", quoted(&text[span.clone()])));
            let edit = if is_e {
                Edit::Bracket(base.span.clone())
            } else {
                Edit::Prefix(exponent[0].span.clone(), " ")
            };
            reading.doubt(doubt.or("it stands", [edit]));
            restored.push(base.with(Token::Operator(Infix::Pow)));
            restored.extend(bracketed(exponent));
            at += exponent.len();
        }
    }
    restored
}

/// `tokens`, whose words are settled, without the `(14)` at their end. Print sets no factor in that way.
pub fn without_number<'a>(
    tokens: &'a [Spanned],
    text: &str,
    scope: &Scope,
    reading: &mut Reading,
) -> &'a [Spanned] {
    let [.., last, open, number, close] = tokens else { return tokens };
    let is_complete = match &last.token {
        Token::Name(name) => {
            Builtin::named(name).is_none()
                && matches!(scope.meaning(name), None | Some(Meaning::Variable | Meaning::Parameter))
        }
        token => matches!(token, Token::Index(..) | Token::Close(_) | Token::Number(_)),
    };
    let is_label = open.token == Token::Open(Bracket::Round)
        && matches!(number.token, Token::Number(number) if number >= 1.0)
        && close.token == Token::Close(Bracket::Round)
        && text[..open.span.start].ends_with(char::is_whitespace);
    if !(is_complete && is_label) {
        return tokens;
    }
    let (kept, label) = tokens.split_at(tokens.len() - 3);
    let span = extent(label);
    let doubt =
        Doubt::new(&span, format!("`{}` is read as the equation's number.", quoted(&text[span.clone()])));
    reading.doubt(doubt.or("a factor", [Edit::Prefix(open.span.clone(), "*")]));
    kept
}

/// Whether `tokens` end in `(e`, which is how a parameter e is told from Euler's number.
fn is_lone_e(tokens: &[Spanned]) -> bool {
    matches!(tokens, [.., open, e] if matches!(open.token, Token::Open(_)) && e.token.word() == Some("e"))
}

/// The tokens after the first, up to a space outside their brackets or the end of a bracket around them.
fn unspaced(tokens: &[Spanned]) -> &[Spanned] {
    let mut depth = 0;
    let joined = tokens.windows(2).take_while(|pair| {
        let goes_on = depth > 0 || pair[1].span.start <= pair[0].span.end && pair[1].token != Token::Comma;
        depth += depth_change(&pair[1]);
        goes_on && depth >= 0
    });
    &tokens[1..=joined.count()]
}
