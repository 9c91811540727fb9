//! The rules that put an orbit of an unforced map on a fixed point or a cycle.
//!
//! A return suggests the period, and Newton's method then finds the cycle. A cycle is missed if it is
//! longer than the probe, or attracts so weakly that the run shows no contraction.

use super::evidence::Evidence;
use super::extinction::populations;
use super::rule::Rule;
use super::thresholds::{
    CERTAIN_CONTRACTION, CLEAR_CONTRACTION, CLEAR_SHRINKAGE, EXACT_RETURN, NEAR_RETURN, NEAR_SHORT_RETURN,
    NEUTRAL_EXPONENT, NEUTRAL_GROWTH, ON_CYCLE, RATE_TOLERANCE, SHORT_PERIOD, SIMILAR_RATES, STILL_GROWING,
};
use crate::analysis::cycles::Cycle;
use crate::analysis::lyapunov::Halves;
use crate::analysis::orbit::Seed;
use crate::analysis::recurrence::{CLOSED, Recurrence, distance, scale};
use crate::model::Model;

/// The cycle that accounts for the evidence, with the rule that says so.
pub fn find(evidence: &Evidence) -> Option<(Cycle, Rule)> {
    if evidence.model.map.forced || evidence.recurrence.period == 0 {
        return None;
    }
    (settled(evidence.model, &evidence.end, evidence.recurrence).zip(Some(Rule::ClosedOnCycle)))
        .or_else(|| repeated(evidence).zip(Some(Rule::RepeatsExactly)))
        .or_else(|| approached(evidence).zip(Some(Rule::ApproachesCycle)))
}

/// The stable cycle that an orbit has closed on, if it has.
pub fn settled(model: &Model, end: &Seed, recurrence: Recurrence) -> Option<Cycle> {
    if model.map.forced || recurrence.gap > CLOSED {
        return None;
    }
    // An orbit that repeats to rounding leaves Newton's method nothing to do.
    let find = if recurrence.gap < EXACT_RETURN { Cycle::through } else { Cycle::near };
    find(model, &end.values, &end.state, recurrence.period)
        .filter(|cycle| cycle.exponents[0] < -NEUTRAL_EXPONENT && offset(model, end, cycle) < ON_CYCLE)
        .filter(|cycle| closes(model, &end.values, cycle))
}

/// Whether `cycle` leads back to its first point. A population that has crashed seems to return whenever it
/// crashes again, so one that is large elsewhere on the cycle must return in proportion.
fn closes(model: &Model, values: &[f64], cycle: &Cycle) -> bool {
    let (first, again) = (cycle.state(), again(model, values, cycle));
    let is_large = |&i: &usize| cycle.points.iter().any(|point| point[i].abs() > ON_CYCLE * model.scale(i));
    let returns =
        |i: usize| model.difference(i, again[i], first[i]).abs() <= NEAR_SHORT_RETURN * first[i].abs();
    let is_near =
        |i: usize| model.difference(i, again[i], first[i]).abs() < ON_CYCLE * scale(model, i, first[i]);
    (0..first.len()).all(is_near) && populations(model).filter(is_large).all(returns)
}

/// Where the last point of `cycle` leads.
fn again(model: &Model, values: &[f64], cycle: &Cycle) -> Vec<f64> {
    let last = cycle.period() - 1;
    model.map.function().values(&cycle.points[last], values, model.map.late(last))
}

fn offset(model: &Model, end: &Seed, cycle: &Cycle) -> f64 {
    cycle.points.iter().map(|point| distance(model, &end.state, point)).fold(f64::INFINITY, f64::min)
}

/// A cycle that the orbit repeats to rounding, stable or not.
fn repeated(evidence: &Evidence) -> Option<Cycle> {
    let Recurrence { period, gap, .. } = evidence.recurrence;
    let Seed { values, state } = &evidence.end;
    let cycle = (gap < EXACT_RETURN).then(|| Cycle::through(evidence.model, values, state, period))??;
    // A tiny population that still grows has not landed; it only looks still beside the others.
    let again = again(evidence.model, values, &cycle);

    let growing = again.iter().zip(state).any(|(a, b)| a.abs() > b.abs() * STILL_GROWING);
    (!growing && closes(evidence.model, values, &cycle)).then_some(cycle)
}

/// A stable cycle that the orbit is still closing in on, at that cycle's own rate.
fn approached(evidence: &Evidence) -> Option<Cycle> {
    let Halves { early, late } = evidence.measured.exponents[0].halves;
    // Towards a fixed point the steps shrink too. They give the rate more evenly than a tangent vector does.
    let shrinkage = (evidence.measured.motion.late / evidence.measured.motion.early).ln();
    let by_steps = (shrinkage < CLEAR_SHRINKAGE).then(|| shrinkage / evidence.steps());
    // Newton's method is tried only where the contraction is strong, or much the same in both halves.
    let is_even = SIMILAR_RATES * late < early && early < late / SIMILAR_RATES;
    let by_tangent = (evidence.late_growth(0) < CLEAR_CONTRACTION || is_even).then_some(late);
    by_steps.or(by_tangent)?;
    candidates(evidence).find(|cycle| {
        let own = cycle.exponents[0];
        let mut rates = by_tangent.into_iter().chain(by_steps.filter(|_| cycle.period() == 1));
        own < -NEUTRAL_EXPONENT && rates.any(|rate| (rate - own).abs() < -RATE_TOLERANCE * own)
    })
}

/// The cycles that Newton's method finds from the end of the orbit: a fixed point, and a cycle with the
/// period of the best return if that return is close enough to mean something.
pub fn candidates(evidence: &Evidence) -> impl Iterator<Item = Cycle> {
    let Recurrence { gap, period, .. } = evidence.recurrence;
    let season = evidence.model.map.season;
    let is_short = (period / season) as u64 <= SHORT_PERIOD;
    let close = gap < NEAR_RETURN || (is_short && (gap < NEAR_SHORT_RETURN || contracts_steadily(evidence)));
    let periods = [season].into_iter().chain(Some(period).filter(|&p| p > season && close));
    periods
        .filter_map(|period| Cycle::near(evidence.model, &evidence.end.values, &evidence.end.state, period))
}

/// Whether the orbit contracts but has not closed, so that a longer period is worth looking for.
pub fn suggests_long_cycle(evidence: &Evidence) -> bool {
    evidence.recurrence.gap > CLOSED
        && evidence.late_growth(0) < CLEAR_CONTRACTION
        && contracts_steadily(evidence)
}

/// Whether the contraction is real. An orbit on an uneven curve can seem to contract, if the run happens
/// to begin where the curve is stretched and to end where it is squeezed.
fn contracts_steadily(evidence: &Evidence) -> bool {
    let (first, growth) = (evidence.measured.exponents[0], evidence.late_growth(0));
    growth < CERTAIN_CONTRACTION || (growth < -NEUTRAL_GROWTH && first.mean < -first.standard_error)
}
