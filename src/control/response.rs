//! What a controller really does to an orbit: when it acts, how hard, and whether the orbit settles.

use super::controller::{Aim, Controller, LimitChoice, Merit};
use super::holding::Holding;
use super::laws::ActsOn;
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{Seed, Stretch, advance, block, walk};

use crate::analysis::sweep::in_batches;
use crate::kernel::{Block, LANES};
use crate::linalg::vectorised;
use crate::number::{pretty, rounded};

/// An orbit has settled from the first step after which it stays this close to the target, in the target's
/// own units.
const SETTLED: f64 = 1e-6;
/// The steps after switching on for which limits are tried.
const TRIAL_STEPS: u64 = 3000;
/// A controller acts once in a season, so a trial lasts at least this many.
const TRIAL_SEASONS: u64 = 100;
/// The limits that are tried in each decade: round numbers, about evenly spaced in their logarithms.
const ROUND_LIMITS: [f64; 9] = [10.0, 7.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.2];
/// A block of orbits runs this many steps between looks at whether all of them are decided.
const LEG: u64 = 124;
/// A run ends early once each orbit has escaped, or has stayed on the target for longer than this.
const SURE_STAY: u64 = 60;
/// A stay on the target that is no longer than this at the end of a run may be a passing visit.
const PASSING_VISIT: u64 = 20;

/// One step under control.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// The u that was applied, if control acted.
    pub u: Option<f64>,
    /// The Euclidean distance to the nearest point of the target; NaN without a target.
    pub distance: f64,
    /// It is near enough to count as on the target.
    pub is_on_target: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Response {
    /// Under noise no orbit counts as settled, even if chance puts it on the target.
    pub settled_at: Option<u64>,
    pub first_acted_at: Option<u64>,
    pub escaped_at: Option<u64>,
    /// The largest |u|, and the sum of all.
    pub peak_effort: f64,
    pub total_effort: f64,
    /// The first variable that turns negative once control has acted.
    pub turns_negative: Option<Negative>,
    /// The first step on which control takes a parameter below zero, though its range has no such values.
    pub input_negative_at: Option<u64>,
    /// What many runs do, under noise.
    pub holding: Option<Holding>,
}

/// A population that falls below zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Negative {
    pub variable: usize,
    pub step: u64,
}

/// How an orbit ends under control. Better outcomes sort first, and earlier settling is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Settles(u64),
    Wanders,
    Escapes,
}

impl Outcome {
    fn step(self) -> Option<u64> {
        if let Self::Settles(step) = self { Some(step) } else { None }
    }
}

/// A limit that was tried, and what came of it.
struct Trial {
    limit: f64,
    outcome: Outcome,
}

impl Controller {
    pub fn moment(&self, values: &[f64], state: &[f64], step: u64) -> Moment {
        let u = self.law.signal(&mut state.to_vec(), values, 0, step);
        let Some(aim) = &self.aim else { return Moment { u, distance: f64::NAN, is_on_target: false } };
        let nearest = |unit: &dyn Fn(usize) -> f64| {
            let to = |point: &Vec<f64>| {
                (0..aim.units.len()).map(|i| ((state[i] - point[i]) / unit(i)).powi(2)).sum::<f64>()
            };
            aim.points_at(step).map(to).fold(f64::NAN, f64::min).sqrt()
        };
        Moment { u, distance: nearest(&|_| 1.0), is_on_target: nearest(&|i| aim.units[i]) <= SETTLED }
    }

    /// Runs `steps` steps from `start`.
    pub fn respond(&self, start: &[f64], steps: u64, cancel: &Cancel) -> Result<Response, Cancelled> {
        let (seed, model) = (self.seed(start, &[]), &self.law.base);
        let (mut response, mut was_negative) = (Response::default(), false);
        let via = self.law.wiring.via;
        let is_rate = self.method.acts_on() == ActsOn::Parameter && model.parameters[via].range.low >= 0.0;
        let escaped_at = walk(&self.system.model, &seed, Stretch::of(steps), cancel, |step, state| {
            let negative =
                (0..state.len()).find(|&i| model.is_population(i) && state[i] < -SETTLED * model.scale(i));
            if response.first_acted_at.is_some() && !was_negative && response.turns_negative.is_none() {
                response.turns_negative = negative.map(|variable| Negative { variable, step });
            }
            was_negative = negative.is_some();
            let Moment { u, is_on_target, .. } = self.moment(&seed.values, state, step);
            response.settled_at = is_on_target.then(|| response.settled_at.unwrap_or(step));
            if let Some(u) = u {
                response.first_acted_at.get_or_insert(step);
                if is_rate && seed.values[via] + u < 0.0 {
                    response.input_negative_at.get_or_insert(step);
                }
                response.peak_effort = response.peak_effort.max(u.abs());
                response.total_effort += u.abs();
            }
        })?;
        Ok(Response {
            settled_at: response.settled_at.filter(|_| escaped_at.is_none() && !self.is_noisy()),
            escaped_at,
            ..response
        })
    }

