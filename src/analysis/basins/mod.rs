//! Basins of attraction: which of the coexisting attractors each start reaches.
//!
//! Attractors are not given; they are found from the orbits themselves, wherever they lie. A few
//! orbits of the grid are run at length, and each new attractor leaves its footprint, the small
//! boxes that it visits. Every other orbit then only has to run until it stays in a footprint.
//! Because a footprint covers all of an attractor, the phases of a cycle and the bands of a chaotic
//! attractor count as one. Attractors closer together than a box, 1/200 of their size, may merge.

mod footprint;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use footprint::Footprint;

use super::attractor::extinction::{Escape, Loss, among_losses, behind_escapes};
use super::attractor::{Attractor, AttractorKind, NEUTRAL_EXPONENT, Repeller, Run, settle};
use super::cancel::{Cancel, Cancelled};
use super::orbit::{Orbit, Seed, Stretch, advance, block};
use super::pace::{block_steps, threads_for};
use super::sweep::{GridAxis, cell, in_batches};
use super::system::System;
use crate::kernel::{Block, LANES};
use crate::model::Model;
use crate::scatter::evenly;

/// Undecided starts get this many rounds at most, each with a transient four times as long.
const ROUNDS: u32 = 4;
/// A classified orbit with this share of its states in a footprint's boxes is on that attractor.
const SAME_ATTRACTOR: f64 = 0.5;
/// Any other orbit needs this larger share, since it is judged by few states.
const ARRIVED: f64 = 0.7;
/// The steps that a start beside an invariant set gets to leave it.
const BESIDE_STEPS: u64 = 3000;
/// Past this many, further attractors are left undecided, since a curve of fixed points holds infinitely many.
pub const MOST_ATTRACTORS: usize = 24;
/// How many states of an orbit are compared with a footprint.
const SAMPLES: usize = 16;
/// The cells that are listed at a time. A list of all of the largest grid would take a gigabyte.
const LOT: usize = 1 << 20;
/// Past this transient, it is worth a short run to learn how many orbits will need all of it.
const LONG_TRANSIENT: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The position of the attractor in [`Basins::attractors`].
    Reaches(u8),
    Escapes,
    Extinct,
    Undecided,
}

#[derive(Clone, Debug)]
pub struct Basins {
    pub attractors: Vec<Footprint>,
    /// One for each cell, the first axis varying fastest.
    pub fates: Vec<Fate>,
}

impl Basins {
    pub fn share(&self, fate: Fate) -> f64 {
        self.fates.iter().filter(|&&f| f == fate).count() as f64 / self.fates.len() as f64
    }
}

/// The fates of the starts on a grid over two variables. The others are as in `start`.
pub fn basins(
    system: &System,
    start: &[f64],
    axes: &[GridAxis],
    run: Run,
    cancel: &Cancel,
) -> Result<Basins, Cancelled> {
    let model = &*system.model;
    let run = run.after_switch_on(system);
    let count: usize = axes.iter().map(|axis| axis.count).product();
    let seed = |position: usize| {
        let mut start = start.to_vec();
        for (index, value) in cell(axes, position) {
            start[index] = value;
        }
        Seed { state: model.map.initial_state(&start, &system.values), values: system.values.clone() }
    };
    let mut basins = Basins { attractors: Vec::new(), fates: vec![Fate::Undecided; count] };
    // Progress is the share of the grid that is decided, over all the rounds.
    let (decided, mut open) = (AtomicUsize::new(0), count);
    // A few orbits, the scouts, are classified in full to find attractors. The others only run until they
    // reach one. Those left over lie in small basins or are slow, so each round has new scouts and runs longer.
    for round in 0..ROUNDS {
        let scouts = spread_out(basins.open(0..count), open, 2 * LANES);
        let steps = run.transient << (2 * round);
        let long = Run { transient: steps, steps: run.steps.max(4000) << round };
        let seeds = |batch: Range<usize>| batch.map(|k| seed(scouts[k])).collect();
        let lasting =
            if steps > LONG_TRANSIENT { lasting_share(model, seeds(0..scouts.len()), cancel)? } else { 1.0 };
        let (scouting, following) = (block_steps(scouts.len(), long.total()), block_steps(open, steps));
        let scout_weight = threads_for(open) / threads_for(scouts.len());
        let whole = cancel.silent().expecting(scout_weight * scouting + lasting * following);

        let found = in_batches(0..scouts.len(), &whole, |batch| {
            let piece = whole.expecting_slow(block_steps(batch.len(), long.total()), scout_weight);
            settle(model, seeds(batch), 0, long, None, &piece)
        })?;
        for (&position, attractor) in scouts.iter().zip(found.into_iter().flatten()) {
            basins.fates[position] = basins.admit(model, &system.values, &attractor, &whole)?;
        }
        for first in (0..count).step_by(LOT) {
            let lot: Vec<usize> = basins.open(first..count.min(first + LOT)).collect();
            let fates = in_batches(0..lot.len(), &whole, |batch| {
                let piece = whole.expecting_slow(block_steps(batch.len(), steps), lasting);
                let seeds: Vec<Seed> = batch.map(|k| seed(lot[k])).collect();
                let fates = basins.follow(model, &seeds, system.switch_on, steps, &piece)?;
                let more = fates.iter().filter(|&&fate| fate != Fate::Undecided).count();
                cancel
                    .report(Some((decided.fetch_add(more, Ordering::Relaxed) + more) as f64 / count as f64));
                Ok(fates)
            })?;
            lot.iter()
                .zip(fates.into_iter().flatten())
                .for_each(|(&position, fate)| basins.fates[position] = fate);
        }
        open = basins.open(0..count).count();
        // The next round costs four times as much for each orbit, so it runs only if few are left.
        if open == 0 || open << (2 * round) > count.max(1 << 16) || basins.is_full() {
            break;
        }
    }
    cancel.report(None);
    Ok(basins)
}

