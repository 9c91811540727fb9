//! How well a controller holds its target under noise, where no orbit settles.
//!
//! A run is judged on the second half of its steps after switching on, so that the wait for the orbit to
//! come within reach does not count.

use rayon::prelude::*;

use super::controller::{Aim, Controller, LimitChoice, Merit};
use super::response::Response;
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::ensemble::Risk;
use crate::analysis::orbit::{Seed, advance, block};
use crate::kernel::{Block, LANES, STRIDE};
use crate::number::{Interval, pretty};

/// The runs that a share is counted in.
pub const RUNS: usize = 256;
/// The steps after switching on that a run lasts, unless a length is asked for.
pub const RUN_STEPS: u64 = 2000;
/// A judged step takes about as long as this many others, since the effort is worked out run by run.
pub const JUDGING_COST: f64 = 6.0;
/// Limits are tried on runs from this one on, which are none of those that are counted.
const FIRST_TRIAL_RUN: u64 = 1 << 32;
/// A run is held if it is near the target on at least this many of ten judged steps.
const NEAR_IN_TEN: u64 = 9;

/// Limits whose mean distances are within this factor of the least do equally well.
const AS_GOOD: f64 = 1.05;
/// With a smaller share held, the controller is said to fail.
const MOST: f64 = 0.5;

/// What many runs do under control.
#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    pub runs: usize,
    pub held: usize,
    pub escaped: usize,
    /// The runs in which a population is below zero at some step after switching on, having not been before.
    pub negative: usize,
    /// The first and the last judged step.
    pub judged: [u64; 2],
    /// The greatest relative distance that counts as near.
    pub near: f64,
    /// Over the judged steps of the runs that do not escape. It is NaN if all do.
    pub mean_distance: f64,
    /// The mean of |u| over the same steps.
    pub mean_effort: f64,
}

impl Holding {
    pub fn share(&self) -> f64 {
        self.held as f64 / self.runs as f64
    }

    pub fn holds_most(&self) -> bool {
        self.share() >= MOST
    }

    /// The 95% interval of the share.
    pub fn interval(&self) -> Interval {
        Risk { runs: self.runs as u64, ..Risk::default() }.wilson(self.held as u64)
    }
}

/// One run. Its sums are over the judged steps.
#[derive(Clone, Copy, Default)]
struct Tally {
    steps: u64,
    near_steps: u64,
    distance: f64,
    effort: f64,
    has_escaped: bool,
    turns_negative: bool,
}

impl Tally {
    fn is_held(&self) -> bool {
        !self.has_escaped && 10 * self.near_steps >= NEAR_IN_TEN * self.steps
    }
}

/// A limit that was tried: what the orbit on screen does with it, and how many other runs it loses early.
struct Trial {
    limit: f64,
    tally: Tally,
    losses: usize,
}

/// Which draws the lanes of a block get.
#[derive(Clone, Copy, PartialEq)]
enum Runs {
    /// All have those of the orbit on screen. Effort is not needed, and not measured.
    Shown,
    /// Each has its own, from this run on.
    From(u64),
}

impl Aim {
    /// In each lane, the largest departure of a variable from the target, as a share of its size there.
    fn relative_distances(&self, block: &Block) -> [f64; LANES] {
        let mut nearest = [f64::INFINITY; LANES];
        for point in self.points_at(block.index()) {
            let mut largest = [0.0_f64; LANES];
            for (i, (p, size)) in point.iter().zip(&self.sizes).enumerate() {
                largest
                    .iter_mut()
                    .zip(block.coordinate(i))
                    .for_each(|(d, x)| *d = d.max((x - p).abs() / size));
            }
            nearest.iter_mut().zip(largest).for_each(|(least, d)| *least = least.min(d));
        }
        nearest
    }
}

impl Controller {
    pub fn is_noisy(&self) -> bool {
        self.law.base.is_noisy()
    }

    /// The response of the orbit from `start` up to step `end`, and under noise that of `runs` others.
    pub fn assess(
        &self,
        start: &[f64],
        end: u64,
        runs: usize,
        cancel: &Cancel,
    ) -> Result<Response, Cancelled> {
        Ok(Response { holding: self.hold(start, end, runs, cancel)?, ..self.respond(start, end, cancel)? })
    }

