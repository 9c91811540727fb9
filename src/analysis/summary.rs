//! Everything about the fate of one orbit: its attractor, run longer while undecided, and warnings.

use super::attractor::extinction::NOTHING;
use super::attractor::{
    Attractor, AttractorKind, NEUTRAL_EXPONENT, Repeller, Run, TRANSIENT_GROWTH, left_by_rounding, settle,
};
use super::cancel::{Cancel, Cancelled};
use super::orbit::{Orbit, Seed, Stretch, advance, block};
use super::recurrence::{CLOSED, distance};
use super::rotation::rotation_number;
use super::system::System;
use crate::analysis::cycles::Cycle;
use crate::model::{Model, Quantity};
use crate::number::{pretty, pretty_point};

/// A population is watched for turning negative in this many steps from the start.
const WATCHED_HEAD: u64 = 20_000;
/// It is also watched for this many steps on the attractor, for turning negative or keeping to an invariant set.
const WATCHED_TAIL: u64 = 2_000;
/// The most steps that a start beside an invariant set gets to leave it, and as many again to settle.
const BESIDE_STEPS: u64 = 20_000;
/// A population may be negative by this share of its scale, since a computed zero is seldom exact.
const NEGATIVE_SLACK: f64 = 1e-9;
/// A chaotic orbit has some of its digits left after this many steps.
const HONEST_STEPS: usize = 16;
/// A run of the length that papers often use, which can take a chaotic transient for the attractor.
const CUSTOMARY_RUN: Run = Run { transient: 1000, steps: 2000 };

#[derive(Clone, Debug)]
pub struct Summary {
    pub attractor: Attractor,
    pub rotation_number: Option<f64>,
    pub warnings: Vec<String>,
}

/// Follows the orbit from `start`. While it is undecided, or reached its curve late, the run is
/// repeated from where it ended, four times as long, until `patience` steps would be passed.
pub fn summarise(
    system: &System,
    start: &[f64],
    run: Run,
    patience: u64,
    cancel: &Cancel,
) -> Result<Summary, Cancelled> {
    let model = &*system.model;
    let origin = Seed::new(system, start, &[]);
    let (mut seed, mut steps, mut run) = (origin.clone(), 0, run.after_switch_on(system));
    let attractor = loop {
        let attractor = settle(model, vec![seed.clone()], steps, run, None, cancel)?.remove(0);
        let is_rough = attractor.kind == AttractorKind::QuasiPeriodic
            && attractor.errors.iter().any(|error| error * run.steps as f64 > TRANSIENT_GROWTH);
        let done = steps + run.total();
        steps = attractor.step;
        run = Run { transient: run.steps, ..run.longer() };
        if !(attractor.kind == AttractorKind::Undecided || is_rough)
            || done.saturating_add(run.total()) > patience
        {
            steps = done;
            break attractor;
        }
        seed.state = attractor.state;
    };
    let end = Seed { values: origin.values.clone(), state: attractor.state.clone() };
    let tail = match attractor.kind {
        AttractorKind::Escaped | AttractorKind::Extinct => Orbit::default(),
        _ => Orbit::record(model, &end, Stretch::of(WATCHED_TAIL).seeded_at(attractor.step), cancel)?,
    };
    let head = Orbit::record(model, &origin, Stretch::of(steps.min(WATCHED_HEAD)), cancel)?;
    let mut warnings = Vec::from_iter(rounding_warning(model, &attractor, &head));
    // What rounding has decided is not worth describing.
    if warnings.is_empty() {
        warnings.extend(population_warnings(model, &origin, &attractor, &head, &tail));
        warnings.extend(invariant_warning(model, &end, &attractor, &tail, steps.min(BESIDE_STEPS), cancel)?);
        warnings.extend(caveat(system, &origin, &attractor, steps, cancel)?);
    }
    let rotation_number =
        rotation_number(model, &system.values, &attractor, (steps / 4).clamp(500, 8000), cancel)?;
    Ok(Summary { attractor, rotation_number, warnings })
}

/// Whether no population is negative in `state`.
pub fn is_possible(model: &Model, state: &[f64]) -> bool {
    state.iter().enumerate().all(|(i, &x)| !model.is_population(i) || x >= -NEGATIVE_SLACK * model.scale(i))
}

pub fn is_biological(model: &Model, cycle: &Cycle) -> bool {
    cycle.points.iter().all(|point| is_possible(model, point))
}

/// A variable's symbol with its meaning, such as "y (predator)".
fn called(variable: &Quantity) -> String {
    match variable.label.as_str() {
        "" => variable.symbol.clone(),
        label => format!("{} ({label})", variable.symbol),
    }
}

fn population_warnings(
    model: &Model,
    origin: &Seed,
    attractor: &Attractor,
    head: &Orbit,
    tail: &Orbit,
) -> Vec<String> {
    let mut warnings = Vec::new();
    for (i, variable) in model.variables.iter().enumerate().filter(|&(i, _)| model.is_population(i)) {
        let nothing = NOTHING * model.scale(i);
        let negative = |orbit: &Orbit| orbit.coordinate(i).position(|x| x < -nothing);
        let dies = attractor.persists.get(i) == Some(&false);
        match (negative(head), negative(tail)) {
            (Some(0), _) => warnings.push(format!("{} starts negative", called(variable))),
            (Some(step), _) => warnings.push(format!("{} turns negative at step {step}", called(variable))),
            (None, Some(_)) => warnings.push(format!("{} turns negative", called(variable))),
            (None, None) => {}
        }
        if dies && origin.state[i] != 0.0 {
            warnings.push(format!("{} dies out", called(variable)));
        }
    }
    warnings
}

