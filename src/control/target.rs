//! Which fixed point or cycle a controller aims at.

use super::Control;
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::{Cycle, admit, find_cycles, glance_at_cycles};
use crate::analysis::orbit::{Orbit, Seed, Stretch};

use crate::analysis::system::System;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::number::pretty_point;

/// A cycle this near to the named state, relative to that state's size, is taken without a wider search.
const SAME_POINT: f64 = 1e-4;
/// The steps of the orbit that candidates are measured against. The first quarter is left out.
const ORBIT_STEPS: u64 = 400;
/// The states of the orbit from which a large model's target is first sought.
const ORBIT_GUESSES: usize = 16;
/// A negative population counts as this many absent ones, which is more than any model has.
const NEGATIVE_PENALTY: f64 = 100.0;
/// The distance to an orbit that has escaped. It is finite, so that scores can still be compared.
const FAR: f64 = 1e12;

/// The target that `control` names, at the present values of `system`.
pub fn resolve(system: &System, control: &Control, start: &[f64]) -> Result<Cycle> {
    let model = &*system.model;
    let period = admit(system, if control.method.needs_target() { control.period } else { 1 })?;
    let Some(guess) = control.target.as_ref().filter(|_| period == control.period.max(model.map.season))
    else {
        return natural(system, period, start);
    };
    if guess.len() != model.variables.len() {
        refuse!(
            "the target has {} numbers, but the model has {} variables",
            guess.len(),
            model.variables.len()
        );
    }
    let then = control
        .picked_at
        .iter()
        .filter_map(|(name, &value)| Some((model.parameter_index(name).ok()?, value)));
    let then = system.with(&then.collect::<Vec<_>>());
    let picked = nearest(&then, guess, period)?;
    if then.values == system.values {
        return Ok(picked);
    }
    Cycle::follow(model, &then.values, &system.values, picked.state(), period).ok_or_else(|| {
        Error::new(format!(
            "the target picked at {} does not exist at these values; pick another",
            pretty_point(guess, 4)
        ))
        .of_kind(ErrorKind::NotFound)
    })
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The cycle that passes nearest to `guess`, beginning at that point.
fn nearest(system: &System, guess: &[f64], period: usize) -> Result<Cycle> {
    let state = system.model.map.initial_state(guess, &system.values);
    let near =
        Cycle::near(&system.model, &system.values, &state, period).filter(|cycle| cycle.period() == period);
    let size = distance(guess, &vec![0.0; guess.len()]);
    let mut cycles: Vec<Cycle> = near.into_iter().collect();
    if cycles.first().is_none_or(|cycle| distance(guess, cycle.state()) > SAME_POINT * size) {
        cycles.extend(find_cycles(system, period, &Cancel::default())?.cycles);
    }
    best(&cycles, period, |_, point| distance(guess, point))
}

/// The target when none is named: of the cycles with the most populations present, the nearest to the orbit.
fn natural(system: &System, period: usize, start: &[f64]) -> Result<Cycle> {
    let model = &*system.model;
    let orbit =
        Orbit::record(model, &Seed::new(system, start, &[]), Stretch::of(ORBIT_STEPS), &Cancel::default());
    let orbit = orbit.unwrap_or_default();
    let settled = || orbit.states().skip(orbit.states().len() / 4);
    let score = |cycle: &Cycle, point: &[f64]| {
        let populations = model.variables.iter().enumerate().filter(|&(i, _)| model.is_population(i));
        let absence =
            |(i, _)| match cycle.points.iter().map(|p: &Vec<f64>| p[i]).fold(f64::INFINITY, f64::min) {
                least if least < 0.0 => NEGATIVE_PENALTY,
                least => f64::from(least == 0.0),
            };
        let gap = settled().map(|state| distance(state, point)).fold(FAR, f64::min);
        // The distance adds less than 1, so it only decides between equal numbers of absences.
        populations.map(absence).sum::<f64>() + gap / (1.0 + gap)
    };
    // A full search is slow here, and is spared if the orbit leads to a cycle with no one absent.
    if model.is_large() {
        let count = settled().len() as f64;
        let mean: Vec<f64> =
            (0..model.dimension()).map(|i| settled().map(|state| state[i]).sum::<f64>() / count).collect();
        let guesses = [&mean[..]].into_iter().chain(settled().take(ORBIT_GUESSES));
        let nearby = glance_at_cycles(system, period, guesses, &Cancel::default())?.cycles;
        if nearby.iter().any(|cycle| score(cycle, cycle.state()) < 1.0) {
            return best(&nearby, period, score);
        }
    }
    best(&find_cycles(system, period, &Cancel::default())?.cycles, period, score)
}

/// The cycle with the point of least `score`, turned to begin there.
fn best(cycles: &[Cycle], period: usize, score: impl Fn(&Cycle, &[f64]) -> f64) -> Result<Cycle> {
    let points =
        cycles.iter().flat_map(|cycle| (0..cycle.period()).step_by(cycle.season).map(move |k| (cycle, k)));
    let scored = points.map(|(cycle, k)| (score(cycle, &cycle.points[k]), cycle, k));
    let Some((_, cycle, first)) = scored.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        let sought = if period == 1 { "fixed point".into() } else { format!("cycle of period {period}") };
        refuse!(NotFound, "no {sought} was found to aim at");
    };
    let mut cycle = cycle.clone();
    cycle.points.rotate_left(first);
    Ok(cycle)
}
