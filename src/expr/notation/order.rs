//! The order of a fractional step, which a PDF lowers: `hα/Γ(1 + α)` was printed as h^α/Γ(1 + α).

use super::Reading;
use super::doubt::{Doubt, Edit};
use super::statement::extent;
use super::token::{Bracket, Spanned, Token};
use crate::expr::{Builtin, Infix};

/// `tokens`, whose words are settled, with each such order raised again if the text is `flattened`. Any other
/// text may be a file's, whose meaning must stay, so there the power is only offered.
pub fn raised(tokens: &[Spanned], text: &str, flattened: bool, reading: &mut Reading) -> Vec<Spanned> {
    let mut restored = Vec::new();
    for (at, order) in tokens.iter().enumerate() {
        if let Some(name) = order.token.word()
            && let Some(base) = tokens[..at].last().filter(|_| ends_in_name(&tokens[..at]))
            && is_over_factorial(&tokens[at + 1..], name)
        {
            let (touches, written) = (order.span.start <= base.span.end, &text[order.span.clone()]);
            let span = extent(&tokens[at - 1..=at]);
            let before_order = |sign| [Edit::Prefix(order.span.clone(), sign)];
            if touches && flattened {
                // That the two letters are a product is no longer so.
                reading.doubts.retain(|doubt| doubt.span != span);
                let doubt = Doubt::new(
                    &order.span,
                    format!("`{written}` is read as an exponent in the fractional step."),
                );
                reading.doubt(doubt.or("a factor", before_order("*")));
                restored.push(order.with(Token::Operator(Infix::Pow)));
            } else if touches || flattened {
                let doubt = Doubt::new(
                    &order.span,
                    format!(
                        "`{written}` is read as a factor, though a fractional step has it as an exponent."
                    ),
                );
                reading.doubt(doubt.or("an exponent", before_order("^")));
            }
        }
        restored.push(order.clone());
    }
    restored
}

/// Whether `tokens` end in `h` or `(h)`.
fn ends_in_name(tokens: &[Spanned]) -> bool {
    let name = match tokens {
        [.., open, name, close]
            if open.token == Token::Open(Bracket::Round) && close.token == Token::Close(Bracket::Round) =>
        {
            name
        }
        [.., name] => name,
        [] => return false,
    };
    name.token.word().is_some_and(|word| Builtin::named(word).is_none())
}

/// Whether `tokens` begin by dividing by Γ(1 + `order`), in any of its forms.
fn is_over_factorial(tokens: &[Spanned], order: &str) -> bool {
    /// No form takes more tokens.
    const LONGEST: usize = 12;
    let letters = tokens.iter().take(LONGEST).map(|t| match &t.token {
        token if token.word() == Some(order) => "q",
        token if token.word() == Some("Gamma") => "Γ",
        Token::Number(1.0) => "1",
        Token::Operator(Infix::Add) => "+",
        Token::Operator(Infix::Div) => "/",
        Token::Operator(Infix::Mul) => "",
        Token::Open(_) => "(",
        Token::Close(_) => ")",
        _ => "?",
    });
    let shape: String = letters.collect();
    shape.trim_start_matches(')').strip_prefix('/').is_some_and(|divisor| {
        ["Γ(1+q)", "Γ(q+1)", "qΓ(q)", "Γ(q)q"]
            .iter()
            .any(|form| divisor.trim_start_matches('(').starts_with(form))
    })
}
