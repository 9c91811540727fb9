//! Tells from a formula's shape what it does: advance a variable, define a name, or neither.

use super::clauses::Cut;
use super::statements::Formula;
use super::symbols::{self, INDICES, bare, key, mentions};
use super::tokens::{Kind, Setting, Token, partners};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Discrete,
    /// A prime may be a next value or a derivative.
    Primed,
    Continuous,
}

#[derive(Debug, PartialEq)]
pub enum Role {
    /// It advances the variables with these keys.
    Step(Time, Vec<String>),
    /// It defines the helper or function with this key.
    Definition(String),
    /// It is set as an equation is, but is none that we know.
    Unclear,
    Remark,
}

/// The tokens in one word, with subscript characters at full size.
fn flat(tokens: &[Token]) -> String {
    let raised = |c| "ₙₜₖ₊₋₁".chars().zip("ntk+-1".chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    bare(tokens).iter().flat_map(|t| t.text.chars()).map(raised).collect()
}

/// Whether an index is followed by `sign` and a number, as in `n+1`.
pub fn has_shift(tokens: &[Token], sign: char) -> bool {
    let text = flat(tokens);
    text.match_indices(sign).any(|(at, _)| {
        let Some(stem) = text[..at].strip_suffix(char::is_alphabetic) else { return false };
        !stem.is_empty()
            && (text[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c == 'h' || c == 'Δ')
                || text[at + 1..].starts_with(r"\Delta"))
            && (INDICES.iter().any(|index| text[..at].ends_with(index)) || stem.ends_with(['_', '(', '[']))
    })
}

/// What follows the operator in `D^q x`, `\frac{d^q x}{dt^q}` and `\frac{d^q}{dt^q} x`.
fn after_order<'a, 'b>(left: &'b [Token<'a>]) -> Option<&'b [Token<'a>]> {
    let after_power = |tokens: &'b [Token<'a>], bases: &[&str]| {
        let at = tokens.windows(2).position(|pair| pair[0].is(bases) && pair[1].text == "^")?;
        let order = &tokens[at + 2..];
        order.get(partners(order).first()?.unwrap_or(0) + 1..)
    };
    let rest = after_power(left, &["D", "d"])?;
    if bare(rest).first()?.is(&["dt", "d"]) {
        after_power(rest, &["dt", "t"]).or(Some(rest))
    } else {
        Some(rest)
    }
}

/// The key of the first name on a left side, without its step or its derivative.
pub fn head(left: &[Token]) -> Option<String> {
    let left = after_order(left).filter(|_| time(left) == Some(Time::Continuous)).unwrap_or(left);
    let is_mark = |t: &Token| t.is(&["d", "Δ", r"\Delta"]) && left.len() > 1;
    let is_name = |at: usize| symbols::name(&left[at..=at]).is_some() && !left[at].is_environment();
    let at = (0..left.len())
        .find(|&at| is_name(at) && !is_mark(&left[at]))
        .or_else(|| (0..left.len()).find(|&at| is_name(at)))?;
    let mut name = symbols::name(&left[at..=at])?;
    let after = bare(&left[at + 1..]);
    if name.len() == 2 && name.starts_with('d') && left.iter().any(|t| t.is(&["/", r"\frac", r"\dfrac"])) {
        name.remove(0);
    } else if name.len() == 2
        && name.ends_with(['n', 't', 'k'])
        && after.first().is_some_and(|t| t.text == "+")
    {
        name.pop();
    }
    let label = match after[..] {
        [low, label, ..] if low.text == "_" && !label.is(&INDICES) => {
            symbols::name(std::slice::from_ref(label)).unwrap_or_else(|| label.text.into())
        }
        [digits, ..] if digits.kind == Kind::Number => digits.text.into(),
        _ => String::new(),
    };
    Some(key(&(name + &label)))
}