    /// There is nothing to judge without noise, a target, and a step under control.
    fn hold(
        &self,
        start: &[f64],
        end: u64,
        runs: usize,
        cancel: &Cancel,
    ) -> Result<Option<Holding>, Cancelled> {
        let Some(aim) = self.aim.as_ref().filter(|_| self.is_noisy() && end > self.system.switch_on) else {
            return Ok(None);
        };
        let seeds = vec![self.seed(start, &[]); LANES];
        // Run 0 is left out, since the automatic limit is chosen on it.
        let lot = |lot: usize| self.tally(aim, &seeds, Runs::From(1 + (lot * LANES) as u64), end, cancel);
        let lots: Result<Vec<Vec<Tally>>, Cancelled> =
            cancel.in_parallel(|| (0..runs.div_ceil(LANES)).into_par_iter().map(lot).collect());
        let tallies = lots?.concat();
        let count = |test: fn(&Tally) -> bool| tallies.iter().filter(|tally| test(tally)).count();
        let sum = |part: fn(&Tally) -> f64| {
            tallies.iter().filter(|tally| !tally.has_escaped).map(part).sum::<f64>()
        };
        let steps = sum(|tally| tally.steps as f64);
        Ok(Some(Holding {
            runs: tallies.len(),
            held: count(Tally::is_held),
            escaped: count(|tally| tally.has_escaped),
            negative: count(|tally| tally.turns_negative),
            judged: [self.last_unjudged(end) + 1, end],
            near: self.near,
            mean_distance: sum(|tally| tally.distance) / steps,
            mean_effort: sum(|tally| tally.effort) / steps,
        }))
    }

    fn last_unjudged(&self, end: u64) -> u64 {
        self.system.switch_on.midpoint(end)
    }

    fn tally(
        &self,
        aim: &Aim,
        seeds: &[Seed],
        runs: Runs,
        end: u64,
        cancel: &Cancel,
    ) -> Result<Vec<Tally>, Cancelled> {
        let (model, switch_on) = (&*self.system.model, self.system.switch_on);
        let mut block = block(model, seeds, 0);
        if let Runs::From(first) = runs {
            block = block.in_runs(first..first + seeds.len() as u64);
        }
        advance(&mut block, switch_on, None, cancel)?;
        let populations: Vec<usize> =
            (0..aim.sizes.len()).filter(|&i| self.law.base.is_population(i)).collect();
        let is_negative =
            |block: &Block, lane: usize| populations.iter().any(|&i| block.coordinate(i)[lane] < 0.0);
        let was_negative: Vec<bool> = (0..seeds.len()).map(|lane| is_negative(&block, lane)).collect();
        let (mut tallies, mut inputs) = (vec![Tally::default(); seeds.len()], Vec::new());
        let mut watch = |block: &Block| {
            for (lane, tally) in tallies.iter_mut().enumerate() {
                tally.turns_negative |= !was_negative[lane] && is_negative(block, lane);
            }
            if block.index() <= self.last_unjudged(end) {
                return;
            }
            for (lane, (tally, distance)) in tallies.iter_mut().zip(aim.relative_distances(block)).enumerate()
            {
                tally.steps += 1;
                tally.near_steps += u64::from(distance <= self.near);
                tally.distance += distance;
                if let Runs::From(first) = runs {
                    inputs.clear();
                    inputs.extend((0..model.dimension()).map(|i| block.coordinate(i)[lane]));
                    let u =
                        self.law.signal(&mut inputs, &seeds[lane].values, first + lane as u64, block.index());
                    tally.effort += u.map_or(0.0, f64::abs);
                }
            }
        };
        // The parts meet between strides, so that they take the same steps as one run would.
        let waiting = (self.last_unjudged(end) - switch_on) / STRIDE * STRIDE;
        let judged = end - switch_on - waiting;
        advance(&mut block, waiting, Some(&mut watch), cancel)?;
        advance(&mut block, judged, Some(&mut watch), &cancel.expecting_slow(judged as f64, JUDGING_COST))?;
        tallies
            .iter_mut()
            .enumerate()
            .for_each(|(lane, tally)| tally.has_escaped = block.escaped_at(lane).is_some());
        Ok(tallies)
    }

