//! The mean, the extremes and the variation of observables: at the present values, and over a plane.

use super::{Grid, Pass, PlaneQuery, Query, SweepQuery};
use crate::analysis::attractor::Run;
use crate::analysis::averages::Average;
use crate::analysis::cancel::Cancel;
use crate::analysis::pace::block_steps;
use crate::error::Result;
use crate::study::{Setup, Study};

/// Each observable on the orbit from each start, as a sweep through the present values would give it.
#[derive(PartialEq)]
pub struct AverageQuery {
    setup: Setup,
    run: Run,
    longer_runs: bool,
}

impl AverageQuery {
    pub fn of(study: &Study) -> Self {
        Self { setup: study.setup(), run: study.run(), longer_runs: study.bifurcation.longer_runs }
    }
}

impl Query for AverageQuery {
    type Answer = Vec<Vec<Option<Average>>>;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup)
    }

    fn run(&self, _: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        let cancel = &cancel.expecting(self.setup.starts.len() as f64 * block_steps(1, self.run.total()));
        let of_start = |start: &Vec<f64>| {
            let setup = Setup { starts: vec![start.clone()], ..self.setup.clone() };
            let sweep = SweepQuery { setup, axes: Vec::new(), run: self.run, longer_runs: self.longer_runs };
            Ok(sweep.averages(cancel)?.remove(0))
        };
        self.setup.starts.iter().map(of_start).collect()
    }
}

impl SweepQuery {
    /// For each cell, the average of every observable.
    pub fn averages(&self, cancel: &Cancel) -> Result<Vec<Vec<Option<Average>>>> {
        let all: Vec<usize> = (0..self.setup.model.observable_names().count()).collect();
        self.averaged(&all, cancel, |_, _, averages| averages)
    }
}

#[derive(Clone, PartialEq)]
pub struct AveragePlaneQuery {
    pub plane: PlaneQuery,
    pub observable: usize,
}

impl Query for AveragePlaneQuery {
    type Answer = Grid<Option<Average>>;
    const PREVIEWS: u32 = PlaneQuery::PREVIEWS;
    const QUICK: bool = false;

    fn follows(&self, older: &Self) -> bool {
        self.plane.follows(&older.plane) && self.observable == older.observable
    }

    fn run(&self, pass: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        let (lattice, sweep) = self.plane.sweep(pass)?;
        let cancel = &pass.signal(lattice.share_of(self.plane.lattice), cancel);
        Ok(Grid { lattice, cells: sweep.averaged(&[self.observable], cancel, |_, _, averages| averages[0])? })
    }
}
