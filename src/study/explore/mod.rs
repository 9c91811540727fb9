//! Values, a start, ranges and a sweep that show something, for a model that has just been typed.
//!
//! Orbits are tried at scattered values of the parameters that the user has not set, and the
//! richest behaviour wins, among those in which no population is ever negative. The sweep is then the
//! parameter along which the behaviour changes most.

mod fate;
#[cfg(test)]
mod tests;

use fate::{Course, Fate, fates};

use super::{Study, View};
use crate::analysis::attractor::AttractorKind;
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{Orbit, Seed, Stretch};
use crate::analysis::sweep::{GridAxis, cell};
use crate::model::import::Givens;
use crate::number::{Interval, rounded};
use crate::scatter::evenly;

const TRIALS: usize = 2048;
const COLUMNS: usize = 96;

/// What a search may change.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Freedom {
    /// The parameters whose values it chooses.
    pub parameters: Vec<String>,
    /// It keeps these starts, and keeps within these ranges.
    pub givens: Givens,
}

/// `study` with the free parameters, the start, their ranges and the sweep chosen anew.
pub fn explore(
    study: &Study,
    Freedom { parameters: free, givens }: &Freedom,
    cancel: &Cancel,
) -> Result<Study, Cancelled> {
    let mut study = study.clone();
    let model = study.model.compiled.clone();
    let free: Vec<usize> =
        (0..model.parameters.len()).filter(|&i| free.contains(&model.parameters[i].name)).collect();
    let system = study.setup_with(false).without_noise().uncontrolled();

    let start = study.starts[0].clone();
    let trial = |k: usize| {
        // The free parameters come first among the axes, and then the variables.
        let share = |axis: usize| evenly(free.len() + start.len(), k, axis);
        let value = |axis: usize, i: usize| match givens.range(&model.parameters[i].name) {
            Some(range) => rounded(range.at(share(axis)), 4)
                .parse()
                .map_or(range.low, |x: f64| x.clamp(range.low, range.high)),
            None => round(4.5 * share(axis).powf(1.5) + 0.02),
        };
        // The first trial is the study as it is, and wins every tie.
        let values = free.iter().enumerate().filter(|_| k > 0).map(|(axis, &i)| (i, value(axis, i)));
        let is_kept = |i: usize| k.is_multiple_of(2) || givens.start(&model.variables[i].name).is_some();
        let start = start
            .iter()
            .enumerate()
            .map(|(i, &x)| if is_kept(i) { x } else { round(0.05 + share(free.len() + i)) });
        (values.collect::<Vec<_>>(), start.collect::<Vec<_>>())
    };
    let seed = |k| Seed::new(&system, &trial(k).1, &trial(k).0);
    let trials = TRIALS.min(100 * TRIALS / model.map.kernel().cost()).max(64);
    let fates = fates(&system, trials, cancel, seed)?;
    let best = (0..trials).rev().max_by_key(|&k| fates[k].merit()).unwrap_or(0);
    let (values, start) = trial(best);
    for (i, value) in values {
        study.set_value(&model.parameters[i], value);
        let range = givens.range(&model.parameters[i].name);
        study.set_range(&model.parameters[i], range.unwrap_or(Interval::new(0.0, 2.0 * value).rounded_out()));
    }
    study.starts[0] = start;

    if givens.ranges.is_empty() {
        // A value that the text gives comes with no range, so that is as free as a chosen value's.
        let given =
            (0..model.parameters.len()).filter(|&i| givens.value(&model.parameters[i].name).is_some());
        let free: Vec<usize> = free.iter().copied().chain(given).collect();
        choose_sweep(&mut study, &free, fates[best].course, cancel)?;
    } else {
        choose_start(&mut study, givens, trials, cancel)?;
    }
    let seed = Seed::new(&study.setup_with(false).uncontrolled(), &study.starts[0], &[]);
    let orbit = Orbit::record(&model, &seed, Stretch::of(4000), cancel)?;
    for (i, variable) in model.variables.iter().enumerate().filter(|_| orbit.escaped_at.is_none()) {
        let extent = Interval::around(orbit.coordinate(i).map(|x| 1.1 * x).chain([0.0]));
        study.set_range(
            variable,
            extent.filter(|extent| extent.is_proper()).map_or(variable.range, Interval::rounded_out),
        );
    }
    study.phase.view = View::default();
    Ok(study)
}