    /// What went wrong in `response`, in words, and a limit that would mend it if there is one.
    pub fn advice(&self, start: &[f64], response: &Response, cancel: &Cancel) -> (Vec<String>, Option<f64>) {
        if let Some(holding) = &response.holding {
            let (mut warnings, remedy) = self.advice_under_noise(start, holding, cancel);
            if holding.mean_effort == 0.0 && response.first_acted_at.is_none() {
                warnings.insert(0, "control does not act, since |u| is not within the limit".into());
            }
            return (warnings, remedy);
        }
        let mut warnings = Vec::new();
        let stable = self.spectral_radius().is_some_and(|radius| radius < 1.0);
        let failed = stable && response.settled_at.is_none() && !self.is_noisy();
        let working = if failed { self.try_limits(start) } else { Vec::new() };
        let smallest =
            working.iter().filter_map(|trial| trial.outcome.step().and(Some(trial.limit))).reduce(f64::min);
        let remedy = smallest
            .map_or(String::new(), |limit| format!("; a limit of {} would settle it", pretty(limit, 2)));
        match (response.first_acted_at, response.escaped_at) {
            (None, Some(step)) => {
                warnings.push(format!("the orbit escapes at step {step}, before control acts"));
            }
            (None, None) => {
                warnings.push(format!("control never acts, since |u| is never within the limit{remedy}"));
            }
            (Some(_), Some(step)) => {
                warnings.push(format!("under control the orbit escapes at step {step}{remedy}"));
            }
            (Some(_), None) if failed => {
                warnings.push(format!("the orbit has not settled on the target{remedy}"));
            }
            _ => {}
        }
        warnings.extend(self.harms(response));
        (warnings, smallest)
    }

    /// What `response` takes below zero that cannot be, in words.
    pub fn harms(&self, response: &Response) -> impl Iterator<Item = String> {
        let population = response
            .turns_negative
            .map(|Negative { variable, step }| (&self.law.base.variables[variable], step));
        let harmed = population.into_iter().chain(self.input().zip(response.input_negative_at));
        harmed.map(|(quantity, step)| format!("control drives {} negative at step {step}", quantity.symbol))
    }

    /// The limit with which the orbit settles soonest, keeping populations from turning negative if
    /// it can. If it settles with none, this is the largest with which it does not escape.
    pub(super) fn best_limit(&self, start: &[f64]) -> LimitChoice {
        if self.is_noisy() && self.aim.is_some() {
            return self.best_limit_under_noise(start);
        }
        let mut trials = self.try_limits(start);
        // The sort keeps the order of ties, so the largest limit wins them.
        trials.sort_by_key(|trial| trial.outcome);
        let harmless = |trial: &&Trial| {
            let mut limited = self.clone();
            limited.system.values[self.law.slots.limit] = trial.limit;
            let respond = |step| limited.respond(start, step, &Cancel::default()).ok();
            trial.outcome.step().and_then(respond).is_some_and(|response| response.turns_negative.is_none())
        };
        match (trials.iter().find(harmless), trials.first()) {
            (Some(best), _) => LimitChoice { limit: best.limit, merit: Merit::Sound },
            (None, Some(&Trial { limit, outcome: Outcome::Settles(_) })) => {
                LimitChoice { limit, merit: Merit::Harms }
            }
            (None, first) => {
                LimitChoice { limit: first.map_or(f64::INFINITY, |trial| trial.limit), merit: Merit::Fails }
            }
        }
    }

    /// The round limits that are tried, the largest first.
    pub(super) fn ladder(&self) -> Vec<f64> {
        let (base, via) = (&self.law.base, self.law.wiring.via);
        let size = if self.method.acts_on() == ActsOn::Parameter {
            base.parameters[via].range
        } else {
            base.region(via)
        }
        .width();
        // A parameter may have to move far beyond its range, so its ladder begins a decade higher.
        let top = size.log10().ceil() as i32 + i32::from(self.method.acts_on() == ActsOn::Parameter);
        let round = (0..).flat_map(|decade| ROUND_LIMITS.map(|m| m * 10f64.powi(top - decade)));
        let round = round.filter_map(|limit| rounded(limit, 2).parse().ok());
        [f64::INFINITY].into_iter().chain(round).take(LANES).collect()
    }

