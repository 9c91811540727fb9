//! A variable's name without a step, in a paste that gives it a step elsewhere.
//!
//! In `k (x_n - x)` the bare x is an equilibrium, whose bar or star was never printed or was lost in
//! copying. In `x_n (1 - x)` it is more likely a slip.

use std::ops::Range;

use super::doubt::{Doubt, Edit};
use super::statement::Statement;
use super::token::{Spanned, Token};
use super::{Paste, Reading};
use crate::expr::{Infix, Role, Term, limits, name};

/// A variable on a right side.
#[derive(Clone, Debug)]
pub struct Use {
    pub variable: String,
    pub span: Range<usize>,
    /// The place of its equation in the reading.
    pub equation: usize,
    /// Its step relative to the present, if one is written.
    pub shift: Option<i32>,
}

/// A variable that advances by steps, and the constant that its bare name may stand for.
#[derive(Clone, Debug)]
pub struct Namesake {
    pub variable: String,
    pub constant: String,
    /// The present step, as in `[n]`.
    present: String,
    /// The left side of an equation for the bare name.
    definition: Option<Range<usize>>,
    /// Where the bare name stands for the constant.
    places: Vec<Range<usize>>,
}

/// One for each variable whose left side has a step. An equation for the bare name becomes the constant's.
pub fn namesakes(statements: &mut [Statement]) -> Vec<Namesake> {
    let is_free = |wanted: &String| {
        statements.iter().all(|Statement { head, body, .. }| {
            head.name != *wanted && !body.iter().filter_map(|t| t.token.word()).any(|w| w.ends_with(wanted))
        })
    };
    let heads = statements.iter().map(|statement| &statement.head).filter(|head| head.role == Role::Update);
    let namesakes = heads.take(limits::COORDINATES).filter_map(|head| {
        let (letter, lead) = head.index?;
        let mut names = ["star", "bar", "eq"].into_iter().map(|mark| format!("{}_{mark}", head.name));
        Some(Namesake {
            variable: head.name.clone(),
            constant: names.find(is_free)?,
            present: if lead == 1 { format!("[{letter}]") } else { format!("[{letter}{:+}]", lead - 1) },
            definition: None,
            places: Vec::new(),
        })
    });
    let mut namesakes: Vec<Namesake> = namesakes.collect();
    for namesake in &mut namesakes {
        let definition = statements.iter_mut().find(|Statement { head, .. }| {
            head.role == Role::Helper
                && head.index.is_none()
                && name::key(&head.name) == name::key(&namesake.variable)
        });
        if let Some(Statement { head, span, .. }) = definition {
            head.name.clone_from(&namesake.constant);
            namesake.definition = Some(span.clone());
        }
    }
    namesakes
}

#[derive(Default)]
pub struct Verdict {
    pub constants: Vec<Namesake>,
    pub doubts: Vec<Doubt>,
}

/// Finds the `namesakes` that are constants, from a `reading` that took them all for variables.
pub fn judge(namesakes: &[Namesake], paste: &Paste, text: &str, reading: &mut Reading) -> Verdict {
    let uses = std::mem::take(&mut reading.uses);
    let mut verdict = Verdict::default();
    for namesake in namesakes {
        let Namesake { variable, definition, .. } = namesake;
        let own = || uses.iter().filter(|used| used.variable == *variable);
        let bare = || own().filter(|used| used.shift.is_none());
        let places: Vec<Range<usize>> = bare().map(|used| used.span.clone()).collect();
        let is_mixed = !places.is_empty() && own().any(|used| used.shift == Some(0));
        let is_valued = paste.values.iter().any(|(given, _)| {
            name::key(given) == name::key(variable) && !paste.starts.iter().any(|start| start == given)
        });
        let mut equations: Vec<usize> = bare().map(|used| used.equation).collect();
        equations.dedup();
        let is_constant = equations.into_iter().any(|at| {
            let Some(equation) = reading.equations.get(at) else { return false };
            let stepped = || uses.iter().filter(|used| used.equation == at && used.shift == Some(0));
            namesakes.iter().any(|other| other.constant == equation.name)
                || definition.is_some() && uses.iter().any(|used| used.shift.is_some())
                || is_valued && is_mixed && stepped().next().is_some()
                || stepped().any(|used| used.variable == *variable) && cancels(&equation.formula, variable)
        });
        if is_constant {
            let constant = Namesake { places, ..namesake.clone() };
            verdict.doubts.push(constant.doubt(text));
            verdict.constants.push(constant);
        } else if let Some(span) = definition {
            reading.refuse(span, format!("`{variable}` is defined twice"));
        } else if is_mixed {
            let starred = places.iter().map(|span| marked(text, span, "^*"));
            let said = format!("`{variable}` without a step is read as the variable, at the present step.");
            verdict.doubts.push(Doubt::new(&places[0], said).or("a constant", starred));
        }
    }
    verdict
}

