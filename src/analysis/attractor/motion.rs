//! The rules that name an attractor from its exponents and its motion: chaos, curves and forced responses.
//!
//! Each kind needs positive evidence. An orbit without it is undecided, and its rule names the first
//! requirement that failed. Requirements are stated so that a measurement that is not a number fails them.

use super::evidence::Evidence;
use super::periodic::candidates;
use super::rule::Rule;
use super::thresholds::{
    BOUNDED_ERRORS, BOUNDED_GROWTH, CHAOTIC_ERRORS, CHAOTIC_GROWTH, CHAOTIC_MOTION, CREEPING_SHARE,
    CURVE_MOTION, CURVE_SHARE, DEPARTURE_EVENNESS, DEPARTURE_GROWTH, DEPARTURE_TOLERANCE, FILLED_REACHES,
    FORCED_CONTRACTION, FORCED_RETURN, HYPERCHAOTIC_ERRORS, NEUTRAL_EXPONENT, NEUTRAL_GROWTH,
    NOMINAL_ATTRACTION, ON_CYCLE, ROUNDING_WOBBLE, SHORT_PERIOD, STEADY_MOTION, UNEVEN_CURVE_SHARE,
    VOLUME_DRIFT,
};
use super::verdict::AttractorKind::{self, Chaotic, FixedPoint, Hyperchaotic, QuasiPeriodic, Undecided};
use crate::analysis::cycles::Cycle;
use crate::analysis::lyapunov::Exponent;
use crate::analysis::recurrence::{CLOSED, Recurrence, distance};

/// A kind of attractor, and the rule that gave it.
pub struct Finding {
    pub kind: AttractorKind,
    pub rule: Rule,
}

/// The evidence that a kind needed and did not get.
struct Lacking(Rule);

fn require(holds: bool, otherwise: Rule) -> Result<(), Lacking> {
    if holds { Ok(()) } else { Err(Lacking(otherwise)) }
}

pub fn classify(evidence: &Evidence) -> Finding {
    let finding = if evidence.measured.exponents.iter().any(|e| e.mean.is_nan()) {
        Err(Lacking(Rule::NoExponents))
    } else if evidence.model.map.forced && evidence.late_growth(0) < FORCED_CONTRACTION {
        forced_response(evidence)
    } else if has_sustained_growth(evidence) {
        chaos(evidence).or_else(|for_chaos| curve(evidence).map_err(|_| for_chaos))
    } else {
        curve(evidence)
    };
    finding.unwrap_or_else(|Lacking(rule)| Finding { kind: Undecided, rule })
}

/// Names the orbit of a forced map that has forgotten its start.
fn forced_response(evidence: &Evidence) -> Result<Finding, Lacking> {
    let kind = match evidence.recurrence {
        Recurrence { period: 1, gap: ..CLOSED, reach: ..ON_CYCLE } => FixedPoint,
        Recurrence { period: 2.., gap: ..FORCED_RETURN, .. } => AttractorKind::Cycle,
        _ => {
            require(evidence.motion_change() < STEADY_MOTION, Rule::UnsteadyMotion)?;
            return Ok(Finding { kind: QuasiPeriodic, rule: Rule::FollowsForcing });
        }
    };
    Ok(Finding { kind, rule: Rule::ForcedRepeats })
}

fn has_sustained_growth(evidence: &Evidence) -> bool {
    let Exponent { mean, standard_error, halves, .. } = evidence.measured.exponents[0];
    evidence.half_growth(halves.early.min(halves.late)) > CHAOTIC_GROWTH
        && mean > CHAOTIC_ERRORS * standard_error
}

/// Names an orbit with sustained growth, unless something other than chaos could explain the growth.
fn chaos(evidence: &Evidence) -> Result<Finding, Lacking> {
    // Chaos may be far smaller than the variables' ranges, so its returns are judged by its own size.
    // The floor excludes a steady state that wobbles by rounding, and that an absent species could invade.
    let state = &evidence.end.state;
    let size = distance(evidence.model, state, &vec![0.0; state.len()]);
    let least_gap = f64::max(CLOSED * evidence.recurrence.reach.min(1.0), ROUNDING_WOBBLE * size);
    require(evidence.motion_change() < CHAOTIC_MOTION, Rule::UnsteadyMotion)?;
    require(wanders(evidence, least_gap), Rule::NotWandering)?;
    require(!is_leaving_cycle(evidence), Rule::LeavingCycle)?;
    let is_positive = |second: &Exponent| {
        second.mean > HYPERCHAOTIC_ERRORS * second.standard_error && evidence.late_growth(1) > CHAOTIC_GROWTH
    };
    Ok(if evidence.measured.exponents.get(1).is_some_and(is_positive) {
        Finding { kind: Hyperchaotic, rule: Rule::GrowthInTwoDirections }
    } else {
        Finding { kind: Chaotic, rule: Rule::SustainedGrowth }
    })
}

