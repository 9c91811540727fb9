//! The bifurcation diagram and the curves under it, from one pass over the orbits.

use std::ops::Range;
use std::sync::Arc;

use super::pass::shortened;
use super::shown::{SAMPLES, Shown};
use super::sweep::SWEEP_ROUNDS;
use super::{Pass, Query, Variant, Work};
use crate::analysis::attractor::{Attractor, AttractorKind, Run, settle};
use crate::analysis::averages::{Average, Averager};
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::hysteresis::carried_seeds;
use crate::analysis::orbit::Seed;
use crate::analysis::pace::{block_steps, threads_for};
use crate::analysis::rotation::rotation_number;
use crate::analysis::sweep::{GridAxis, decide, in_batches, longer_runs};
use crate::analysis::system::System;
use crate::error::Result;

use crate::kernel::Block;
use crate::number::Interval;
use crate::study::Setup;

#[derive(Clone, PartialEq)]
pub struct DiagramQuery {
    pub setup: Setup,
    pub run: Run,
    /// In the last pass, undecided columns are run again for longer.
    pub longer_runs: bool,
    pub parameter: usize,
    pub range: Interval,
    /// The variable or output that is plotted, by its position among the observables.
    pub variable: usize,
    /// The observable whose average each column has.
    pub averaged: Option<usize>,
    /// With none, the range is fitted to the orbits.
    pub vertical: Option<Interval>,
    pub hysteresis: bool,
    pub rotation: bool,
    pub shown: Shown,
    pub size: [usize; 2],
}

pub struct Diagram {
    /// The height of the picture.
    pub rows: usize,
    pub view: [Interval; 2],
    /// One for each start, or with hysteresis the upward and the downward sweep.
    pub sweeps: Vec<Vec<Column>>,
    /// The request, if this lacks only its longer runs, with the seeds that those begin from.
    resumable: Option<(DiagramQuery, Vec<Vec<Seed>>)>,
}

#[derive(Clone)]
pub struct Column {
    pub value: f64,
    pub attractor: Attractor,
    pub rotation: Option<f64>,
    pub average: Option<Average>,
    /// Some values of the variable on the attractor, for export.
    pub samples: Vec<f64>,
    /// How often the orbit visits each row, from the bottom up. It is empty for a cycle or an escape.
    pub visits: Vec<u32>,
}

impl Query for DiagramQuery {
    type Answer = Diagram;
    /// The second is the whole picture, but for the longer runs.
    const PREVIEWS: u32 = 2;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup)
            && (self.parameter, self.variable) == (older.parameter, older.variable)
            && self.averaged.zip(older.averaged).is_none_or(|(new, old)| new == old)
    }

    fn variant(&self) -> Variant {
        Variant::of(&self.setup)
    }

    fn run(&self, pass: Pass, previous: Option<&Diagram>, cancel: &Cancel) -> Result<Diagram> {
        let (systems, budget) = (self.setup.systems(&[self.parameter])?, pass.budget());
        let system = &systems[0];
        let (columns, run) = budget.map_or((self.size[0], self.run), |work| self.coarse(system, work));
        let axis = GridAxis::of_cells(self.parameter, self.range, columns);
        let known = previous.filter(|_| budget.is_none()).and_then(|diagram| {
            diagram.resumable.as_ref().filter(|(query, _)| query == self).map(|(_, seeds)| (diagram, seeds))
        });
        let vertical = self.vertical.or(known.map(|(diagram, _)| diagram.view[1]));

        // The range is fitted and the seeds are carried on one thread, while the columns have them all.
        let (threads, transient) = (threads_for(columns), block_steps(1, run.transient));
        let fitting = if vertical.is_none() { systems.len() as f64 * transient } else { 0.0 };
        let carrying = if self.hysteresis && known.is_none() { columns as f64 * transient } else { 0.0 };
        let sweeps = if self.hysteresis { 2 } else { systems.len() };
        let scanning = if known.is_none() { sweeps as f64 * block_steps(columns, run.total()) } else { 0.0 };
        let cancel = &cancel.expecting(threads * (fitting + carrying) + scanning);

        let fit = || self.fit(&systems, budget, &cancel.expecting_slow(fitting, threads));
        let vertical = vertical.map_or_else(fit, Ok)?;
        let seeds = known.map_or_else(
            || self.seeds(&systems, axis, run, budget, &cancel.expecting_slow(carrying, threads)),
            |(_, seeds)| Ok(seeds.clone()),
        )?;
        // Carried seeds stand past the switching on of control already.
        let first = if self.hysteresis { system.first_controlled_season() } else { 0 };
        let counted = |run: Run| if self.hysteresis { run } else { run.after_switch_on(system) };
        let rounds = if self.longer_runs && pass == Pass::Last { SWEEP_ROUNDS } else { 0 };
        let rotation_steps = self.rotation.then_some(if budget.is_some() { 150 } else { 1200 });
        let sweep = |(k, seeds): (usize, &Vec<Seed>)| {
            let system = &systems[if self.hysteresis { 0 } else { k }];
            let scan = |ids: &[usize], run: Run| {
                Scan { query: self, system, axis, vertical, first, run: counted(run), rotation_steps }
                    .columns(seeds, ids, &cancel.expecting(block_steps(ids.len(), run.total())))
            };
            let mut sweep = match known {
                Some((diagram, _)) => diagram.sweeps[k].clone(),
                None => in_batches(0..columns, cancel, |batch| scan(&batch.collect::<Vec<_>>(), run))?
                    .into_iter()
                    .flatten()
                    .collect(),
            };
            let is_open = |column: &Column| column.attractor.kind == AttractorKind::Undecided;
            decide(&mut sweep, longer_runs(&system.model, run, rounds), cancel, is_open, scan)?;
            Ok(sweep)
        };
        let sweeps = seeds.iter().enumerate().map(sweep).collect::<Result<_>>()?;
        let resumable = (budget.is_none() && pass != Pass::Last).then(|| (self.clone(), seeds));
        Ok(Diagram { rows: self.size[1], view: [self.range, vertical], sweeps, resumable })
    }
}

