//! The mean, the quantiles and the extinctions of many runs, at chosen steps.
//!
//! The lanes of a block are runs. Blocks are merged in the order of their runs, so no digit depends on
//! the number of threads.

use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;

use super::extinction::{Extinction, Falls};
use super::moments::Moments;
use super::risk::Risk;
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{Seed, advance, block};
use crate::analysis::pace::block_steps;
use crate::analysis::summary::cause_of_escape_in_run;
use crate::kernel::{Block, LANES};
use crate::model::Model;

/// The shares of runs at or below the quantiles that are given.
pub const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// The most values that are kept for quantiles: 64 MB. Past that, they are of the first runs only.
const MOST_KEPT: usize = 8 << 20;
/// The most values that one run contributes, over all steps and variables.
const MOST_PER_RUN: usize = 16_000;
/// The blocks that are run side by side before they are merged.
const LOT: u64 = 64;
/// How many of the earliest losses are followed again to find their cause.
const NAMED_LOSSES: usize = 3;

/// The runs to make, and what to look at.
pub struct Trial<'a> {
    pub model: &'a Model,
    pub seed: &'a Seed,
    pub runs: u64,
    /// In ascending order.
    pub steps: &'a [u64],
    pub extinctions: &'a [Extinction],
}

pub struct Ensemble {
    /// It is 1 if the model has no noise.
    pub runs: u64,
    /// The quantiles are of this many, the first.
    pub quantile_runs: u64,
    pub censuses: Vec<Census>,
    /// The first few, in order of their steps.
    pub losses: Vec<Loss>,
}

/// The runs at one step.
pub struct Census {
    pub step: u64,
    /// How many have been lost so far.
    pub lost: u64,
    /// For each variable, over the runs that are not lost.
    pub spreads: Vec<Spread>,
    /// For each extinction of the trial, up to this step.
    pub risks: Vec<Risk>,
}

/// What there are too few runs to tell is NaN.
#[derive(Clone, Copy)]
pub struct Spread {
    pub mean: f64,
    pub sd: f64,
    /// At [`QUANTILES`]. Each is the value of some run.
    pub quantiles: [f64; 5],
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Loss {
    pub step: u64,
    pub run: u64,
    /// Unless it simply grew too large.
    pub cause: Option<String>,
}

/// Every step of `range` if there are at most about `most`, and otherwise evenly spaced ones and the last.
pub fn observed_steps(model: &Model, range: RangeInclusive<u64>, most: usize) -> Vec<u64> {
    let (first, last) = range.into_inner();
    let most = most.min(MOST_PER_RUN / model.variables.len()).max(1) as u64;
    // A spacing that shares a factor with a season or a short cycle would show only some of its phases.
    let period = 2 * 3 * 5 * model.map.season as u64;
    let mut spacing = (last - first).div_ceil(most).max(1);
    while (2..=spacing.min(period)).any(|factor| spacing % factor == 0 && period.is_multiple_of(factor)) {
        spacing += 1;
    }
    (0..(last - first).div_ceil(spacing)).map(|k| first + k * spacing).chain([last]).collect()
}

/// What some runs have shown. Counts are of what happened since the observed step before.
struct Tally {
    /// By step, and then by variable.
    moments: Vec<Moments>,
    /// For each block that is kept: by step, then by variable, then by lane. A lost run has NaN.
    values: Vec<Vec<f64>>,
    lost: Vec<u64>,
    /// By extinction, and then by step.
    extinct: Vec<u64>,
    unknown: Vec<u64>,
    losses: Vec<Loss>,
}

impl Tally {
    fn merge(&mut self, other: Self) {
        let add = |sums: &mut [u64], more: &[u64]| sums.iter_mut().zip(more).for_each(|(sum, n)| *sum += n);
        self.moments.iter_mut().zip(other.moments).for_each(|(own, other)| own.merge(other));
        self.values.extend(other.values);
        add(&mut self.lost, &other.lost);
        add(&mut self.extinct, &other.extinct);
        add(&mut self.unknown, &other.unknown);
        self.losses.extend(other.losses);
        self.losses.sort();
        self.losses.truncate(NAMED_LOSSES);
    }
}

impl Trial<'_> {
    pub fn run(&self, cancel: &Cancel) -> Result<Ensemble, Cancelled> {
        let (runs, lanes) = (self.distinct_runs(), LANES as u64);
        let cancel = &cancel.expecting(self.block_steps());
        let (blocks, kept) =
            (runs.div_ceil(lanes), (MOST_KEPT / (self.cells().max(1) * LANES)).max(1) as u64);
        let mut tally = self.empty_tally();
        for first in (0..blocks).step_by(LOT as usize) {
            let of_block = |k: u64| self.follow(k * lanes..runs.min((k + 1) * lanes), k < kept, cancel);
            let lot = (first..blocks.min(first + LOT)).into_par_iter().map(of_block);
            let parts: Vec<Tally> = cancel.in_parallel(|| lot.collect::<Result<_, _>>())?;
            for part in parts {
                tally.merge(part);
            }
            cancel.report(Some(blocks.min(first + LOT) as f64 / blocks as f64));
        }
        cancel.report(None);
        for loss in &mut tally.losses {
            loss.cause = cause_of_escape_in_run(self.model, self.seed, loss.run, loss.step, cancel)?;
        }
        let censuses = cancel.in_parallel(|| self.censuses(&tally, runs));
        Ok(Ensemble { runs, quantile_runs: runs.min(kept * lanes), censuses, losses: tally.losses })
    }

