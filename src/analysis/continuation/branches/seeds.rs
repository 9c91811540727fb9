//! The cycles from which branches are traced, found by searches at values across the range.

use rayon::prelude::*;

use super::branch::{BranchPoint, Branches};
use super::survey::Survey;
use crate::analysis::cycles::family::FreeParameter;
use crate::analysis::cycles::search::{Effort, Search, search};
use crate::analysis::cycles::{Cycle, MAX_PERIOD};
use crate::analysis::system::System;

pub struct Seed {
    pub point: BranchPoint,
    /// How many more doublings may follow.
    pub doublings: usize,
}

/// What turned up at one value of the parameter.
struct Sighting {
    value: f64,
    searches: Vec<Search>,
    doubled: Option<Seed>,
}

impl Survey<'_> {
    /// Notes in `result` what the searches could not do.
    pub fn seeds(&self, result: &mut Branches) -> Vec<Seed> {
        let FreeParameter { parameter, span, .. } = self.axis;
        // Uneven values, since round ones are often special.
        let fraction = |k: usize| (k as f64 + 0.382) / (self.searches as f64 - 0.21);
        let present = Some(self.system.values[parameter]).filter(|&value| span.contains(value));
        let values: Vec<f64> = (0..self.searches).map(|k| span.at(fraction(k))).chain(present).collect();
        let look = |(k, value): (usize, f64)| self.cancel.check().is_ok().then(|| self.look(value, k as u64));
        let sightings: Vec<Sighting> =
            self.cancel.in_parallel(|| values.into_par_iter().enumerate().filter_map(look).collect());
        let (mut seeds, mut attractors) = (Vec::new(), Vec::new());
        for (k, Sighting { value, searches, doubled }) in sightings.into_iter().enumerate() {
            for found in searches {
                result.continuum |= found.continuum && k < self.searches;
                result.unfinished |= found.unfinished;
                let seed =
                    |cycle| Seed { point: BranchPoint { value, cycle }, doublings: self.scope.doublings };
                seeds.extend(found.cycles.into_iter().map(seed));
            }
            attractors.extend(doubled);
        }
        seeds.extend(attractors);
        seeds
    }

    fn look(&self, value: f64, seed: u64) -> Sighting {
        let system = self.system.with(&[(self.axis.parameter, value)]);
        let season = system.model.map.season;
        let periods = [season, self.scope.period].into_iter().take((self.scope.period / season).min(2));
        let searches =
            periods.map(|period| search(&system, period, Effort { share: 0.08, seed }, self.cancel));
        let doubled = self.doubled_attractor(&system);
        Sighting {
            value,
            searches: searches.collect(),
            doubled: doubled
                .map(|(cycle, doublings)| Seed { point: BranchPoint { value, cycle }, doublings }),
        }
    }

    /// A doubled cycle that attracts the start, and the doublings left to it. Its flip may lie
    /// outside the range, as in a close view of a cascade.
    fn doubled_attractor(&self, system: &System) -> Option<(Cycle, usize)> {
        let depth = self
            .scope
            .doublings
            .min((MAX_PERIOD * system.model.map.season / self.scope.period).ilog2() as usize);
        if depth == 0 {
            return None;
        }
        let (model, values, longest) = (&*system.model, &system.values, self.scope.period << depth);
        let mut state = model.map.initial_state(&model.default_start(), values);
        let mut next = state.clone();
        for k in 0..(200 + 10 * longest).next_multiple_of(model.map.season) {
            model.map.function().evaluate(&state, values, model.map.late(k), &mut next);
            std::mem::swap(&mut state, &mut next);
        }
        let cycle = Cycle::near(model, values, &state, longest).filter(Cycle::is_stable)?;
        let used = (1..=depth).find(|k| self.scope.period << k == cycle.period())?;
        Some((cycle, self.scope.doublings - used))
    }
}