    /// What happens with each limit of the ladder.
    fn try_limits(&self, start: &[f64]) -> Vec<Trial> {
        let (base, limits) = (&self.law.base, self.ladder());
        let seeds: Vec<Seed> =
            limits.iter().map(|&limit| self.seed(start, &[(self.law.slots.limit, limit)])).collect();
        let outcomes = self
            .settle_block(&seeds, TRIAL_STEPS.max(TRIAL_SEASONS * base.map.season as u64), &Cancel::default())
            .unwrap_or_default();
        limits.into_iter().zip(outcomes).map(|(limit, outcome)| Trial { limit, outcome }).collect()
    }

    /// The orbit from `start` with the controller's own parameters changed, the target staying put.
    pub(super) fn seed(&self, start: &[f64], changes: &[(usize, f64)]) -> Seed {
        let mut values = self.system.values.clone();
        for &(index, value) in changes {
            values[index] = value;
        }
        Seed { state: self.system.model.map.initial_state(start, &values), values }
    }

    /// What each orbit does within `steps` of switching on, with each draw at its mean.
    fn settle_block(&self, seeds: &[Seed], steps: u64, cancel: &Cancel) -> Result<Vec<Outcome>, Cancelled> {
        let Some(aim) = &self.aim else { return Ok(vec![Outcome::Wanders; seeds.len()]) };
        let model = self.system.model.without_noise();
        let mut block = block(&model, seeds, 0);
        advance(&mut block, self.system.switch_on, None, cancel)?;
        let mut since = [block.index(); LANES];
        let end = block.index() + steps;
        while block.index() < end {
            let leg = (end - block.index()).min(LEG);
            let mut watch = |block: &Block| note_departures(aim, block, &mut since);
            advance(&mut block, leg, Some(&mut watch), cancel)?;
            if (0..seeds.len())
                .all(|lane| block.escaped_at(lane).is_some() || since[lane] + SURE_STAY < block.index())
            {
                break;
            }
        }
        let outcome = |lane: usize| match block.escaped_at(lane) {
            Some(_) => Outcome::Escapes,
            None if since[lane] + PASSING_VISIT < block.index() => Outcome::Settles(since[lane]),
            None => Outcome::Wanders,
        };
        Ok((0..seeds.len()).map(outcome).collect())
    }
}

/// For each lane that is off the target, moves on the step `since` which it may have stayed there.
#[allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]
fn note_departures(aim: &Aim, block: &Block, since: &mut [u64; LANES]) {
    vectorised(
        #[inline(always)]
        || {
            let mut nearest = [f64::INFINITY; LANES];
            for point in aim.points_at(block.index()) {
                let mut squares = [0.0; LANES];
                for (i, (&p, unit)) in point.iter().zip(&aim.units).enumerate() {
                    let per_unit = unit.recip();
                    for (sum, x) in squares.iter_mut().zip(block.coordinate(i)) {
                        *sum += ((x - p) * per_unit).powi(2);
                    }
                }
                for (least, &square) in nearest.iter_mut().zip(&squares) {
                    *least = if square < *least { square } else { *least };
                }
            }
            let away = block.index() + 1;
            for (step, &square) in since.iter_mut().zip(&nearest) {
                *step = if square <= SETTLED * SETTLED { *step } else { away };
            }
        },
    );
}

/// The step at which the orbit from `start` settles, if it does within `steps` of switching on, for
/// each of `count` changes to the gains.
pub fn settling_times(
    controller: &Controller,
    start: &[f64],
    count: usize,
    changes: impl Fn(usize) -> Vec<(usize, f64)> + Sync,
    steps: u64,
    cancel: &Cancel,
) -> Result<Vec<Option<u64>>, Cancelled> {
    let batches = in_batches(0..count, cancel, |batch| {
        let seeds: Vec<Seed> = batch.map(|k| controller.seed(start, &changes(k))).collect();
        seeds
            .chunks(LANES)
            .map(|seeds| controller.settle_block(seeds, steps, cancel))
            .collect::<Result<Vec<_>, _>>()
    })?;
    Ok(batches.into_iter().flatten().flatten().map(Outcome::step).collect())
}