fn time(left: &[Token]) -> Option<Time> {
    let text = flat(left);
    let is_quotient = (text.contains("frac") || text.contains('/') || text.contains(r"\over"))
        && text.replace(r"\dfrac", "").matches('d').count() >= 2
        && ["dt", "dT", "ds", "dτ", r"d\tau"].iter().any(|time| text.contains(time))
        // With a bar it is a modulus's derivative, or one that is taken at a point.
        && !["|", "=", "vert", r"\mid"].iter().any(|bar| text.contains(bar));
    if has_shift(left, '+') || (text.contains(r"\Delta") || text.contains('Δ')) && bare(left).len() > 2 {
        Some(Time::Discrete)
    } else if is_quotient
        || text.contains(r"\dot")
        || text.contains(['ẋ', 'ẏ', 'ż', '\u{307}'])
        || text.contains("D^")
        || text.contains("D_t")
    {
        Some(Time::Continuous)
    } else {
        (text.ends_with('\'') || text.ends_with("'(t)")).then_some(Time::Primed)
    }
}

pub fn roles(formulas: &[Formula]) -> Vec<Role> {
    let mut roles: Vec<Role> = formulas.iter().map(role).collect();
    // Where no step looks forward, `P_t = c H_{t-1}` is a step too.
    let looks_forward = |(formula, role): (&Formula, &Role)| {
        matches!(role, Role::Step(..)) && has_shift(formula.clause.sides()[0], '+')
    };
    if !formulas.iter().zip(&roles).any(looks_forward) {
        for (formula, role) in formulas.iter().zip(&mut roles) {
            if let Role::Definition(name) = role
                && is_indexed(formula.clause.sides()[0])
                && has_shift(&formula.clause.tokens, '-')
                && formula.clause.stands_alone
            {
                *role = Role::Step(Time::Discrete, vec![name.clone()]);
            }
        }
    }
    roles
}

fn role(formula: &Formula) -> Role {
    let clause = formula.clause;
    let sides = clause.sides();
    let (left, right) = (sides[0], &clause.tokens[sides[0].len()..]);
    let is_set_apart = clause.stands_alone && clause.tokens[0].setting != Setting::Inline;
    let unclear = if is_set_apart { Role::Unclear } else { Role::Remark };
    let variables = || match symbols::entries(left) {
        Some(entries) if entries.len() > 1 => entries.into_iter().filter_map(head).collect(),
        _ => head(left).into_iter().collect(),
    };
    match clause.relation() {
        None if clause.cut == Cut::Comma && clause.tokens.len() < 6
            || !clause.tokens.iter().any(|t| t.kind == Kind::Word || t.is_operator()) =>
        {
            Role::Remark
        }
        None => unclear,
        Some("→") => {
            let is_limit = right.iter().any(|t| t.is(&[r"\infty", "∞", r"\mathbb", "ℝ"])) || right.len() < 4;
            if is_limit || mentions(left).is_disjoint(&mentions(right)) {
                Role::Remark
            } else {
                Role::Step(Time::Discrete, variables())
            }
        }
        Some("=") => match (time(left), head(left)) {
            (Some(time), _) => Role::Step(time, variables()),
            (None, Some(name))
                if left.len() == 1
                    && INDICES.contains(&&*name)
                    && right.iter().all(|t| t.kind != Kind::Word) =>
            {
                Role::Remark
            }
            (None, Some(name))
                if has_shift(right, '-') && is_indexed(left) && mentions(right).contains(&name) =>
            {
                Role::Step(Time::Discrete, vec![name])
            }
            (None, Some(name)) if is_defined(left) => Role::Definition(name),
            _ => unclear,
        },
        Some(_) if time(left) == Some(Time::Discrete) && is_set_apart && right.len() > 4 => Role::Unclear,
        Some(_) => Role::Remark,
    }
}

pub fn is_indexed(left: &[Token]) -> bool {
    flat(left).trim_end_matches([')', ']']).ends_with(['n', 't', 'k', 'i']) && flat(left).len() > 1
}

/// Whether the left side is a name, perhaps with arguments.
pub fn is_defined(left: &[Token]) -> bool {
    let end = left.iter().position(|t| t.kind == Kind::Open && t.text != "{").unwrap_or(left.len());
    symbols::name(&left[..end]).is_some() && (end == left.len() || symbols::entries(&left[end..]).is_some())
}
