//! Numbers in a list: "r, b and c are 3, 1 and 2", or "the initial values 0.4 and 0.2".

use super::clauses::Cut;
use super::statements::{Amount, Formula, Found, Subject, has, subject, value};
use super::symbols::entries;
use super::tokens::{Kind, Token};
use super::wording::announces_start;

/// No longer list is looked for, which keeps the search linear.
const LONGEST: usize = 40;

/// Whether the formula goes on with a list.
pub fn is_listed(next: &Formula) -> bool {
    next.clause.relations.is_empty()
        && match next.words[..] {
            [] => next.clause.cut >= Cut::Comma,
            [word] => matches!(word, "and" | "or"),
            _ => false,
        }
}

/// What `read` makes of the list that `formulas` begin with, in brackets or not, and how many it takes.
fn list<T>(formulas: &[Formula], read: fn(&[Token]) -> Option<T>) -> Option<(Vec<T>, usize)> {
    let (first, rest) = formulas.split_first().filter(|(first, _)| first.clause.relations.is_empty())?;
    if let Some(inside) = entries(&first.clause.tokens).filter(|inside| inside.len() > 1) {
        return Some((inside.into_iter().map(read).collect::<Option<_>>()?, 1));
    }
    let more = rest.iter().take(LONGEST).take_while(|next| is_listed(next) && next.words != ["or"]);
    // A number in brackets is an equation's.
    let is_label = |tokens: &[Token]| tokens[0].is(&["(", "["]);
    let all = std::iter::once(first).chain(more).map(|formula| &formula.clause.tokens[..]);
    let items: Vec<T> = all.take_while(|tokens| !is_label(tokens)).map_while(read).collect();
    let taken = items.len();
    (taken > 0).then_some((items, taken))
}

/// "r, b and c are fixed as 3, 1 and 2", or "a and b are both 1".
pub fn respective(formulas: &[Formula]) -> Option<(Found, usize)> {
    let (names, named) = list(formulas, subject).filter(|(names, _)| names.len() > 1)?;
    let link = &formulas.get(named)?.words[..];
    if link.len() > 6 || link.contains(&".") || !gives_value(link) {
        return None;
    }
    let (mut amounts, valued) = list(&formulas[named..], value)?;
    if amounts.len() == 1 {
        amounts = vec![amounts[0].clone(); names.len()];
    }
    (amounts.len() == names.len()).then(|| (names.into_iter().zip(amounts).collect(), named + valued))
}

/// Whether the words between a name and a number make the number its value.
pub fn gives_value(link: &[&str]) -> bool {
    matches!(
        link,
        ["is" | "are" | "equals" | "equal" | "as" | "at" | "be"]
            | ["are", "both" | "all" | "respectively"]
            | [.., "to", "be"]
            | ["take" | "takes" | "have" | "has", .., "value" | "values"]
            | [.., "equal" | "set" | "fixed", "to"]
            | [.., "fixed" | "set" | "taken" | "chosen" | "kept" | "held" | "selected", "as" | "at"]
    )
}

/// "the initial value (0.4, 0.2)" or "the initial values 0.4 and 0.2".
pub fn unnamed_start(formulas: &[Formula]) -> Option<(Found, usize)> {
    let first = formulas.first().filter(|first| announces_start(first))?;
    let is_reference = has(
        &first.words[first.words.len().saturating_sub(1)..],
        &["system", "model", "map", "equation", "figure", "problem", "for", "in", "step", "time"],
    );
    let (amounts, taken) = list(formulas, value)?;
    let is_point = first.clause.tokens[0].kind == Kind::Open;
    if is_point && amounts.len() == 1 || !is_point && is_reference {
        return None;
    }
    Some((start(amounts, is_point), taken))
}

pub fn start(amounts: Vec<Amount>, is_point: bool) -> Found {
    let of = amounts.len();
    let entry = |(place, amount)| (Subject::Start { place, of, is_point }, amount);
    amounts.into_iter().enumerate().map(entry).collect()
}
