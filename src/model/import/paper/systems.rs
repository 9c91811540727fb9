//! Finds the systems among a text's formulas, and the definitions that each needs.

use std::collections::HashSet;

use super::clauses::Clause;
use super::namesakes;
use super::roles::{Role, Time, has_shift, head, is_defined, is_indexed};
use super::statements::{Formula, has};
use super::symbols::{ACCENTS, INDICES, bare, mentions};
use super::tokens::Kind;
use crate::expr::Builtin;

/// Words from a system within which a formula may define its names. Further on, a paper is analysing it.
const REACH: usize = 200;

#[derive(Debug, Default)]
pub struct System {
    /// The places of its equations among the formulas.
    pub members: Vec<usize>,
    pub time: Option<Time>,
    pub variables: HashSet<String>,
    pub mentions: HashSet<String>,
}

pub fn find(formulas: &[Formula], roles: &[Role]) -> Vec<System> {
    /// More words than this between two equations are more than "and the predator follows".
    const LINK: usize = 4;
    let (mut systems, mut words) = (Vec::<System>::new(), 0);
    for (at, (formula, role)) in formulas.iter().zip(roles).enumerate() {
        words += formula.words.len();
        let Role::Step(time, variables) = role else { continue };
        let mentioned = mentions(&formula.clause.tokens);
        let belongs = |system: &System| {
            let is_coupled = variables.iter().any(|name| system.mentions.contains(name))
                || mentioned.iter().any(|name| system.variables.contains(name));
            let is_alike = system.time == Some(*time);
            !variables.iter().any(|name| system.variables.contains(name))
                && (words == 0 && (is_alike || is_coupled) || is_alike && (words <= LINK || is_coupled))
        };
        if !systems.last().is_some_and(belongs) {
            systems.push(System { time: Some(*time), ..System::default() });
        }
        if let Some(system) = systems.last_mut() {
            system.members.push(at);
            system.variables.extend(variables.iter().cloned());
            system.mentions.extend(mentioned);
        }
        words = 0;
    }
    systems
}

/// A text with no step may still give a map, as `F(x, y) = (…, …)` or `f(x) = r x (1 - x)`.
pub fn of_functions(formulas: &[Formula], roles: &[Role]) -> Vec<System> {
    let is_function = |at: &usize| {
        let left = formulas[*at].clause.sides()[0];
        matches!(roles[*at], Role::Definition(_))
            && (left.last().is_some_and(|t| t.kind == Kind::Close && t.text != "}") || is_indexed(left))
    };
    let mut system = System::default();
    for at in (0..roles.len()).filter(is_function) {
        let is_next = system.members.last().is_none_or(|last| last + 1 == at && formulas[at].words.len() < 2);
        if let Role::Definition(name) = &roles[at]
            && is_next
            && system.variables.insert(name.clone())
        {
            system.members.push(at);
            system.mentions.extend(mentions(&formulas[at].clause.tokens));
        }
    }
    if system.members.is_empty() { Vec::new() } else { vec![system] }
}

impl System {
    /// How many of a hundred of its letters have values.
    pub fn valued_percentage(&self, valued: &HashSet<String>) -> usize {
        let is_parameter = |name: &&String| {
            valued.contains(*name)
                || crate::expr::name::is_letter(name)
                    && !self.variables.contains(*name)
                    && !INDICES.contains(&name.as_str())
        };
        let letters: Vec<&String> = self.mentions.iter().filter(is_parameter).collect();
        100 * letters.iter().filter(|name| valued.contains(**name)).count() / letters.len().max(1)
    }

    /// Whether it only says `x' = f(x)`, of a function that the text does not define.
    pub fn is_abstract(&self, formulas: &[Formula], defined: &HashSet<&String>) -> bool {
        self.members.iter().all(|&at| {
            let sides = formulas[at].clause.sides();
            let right = sides[1];
            let parts = bare(right);
            let is_call = parts.iter().find(|t| !t.is(&ACCENTS)).is_some_and(|t| t.is(&["f", "g", "F", "G"]))
                && is_defined(right)
                && !parts.iter().any(|t| t.is(&["+", "-", "/", r"\frac"]));
            is_call && head(right).is_some_and(|name| !defined.contains(&name)) && sides.len() == 2
                || formulas[at].clause.tokens.iter().any(|t| t.is(&["≈", r"\int", r"\partial"]))
        })
    }

