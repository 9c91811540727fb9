//! Invariant sets that hold an orbit although they repel: axes, and the diagonals of identical patches.
//!
//! The set is read off the orbit, as the relations that all its states keep. A start just beside it then
//! shows whether it repels.

use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{Orbit, Seed, Stretch};
use crate::model::Model;
use crate::number::pretty;

/// A relation that holds to this share of a variable's scale is exact but for rounding.
const EXACT: f64 = 1e-13;
/// A start is moved off the set by about this share of its scale, too little to reach another basin.
const NUDGE: f64 = 1e-9;
/// A distance from the set that grows by this factor is not just fluctuating.
const DEPARTURE: f64 = 1e4;
/// The states in which the distance is looked at.
const WATCHED: u64 = 200;

/// Even in chaos, rounding needs more steps than this to break a relation.
const KEPT: usize = 4;
/// An orbit has left a set once it is this share of its scale away.
const LEFT: f64 = 0.01;

/// What one variable equals throughout an orbit.
#[derive(Clone, Copy, Debug)]
enum Equals {
    Constant(f64),
    Multiple { factor: f64, of: usize },
}

#[derive(Clone, Copy, Debug)]
struct Relation {
    variable: usize,
    equals: Equals,
}

impl Relation {
    /// The simplest one that `variable` keeps in all of `states`.
    fn find(model: &Model, variable: usize, states: &[&[f64]]) -> Option<Self> {
        let largest = states.iter().max_by(|a, b| a[variable].abs().total_cmp(&b[variable].abs()))?;
        let kept = |equals: Equals| {
            Some(Self { variable, equals })
                .filter(|relation| states.iter().all(|state| relation.gap(model, state) < EXACT))
        };
        let multiple = |of: usize| kept(Equals::Multiple { factor: largest[variable] / largest[of], of });
        let equal = |of: usize| kept(Equals::Multiple { factor: 1.0, of });
        let plain = kept(Equals::Constant(0.0)).or_else(|| (0..variable).find_map(equal));
        // At a fixed point everything is constant, and a multiple of everything else.
        if plain.is_some() || states.iter().all(|state| state == largest) {
            return plain;
        }
        kept(Equals::Constant(largest[variable])).or_else(|| (0..variable).find_map(multiple))
    }

    fn gap(self, model: &Model, state: &[f64]) -> f64 {
        let expected = match self.equals {
            Equals::Constant(value) => value,
            Equals::Multiple { factor, of } => factor * state[of],
        };
        (state[self.variable] - expected).abs() / model.scale(self.variable)
    }

    /// A variable at rest may only have settled, and be set moving by whatever else leaves the set.
    fn is_rest(self) -> bool {
        matches!(self.equals, Equals::Constant(value) if value != 0.0)
    }

    fn in_words(self, model: &Model) -> String {
        let symbol = |i: usize| &model.variables[i].symbol;
        let right = match self.equals {
            Equals::Constant(value) => pretty(value, 6),
            Equals::Multiple { factor: 1.0, of } => symbol(of).clone(),
            Equals::Multiple { factor: -1.0, of } => format!("−{}", symbol(of)),
            Equals::Multiple { factor, of } => format!("{} {}", pretty(factor, 6), symbol(of)),
        };
        format!("{} = {right}", symbol(self.variable))
    }
}

/// The diagonal, in words, on which `states` begin and from which they drift out of their last digits.
pub fn left_by_rounding(model: &Model, states: &[&[f64]]) -> Option<String> {
    let pairs = (0..model.variables.len()).flat_map(|variable| (0..variable).map(move |of| (variable, of)));
    let mut equal =
        pairs.map(|(variable, of)| Relation { variable, equals: Equals::Multiple { factor: 1.0, of } });
    let is_left = |relation: &Relation| {
        let mut gaps = states.iter().map(|state| relation.gap(model, state));
        // Equations that do not keep the relation, or that change later, open the gap at once.
        gaps.next() == Some(0.0)
            && gaps.clone().take(KEPT).all(|gap| gap < EXACT)
            && gaps.find(|&gap| gap >= EXACT).is_some_and(|gap| gap < NUDGE)
            && gaps.any(|gap| gap > LEFT)
    };
    equal.find(is_left).map(|relation| relation.in_words(model))
}

/// An invariant set that orbits beside it leave.
pub struct Repeller {
    relations: Vec<Relation>,
    /// A start beside it.
    pub beside: Seed,
}

impl Repeller {
    /// The one that holds `states`, if a start beside it has left after `patience` steps. Their orbit
    /// stands at `end` at index `step`.
    pub fn holding(
        model: &Model,
        states: &[&[f64]],
        end: &Seed,
        step: u64,
        patience: u64,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        let mut relations: Vec<Relation> =
            (0..model.variables.len()).filter_map(|i| Relation::find(model, i, states)).collect();
        if relations.is_empty() || model.dimension() == 1 {
            return Ok(None);
        }
        let mut beside = end.clone();
        for &Relation { variable, .. } in &relations {
            // Unequal moves break every symmetry among the patches.
            beside.state[variable] += NUDGE * model.scale(variable) * (1.0 + variable as f64).sqrt();
        }
        let stretch = Stretch::of(WATCHED).skipping(patience).seeded_at(step);
        let later = Orbit::record(model, &beside, stretch, cancel)?;
        if later.escaped_at.is_none() {
            relations.retain(|relation| later.states().any(|x| relation.gap(model, x) > DEPARTURE * NUDGE));
        }
        if !relations.iter().all(|relation| relation.is_rest()) {
            relations.retain(|relation| !relation.is_rest());
        }
        Ok((!relations.is_empty()).then_some(Self { relations, beside }))
    }

    /// Its equations, such as "y = x, z = 0".
    pub fn in_words(&self, model: &Model) -> String {
        self.relations.iter().map(|relation| relation.in_words(model)).collect::<Vec<_>>().join(", ")
    }
}