/// What all the columns of one pass have in common.
struct Scan<'a> {
    query: &'a DiagramQuery,
    system: &'a System,
    axis: GridAxis,
    vertical: Interval,
    /// The step index at which the seeds stand.
    first: u64,
    run: Run,
    rotation_steps: Option<u64>,
}

impl Scan<'_> {
    fn columns(&self, seeds: &[Seed], batch: &[usize], cancel: &Cancel) -> Result<Vec<Column>, Cancelled> {
        let (model, variable, rows) = (&*self.system.model, self.query.variable, self.query.size[1]);
        // Each column has one further row at both ends, for what falls outside.
        let mut visits = vec![0_u32; batch.len() * (rows + 2)];
        let mut samples = vec![Vec::new(); batch.len()];
        let (shown, gauge) = (self.query.shown, self.query.setup.gauge());
        let seeds: Vec<Seed> = batch.iter().map(|&k| seeds[k].clone()).collect();
        let mut averager = Averager::new(&gauge, &seeds, self.query.averaged.as_slice());
        let mut reader = gauge.reader(&seeds);
        let (scale, low) = (rows as f64 / self.vertical.width(), self.vertical.low);
        let mut observe = |ids: &[usize], block: &Block| {
            averager.observe(ids, block);
            if !shown.includes(block.index()) {
                return;
            }
            let values = reader.read(variable, ids, block);
            for (&k, &value) in ids.iter().zip(values) {
                // The cast takes NaN and everything below the range to row 0.
                let row = (((value - low) * scale + 1.0) as u32).min(rows as u32 + 1);
                let count = &mut visits[k * (rows + 2) + row as usize];
                *count = count.saturating_add(1);
            }
            if block.index() + SAMPLES * shown.every > self.first + self.run.total() {
                ids.iter().zip(values).for_each(|(&k, &x)| samples[k].push(x));
            }
        };
        let attractors = settle(model, seeds.clone(), self.first, self.run, Some(&mut observe), cancel)?;
        let seen = samples.into_iter().zip(visits.chunks(rows + 2));
        let column = |k: usize, attractor: Attractor, samples: Vec<f64>, visits: &[u32]| {
            let values = &seeds[k].values;
            let (samples, visits) = match shown.on_cycle(&gauge, variable, &attractor, values) {
                Some(points) => (points, Vec::new()),
                None if attractor.kind == AttractorKind::Escaped => Default::default(),
                None if attractor.kind == AttractorKind::Extinct => {
                    (gauge.after_extinction(variable, &attractor, values).into_iter().collect(), Vec::new())
                }
                None => (samples, visits[1..=rows].to_vec()),
            };
            let turn = |steps| rotation_number(model, values, &attractor, steps, cancel);
            let rotation = self.rotation_steps.map_or(Ok(None), turn)?;
            let average = averager.finish(model, k, &attractor, self.run.steps, cancel)?.pop().flatten();
            Ok(Column { value: self.axis.value(batch[k]), attractor, rotation, average, samples, visits })
        };
        let orbits = attractors.into_iter().enumerate().zip(seen);
        orbits.map(|((k, attractor), (samples, visits))| column(k, attractor, samples, visits)).collect()
    }
}