/// Up to `most` of the `count` `items`, spread evenly and in no pattern.
fn spread_out(mut items: impl Iterator<Item = usize>, count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return items.collect();
    }
    let ranks: Vec<usize> = (0..most).map(|k| (evenly(1, k, 0) * count as f64) as usize).collect();
    // The items are too many to keep, so they are picked in one pass.
    let (mut picked, mut next) = (BTreeMap::new(), 0);
    for rank in ranks.iter().copied().collect::<BTreeSet<_>>() {
        picked.extend(items.nth(rank - next).map(|item| (rank, item)));
        next = rank + 1;
    }
    ranks.iter().map(|rank| picked[rank]).collect()
}

/// The share of orbits like `seeds` that will need all of a long transient: those that neither end nor
/// reach a cycle. The scouts would tell, but too late for a forecast.
fn lasting_share(model: &Model, seeds: Vec<Seed>, cancel: &Cancel) -> Result<f64, Cancelled> {
    const GLANCE: Run = Run { transient: 2000, steps: 1000 };
    let found = settle(model, seeds, 0, GLANCE, None, cancel)?;
    let has_ended = |kind| matches!(kind, AttractorKind::Escaped | AttractorKind::Extinct);
    let lasting = found.iter().filter(|attractor| attractor.cycle.is_none() && !has_ended(attractor.kind));
    Ok(lasting.count() as f64 / found.len() as f64)
}

/// The orbits from `origins` that died out, among the `escapes` and those still `running` at `step`.
fn died_out(
    model: &Model,
    origins: &[Seed],
    escapes: &[(usize, u64)],
    running: &[(usize, Seed)],
    step: u64,
    cancel: &Cancel,
) -> Result<Vec<usize>, Cancelled> {
    let escaped: Vec<Escape> =
        escapes.iter().map(|&(k, step)| Escape { origin: &origins[k], step }).collect();
    let undefined = escapes.iter().zip(behind_escapes(model, &escaped, 0, u64::MAX, cancel)?);
    let (ids, losses): (Vec<usize>, Vec<Loss>) =
        running.iter().filter_map(|(k, end)| Some((*k, Loss::of(model, &origins[*k], &end.state)?))).unzip();
    let unstable = ids.into_iter().zip(among_losses(model, &losses, 0, step, cancel)?);
    let undefined = undefined.map(|(&(k, _), last)| (k, last.is_some()));
    Ok(undefined.chain(unstable).filter(|&(_, is_extinct)| is_extinct).map(|(k, _)| k).collect())
}

impl Basins {
    /// The fates of further `starts`, which get as long as those of the grid did.
    pub fn fates_of(
        &self,
        system: &System,
        starts: &[Vec<f64>],
        run: Run,
        cancel: &Cancel,
    ) -> Result<Vec<Fate>, Cancelled> {
        let seeds: Vec<Seed> = starts.iter().map(|start| Seed::new(system, start, &[])).collect();
        let (transient, mut fates) = (run.after_switch_on(system).transient, Vec::new());
        for round in 0..ROUNDS {
            fates = self.follow(&system.model, &seeds, system.switch_on, transient << (2 * round), cancel)?;
            if !fates.contains(&Fate::Undecided) {
                break;
            }
        }
        Ok(fates)
    }

    /// Those of `cells` that are still undecided.
    fn open(&self, cells: Range<usize>) -> impl Iterator<Item = usize> {
        cells.filter(|&position| self.fates[position] == Fate::Undecided)
    }

    fn is_full(&self) -> bool {
        self.attractors.len() >= MOST_ATTRACTORS
    }