/// Says so if the orbit ends where it does by rounding alone.
fn rounding_warning(model: &Model, attractor: &Attractor, head: &Orbit) -> Option<String> {
    let states: Vec<&[f64]> = head.states().collect();
    // Nothing converges to a source, and a landing that the equations dictate comes early.
    let is_source = |cycle: &&Cycle| cycle.exponents.iter().all(|&exponent| exponent > NEUTRAL_EXPONENT);
    if let Some((cycle, state)) = attractor.cycle.as_ref().filter(is_source).zip(states.get(HONEST_STEPS))
        && cycle.points.iter().all(|point| distance(model, point, state) > CLOSED)
    {
        return Some(format!(
            "rounding has put the orbit on an unstable {}, as it does once a chaotic orbit has used up its digits; the exact orbit need not go there",
            attractor.in_words()
        ));
    }
    let set = left_by_rounding(model, &states)?;
    Some(format!("the orbit leaves the invariant set {set} by rounding alone, so where it ends is arbitrary"))
}

/// Says so if the orbit keeps to an invariant set that repels, and what a start beside it does in `steps`.
fn invariant_warning(
    model: &Model,
    end: &Seed,
    attractor: &Attractor,
    tail: &Orbit,
    steps: u64,
    cancel: &Cancel,
) -> Result<Option<String>, Cancelled> {
    if attractor.exponents.first().is_none_or(|&largest| largest < NEUTRAL_EXPONENT) {
        return Ok(None);
    }
    let states: Vec<&[f64]> = tail.states().collect();
    let Some(set) = Repeller::holding(model, &states, end, attractor.step, steps, cancel)? else {
        return Ok(None);
    };
    let run = Run { transient: steps, steps };
    let beside = settle(model, vec![set.beside.clone()], attractor.step, run, None, cancel)?.remove(0);
    let fate = match beside.kind {
        AttractorKind::Escaped => "escapes".into(),
        AttractorKind::Extinct => "dies out".into(),
        AttractorKind::Undecided => "leaves it".into(),
        AttractorKind::FixedPoint => {
            format!("goes to the fixed point at {}", pretty_point(model.visible(&beside.state), 4))
        }
        AttractorKind::Cycle => format!("goes to a cycle of period {}", beside.period.unwrap_or_default()),
        kind => format!("leaves it and is {}", kind.key()),
    };
    Ok(Some(format!(
        "the orbit stays on the invariant set {}, which repels; a start beside it {fate}",
        set.in_words(model)
    )))
}

/// Why the orbit from `origin` ends at step `escape`, unless it simply grew too large.
pub fn cause_of_escape(
    model: &Model,
    origin: &Seed,
    escape: u64,
    cancel: &Cancel,
) -> Result<Option<String>, Cancelled> {
    cause_of_escape_in_run(model, origin, 0, escape, cancel)
}

/// As [`cause_of_escape`], with the draws of `run`.
pub fn cause_of_escape_in_run(
    model: &Model,
    origin: &Seed,
    run: u64,
    escape: u64,
    cancel: &Cancel,
) -> Result<Option<String>, Cancelled> {
    let Some(step) = escape.checked_sub(1) else { return Ok(None) };
    let mut orbit = block(model, [origin], 0).in_runs([run]);
    advance(&mut orbit, step, None, cancel)?;
    let last = orbit.state(0);
    let place = pretty_point(model.visible(&last), 6);
    if let Some(fault) = model.impossible_draw(&last, &origin.values, run, step) {
        return Ok(Some(format!("{fault} at step {step}, where the state is {place}")));
    }
    let is_undefined =
        model.map.function().values(&last, &origin.values, step as f64).iter().any(|x| x.is_nan());
    Ok(is_undefined.then(|| format!("the map is undefined at {place}")))
}

/// Why the result may not be what it seems.
fn caveat(
    system: &System,
    origin: &Seed,
    attractor: &Attractor,
    steps: u64,
    cancel: &Cancel,
) -> Result<Option<String>, Cancelled> {
    let model = &*system.model;
    let shown = |state: &[f64]| pretty_point(&state[..model.variables.len()], 6);
    if let Some(cycle) = attractor.cycle.as_ref().filter(|cycle| cycle.exponents[0] > NEUTRAL_EXPONENT) {
        return Ok(Some(format!(
            "the orbit lands exactly on an unstable {} at {}; almost any nearby start would leave it",
            attractor.in_words(),
            shown(cycle.state())
        )));
    }
    if let Some(step) = attractor.escaped_at {
        return cause_of_escape(model, origin, step, cancel);
    }
    if attractor.kind == AttractorKind::Stochastic {
        return Ok(model
            .draws_counts()
            .then(|| "a count has no derivative, so there are no exponents".into()));
    }
    if attractor.kind == AttractorKind::Undecided {
        let steps = pretty(steps as f64, 3);
        return Ok(Some(format!(
            "still undecided after {steps} steps, as is usual near a bifurcation; a longer run may settle it"
        )));
    }
    let is_chaos = |kind| matches!(kind, AttractorKind::Chaotic | AttractorKind::Hyperchaotic);
    let short = CUSTOMARY_RUN.after_switch_on(system);
    let misleads = steps > 4 * short.total()
        && !is_chaos(attractor.kind)
        && is_chaos(settle(model, vec![origin.clone()], 0, short, None, cancel)?[0].kind);
    Ok(misleads.then(|| "the orbit looks chaotic for thousands of steps before it settles".into()))
}