    /// The places of its equations and of all that they need, in the order of the text.
    pub fn with_definitions(
        &self,
        formulas: &[Formula],
        roles: &[Role],
        valued: &HashSet<String>,
    ) -> Vec<usize> {
        let (mut kept, mut needed, mut defined) =
            (self.members.clone(), self.mentions.clone(), HashSet::new());
        let steps: Vec<&Clause> = self.members.iter().map(|&at| formulas[at].clause).collect();
        let mut stepless: HashSet<String> =
            steps.iter().copied().flat_map(namesakes::without_steps).collect();
        let has_steps = self.time == Some(Time::Discrete) && namesakes::has_steps(&steps);
        // The nearest definition after the system counts, or else the nearest before it.
        let first = self.members[0];
        let mut order: Vec<usize> = (first + 1..roles.len())
            .scan(0, |words, at| {
                *words += formulas[at].words.len();
                (*words <= REACH).then_some(at)
            })
            .collect();
        order.extend((0..first).rev().scan(0, |words, at| {
            *words += formulas[at + 1].words.len();
            (*words <= REACH).then_some(at)
        }));
        for _ in 0..crate::expr::limits::NESTING {
            let count = kept.len();
            for &at in &order {
                let (formula, Role::Definition(name)) = (&formulas[at], &roles[at]) else { continue };
                // A variable has its equation, but a constant may be named after it.
                let namesake = self.variables.contains(name).then(|| namesakes::defined_by(formula.clause));
                let (name, is_needed) = match &namesake {
                    None => (name, needed.contains(name)),
                    Some(Some(whole)) => (whole, stepless.contains(whole) && (has_steps || whole != name)),
                    Some(None) => continue,
                };
                let is_supposed = has(
                    &formula.words[formula.words.len().saturating_sub(1)..],
                    &["if", "when", "at", "for"],
                );
                let is_attached = formula.clause.stands_alone && formula.words.is_empty()
                    || formula.words.first() == Some(&"where");
                let is_draw = formula.clause.tokens.iter().any(|t| Builtin::random(t.text).is_some());
                let is_meant = is_attached
                    || is_draw
                    || !is_supposed
                        && !valued.contains(name)
                        && (formula.clause.stands_alone || formula.is_introduced);
                if is_meant && is_needed && defined.insert(name.clone()) {
                    kept.push(at);
                    needed.extend(mentions(&formula.clause.tokens));
                    stepless.extend(namesakes::without_steps(formula.clause));
                }
            }
            if kept.len() == count {
                break;
            }
        }
        kept.extend(self.neighbours(formulas, roles));
        kept.sort_unstable();
        kept.dedup();
        kept
    }

    /// Unclear lines that touch the system may be mistyped or broken parts of it, so they must be read.
    fn neighbours(&self, formulas: &[Formula], roles: &[Role]) -> Vec<usize> {
        let is_unclear = |at: usize| roles[at] == Role::Unclear;
        let (first, last) = (self.members[0], self.members[self.members.len() - 1]);
        let before = (0..first).rev().take_while(|&at| is_unclear(at) && formulas[at + 1].words.is_empty());
        let after =
            (last + 1..roles.len()).take_while(|&at| formulas[at].words.iter().all(|word| *word == "."));
        let mistyped = (0..roles.len())
            .filter(|&at| formulas[at].clause.relation().is_none() && looks_like_step(formulas[at].clause));
        before.chain(first..last).chain(after).chain(mistyped).filter(|&at| is_unclear(at)).collect()
    }
}

fn looks_like_step(clause: &Clause) -> bool {
    clause.tokens.len() > 8 && has_shift(&clause.tokens[..8], '+')
}
