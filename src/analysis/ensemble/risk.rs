//! The share of runs that die out, with its sampling error, and that share at many parameter values.

use std::ops::Range;

use rayon::prelude::*;

use super::extinction::{Extinction, Falls};
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{STRIDES_PER_CHECK, Seed, block, strides};
use crate::analysis::pace::block_steps;
use crate::analysis::sweep::in_batches;
use crate::kernel::{Block, LANES, STRIDE};
use crate::model::Model;
use crate::number::Interval;

/// The normal quantile of a two-sided interval of 95%.
const Z: f64 = 1.959_963_984_540_054;

/// What became of some runs by a given step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Risk {
    pub runs: u64,
    pub extinct: u64,
    /// They were lost before they could die out, so they are neither extinct nor survivors.
    pub unknown: u64,
    /// The model has no noise, so there is no sampling error.
    pub is_exact: bool,
}

impl Risk {
    pub fn share(self) -> f64 {
        self.extinct as f64 / self.runs as f64
    }

    pub fn unknown_share(self) -> f64 {
        self.unknown as f64 / self.runs as f64
    }

    /// The 95% interval. Its lower end takes every unknown run to survive, and its upper end to die out.
    pub fn interval(self) -> Interval {
        Interval::new(self.wilson(self.extinct).low, self.wilson(self.extinct + self.unknown).high)
    }

    /// The distance from the share to the further end of its interval.
    pub fn error(self) -> f64 {
        let Interval { low, high } = self.interval();
        (self.share() - low).max(high - self.share())
    }

    /// Wilson's score interval, which keeps a width when no run or every run is counted.
    pub fn wilson(self, count: u64) -> Interval {
        let n = self.runs as f64;
        let (p, pull) = (count as f64 / n, if self.is_exact { 0.0 } else { Z * Z / n });
        let half = (pull * (p * (1.0 - p) + pull / 4.0)).sqrt();
        let end = |side: f64| (p + pull / 2.0 + side * half) / (1.0 + pull);
        Interval::new(
            if count == 0 { 0.0 } else { end(-1.0) },
            if count == self.runs { 1.0 } else { end(1.0) },
        )
    }

    fn plus(self, other: Self) -> Self {
        Self { extinct: self.extinct + other.extinct, unknown: self.unknown + other.unknown, ..self }
    }
}

/// The risk by step `horizon` from each cell's seed. The lanes of a block are cells, which share the
/// draws of one run, so the draws cost little and the risk changes smoothly from cell to cell.
pub fn risks(
    model: &Model,
    extinction: &Extinction,
    runs: u64,
    horizon: u64,
    cells: Range<usize>,
    seed: impl Fn(usize) -> Seed + Sync,
    cancel: &Cancel,
) -> Result<Vec<Risk>, Cancelled> {
    let is_exact = !model.is_noisy();
    let none = Risk { runs: if is_exact { 1 } else { runs }, is_exact, ..Risk::default() };
    let cancel = &cancel.expecting(none.runs as f64 * block_steps(cells.len(), horizon));
    let of_block = |seeds: &[Seed]| {
        let empty = || vec![none; seeds.len()];
        let add_run = |mut risks: Vec<Risk>, run: u64| {
            count_fates(block(model, seeds, 0).in_runs([run]), extinction, horizon, &mut risks, cancel)?;
            Ok(risks)
        };
        // The counts are whole numbers, so the order in which they are added does not matter.
        let both = |a: Vec<Risk>, b: Vec<Risk>| Ok(a.into_iter().zip(b).map(|(a, b)| a.plus(b)).collect());
        (0..none.runs).into_par_iter().try_fold(empty, add_run).try_reduce(empty, both)
    };
    let batches = in_batches(cells, cancel, |batch| {
        let seeds: Vec<Seed> = batch.map(&seed).collect();
        seeds.chunks(LANES).map(of_block).collect::<Result<Vec<_>, Cancelled>>()
    })?;
    Ok(batches.into_iter().flatten().flatten().collect())
}

/// Follows `block` until the horizon, or until every lane's fate is known, and adds each to its risk.
fn count_fates(
    mut block: Block,
    extinction: &Extinction,
    horizon: u64,
    risks: &mut [Risk],
    cancel: &Cancel,
) -> Result<(), Cancelled> {
    // Runs can be too short to afford a signal each, so the steps that one leaves out are counted here.
    let (mut uncounted, lot) = (block_steps(LANES, horizon), (STRIDES_PER_CHECK * STRIDE) as f64);
    let mut falls = Falls::new(extinction);
    falls.observe(&block);
    cancel.check()?;
    for (k, stride) in (1_u64..).zip(strides(horizon)) {
        if (0..block.lanes()).all(|lane| falls.step(&block, lane).or(block.escaped_at(lane)).is_some()) {
            break;
        } else if k.is_multiple_of(STRIDES_PER_CHECK) {
            cancel.count(lot.min(uncounted));
            uncounted -= lot;
            cancel.check()?;
        }
        block.advance(stride, Some(&mut |block| falls.observe(block)));
    }
    cancel.count(uncounted);
    for (lane, risk) in risks.iter_mut().enumerate() {
        let is_extinct = falls.step(&block, lane).is_some();
        risk.extinct += u64::from(is_extinct);
        risk.unknown += u64::from(!is_extinct && block.escaped_at(lane).is_some());
    }
    Ok(())
}
