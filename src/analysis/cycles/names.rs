//! Names and colours for cycles, which stay with them as the parameters move.

use std::collections::{HashMap, HashSet};

use super::Cycle;
use crate::analysis::system::System;
use crate::model::Model;
use crate::number::subscript;

#[derive(Clone, Debug, PartialEq)]
pub struct NamedCycle {
    pub name: String,
    /// An index into a palette, which no other cycle of the list has.
    pub colour: usize,
    pub cycle: Cycle,
}

/// Beyond this many, the earlier cycles are not followed, since that would hold up a drag.
pub const MOST_FOLLOWED: usize = 64;

/// Names the cycles `found`, in their order. A cycle that continues one of the `previous` list,
/// given with its parameter values, inherits its name and colour.
pub fn name_cycles(
    system: &System,
    found: Vec<Cycle>,
    previous: Option<(&[f64], &[NamedCycle])>,
) -> Vec<NamedCycle> {
    let model = &*system.model;
    let labels = previous.map_or_else(|| vec![None; found.len()], |old| inherit(system, &found, old));
    let mut names =
        Names { taken: labels.iter().flatten().map(|(name, _)| name.clone()).collect(), ..Names::default() };
    let inherited: HashSet<usize> = labels.iter().flatten().map(|&(_, colour)| colour).collect();
    let mut colours = (0..found.len()).filter(|colour| !inherited.contains(colour));
    let meanings: Vec<Option<String>> = found.iter().map(|cycle| meaning(model, cycle)).collect();
    let mut kinds: HashMap<Option<&str>, Kind> = HashMap::new();
    for (cycle, meaning) in found.iter().zip(&meanings) {
        let kind = kinds.entry(meaning.as_deref()).or_default();
        kind.all += 1;
        kind.non_negative += usize::from(!cycle.is_negative());
    }
    let mut named = Vec::new();
    for ((cycle, label), meaning) in found.into_iter().zip(labels).zip(&meanings) {
        let (name, colour) = label.unwrap_or_else(|| {
            // A point keeps its plain name if the only other of its kind has a negative population.
            let kind = &kinds[&meaning.as_deref()];
            let alone = 1 == if cycle.is_negative() { kind.all } else { kind.non_negative };
            (names.fresh(meaning.as_deref(), alone), colours.next().unwrap_or_default())
        });
        named.push(NamedCycle { name, colour, cycle });
    }
    named
}

/// How many cycles have one meaning.
#[derive(Default)]
struct Kind {
    all: usize,
    non_negative: usize,
}

fn inherit(
    system: &System,
    found: &[Cycle],
    (values, previous): (&[f64], &[NamedCycle]),
) -> Vec<Option<(String, usize)>> {
    let model = &*system.model;
    let mut labels = vec![None; found.len()];
    if values.len() != system.values.len() {
        return labels;
    }
    for old in previous.iter().take(MOST_FOLLOWED) {
        let moved = Cycle::follow(model, values, &system.values, old.cycle.state(), old.cycle.period());
        let heir = moved.and_then(|moved| found.iter().position(|cycle| cycle.coincides(model, &moved)));
        // Two cycles can meet at a crossing; the name must not then pass to the wrong one.
        let is_alike = |&k: &usize| {
            let [new, old] =
                [&found[k], &old.cycle].map(|cycle| (meaning(model, cycle), cycle.is_negative()));
            // A number that was given among impossible points means nothing among the possible ones.
            new.0 == old.0 && (new.1 == old.1 || new.0.is_none())
        };
        if let Some(heir) = heir.filter(is_alike) {
            labels[heir].get_or_insert((old.name.clone(), old.colour));
        }
    }
    labels
}

#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    /// The last number that was tried with each meaning.
    numbers: HashMap<Option<String>, usize>,
}

impl Names {
    /// Takes a name that is still free.
    fn fresh(&mut self, meaning: Option<&str>, alone: bool) -> String {
        if let Some(bare) = meaning.filter(|_| alone)
            && self.taken.insert(bare.to_owned())
        {
            return bare.to_owned();
        }
        let number = self.numbers.entry(meaning.map(str::to_owned)).or_default();
        // A bare name counts as the first of its kind.
        *number = (*number).max(usize::from(meaning.is_some_and(|bare| self.taken.contains(bare))));
        loop {
            *number += 1;
            let name = match meaning {
                Some(meaning) => format!("{meaning} {number}"),
                None => format!("P{}", subscript(*number)),
            };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// A name that is not `taken` for a fixed point at which these variables are `present`.
pub fn name_of_fixed_point(model: &Model, present: &[bool], taken: &[String]) -> String {
    let mut names = Names { taken: taken.iter().cloned().collect(), ..Names::default() };
    names.fresh(by_presence(model, |i| present[i], 1, 1).as_deref(), true)
}

fn meaning(model: &Model, cycle: &Cycle) -> Option<String> {
    by_presence(model, |i| cycle.points.iter().any(|point| point[i] != 0.0), cycle.period(), cycle.laps())
}

/// What a cycle is in a population model, by the variables present.
fn by_presence(
    model: &Model,
    is_present: impl Fn(usize) -> bool,
    period: usize,
    laps: usize,
) -> Option<String> {
    let variables = &model.variables;
    if !(0..variables.len()).all(|i| model.is_population(i)) {
        return None;
    }
    let present: Vec<&str> = (0..variables.len())
        .filter(|&i| is_present(i))
        .map(|i| &variables[i])
        .map(|v| if (1..=14).contains(&v.label.chars().count()) { &*v.label } else { &*v.symbol })
        .collect();
    let everyone = present.len() == variables.len();
    Some(match (present.as_slice(), period) {
        ([], _) => "extinction".into(),
        (_, 1) if everyone && model.is_one_species() => "equilibrium".into(),
        (_, 1) if everyone => "coexistence".into(),
        _ if everyone && laps == 1 => "seasonal cycle".into(),
        (_, period) if everyone => format!("{period}-cycle"),
        ([one], _) => format!("{one} only"),
        ([one, other], _) => format!("{one} and {other}"),
        _ => format!("{} of {} present", present.len(), variables.len()),
    })
}
