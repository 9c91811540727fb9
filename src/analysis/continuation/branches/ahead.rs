//! Tracing branches on all cores, ahead of their turn.
//!
//! Whether a seed gives a new branch depends on the branches before it. So this only guesses which will be
//! wanted, and the survey still takes the seeds in order. No result depends on the number of threads.

use std::sync::{Arc, Mutex};

use super::budget::Budget;
use super::seeds::Seed;
use super::survey::{Survey, Tracing};
use crate::analysis::continuation::turns::in_turn;
use crate::analysis::cycles::family::{Family, Setting};
use crate::memo::lock;

/// What is known of a seed before its turn.
pub enum Foresight {
    /// It gives no branch but those that were known.
    Barren,
    /// Its branch, which a seed before it may also have given.
    Traced(Arc<Tracing>),
    /// It will probably not be wanted.
    Untried,
}

impl Survey<'_> {
    /// What each of `seeds` adds to the `known` branches, as far as the `budget` reaches.
    pub fn foresee(
        &self,
        setting: &Setting,
        seeds: &[Seed],
        known: &[Arc<Tracing>],
        budget: Budget,
    ) -> Vec<Foresight> {
        let so_far = Mutex::new((Vec::new(), budget));
        let foresee = |Seed { point, .. }: &Seed| {
            let (new, budget) = lock(&so_far).clone();
            let family = Family::of_cycles(setting, point.cycle.period());
            if budget.is_spent() || self.cancel.check().is_err() {
                return Foresight::Untried;
            } else if self.fresh_start(family, point, known).is_none() {
                return Foresight::Barren;
            }
            let Some(start) = self.fresh_start(family, point, &new) else { return Foresight::Untried };
            let tracing = Arc::new(self.follow(family, start));
            let (new, budget) = &mut *lock(&so_far);
            budget.spend(family, &tracing);
            new.push(tracing.clone());
            Foresight::Traced(tracing)
        };
        self.cancel.in_parallel(|| in_turn(seeds, foresee))
    }
}
