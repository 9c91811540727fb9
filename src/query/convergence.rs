//! The exponents of each start's orbit over a set time, and on the way there.

use super::pass::shortened;
use super::{Pass, Query};
use crate::analysis::attractor::Run;
use crate::analysis::cancel::Cancel;
use crate::analysis::finite_time::{Convergence, converge};
use crate::analysis::orbit::Seed;
use crate::analysis::pace::block_steps;
use crate::analysis::system::System;
use crate::error::{Result, refuse};
use crate::study::{Setup, Study};

#[derive(PartialEq)]
pub struct ConvergenceQuery {
    pub setup: Setup,
    /// Under control, the transient counts from the step at which that comes on.
    pub run: Run,
}

impl ConvergenceQuery {
    /// A step with its singular values costs about as much as this many without.
    pub(super) const COST: u64 = 10;

    pub fn of(study: &Study) -> Self {
        let run = Run { transient: study.convergence.transient, steps: study.convergence.steps };
        Self { setup: study.setup(), run }
    }
}

impl Query for ConvergenceQuery {
    type Answer = Vec<Convergence>;
    const PREVIEWS: u32 = 1;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup)
    }

    fn run(&self, pass: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        if self.run.steps == 0 {
            refuse!("exponents over a set time need at least one step");
        }
        let (systems, starts) = (self.setup.systems(&[])?, &self.setup.starts);
        let model = &*systems[0].model;
        if model.draws_counts() {
            refuse!(NotApplicable, "a count has no derivative, so there are no exponents");
        }
        let afford = pass.budget().map(|work| work.orbit_steps(model) / Self::COST / starts.len() as u64);
        let run = afford.map_or(self.run, |steps| shortened(self.run, steps.max(200)));
        let steps = block_steps(1, run.total());
        let cancel = &cancel.expecting(starts.len() as f64 * steps);
        let of_start = |(system, start): (&System, &Vec<f64>)| {
            let cancel = &cancel.expecting(steps);
            let run = Run { transient: run.transient + system.switch_on, ..run };
            Ok(converge(&system.model, &Seed::new(system, start, &[]), run, cancel)?)
        };
        systems.iter().zip(starts).map(of_start).collect()
    }
}
