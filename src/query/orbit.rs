//! One orbit, state by state. It may be too long to keep, so it is handed over as it is computed.

use crate::analysis::cancel::Cancel;
use crate::analysis::orbit::{Seed, Stretch, walk};
use crate::analysis::pace::block_steps;
use crate::error::Result;
use crate::study::{Setup, Study};

pub struct OrbitQuery {
    setup: Setup,
    stretch: Stretch,
}

/// The orbit at one step.
pub struct Visit<'a> {
    pub step: u64,
    pub variables: &'a [f64],
    pub outputs: &'a [f64],
}

impl OrbitQuery {
    /// The orbit from the first start.
    pub fn of(study: &Study, stretch: Stretch) -> Self {
        Self { setup: study.setup(), stretch }
    }

    /// Gives the step at which the orbit escapes, if it does.
    pub fn visit(&self, cancel: &Cancel, mut visit: impl FnMut(Visit)) -> Result<Option<u64>> {
        let (system, gauge) = (self.setup.system_as_written()?, self.setup.gauge());
        let seed = Seed::new(&system, &self.setup.starts[0], &[]);
        let cancel = &cancel.expecting(block_steps(1, self.stretch.total()));
        Ok(walk(&system.model, &seed, self.stretch, cancel, |step, state| {
            let seen = gauge.read(state, &system.values, step);
            let (variables, outputs) = seen.split_at(self.setup.model.variables.len());
            visit(Visit { step, variables, outputs });
        })?)
    }
}