    /// The fate of an orbit that ended on `attractor`, listing it if it is new.
    fn admit(
        &mut self,
        model: &Model,
        values: &[f64],
        attractor: &Attractor,
        cancel: &Cancel,
    ) -> Result<Fate, Cancelled> {
        let repels = attractor.cycle.as_ref().is_some_and(|cycle| cycle.exponents[0] > NEUTRAL_EXPONENT);
        if attractor.kind == AttractorKind::Escaped {
            return Ok(Fate::Escapes);
        } else if attractor.kind == AttractorKind::Extinct {
            return Ok(Fate::Extinct);
        } else if attractor.kind == AttractorKind::Undecided || repels {
            return Ok(Fate::Undecided);
        }
        let step = attractor.step;
        let end = Seed { values: values.to_vec(), state: attractor.state.clone() };
        let glimpse = Orbit::record(model, &end, Stretch::of(200).seeded_at(step), cancel)?;
        let states: Vec<&[f64]> = match &attractor.cycle {
            Some(cycle) => cycle.points.iter().map(Vec::as_slice).collect(),
            None => glimpse.states().collect(),
        };
        let known = self.attractors.iter().position(|known| {
            known.attractor.period == attractor.period
                && known.holds(model, states.iter().copied(), SAME_ATTRACTOR)
        });
        // A start on an invariant set stays there, but what it settles on is no attractor if the set repels.
        if known.is_none()
            && attractor.cycle.is_none()
            && Repeller::holding(model, &states, &end, step, BESIDE_STEPS, cancel)?.is_some()
        {
            return Ok(Fate::Undecided);
        } else if known.is_some() || self.is_full() {
            return Ok(known.map_or(Fate::Undecided, |k| Fate::Reaches(k as u8)));
        }
        let footprint = Footprint::new(model, &end, attractor, cancel)?;
        Ok(footprint.map_or(Fate::Undecided, |footprint| {
            let twin = self.attractors.iter().position(|known| known.covers(&footprint, SAME_ATTRACTOR));
            let position = twin.unwrap_or(self.attractors.len());
            self.attractors.extend(twin.is_none().then_some(footprint));
            Fate::Reaches(position as u8)
        }))
    }

    /// Runs `seeds` for `steps`, retiring each once it has escaped or reached a known attractor.
    fn follow(
        &self,
        model: &Model,
        seeds: &[Seed],
        switch_on: u64,
        steps: u64,
        cancel: &Cancel,
    ) -> Result<Vec<Fate>, Cancelled> {
        let mut fates = vec![Fate::Undecided; seeds.len()];
        let mut running: Vec<(usize, Seed)> = seeds.iter().cloned().enumerate().collect();
        let mut escapes = Vec::new();
        let (mut step, n) = (0, model.dimension());
        while !running.is_empty() && step <= steps {
            let leg = (switch_on + 128).saturating_sub(step).max(step).min(steps - step);
            let last = step + leg + SAMPLES as u64 > steps;
            for lanes in running.chunks_mut(LANES) {
                let mut block = block(model, lanes.iter().map(|(_, seed)| seed), step);
                advance(&mut block, leg, None, cancel)?;
                let mut seen = Vec::with_capacity(SAMPLES * n * LANES);
                let mut keep = |block: &Block| {
                    seen.extend(
                        (0..block.lanes()).flat_map(|lane| (0..n).map(move |i| block.coordinate(i)[lane])),
                    );
                };
                block.advance(SAMPLES as u64, Some(&mut keep));
                for (lane, (k, seed)) in lanes.iter_mut().enumerate() {
                    let states = || seen.chunks_exact(n).skip(lane).step_by(block.lanes());
                    // An orbit may linger by a chaotic set that it later leaves, so only a cycle ends it early.
                    let reached = |known: &Footprint| {
                        (last || known.attractor.cycle.is_some()) && known.holds(model, states(), ARRIVED)
                    };
                    fates[*k] = match block.escaped_at(lane) {
                        Some(_) => Fate::Escapes,
                        None => self
                            .attractors
                            .iter()
                            .position(reached)
                            .map_or(Fate::Undecided, |k| Fate::Reaches(k as u8)),
                    };
                    escapes.extend(block.escaped_at(lane).map(|step| (*k, step)));
                    seed.state = block.state(lane);
                }
            }
            running.retain(|(k, _)| fates[*k] == Fate::Undecided);
            step += leg + SAMPLES as u64;
        }
        for k in died_out(model, seeds, &escapes, &running, step, cancel)? {
            fates[k] = Fate::Extinct;
        }
        Ok(fates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::henon;

    #[test]
    fn scouts_are_picked_as_if_from_a_list() {
        let items: Vec<usize> = (0..150).map(|k| k * k).collect();
        let wanted: Vec<usize> = (0..128).map(|k| items[(evenly(1, k, 0) * 150.0) as usize]).collect();
        assert_eq!(spread_out(items.iter().copied(), 150, 128), wanted);
        assert_eq!(spread_out(items.iter().copied(), 150, 150), items);
    }

    #[test]
    fn an_excursion_does_not_make_a_second_attractor() {
        let (system, cancel) = (henon(), Cancel::default());
        let (model, run) = (&*system.model, Run { transient: 500, steps: 4000 });
        let seed = Seed::new(&system, &[0.1, 0.1], &[]);
        let chaos = settle(model, vec![seed], 0, run, None, &cancel).unwrap().remove(0);
        // This state is in the basin, but far above the attractor, whose y stays below 0.4.
        let mut strayed = chaos.clone();
        strayed.state = vec![1.0, 0.9];
        let mut basins = Basins { attractors: Vec::new(), fates: Vec::new() };
        for attractor in [chaos, strayed] {
            assert_eq!(basins.admit(model, &system.values, &attractor, &cancel), Ok(Fate::Reaches(0)));
        }
    }
}
