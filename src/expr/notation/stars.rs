//! The star of an equilibrium that copying has lowered, as in `k(xn − x∗)`.

use super::doubt::{Doubt, Edit};
use super::statement::extent;
use super::token::{Spanned, Token};
use super::{Paste, Reading};
use crate::expr::{Infix, name};

/// `tokens` with each star that marks a name, and multiplies nothing, joined to that name.
pub fn joined(tokens: &[Spanned], text: &str, paste: &Paste, reading: &mut Reading) -> Vec<Spanned> {
    let (mut joined, mut rest) = (Vec::new(), tokens);
    while let [first, after @ ..] = rest {
        rest = after;
        let starred = match (first.token.word(), after) {
            (Some(word), [star, after @ ..])
                if star.span.start == first.span.end && matches!(&text[star.span.clone()], "*" | "∗") =>
            {
                let starred = format!("{word}_star");
                let span = extent(&[first.clone(), star.clone()]);
                let is_valued = paste.values.iter().any(|given| name::key(given.0) == name::key(&starred));
                let sense = sense(star, after, text, is_valued);
                if sense == Sense::LikelyMark {
                    let said = format!("`{}` is read as one name, with a star.", &text[span.clone()]);
                    let apart = Edit::Prefix(star.span.clone(), " ");
                    reading.doubt(Doubt::new(&span, said).or("a product", [apart]));
                }
                let kind = if matches!(first.token, Token::Name(_)) { Token::Name } else { Token::Word };
                (sense != Sense::Times).then(|| Spanned { token: kind(starred), span })
            }
            _ => None,
        };
        rest = &rest[usize::from(starred.is_some())..];
        joined.push(starred.unwrap_or_else(|| first.clone()));
    }
    joined
}

#[derive(Clone, Copy, PartialEq)]
enum Sense {
    Times,
    LikelyMark,
    Mark,
}

/// What a star that touches a name means, by the tokens `after` it and whether the starred name has a value.
fn sense(star: &Spanned, after: &[Spanned], text: &str, is_valued: bool) -> Sense {
    let is_printed = &text[star.span.clone()] == "∗";
    let is_spaced = |t: &Spanned| text[t.span.end..].starts_with(' ');
    let next = after.iter().find(|t| !matches!(t.token, Token::Markup | Token::Gap));
    match next.map(|t| &t.token) {
        Some(Token::Close(_) | Token::Comma | Token::Operator(Infix::Div | Infix::Pow)) => Sense::Mark,
        Some(Token::Equals) if is_spaced(star) => Sense::Mark,
        // A typed line that ends in `*` is unfinished, or goes on in the next.
        None | Some(Token::Newline | Token::EndOfRow | Token::FullStop) if is_printed => Sense::Mark,
        // `a* -b` is a product, but nobody sets a factor's sign apart from it.
        Some(Token::Operator(Infix::Add | Infix::Sub)) if next.is_some_and(is_spaced) => Sense::LikelyMark,
        _ if is_printed && is_valued => Sense::LikelyMark,
        _ => Sense::Times,
    }
}
