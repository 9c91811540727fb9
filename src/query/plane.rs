//! The attractor at each point of a plane of two parameters, as little as a picture needs of it.

use super::pass::shortened;
use super::{Grid, Lattice, Pass, Query, SweepQuery, Values, Work};
use crate::analysis::attractor::{AttractorKind, Run, Survivors};
use crate::analysis::cancel::Cancel;
use crate::error::Result;
use crate::study::Setup;

#[derive(Clone, PartialEq)]
pub struct PlaneQuery {
    pub setup: Setup,
    pub run: Run,
    /// In the last pass, undecided cells are run again for longer.
    pub longer_runs: bool,
    pub parameters: [usize; 2],
    pub lattice: Lattice,
}

#[derive(Clone, Copy)]
pub struct PlaneCell {
    pub kind: AttractorKind,
    /// Zero for what is not a cycle.
    pub period: u16,
    /// The largest exponent, or NaN if the orbit has none.
    pub exponent: f32,
    pub survivors: Option<Survivors>,
}

impl Query for PlaneQuery {
    type Answer = Grid<PlaneCell>;
    const PREVIEWS: u32 = 3;
    const QUICK: bool = false;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.parameters == older.parameters
    }

    fn run(&self, pass: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        let (lattice, sweep) = self.sweep(pass)?;
        let cancel = &pass.signal(lattice.share_of(self.lattice), cancel);
        let cells = sweep.all(cancel, |_, attractor| PlaneCell {
            kind: attractor.kind,
            survivors: Survivors::of(&self.setup.model, &attractor),
            period: attractor.period.unwrap_or(0) as u16,
            exponent: attractor.exponents.first().map_or(f32::NAN, |&exponent| exponent as f32),
        })?;
        Ok(Grid { lattice, cells })
    }
}

impl PlaneQuery {
    /// The cells of one pass, and their orbits.
    pub(super) fn sweep(&self, pass: Pass) -> Result<(Lattice, SweepQuery)> {
        let model = self.setup.system(&self.parameters)?.model;
        let afford = |work: Work| 2 * work.steps(&model);
        let coarsest = |work| (afford(work) / (self.run.total() + 500)).clamp(400, 3000);
        let run = pass
            .budget()
            .map_or(self.run, |work| shortened(self.run, (afford(work) / coarsest(work)).max(200)));
        let lattice = self.lattice.resized(pass.grid(self.lattice.size, coarsest));
        let axes = lattice.axes(self.parameters).map(Values::Even).into();
        let longer_runs = self.longer_runs && pass == Pass::Last;
        Ok((lattice, SweepQuery { setup: self.setup.clone(), axes, run, longer_runs }))
    }
}