    pub fn block_steps(&self) -> f64 {
        self.distinct_runs().div_ceil(LANES as u64) as f64 * block_steps(LANES, self.horizon())
    }

    fn distinct_runs(&self) -> u64 {
        if self.model.is_noisy() { self.runs } else { 1 }
    }

    fn horizon(&self) -> u64 {
        self.steps.last().copied().unwrap_or(0)
    }

    /// The number of values that one run contributes.
    fn cells(&self) -> usize {
        self.steps.len() * self.model.variables.len()
    }

    fn empty_tally(&self) -> Tally {
        let counts = vec![0; self.extinctions.len() * self.steps.len()];
        Tally {
            moments: vec![Moments::default(); self.cells()],
            values: Vec::new(),
            lost: vec![0; self.steps.len()],
            extinct: counts.clone(),
            unknown: counts,
            losses: Vec::new(),
        }
    }

    /// Makes one block of runs.
    fn follow(&self, runs: Range<u64>, keeps_values: bool, cancel: &Cancel) -> Result<Tally, Cancelled> {
        let (variables, rows) = (self.model.variables.len(), self.steps.len());
        let mut block = block(self.model, runs.clone().map(|_| self.seed), 0).in_runs(runs.clone());
        let mut falls: Vec<Falls> = self.extinctions.iter().map(Falls::new).collect();
        let (mut values, mut row) = (vec![f64::NAN; self.cells() * LANES], 0);
        let mut observe = |block: &Block| {
            for falls in &mut falls {
                falls.observe(block);
            }
            if self.steps.get(row) == Some(&block.index()) {
                for i in 0..variables {
                    values[(row * variables + i) * LANES..][..block.lanes()]
                        .copy_from_slice(block.coordinate(i));
                }
                row += 1;
            }
        };
        let cancel = &cancel.expecting(block_steps(LANES, self.horizon()));
        cancel.check()?;
        observe(&block);
        advance(&mut block, self.horizon(), Some(&mut observe), cancel)?;

        let mut tally = self.empty_tally();
        let row_of = |step: u64| self.steps.partition_point(|&observed| observed < step);
        for (lane, run) in runs.enumerate() {
            let lost_at = block.escaped_at(lane);
            if let Some(step) = lost_at {
                tally.lost[row_of(step)] += 1;
                tally.losses.push(Loss { step, run, cause: None });
                (row_of(step) * variables..self.cells())
                    .for_each(|cell| values[cell * LANES + lane] = f64::NAN);
            }
            for (k, falls) in falls.iter().enumerate() {
                match (falls.step(&block, lane), lost_at) {
                    (Some(step), _) => tally.extinct[k * rows + row_of(step)] += 1,
                    (None, Some(step)) => tally.unknown[k * rows + row_of(step)] += 1,
                    (None, None) => {}
                }
            }
        }
        tally.moments = values.chunks(LANES).map(Moments::of).collect();
        tally.values.extend(keeps_values.then_some(values));
        Ok(tally)
    }

    fn censuses(&self, tally: &Tally, runs: u64) -> Vec<Census> {
        let (variables, rows, is_exact) =
            (self.model.variables.len(), self.steps.len(), !self.model.is_noisy());
        let spread = |cell: usize| {
            let (mean, sd) = (tally.moments[cell].mean(), tally.moments[cell].sd());
            let kept = tally.values.iter().flat_map(|values| &values[cell * LANES..][..LANES]);
            let quantiles = quantiles(kept.copied().filter(|x| !x.is_nan()).collect());
            Spread { mean, sd: if is_exact && !mean.is_nan() { 0.0 } else { sd }, quantiles }
        };
        let spreads: Vec<Spread> = (0..self.cells()).into_par_iter().map(spread).collect();
        let (mut lost, mut risks) =
            (0, vec![Risk { runs, is_exact, ..Risk::default() }; self.extinctions.len()]);
        let census = |(row, spreads): (usize, &[Spread])| {
            lost += tally.lost[row];
            for (k, risk) in risks.iter_mut().enumerate() {
                risk.extinct += tally.extinct[k * rows + row];
                risk.unknown += tally.unknown[k * rows + row];
            }
            Census { step: self.steps[row], lost, spreads: spreads.to_vec(), risks: risks.clone() }
        };
        spreads.chunks(variables).enumerate().map(census).collect()
    }
}

/// By nearest rank. Interpolating could give a size between the extinct and the living that no run has.
fn quantiles(mut values: Vec<f64>) -> [f64; 5] {
    values.sort_unstable_by(f64::total_cmp);
    let rank = |share: f64| ((share * values.len() as f64).ceil() as usize).saturating_sub(1);
    QUANTILES.map(|share| values.get(rank(share)).copied().unwrap_or(f64::NAN))
}
