//! Extinction by the limits of arithmetic, and which populations persist.
//!
//! A population that falls below the smallest number is zero for good. If the map is then undefined, or a
//! trace of that population would grow again, what the orbit goes on to do says nothing about the model.

use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::lyapunov::Halves;
use crate::analysis::orbit::{Seed, advance, block};
use crate::kernel::{Block, LANES, STRIDE, has_escaped};
use crate::model::Model;

/// A population below this share of its scale has died out.
pub const NOTHING: f64 = 1e-12;
/// A population whose peak changes by this factor between the halves of a run is on its way in or out.
const TREND: f64 = 30.0;
/// Only a population below this share of its scale is taken to be on its way out.
const RARE: f64 = 1e-2;
/// Below this share of its scale, the first few powers of a population underflow.
const VANISHING: f64 = 1e-60;
/// The share of its scale at which a lost population is brought back. It disturbs no other, and has room
/// both to grow and to shrink.
const TRACE: f64 = 1e-100;
/// A trace is followed for this many legs, and is brought back to its first size after each.
const LEGS: u64 = 32;
/// A trace must gain this much in its logarithm, which the changing mix of life stages does not give.
const REGROWTH: f64 = 5.0;
/// It must also gain this many standard errors, since beside chaos a dying population has good spells.
const REGROWTH_ERRORS: f64 = 3.0;
/// An exact landing on zero uses up the digits of the start, so it comes within this many steps.
const LANDING_STEPS: u64 = 128;
/// A relative change that moves a state off a root of the map, but not out of a range that underflows.
const NUDGE: f64 = 1e-7;

/// The variables that are populations.
pub fn populations(model: &Model) -> impl Iterator<Item = usize> {
    (0..model.variables.len()).filter(|&i| model.is_population(i))
}

/// Whether variable `i` lasts, from its largest sizes in the halves of a run. In an orbit that has not
/// settled, a decline may yet turn.
pub fn lasts(model: &Model, i: usize, Halves { early, late }: Halves, has_settled: bool) -> bool {
    let declines = has_settled && TREND * late < early && late < RARE * model.scale(i);
    late > TREND * early || (late > NOTHING * model.scale(i) && !declines)
}

/// An orbit that escaped.
pub struct Escape<'a> {
    pub origin: &'a Seed,
    pub step: u64,
}

/// For each escape that was only the map failing on a vanished population, the last state, with such
/// populations at zero. The orbits are run again from step `first`. They carry tangent vectors from step
/// `measured` on, as they did before, since that changes the rounding.
pub fn behind_escapes(
    model: &Model,
    escapes: &[Escape],
    first: u64,
    measured: u64,
    cancel: &Cancel,
) -> Result<Vec<Option<Vec<f64>>>, Cancelled> {
    if populations(model).next().is_none() {
        return Ok(vec![None; escapes.len()]);
    }
    let mut found = Vec::new();
    for escapes in escapes.chunks(LANES) {
        let mut block = block(model, escapes.iter().map(|escape| escape.origin), first);
        let mut last: Vec<Vec<f64>> = escapes.iter().map(|escape| escape.origin.state.clone()).collect();
        let mut is_undefined: Vec<Option<bool>> = vec![None; escapes.len()];
        let mut watch = |block: &Block| {
            // Numbers are flushed to zero between strides, so the escape may come a stride early or late.
            let is_near = |lane: &usize| escapes[*lane].step <= block.index() + 2 * STRIDE;
            for lane in (0..escapes.len()).filter(is_near) {
                let state = || (0..model.dimension()).map(|i| block.coordinate(i)[lane]);
                if is_undefined[lane].is_none() && state().any(has_escaped) {
                    is_undefined[lane] = Some(state().any(|x| !x.is_finite()));
                } else if is_undefined[lane].is_none() {
                    last[lane].iter_mut().zip(state()).for_each(|(kept, x)| *kept = x);
                }
            }
        };
        let end = escapes.iter().map(|escape| escape.step + STRIDE).max().unwrap_or(first);
        advance(&mut block, measured.min(end) - first, Some(&mut watch), cancel)?;
        while block.index() < end && !block.all_escaped() {
            cancel.check()?;
            block.measure(STRIDE, Some(&mut watch));
        }
        found.extend(escapes.iter().zip(last).zip(is_undefined).map(|((escape, last), is_undefined)| {
            (is_undefined == Some(true)).then(|| without_vanished(model, escape, last))?
        }));
    }
    Ok(found)
}

/// The `last` state without its vanished populations, if the map would be defined with more of them.
fn without_vanished(model: &Model, escape: &Escape, mut last: Vec<f64>) -> Option<Vec<f64>> {
    let vanished: Vec<usize> =
        populations(model).filter(|&i| (0.0..VANISHING * model.scale(i)).contains(&last[i])).collect();
    if vanished.iter().all(|&i| escape.origin.state[i] == 0.0) {
        return None;
    }
    for &i in &vanished {
        last[i] = RARE * model.scale(i);
    }
    let next = model.map.function().values(&last, &escape.origin.values, escape.step as f64 - 1.0);
    for &i in &vanished {
        last[i] = 0.0;
    }
    next.iter().all(|x| x.is_finite()).then_some(last)
}