/// Whether the growth is that of a repelling cycle which the orbit is still close to.
fn is_leaving_cycle(evidence: &Evidence) -> bool {
    let Exponent { mean, halves, .. } = evidence.measured.exponents[0];
    mean * evidence.steps() < DEPARTURE_GROWTH
        && (halves.early - halves.late).abs() < DEPARTURE_EVENNESS * mean
        && !evidence.model.map.forced
        && candidates(evidence)
            .any(|cycle| (cycle.exponents[0] - halves.early).abs() < DEPARTURE_TOLERANCE * mean)
}

/// Whether the orbit neither returns to within `least_gap` nor creeps in one direction.
fn wanders(evidence: &Evidence, least_gap: f64) -> bool {
    let step_length = evidence.measured.motion.late.sqrt();
    evidence.recurrence.gap > least_gap
        && evidence.measured.displacement < CREEPING_SHARE * evidence.steps() * step_length
}

/// Names an orbit on an invariant curve or torus.
fn curve(evidence: &Evidence) -> Result<Finding, Lacking> {
    let (first, growth) = (evidence.measured.exponents[0], evidence.late_growth(0));
    // Round a very uneven curve the averages converge slowly, but growth comes and goes without adding up.
    let bounded = first.mean.abs() < BOUNDED_ERRORS * first.standard_error && growth.abs() < BOUNDED_GROWTH;
    let is_neutral = |&k: &usize| evidence.late_growth(k).abs() < NEUTRAL_GROWTH || (k == 0 && bounded);
    let neutral = (0..evidence.measured.exponents.len()).take_while(is_neutral).count();
    require(neutral > 0, if growth > 0.0 { Rule::GrowthUnproven } else { Rule::NoCycleFound })?;
    require(wanders(evidence, CLOSED), Rule::NotWandering)?;
    let Recurrence { gap, reach, .. } = evidence.recurrence;
    require(gap * evidence.steps() > FILLED_REACHES * reach, Rule::CurveNotFilled)?;
    require(!folds_an_interval(evidence), Rule::NotWandering)?;
    if neutral == 1 {
        attracting_curve(evidence, if bounded { UNEVEN_CURVE_SHARE } else { CURVE_SHARE })
    } else {
        neutral_torus(evidence, neutral)
    }
}

/// Whether a map of one number both rises and falls on the orbit. It is then no rotation, though its
/// exponent may be zero, as at the end of a cascade of doublings.
fn folds_an_interval(Evidence { model, end, .. }: &Evidence) -> bool {
    if model.dimension() > 1 || model.map.forced || model.angle(0).is_some() {
        return false;
    }
    let (mut next, mut seen) = ([end.state[0], 0.0], [false; 2]);
    // In a seasonal model, only the slope over a whole season counts.
    for _ in 0..SHORT_PERIOD {
        let mut falls = false;
        for k in 0..model.map.season {
            model.map.linearised().evaluate(&[next[0]], &end.values, model.map.late(k), &mut next);
            falls ^= next[1] < 0.0;
        }
        seen[usize::from(falls)] = true;
    }
    seen == [true; 2]
}

/// With one neutral direction, the growth along it must be below `share` of the attraction across it.
fn attracting_curve(evidence: &Evidence, share: f64) -> Result<Finding, Lacking> {
    let attraction =
        if evidence.measured.exponents.len() > 1 { -evidence.late_growth(1) } else { NOMINAL_ATTRACTION };
    require(evidence.late_growth(0).abs() < share * attraction, Rule::WeakAttraction)?;
    require(evidence.motion_change() < CURVE_MOTION, Rule::UnsteadyMotion)?;
    Ok(Finding { kind: QuasiPeriodic, rule: Rule::AttractingCurve })
}

/// With several `neutral` directions the orbit could be a slow spiral. So it must preserve volume in
/// those directions, and circle no weak focus.
fn neutral_torus(evidence: &Evidence, neutral: usize) -> Result<Finding, Lacking> {
    let drift: f64 = (0..neutral).map(|k| evidence.late_growth(k)).sum();
    let is_weak_focus = |cycle: Cycle| {
        let rate = cycle.exponents[0].abs();
        rate > NEUTRAL_EXPONENT && rate * evidence.steps() < NEUTRAL_GROWTH
    };
    require(drift.abs() < VOLUME_DRIFT, Rule::VolumeChanges)?;
    require(evidence.motion_change() < STEADY_MOTION, Rule::UnsteadyMotion)?;
    require(evidence.model.map.forced || !candidates(evidence).any(is_weak_focus), Rule::WeakFocus)?;
    Ok(Finding { kind: QuasiPeriodic, rule: Rule::PreservesVolume })
}
