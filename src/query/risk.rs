//! The risk of extinction along a parameter, or over a plane of two.

use std::ops::Range;

use serde::Serialize;

use super::{Grid, Lattice, Pass, Query, Work};
use crate::analysis::cancel::Cancel;
use crate::analysis::ensemble::{Extinction, Risk, risks};
use crate::analysis::orbit::Seed;
use crate::analysis::pace::block_steps;
use crate::analysis::sweep;

use crate::error::Result;
use crate::model::Model;
use crate::study::{Setup, Study};

/// Which risk is meant, and from how many runs it is estimated.
#[derive(Clone, Debug, PartialEq)]
pub struct RiskPlan {
    pub runs: u64,
    pub horizon: u64,
    pub extinction: Extinction,
}

impl RiskPlan {
    pub fn of(study: &Study) -> Self {
        let (model, settings) = (study.model(), &study.ensemble);
        let extinction = match settings.population.as_ref().and_then(|name| model.variable_index(name).ok()) {
            Some(variable) => Extinction::of_variable(variable, settings.threshold),
            None => Extinction::of_any(model, settings.threshold),
        };
        Self { runs: settings.runs, horizon: settings.horizon, extinction }
    }

    /// Such as `x ≤ 0.1 by step 50`.
    pub fn in_words(&self, model: &Model) -> String {
        format!("{} by step {}", self.extinction.in_words(model), self.horizon)
    }

    /// Why a risk in `setup` may not be the one that was meant.
    pub fn caveats(&self, Setup { model, control, starts, .. }: &Setup) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.extinction.holds(&starts[0]) {
            caveats.push("the start is at or below the threshold, so every run is extinct at step 0".into());
        } else if self.extinction.threshold == 0.0 && !model.draws_counts() && !model.species().is_empty() {
            caveats.push("a density may dwindle and not reach 0: set a threshold".into());
        }
        if let Some(step) = control.as_ref().map(|control| control.from).filter(|&step| step >= self.horizon)
        {
            caveats.push(format!("control comes on at step {step}, too late for this horizon"));
        }
        caveats
    }

    /// The steps of blocks that so many `cells` of `model` take at most.
    pub fn block_steps(&self, model: &Model, cells: usize) -> f64 {
        block_steps(cells, self.horizon) * if model.is_noisy() { self.runs as f64 } else { 1.0 }
    }

    /// The risk from the first start at each of `cells`. `cell` gives the index and the value of each
    /// parameter that is varied.
    pub fn at(
        &self,
        setup: &Setup,
        cells: Range<usize>,
        cell: impl Fn(usize) -> Vec<(usize, f64)> + Sync,
        cancel: &Cancel,
    ) -> Result<Vec<Risk>> {
        if cells.is_empty() {
            return Ok(Vec::new());
        }
        let varied: Vec<usize> = cell(cells.start).into_iter().map(|(index, _)| index).collect();
        let system = setup.system(&varied)?;

        let seed = |k| Seed::new(&system, &setup.starts[0], &cell(k));
        Ok(risks(&system.model, &self.extinction, self.runs, self.horizon, cells, seed, cancel)?)
    }
}

#[derive(Clone, PartialEq)]
pub struct RiskQuery {
    setup: Setup,
    plan: RiskPlan,
    /// One or two. With one, the lattice has a single row.
    parameters: Vec<usize>,
    lattice: Lattice,
}

impl RiskQuery {
    pub fn of(study: &Study, parameters: &[usize], lattice: Lattice) -> Self {
        let mut setup = study.setup().ignoring_values(parameters);
        setup.starts.truncate(1);
        Self { setup, plan: RiskPlan::of(study), parameters: parameters.to_vec(), lattice }
    }
}

impl Query for RiskQuery {
    type Answer = Grid<Risk>;
    const PREVIEWS: u32 = 3;
    const QUICK: bool = false;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.parameters == older.parameters
    }

    /// A preview has fewer cells and runs, but never a nearer horizon, which would understate the risk.
    fn run(&self, pass: Pass, _: Option<&Grid<Risk>>, cancel: &Cancel) -> Result<Grid<Risk>> {
        const FEWEST_RUNS: u64 = 16;
        const COARSEST: u64 = 400;
        let (mut plan, mut lattice) = (self.plan.clone(), self.lattice);
        if let Pass::Preview { work, fineness } = pass {
            let model = self.setup.system(&self.parameters)?.model;
            let work = Work(if model.draws_counts() { work.0 / 8 } else { work.0 });
            let steps_of_a_run = COARSEST.min(lattice.count() as u64) * (plan.horizon + 1);
            let first = (work.steps(&model) / steps_of_a_run).max(FEWEST_RUNS).min(plan.runs) as f64;
            plan.runs = (first * (plan.runs as f64 / first).powf(fineness)).round() as u64;
            lattice = lattice.resized(pass.grid(lattice.size, |_| COARSEST));
        }
        let axes = lattice.axes([self.parameters[0], self.parameters[self.parameters.len() - 1]]);
        let cell = |k| sweep::cell(&axes[..self.parameters.len()], k);
        let share = lattice.share_of(self.lattice) * plan.runs as f64 / self.plan.runs as f64;
        let cancel = &pass.signal(share, cancel);
        Ok(Grid { lattice, cells: plan.at(&self.setup, 0..lattice.count(), cell, cancel)? })
    }
}

/// A risk of extinction, as estimated from many runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RiskRecord {
    /// The share of all runs that died out.
    pub share: f64,
    /// The distance from the share to the further end of its interval.
    pub error: f64,
    /// Wilson's 95% interval. Its upper end takes the unknown runs as extinct.
    pub interval: [f64; 2],
    /// The share of runs that escaped or met an impossible draw before they could die out.
    pub unknown: f64,
}

impl From<Risk> for RiskRecord {
    fn from(risk: Risk) -> Self {
        let interval = risk.interval().into();
        Self { share: risk.share(), error: risk.error(), interval, unknown: risk.unknown_share() }
    }
}
