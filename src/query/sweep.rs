//! The attractor at each value of one parameter, or at each pair of values of two.

use std::ops::Range;

use crate::analysis::attractor::{Attractor, AttractorKind, Run, settle};
use crate::analysis::averages::{Average, Averager};
use crate::analysis::cancel::Cancel;
use crate::analysis::orbit::Seed;
use crate::analysis::pace::block_steps;
use crate::analysis::sweep::{GridAxis, decide, in_batches, longer_runs};
use crate::error::Result;
use crate::kernel::Block;
use crate::number::Interval;
use crate::study::Setup;

/// How many longer runs an undecided value of a sweep may get. The last measures 256 times the steps.
pub(super) const SWEEP_ROUNDS: usize = 4;
/// A plane has hundreds of times as many cells, so it gets fewer.
const PLANE_ROUNDS: usize = 2;

/// The values that one parameter takes.
pub enum Values {
    Even(GridAxis),
    Listed { index: usize, values: Vec<f64> },
}

impl Values {
    fn index(&self) -> usize {
        match self {
            Self::Even(GridAxis { index, .. }) | Self::Listed { index, .. } => *index,
        }
    }

    fn count(&self) -> usize {
        match self {
            Self::Even(axis) => axis.count,
            Self::Listed { values, .. } => values.len(),
        }
    }

    fn value(&self, position: usize) -> f64 {
        match self {
            Self::Even(axis) => axis.value(position),
            Self::Listed { values, .. } => values[position],
        }
    }
}

/// A sweep can have more cells than memory holds attractors, so its client says what to keep of each.
pub struct SweepQuery {
    pub setup: Setup,
    /// The first varies fastest.
    pub axes: Vec<Values>,
    pub run: Run,
    /// Undecided cells are run again for longer.
    pub longer_runs: bool,
}

impl SweepQuery {
    pub fn count(&self) -> usize {
        self.axes.iter().map(Values::count).product()
    }

    /// The steps of blocks that so many `cells` take at most, without their longer runs.
    pub fn block_steps(&self, cells: usize) -> f64 {
        block_steps(cells, self.run.total() + self.setup.control.as_ref().map_or(0, |control| control.from))
    }

    /// The index and the value of each parameter at a cell.
    pub fn cell(&self, mut position: usize) -> Vec<(usize, f64)> {
        let along = |axis: &Values| {
            let value = axis.value(position % axis.count());
            position /= axis.count();
            (axis.index(), value)
        };
        self.axes.iter().map(along).collect()
    }

    /// What `keep` makes of each cell's position and attractor.
    pub fn all<T: Send>(
        &self,
        cancel: &Cancel,
        keep: impl Fn(usize, Attractor) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.averaged(&[], cancel, |k, attractor, _| keep(k, attractor))
    }

    /// As [`Self::all`], with the average of each of the `observables`.
    pub fn averaged<T: Send>(
        &self,
        observables: &[usize],
        cancel: &Cancel,
        keep: impl Fn(usize, Attractor, Vec<Option<Average>>) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.of_cells(0..self.count(), observables, cancel, keep)
    }

    /// As [`Self::averaged`], a lot at a time.
    pub fn in_lots<T: Send>(
        &self,
        observables: &[usize],
        cancel: &Cancel,
        keep: impl Fn(usize, Attractor, Vec<Option<Average>>) -> T + Sync,
    ) -> impl Iterator<Item = Result<Vec<T>>> {
        const LOT: usize = 16_384;
        let count = self.count();
        (0..count).step_by(LOT).map(move |first| {
            let end = count.min(first + LOT);
            let shares = Interval::new(first as f64 / count as f64, end as f64 / count as f64);
            self.of_cells(first..end, observables, &cancel.part(shares), &keep)
        })
    }

    fn of_cells<T: Send>(
        &self,
        cells: Range<usize>,
        observables: &[usize],
        cancel: &Cancel,
        keep: impl Fn(usize, Attractor, Vec<Option<Average>>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let system = self.setup.system(&self.axes.iter().map(Values::index).collect::<Vec<_>>())?;
        let (model, gauge) = (&*system.model, self.setup.gauge());
        let cancel = &cancel.expecting(self.block_steps(cells.len()));
        // The positions count from the first of `cells`.
        let work = |positions: &[usize], run: Run| {
            let cancel = &cancel.expecting(self.block_steps(positions.len()));
            let own = || positions.iter().map(|k| cells.start + k);
            let seeds: Vec<Seed> =
                own().map(|k| Seed::new(&system, &self.setup.starts[0], &self.cell(k))).collect();
            let run = run.after_switch_on(&system);
            let kept = |k, attractor: Attractor, averages| (attractor.kind, keep(k, attractor, averages));
            if observables.is_empty() {
                let attractors = settle(model, seeds, 0, run, None, cancel)?;
                return Ok(own().zip(attractors).map(|(k, found)| kept(k, found, Vec::new())).collect());
            }
            let mut averager = Averager::new(&gauge, &seeds, observables);
            let mut observe = |ids: &[usize], block: &Block| averager.observe(ids, block);
            let attractors = settle(model, seeds.clone(), 0, run, Some(&mut observe), cancel)?;
            let result = |(seed, (k, attractor)): (usize, (usize, Attractor))| {
                let averages = averager.finish(model, seed, &attractor, run.steps, cancel)?;
                Ok(kept(k, attractor, averages))
            };
            own().zip(attractors).enumerate().map(result).collect::<Result<Vec<_>, _>>()
        };
        let batches = in_batches(0..cells.len(), cancel, |batch| work(&batch.collect::<Vec<_>>(), self.run))?;
        let mut results: Vec<_> = batches.into_iter().flatten().collect();
        let rounds = if self.axes.len() == 2 { PLANE_ROUNDS } else { SWEEP_ROUNDS };
        let runs = longer_runs(model, self.run, if self.longer_runs { rounds } else { 0 });
        decide(&mut results, runs, cancel, |(kind, _)| *kind == AttractorKind::Undecided, work)?;
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