/// Moves what the text leaves open of the start, so that the orbit holds over the most of the given range.
/// It tries about so many `orbits`.
fn choose_start(study: &mut Study, givens: &Givens, orbits: usize, cancel: &Cancel) -> Result<(), Cancelled> {
    const COUNT: usize = COLUMNS / 2;
    /// A start this far from an attractor still shows the way there.
    const ASIDE: f64 = 1.05;
    /// The powers of ten between which other starts are scattered.
    const SIZES: Interval = Interval { low: -2.0, high: 0.3 };
    let system = study.setup_with(false).without_noise().uncontrolled();
    let given: Vec<Option<f64>> = study.model().variables.iter().map(|v| givens.start(&v.name)).collect();
    let axis = givens.ranges.iter().find_map(|given| {
        Some(GridAxis {
            index: system.model.parameter_index(&given.name).ok()?,
            range: given.value,
            count: COUNT,
        })
    });
    let Some(axis) = axis.filter(|_| given.contains(&None)) else { return Ok(()) };
    // Each start is tried along the range, and last at the present values.
    let along = |starts: &[Vec<f64>]| {
        fates(&system, starts.len() * (COUNT + 1), cancel, |k| {
            let column = k % (COUNT + 1);
            let changes = if column < COUNT { cell(&[axis], column) } else { Vec::new() };
            Seed::new(&system, &starts[k / (COUNT + 1)], &changes)
        })
    };
    let with = |free: &dyn Fn(usize) -> f64| -> Vec<f64> {
        given
            .iter()
            .enumerate()
            .map(|(i, given)| given.map_or_else(|| round(free(i)), |_| study.starts[0][i]))
            .collect()
    };
    let (mut starts, half) = (vec![study.starts[0].clone()], (orbits / COUNT / 2).max(2));
    let reached = along(&starts)?;
    let reached = reached.iter().filter(|fate| fate.is_moderate).step_by(COUNT.div_ceil(half));
    starts.extend(reached.map(|fate| with(&|i| ASIDE * fate.state[i])));
    starts.extend((1..=half).map(|k| with(&|i| 10_f64.powf(SIZES.at(evenly(given.len(), k, i))))));
    let fates = along(&starts)?;
    let merit = |k: &usize| {
        let row = &fates[k * (COUNT + 1)..][..=COUNT];
        let count = |test: fn(&Fate) -> bool| row.iter().filter(|fate| test(fate)).count();
        let (bounded, sound) =
            (count(|f| f.course > Course::Escapes), count(|f| f.course > Course::GoesNegative));
        (row[COUNT].course, bounded, sound, count(|fate| fate.is_moderate))
    };
    let best = (0..starts.len()).rev().max_by_key(merit).unwrap_or(0);
    study.starts[0] = starts.swap_remove(best);
    Ok(())
}

/// `present` is the course of the study's own orbit. Values at which it is worse are not worth sweeping.
fn choose_sweep(
    study: &mut Study,
    free: &[usize],
    present: Course,
    cancel: &Cancel,
) -> Result<(), Cancelled> {
    let system = study.setup_with(false).without_noise().uncontrolled();
    let mut best: Option<(usize, GridAxis, Option<Interval>)> = None;
    for (index, parameter) in system.model.parameters.iter().enumerate().take(24) {
        let axis = GridAxis { index, range: study.range(parameter), count: COLUMNS };
        let seed = |k| Seed::new(&system, &study.starts[0], &cell(&[axis], k));
        let seen = |fate: Fate| match fate.course {
            Course::GoesNegative if present > fate.course => (AttractorKind::Escaped, None, false),
            _ => (fate.kind, fate.period, fate.is_moderate),
        };
        let fates: Vec<_> = fates(&system, COLUMNS, cancel, seed)?.into_iter().map(seen).collect();
        let bounded: Vec<usize> = (0..COLUMNS)
            .filter(|&k| !matches!(fates[k].0, AttractorKind::Escaped | AttractorKind::Extinct))
            .collect();
        let changes = fates.windows(2).filter(|pair| pair[0] != pair[1]).count().min(12);
        // A stretch of steady coexistence ends in the bifurcation that a paper would study.
        let steady = fates.iter().filter(|fate| fate.0 == AttractorKind::FixedPoint);
        let score = changes + steady.clone().count().min(6) + steady.filter(|fate| fate.2).count().min(12);
        if best.as_ref().is_none_or(|(most, ..)| score > *most) {
            best = Some((score, axis, Interval::around(bounded.iter().map(|&k| axis.value(k)))));
        }
    }
    if let Some((_, axis, bounded)) = best {
        let parameter = &system.model.parameters[axis.index];
        if let Some(range) = bounded.filter(|range| range.is_proper() && free.contains(&axis.index)) {
            study.set_range(parameter, range.including(study.value(parameter)).rounded_out());
        }
        study.bifurcation.parameter = Some(parameter.name.clone());
        study.bifurcation.view = View::default();
    }
    Ok(())
}

fn round(value: f64) -> f64 {
    rounded(value, 2).parse().unwrap_or(value)
}
