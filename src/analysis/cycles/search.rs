//! Finds the cycles of one least period by Newton's method from many starts.
//!
//! The search tries at least 300 starts for each variable (up to 4) and each point (up to 12). It goes on
//! until it has tried five times as many as its last discovery took, or its budget is spent. It proves
//! nothing: a cycle that attracts Newton's method from a tiny region only can be missed.

use std::cmp::Ordering;

use super::family::{BifurcationKind, Family, Setting};
use super::newton::{Residual, Shooting};
use super::starts::Starts;
use super::{Cycle, scale};
use crate::analysis::cancel::Cancel;
use crate::analysis::system::System;
use crate::error::{Result, refuse};
use crate::number::rounded;

/// The search stops after this many times the starts that its last discovery took.
const PERSISTENCE: usize = 5;
/// Enough starts for each way of choosing them to have its turn.
const FEWEST_STARTS: usize = 21;
/// With a multiplier this close to 1, a cycle may be a multiple root, which rounding blurs.
const NEARLY_SINGULAR: f64 = 1e-6;
/// A multiplier this close to 1 is 1 but for rounding.
const SINGULAR: f64 = 1e-11;
/// The longest period that can be searched for.
pub const MAX_PERIOD: usize = 1024;
/// The longest list of cycles.
const MOST_CYCLES: usize = 1000;
/// The share of the usual effort that a glance takes, and that of one in a large model or at long cycles.
const GLANCE: f64 = 0.1;
const LARGE_GLANCE: f64 = 0.01;
const LONGEST_GLANCED: usize = 4;

/// What a search found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    /// Each cycle once: those without negative coordinates first, and then by the fewest species present.
    pub cycles: Vec<Cycle>,
    /// Some cycles are not isolated but fill a curve or a surface. One of those is listed.
    pub continuum: bool,
    /// The budget ran out while new cycles were still turning up.
    pub unfinished: bool,
}

impl Search {
    /// How far the list can be trusted, in a sentence.
    pub fn caveat(&self) -> &'static str {
        if self.continuum {
            "Some of these points fill a curve or a surface, and only one of those is listed."
        } else if self.unfinished {
            "The search reached its limit while it was still finding new points, so there are probably more."
        } else {
            "Found by a numerical search, which cannot prove that there are no others."
        }
    }
}

/// The cycles of least period `period`; 1 gives the fixed points, or the cycles of one season.
///
/// # Errors
/// If the forcing never repeats, or the period is not from 1 to [`MAX_PERIOD`] whole seasons.
pub fn find_cycles(system: &System, period: usize, cancel: &Cancel) -> Result<Search> {
    let period = admit(system, period)?;
    Ok(search(system, period, Effort { share: 1.0, seed: 0 }, cancel))
}

/// A quick and unfinished search, which begins from `guesses`, such as the cycles of nearby values.
///
/// # Errors
/// As for [`find_cycles`].
pub fn glance_at_cycles<'a>(
    system: &System,
    period: usize,
    guesses: impl Iterator<Item = &'a [f64]>,
    cancel: &Cancel,
) -> Result<Search> {
    let period = admit(system, period)?;
    let (starts, mut found) = (Starts::new(system, 0), Search::default());
    let moved = guesses.filter_map(|guess| Cycle::near(&system.model, &system.values, guess, period));
    for cycle in moved.filter(|cycle| cycle.period() == period) {
        found.add(system, &starts, cycle);
    }
    let share = if system.model.is_large() || period > LONGEST_GLANCED { LARGE_GLANCE } else { GLANCE };
    Ok(Search { unfinished: true, ..search_on(found, system, period, Effort { share, seed: 0 }, cancel) })
}

/// The period in steps, for which 1 stands for a season. It refuses what no analysis of cycles can do.
///
/// # Errors
/// As for [`find_cycles`].
pub fn admit(system: &System, period: usize) -> Result<usize> {
    let season = system.model.map.season;
    if system.model.map.forced {
        refuse!(
            NotApplicable,
            "this analysis needs a map that is independent of time or has a season of one length, but the forcing by the step index never repeats, or changes its period with what is varied"
        );
    } else if !(1..=MAX_PERIOD * season).contains(&period) {
        refuse!("the period must be from 1 to {}, not {period}", MAX_PERIOD * season);
    } else if period > 1 && !period.is_multiple_of(season) {
        refuse!(
            "the period counts steps, so it must be a multiple of the season, {season}, and not {period}"
        );
    }
    Ok(period.max(season))
}

/// How hard a search tries. Continuation runs many small searches, each from different starts.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The share of the usual number of starts and of the usual budget.
    pub share: f64,
    /// Chooses the sequence of starts.
    pub seed: u64,
}

pub fn search(system: &System, period: usize, effort: Effort, cancel: &Cancel) -> Search {
    search_on(Search::default(), system, period, effort, cancel)
}