impl DiagramQuery {
    /// For each sweep, a seed at each value of `axis`.
    fn seeds(
        &self,
        systems: &[System],
        axis: GridAxis,
        run: Run,
        budget: Option<Work>,
        cancel: &Cancel,
    ) -> Result<Vec<Vec<Seed>>, Cancelled> {
        let system = &systems[0];
        if self.hysteresis {
            let most = budget.map_or(u64::MAX, |work| work.orbit_steps(&system.model) / axis.count as u64);
            return Ok(
                carried_seeds(system, &self.setup.starts[0], axis, run.transient.min(most), cancel)?.into()
            );
        }
        let values_of = |system: &System| {
            let batch = |batch: Range<usize>| {
                Ok(batch.map(|k| system.values_with(&[(axis.index, axis.value(k))])).collect::<Vec<_>>())
            };
            Ok(in_batches(0..axis.count, &cancel.silent(), batch)?.concat())
        };
        // Under control each value costs a target and gains, which starts on one level share.
        let shared = values_of(system)?;
        let sweep = |(own, start): (&System, &Vec<f64>)| {
            let values =
                if Arc::ptr_eq(&own.model, &system.model) { shared.clone() } else { values_of(own)? };
            Ok(values
                .into_iter()
                .map(|values| Seed { state: own.model.map.initial_state(start, &values), values })
                .collect())
        };
        systems.iter().zip(&self.setup.starts).map(sweep).collect()
    }

    /// The columns and the run of the first pass. Columns go before the transient does, since a
    /// short transient changes what the picture shows and not just how sharp it is.
    fn coarse(&self, system: &System, work: Work) -> (usize, Run) {
        const DESIGN_WORK: u64 = 240_000;
        let sweeps = if self.hysteresis { 2 } else { self.setup.starts.len() };
        let afford = work.steps(&system.model) / sweeps as u64;
        let run = Run { steps: self.run.steps.min(900), ..self.run };
        let columns = (afford / (run.total() + system.switch_on + 1)) as usize;
        // Under control each column also needs its own target and gains.
        let most =
            if system.dependents.is_some() { (work.0 / DESIGN_WORK).max(64) as usize } else { usize::MAX };
        let columns = columns.max(if afford > 100_000 { 192 } else { 64 }).min(self.size[0]).min(most);
        (columns, shortened(run, (afford / columns as u64).max(200)))
    }

    /// The range of the variable over a small trial sweep. It is the same for both passes,
    /// unless the transient is too long for the first.
    fn fit(&self, systems: &[System], budget: Option<Work>, cancel: &Cancel) -> Result<Interval, Cancelled> {
        const COLUMNS: usize = 64;
        let axis = GridAxis { index: self.parameter, range: self.range, count: COLUMNS };
        let orbits = (COLUMNS * systems.len()) as u64;
        let most = budget.map_or(u64::MAX, |work| (work.steps(&systems[0].model) / 4 / orbits).max(200));
        let run =
            shortened(Run { transient: self.run.transient, steps: 500 }, most).after_switch_on(&systems[0]);
        let (gauge, mut extents) = (self.setup.gauge(), Vec::new());
        for (system, start) in systems.iter().zip(&self.setup.starts) {
            let seeds: Vec<Seed> =
                (0..COLUMNS).map(|k| Seed::new(system, start, &[(axis.index, axis.value(k))])).collect();
            let mut reader = gauge.reader(&seeds);
            let mut seen = [Interval::new(f64::INFINITY, f64::NEG_INFINITY); COLUMNS];
            let mut observe = |ids: &[usize], block: &Block| {
                if self.shown.includes(block.index()) {
                    ids.iter()
                        .zip(reader.read(self.variable, ids, block))
                        .for_each(|(&k, &x)| seen[k] = seen[k].including(x));
                }
            };
            let attractors = settle(&system.model, seeds.clone(), 0, run, Some(&mut observe), cancel)?;
            extents.extend(attractors.iter().zip(seen).zip(&seeds).filter_map(
                |((attractor, seen), seed)| {
                    match self.shown.on_cycle(&gauge, self.variable, attractor, &seed.values) {
                        Some(points) => Interval::around(points),
                        None => (!matches!(attractor.kind, AttractorKind::Escaped | AttractorKind::Extinct)
                            && seen.low <= seen.high
                            && seen.width().is_finite())
                        .then_some(seen),
                    }
                },
            ));
        }

        // A few columns on their way to infinity must not flatten the rest.
        let declared = gauge.observables()[self.variable].range;
        for extent in &mut extents {
            *extent = self.setup.model.worth_showing(self.variable, *extent, declared);
        }
        let size = |range: &Interval| range.low.abs().max(range.high.abs());
        extents.sort_by(|a, b| size(a).total_cmp(&size(b)));
        let usual = extents.get(extents.len() * 9 / 10).map_or(0.0, size).max(size(&declared));
        let fitted = extents.into_iter().filter(|range| size(range) <= 4.0 * usual).reduce(Interval::union);
        Ok(match fitted {
            Some(range) if range.width() > 1e-11 * usual => range.padded(0.04).rounded_out(),
            Some(range) => declared.union(range).padded(0.04),
            None => declared,
        })
    }
}