/// Whether `formula` subtracts a term with `variable` from itself, or divides it by itself.
fn cancels(formula: &[Term], variable: &str) -> bool {
    let mut starts: Vec<usize> = Vec::new();
    for (at, term) in formula.iter().enumerate() {
        let operands = starts.split_off(starts.len().saturating_sub(term.operand_count()));
        starts.push(operands.first().copied().unwrap_or(at));
        let (inverse, left, right) = match (term, &operands[..]) {
            (Term::Infix(Infix::Sub), &[left, right]) => (Infix::Add, left, right),
            (Term::Infix(Infix::Div), &[left, right]) => (Infix::Mul, left, right),
            _ => continue,
        };
        let (left, right) = (&formula[left..right], &formula[right..at]);
        // In `a + x - x`, the left operand is a sum that ends in the right one.
        let is_last = matches!(left, [sum @ .., Term::Infix(op)] if *op == inverse && ends_with(sum, right));
        let is_whole = left.len() == right.len() && ends_with(left, right);
        if (is_whole || is_last)
            && right.iter().any(|term| matches!(term, Term::Name(name, 0) if name == variable))
        {
            return true;
        }
    }
    false
}

fn ends_with(formula: &[Term], ending: &[Term]) -> bool {
    let is_same = |pair: (&Term, &Term)| match pair {
        (Term::Name(a, i), Term::Name(b, j)) => a == b && i == j,
        (Term::Number(a), Term::Number(b)) => a == b,
        (Term::Infix(a), Term::Infix(b)) => a == b,
        (Term::Call(a, _), Term::Call(b, _)) => std::ptr::eq(*a, *b) && !a.is_random(),
        (Term::Apply(a, _), Term::Apply(b, _)) => a == b,
        (Term::Negate, Term::Negate) | (Term::Pi, Term::Pi) => true,
        _ => false,
    };
    formula.len() >= ending.len() && formula.iter().rev().zip(ending.iter().rev()).all(is_same)
}

/// Puts `mark` after the name at `span`, and parts it from a letter before it.
fn marked(text: &str, span: &Range<usize>, mark: &str) -> Edit {
    let space = if text[..span.start].ends_with(char::is_alphanumeric) { " " } else { "" };
    Edit::Replace(span.clone(), format!("{space}{}{mark}", &text[span.clone()]))
}

impl Namesake {
    /// Gives the constant's name to the bare ones among `tokens`, whose words are settled.
    pub(super) fn rename(&self, tokens: &mut [Spanned]) {
        for Spanned { token, span } in tokens {
            let is_named = token.word().is_some_and(|word| name::key(word) == name::key(&self.variable));
            if is_named && self.places.contains(span) {
                *token = Token::Name(self.constant.clone());
            }
        }
    }

    fn doubt(&self, text: &str) -> Doubt {
        let Self { variable, constant, present, definition, places } = self;
        let said =
            format!("`{variable}` without a step is read as the constant `{constant}`, not as the variable.");
        let stepped = places.iter().filter(|_| definition.is_none()).map(|span| marked(text, span, present));
        Doubt::new(&places[0], said).or("the variable", stepped)
    }
}