fn search_on(mut found: Search, system: &System, period: usize, effort: Effort, cancel: &Cancel) -> Search {
    let (model, values, n) = (&*system.model, &system.values, system.dimension());
    let (season, laps) = (model.map.season, period / model.map.season);
    // A start costs as much more as a season is long, and its orbit does part of the search.
    let least = (effort.share * (300 * (n.min(4) + laps.min(12))) as f64) as usize / season.isqrt();
    let cost = model.map.linearised().cost() + 40 + n * n * n / 2;
    let budget = (effort.share * if period == 1 { 1e8 } else { 3e8 }) as usize / cost;
    let mut starts = Starts::new(system, effort.seed);
    let mut shooting = Shooting::default();
    let mut last_discovery = 0;
    for index in 0.. {
        if index >= least.max(FEWEST_STARTS).max(PERSISTENCE * last_discovery) || cancel.check().is_err() {
            break;
        }
        if shooting.evaluations > budget || found.cycles.len() == MOST_CYCLES {
            found.unfinished = true;
            break;
        }
        shooting.resize(n, period);
        starts.fill(index, &found.cycles, &mut shooting.points);
        model.reduce_angles(&mut shooting.points);
        let form =
            [Residual::Difference, Residual::Ratio, Residual::Difference, Residual::Logarithm][index % 4];
        // Most starts lead to a known cycle, whose multipliers need not be worked out again.
        if shooting.converge(model, values, form).is_none()
            || found.cycles.iter().any(|known| known.passes_through(model, &shooting.points))
        {
            continue;
        }
        let cycle = Cycle::reduced(model, values, &mut shooting).filter(|cycle| cycle.period() == period);
        if cycle.is_some_and(|cycle| found.add(system, &starts, cycle)) {
            last_discovery = index;
        }
    }
    found.cycles.sort_by(listing_order);
    found
}

impl Search {
    /// Lists `cycle` if it is new, and tells whether it was.
    fn add(&mut self, system: &System, starts: &Starts, mut cycle: Cycle) -> bool {
        let is_known = |cycle: &Cycle| self.cycles.iter().any(|known| known.coincides(&system.model, cycle));
        if is_known(&cycle) || is_beside_a_jump(system, &cycle) {
            return false;
        }
        if cycle.distance_from(1.0) < NEARLY_SINGULAR {
            // Far out, a map such as x + exp(−x) leaves points fixed by rounding alone.
            let nearby = cycle.state().iter().zip(&starts.ranges).all(|(&x, r)| r.padded(3.0).contains(x));
            if is_singular(&cycle) && (self.continuum || !nearby) {
                return false;
            }
            if is_singular(&cycle) && has_neighbours(system, &cycle) {
                self.continuum = true;
                self.cycles.retain(|known| !is_singular(known));
            } else {
                cycle = double_root(system, &cycle).unwrap_or(cycle);
            }
        }
        cycle = with_exact_zeros(system, cycle);
        cycle.points.iter_mut().for_each(|point| system.model.reduce_angles(point));
        if self.cycles.iter().any(|known| known.coincides(&system.model, &cycle)) {
            return false;
        }
        self.cycles.push(cycle.in_standard_phase());
        true
    }
}

/// Whether a point is a round number but for rounding, and the map jumps there. So 1 − ε is no fixed
/// point of 3x mod 1.
fn is_beside_a_jump(system: &System, cycle: &Cycle) -> bool {
    let model = &*system.model;
    model.map.jumps
        && cycle.points.iter().enumerate().any(|(k, point)| {
            let image = |point: &[f64]| model.map.function().values(point, &system.values, model.map.late(k));
            let round: Vec<f64> = point.iter().map(|&x| rounded(x, 10).parse().unwrap_or(x)).collect();
            scale::agree(model, point, &round, 1e-14, 0.0)
                && !scale::agree(model, &image(point), &image(&round), 1e-6, 1e-6)
        })
}

pub fn is_singular(cycle: &Cycle) -> bool {
    cycle.distance_from(1.0) < SINGULAR
}

/// Whether Newton's method, started a little way off, stops at another singular cycle close by.
fn has_neighbours(system: &System, cycle: &Cycle) -> bool {
    let model = &*system.model;
    (0..2 * model.dimension()).any(|k| {
        let mut guess = cycle.state().to_vec();
        guess[k / 2] += if k % 2 == 0 { 0.02 } else { -0.02 } * model.scale(k / 2);
        Cycle::near(model, &system.values, &guess, cycle.period()).is_some_and(|other| {
            let within = |share| scale::agree(model, cycle.state(), other.state(), 0.0, share);
            is_singular(&other) && within(0.06) && !within(0.004)
        })
    })
}

/// Sharpens a double root. Rounding leaves one uncertain to half the digits,
/// unless det(M − I) = 0 is imposed too.
fn double_root(system: &System, cycle: &Cycle) -> Option<Cycle> {
    let setting = Setting::new(system, Vec::new(), &[cycle]);
    let family = Family { setting: &setting, period: cycle.period(), condition: Some(BifurcationKind::Fold) };
    let root = family.correct(cycle.points.concat(), None)?.cycle;
    root.matches(&system.model, cycle, 1e-6, 1e-6).then_some(root)
}

/// Newton's method only creeps towards a multiple root at zero, so zero itself is tried.
fn with_exact_zeros(system: &System, cycle: Cycle) -> Cycle {
    let model = &*system.model;
    let blur = if cycle.distance_from(1.0) < NEARLY_SINGULAR { 1e-3 } else { 1e-15 };
    let zeroed = |(i, &x): (usize, &f64)| if x.abs() < blur * model.scale(i) { 0.0 } else { x };
    let guess: Vec<f64> = cycle.state().iter().enumerate().map(zeroed).collect();
    if guess == cycle.state() {
        return cycle;
    }
    let exact = Cycle::near(model, &system.values, &guess, cycle.period());
    exact.filter(|exact| exact.coincides(model, &cycle)).unwrap_or(cycle)
}

fn listing_order(a: &Cycle, b: &Cycle) -> Ordering {
    let key = |cycle: &Cycle| {
        let absent: Vec<bool> = cycle.state().iter().map(|&x| x == 0.0).collect();
        let present = absent.iter().filter(|&&zero| !zero).count();
        (cycle.is_negative(), present, absent)
    };
    key(a).cmp(&key(b)).then(a.state().partial_cmp(b.state()).unwrap_or(Ordering::Equal))
}
