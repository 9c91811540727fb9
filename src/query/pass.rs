//! Previews and the last pass. Only a preview is told how much work it may do, so no full answer can
//! depend on that.

use crate::analysis::attractor::Run;
use crate::analysis::cancel::Cancel;
use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    /// `fineness` is 0 for the first preview, which must fit into `work`, and rises towards 1.
    Preview {
        work: Work,
        fineness: f64,
    },
    Last,
}

impl Pass {
    pub fn fineness(self) -> f64 {
        match self {
            Self::Preview { fineness, .. } => fineness,
            Self::Last => 1.0,
        }
    }

    /// What the first preview may spend. Later passes run their orbits in full.
    pub fn budget(self) -> Option<Work> {
        match self {
            Self::Preview { work, fineness: 0.0 } => Some(work),
            _ => None,
        }
    }

    /// The signal of a pass that does `share` of the work of the last. Its forecast is that of the last.
    pub fn signal(self, share: f64, cancel: &Cancel) -> Cancel {
        // The first preview has shorter runs too, and is over before anything can be said.
        cancel.foreseeing(if self.budget().is_some() { 1.0 } else { 1.0 / share })
    }

    /// The grid of this pass, for a picture that is `size` when complete. The first preview has about
    /// `coarsest` cells, and the passes grow by equal factors from there.
    pub fn grid(self, size: [usize; 2], coarsest: impl FnOnce(Work) -> u64) -> [usize; 2] {
        let Self::Preview { work, fineness } = self else { return size };
        let share = (coarsest(work) as f64 / (size[0] * size[1]) as f64).sqrt().min(1.0).powf(1.0 - fineness);
        size.map(|full| ((full as f64 * share).round() as usize).clamp(2.min(full), full))
    }
}

/// An amount of computing, in instructions of the kernel on one lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Work(pub u64);

impl Work {
    /// How many steps it buys of many orbits together.
    pub fn steps(self, model: &Model) -> u64 {
        self.0 / (model.map.kernel().cost() as u64 + 10)
    }

    /// How many steps it buys of a single orbit. One lane waits on every result, so its step costs as
    /// much as some thirty lanes' do.
    pub fn orbit_steps(self, model: &Model) -> u64 {
        (self.steps(model) / 30).max(500)
    }
}

/// `run`, cut down if it has more than `most` steps. Its two parts then get about half each.
pub fn shortened(run: Run, most: u64) -> Run {
    let steps = run.steps.min(most / 2).max(most.saturating_sub(run.transient).min(run.steps));
    Run { transient: run.transient.min(most - steps), steps }
}
