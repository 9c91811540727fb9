//! Constants that are named after a variable, as an equilibrium is: `x^*`, `\bar x`, or `x` with no step.

use std::collections::HashSet;

use super::clauses::Clause;
use super::roles::is_indexed;
use super::statements::{Stated, Subject};
use super::symbols::{ACCENTS, INDICES, bare, key, name};
use super::tokens::{Kind, Token};
use super::wording::Standing;
use crate::expr::limits;
use crate::expr::notation::Namesake;

/// Gives to each of the `constants` what is stated for its variable's bare name, unless that is a start.
pub fn redirect(stated: &mut [Stated], constants: &[Namesake]) {
    for stated in stated.iter_mut().filter(|stated| stated.standing != Standing::Start) {
        if let Subject::Name(name) = &mut stated.subject
            && let Some(namesake) = constants.iter().find(|namesake| key(&namesake.variable) == key(name))
        {
            name.clone_from(&namesake.constant);
        }
    }
}

/// The key of the whole name that `definition` defines, unless that has a step.
pub fn defined_by(definition: &Clause) -> Option<String> {
    let left = definition.sides()[0];
    let has_step = left.len() > 1 && is_indexed(left);
    name(left).filter(|_| !has_step).map(|name| key(&name))
}

fn right_side<'a>(clause: &Clause<'a>) -> Vec<Token<'a>> {
    bare(&clause.tokens[clause.sides()[0].len()..]).into_iter().cloned().collect()
}

/// Whether `after`, which follows the name that ends in `last`, begins with its step.
fn is_step(last: &Token, after: &[Token]) -> bool {
    match after {
        [power, _, mark, index, ..] if power.text == "^" => mark.is(&["_", "("]) && index.is(&INDICES),
        [low, _, comma, index, ..] if low.text == "_" && comma.text == "," => index.is(&INDICES),
        [mark, index, ..] if mark.is(&["_", "(", "["]) => index.is(&INDICES),
        [index, ..] => index.span.start == last.span.end && index.is(&["n", "t", "k", "ₙ", "ₜ", "ₖ"]),
        [] => false,
    }
}

/// Whether the right sides of a system's `steps` have one of its variables with a step.
pub fn has_steps(steps: &[&Clause]) -> bool {
    let rights: Vec<Vec<Token>> = steps.iter().map(|step| right_side(step)).collect();
    steps.iter().take(limits::COORDINATES).any(|step| {
        let [own, after, ..] = bare(step.sides()[0])[..] else { return false };
        // A PDF leaves `xn+1` of the left side, and `xn` of the right.
        let is_glued = after.text == "+";
        rights.iter().any(|right| {
            (0..right.len()).any(|at| {
                right[at].text.ends_with(own.text) && (is_glued || is_step(&right[at], &right[at + 1..]))
            })
        })
    })
}

/// The keys of the names on a right side, each with its mark, that have no step.
pub fn without_steps(clause: &Clause) -> HashSet<String> {
    /// `x_1^*` takes this many tokens.
    const LONGEST: usize = 5;
    let (right, mut found) = (right_side(clause), HashSet::new());
    for start in (1..right.len()).filter(|&at| !right[at - 1].is(&ACCENTS) && right[at - 1].text != "_") {
        for end in start + 1..=right.len().min(start + LONGEST) {
            if ends_name(&right[..end], &right[end..]) {
                found.extend(name(&right[start..end]).map(|name| key(&name)));
            }
        }
    }
    found
}

/// Whether a name can end between the tokens `before` and those `after`.
fn ends_name(before: &[Token], after: &[Token]) -> bool {
    let is_factor = |t: &Token| matches!(t.kind, Kind::Word | Kind::Number | Kind::Open | Kind::Command);
    let [.., previous, last] = before else { return false };
    let touches = |t: &Token| t.span.start == last.span.end;
    match after {
        [next, ..] if last.text == "*" && previous.text != "^" => !is_factor(next),
        [next, ..] if next.is(&["_", "'"]) => false,
        [power, star, ..] if power.text == "^" && star.is(&["*", r"\star"]) => false,
        [star, rest @ ..] if star.text == "*" && touches(star) => rest.first().is_some_and(is_factor),
        [comma, index, ..] if comma.text == "," && touches(comma) && index.is(&INDICES) => false,
        _ => !is_step(last, after),
    }
}