/// An orbit that ended without some population that it began with.
pub struct Loss<'a> {
    origin: &'a Seed,
    end: &'a [f64],
    lost: Vec<usize>,
}

impl<'a> Loss<'a> {
    pub fn of(model: &Model, origin: &'a Seed, end: &'a [f64]) -> Option<Self> {
        let is_lost = |&i: &usize| end[i] == 0.0 && origin.state[i] > 0.0;
        let lost: Vec<usize> = populations(model).filter(is_lost).collect();
        (!lost.is_empty()).then_some(Self { origin, end, lost })
    }
}

/// Whether each loss is an extinction: it was no exact landing, and a trace of what was lost would grow.
/// The orbits began at step `first` and ended at step `end`.
pub fn among_losses(
    model: &Model,
    losses: &[Loss],
    first: u64,
    end: u64,
    cancel: &Cancel,
) -> Result<Vec<bool>, Cancelled> {
    let mut found = Vec::new();
    for losses in losses.chunks(LANES) {
        let growths = regrowth(model, losses, end, cancel)?;
        let is_extinct =
            |(loss, legs): (&Loss, Vec<f64>)| is_growth(&legs) && !lands_exactly(model, loss, first);
        found.extend(losses.iter().zip(growths).map(is_extinct));
    }
    Ok(found)
}

/// Whether the logarithmic gains of the `legs` add up to more than chance.
fn is_growth(legs: &[f64]) -> bool {
    let total: f64 = legs.iter().sum();
    let scatter: f64 = legs.iter().map(|gain| (gain - total / legs.len() as f64).powi(2)).sum();
    total == f64::INFINITY || total > REGROWTH.max(REGROWTH_ERRORS * scatter.sqrt())
}

/// For each orbit, the logarithmic gain in each leg of a trace of its lost populations.
fn regrowth(model: &Model, losses: &[Loss], step: u64, cancel: &Cancel) -> Result<Vec<Vec<f64>>, Cancelled> {
    let with_trace = |loss: &Loss| {
        let mut state = loss.end.to_vec();
        loss.lost.iter().for_each(|&i| state[i] = TRACE * model.scale(i));
        Seed { values: loss.origin.values.clone(), state }
    };
    let mut seeds: Vec<Seed> = losses.iter().map(with_trace).collect();
    let mut growths = vec![Vec::<f64>::new(); losses.len()];
    // A population may shrink in one part of the year and grow in another.
    let legs = LEGS.max((2 * model.map.season as u64).div_ceil(STRIDE));
    // For each lost population, the size in each lane at which its trace is back.
    let mut back = Vec::new();
    for i in populations(model).filter(|i| losses.iter().any(|loss| loss.lost.contains(i))) {
        let size =
            |loss: &Loss| if loss.lost.contains(&i) { NOTHING * model.scale(i) } else { f64::INFINITY };
        back.push((i, losses.iter().map(size).collect::<Vec<f64>>()));
    }
    // Stages that began empty hold part of the trace too.
    let traced: Vec<Vec<usize>> =
        losses.iter().map(|loss| populations(model).filter(|&i| loss.end[i] == 0.0).collect()).collect();
    for leg in 0..legs {
        let mut block = block(model, &seeds, step + leg * STRIDE);
        // A trace may boom and crash again within one leg.
        let mut excess = [0.0; LANES];
        let mut watch = |block: &Block| {
            for (i, sizes) in &back {
                for ((most, x), size) in excess.iter_mut().zip(block.coordinate(*i)).zip(sizes) {
                    *most = if x - size > *most { x - size } else { *most };
                }
            }
        };
        advance(&mut block, STRIDE, Some(&mut watch), cancel)?;
        for (lane, ((seed, traced), growth)) in seeds.iter_mut().zip(&traced).zip(&mut growths).enumerate() {
            if excess[lane] > 0.0 {
                *growth = vec![f64::INFINITY];
            }
            if block.escaped_at(lane).is_some() || growth.last().is_some_and(|gain| gain.is_infinite()) {
                continue;
            }
            let size =
                traced.iter().map(|&i| block.coordinate(i)[lane].abs() / model.scale(i)).fold(0.0, f64::max);
            growth.push((size / TRACE).ln());
            if size > 0.0 {
                seed.state.iter_mut().enumerate().for_each(|(i, x)| *x = block.coordinate(i)[lane]);
                for &i in traced {
                    seed.state[i] *= TRACE / size;
                }
            }
        }
    }
    Ok(growths)
}

/// Whether the orbit met a root of the map, as ½, 1, 0 does in the logistic map. A state beside that one
/// would have survived the step.
fn lands_exactly(model: &Model, loss: &Loss, first: u64) -> bool {
    let next =
        |state: &[f64], step: u64| model.map.function().values(state, &loss.origin.values, step as f64);
    let mut state = loss.origin.state.clone();
    for step in first..first + LANDING_STEPS {
        let image = next(&state, step);
        if let Some(&i) = loss.lost.iter().find(|&&i| image[i] == 0.0 && state[i] != 0.0) {
            let nudged: Vec<f64> = (1..).zip(&state).map(|(k, x)| x * (1.0 - NUDGE * f64::from(k))).collect();
            return next(&nudged, step)[i].abs() > VANISHING * model.scale(i);
        }
        state = image;
    }
    false
}