    /// For each of the `limited` orbits, in how many runs it escapes or turns a population negative just
    /// after switching on. One run cannot tell, since that depends on where the orbit then is.
    fn early_losses(&self, limited: &[Seed]) -> Vec<usize> {
        let (model, switch_on) = (&*self.system.model, self.system.switch_on);
        let populations = (0..self.law.base.variables.len()).filter(|&i| self.law.base.is_population(i));
        let populations: Vec<usize> = populations.collect();
        let mut losses = vec![0; limited.len()];
        for first in (FIRST_TRIAL_RUN..).step_by(LANES).take(RUNS / LANES) {
            let mut idle = block(model, [&limited[0]; LANES], 0).in_runs(first..first + LANES as u64);
            // Nothing can cancel this.
            let _ = advance(&mut idle, switch_on, None, &Cancel::default());
            for (lane, run) in (0..LANES).zip(first..) {
                let state = idle.state(lane);
                let orbits = limited.iter().map(|seed| (&seed.values[..], &state[..]));
                let mut block = Block::new(model.map.kernel(), orbits, switch_on).in_runs([run]);
                let mut is_lost = [false; LANES];
                let mut watch = |block: &Block| {
                    for &i in &populations {
                        is_lost.iter_mut().zip(block.coordinate(i)).for_each(|(lost, &x)| *lost |= x < 0.0);
                    }
                };
                block.advance(STRIDE, Some(&mut watch));
                for (lane, count) in losses.iter_mut().enumerate() {
                    *count += usize::from(is_lost[lane] || block.escaped_at(lane).is_some());
                }
            }
        }
        losses
    }

    /// The largest limit that keeps the orbit on screen about as near as any does. One that holds it
    /// comes first, and then one that loses the fewest other runs on switching on.
    pub(super) fn best_limit_under_noise(&self, start: &[f64]) -> LimitChoice {
        let (limits, end) = (self.ladder(), self.system.switch_on + RUN_STEPS);
        let seeds: Vec<Seed> =
            limits.iter().map(|&limit| self.seed(start, &[(self.law.slots.limit, limit)])).collect();
        let tallies = self
            .aim
            .as_ref()
            .and_then(|aim| self.tally(aim, &seeds, Runs::Shown, end, &Cancel::default()).ok());
        let trial = |((limit, tally), losses)| Trial { limit, tally, losses };
        let trials = limits.into_iter().zip(tallies.unwrap_or_default()).zip(self.early_losses(&seeds));
        let mut trials: Vec<Trial> = trials.map(trial).collect();
        let rank = |Trial { tally, losses, .. }: &Trial| {
            (tally.has_escaped, !tally.is_held(), *losses, tally.turns_negative)
        };
        let best = trials.iter().map(rank).min();
        trials.retain(|trial| Some(rank(trial)) == best);
        let least = trials.iter().map(|trial| trial.tally.distance).fold(f64::INFINITY, f64::min);
        let chosen = trials.iter().find(|trial| trial.tally.distance <= AS_GOOD * least);
        LimitChoice {
            limit: chosen.map_or(f64::INFINITY, |trial| trial.limit),
            merit: if chosen.is_some_and(|trial| trial.tally.is_held()) {
                Merit::Sound
            } else {
                Merit::Fails
            },
        }
    }

    /// What went wrong in the runs, in words, and a limit that holds most of them if this one fails or loses some.
    pub(super) fn advice_under_noise(
        &self,
        start: &[f64],
        holding: &Holding,
        cancel: &Cancel,
    ) -> (Vec<String>, Option<f64>) {
        let Holding { runs, escaped, negative, judged: [_, end], .. } = *holding;
        let mut warnings = Vec::new();
        if escaped > 0 {
            warnings.push(format!("the orbit escapes or is undefined in {escaped} of {runs} runs"));
        }
        if negative > 0 {
            warnings.push(format!("a population turns negative under control in {negative} of {runs} runs"));
        }
        if (holding.holds_most() && escaped == 0)
            || !self.spectral_radius().is_some_and(|radius| radius < 1.0)
        {
            return (warnings, None);
        }
        let LimitChoice { limit, merit } = self.best_limit_under_noise(start);
        let mut other = self.clone();
        other.system.values[self.law.slots.limit] = limit;
        let tried = (merit == Merit::Sound && limit != self.limit)
            .then(|| other.hold(start, end, runs, cancel).ok()?)
            .flatten();
        let better = tried.filter(|other| other.holds_most() && other.held > holding.held);
        if let Some(better) = &better {
            warnings.push(format!(
                "a limit of {} would hold {} of {runs} runs",
                pretty(limit, 2),
                better.held
            ));
        }
        (warnings, better.map(|_| limit))
    }
}
