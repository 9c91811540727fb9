//! The fixed points, or the cycles of one period.

use std::sync::Arc;

use serde::Serialize;

use super::{Pass, Query, Variant, json};
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::{
    MOST_FOLLOWED, NamedCycle, Search, find_cycles, glance_at_cycles, name_cycles,
};
use crate::analysis::summary::is_biological;
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::Model;
use crate::study::{Setup, Study};

#[derive(Clone, PartialEq)]
pub struct PointQuery {
    setup: Setup,
    period: usize,
}

#[derive(Clone)]
pub struct Found {
    pub system: System,
    /// In steps, so at least a season.
    pub period: usize,
    pub cycles: Vec<NamedCycle>,
    /// In what way the list may be incomplete.
    pub caveat: &'static str,
    continuum: bool,
    unfinished: bool,
    /// The request, if this is its full answer.
    answers: Option<PointQuery>,
}

/// The periods that a study shows: 1, for fixed points or cycles of one season, and its own if that differs.
pub fn periods(study: &Study) -> impl Iterator<Item = usize> {
    let is_another = study.period > 1 && study.model().season(&study.values()) != Some(study.period);
    [1, study.period].into_iter().take(1 + usize::from(is_another))
}

impl PointQuery {
    pub fn of(study: &Study, controlled: bool, period: usize) -> Self {
        Self { setup: study.setup_with(controlled).ignoring_starts(), period }
    }

    /// The cycles without control, as states of the `controlled` system. Those that control leaves
    /// in place keep their names and numbers.
    fn before_control(&self, controlled: &System, cancel: &Cancel) -> Result<Vec<NamedCycle>> {
        let free = self.setup.uncontrolled();
        let mut named = name_cycles(&free, find_cycles(&free, self.period, cancel)?.cycles, None);
        for point in named.iter_mut().flat_map(|named| &mut named.cycle.points) {
            let whole =
                controlled.model.map.initial_state(&point[..free.model.variables.len()], &controlled.values);
            point.extend(&whole[point.len()..]);
        }
        Ok(named)
    }
}

impl Query for PointQuery {
    type Answer = Found;
    /// The preview follows the points that are on screen and adds a short search. With none, it is the full answer.
    const PREVIEWS: u32 = 1;
    const SHARED: bool = true;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.period == older.period
    }

    fn variant(&self) -> Variant {
        Variant { of_cycles: self.period > 1, ..Variant::of(&self.setup) }
    }

    fn run(&self, pass: Pass, previous: Option<&Found>, cancel: &Cancel) -> Result<Found> {
        if let Some(found) = previous.filter(|found| found.answers.as_ref() == Some(self)) {
            return Ok(found.clone());
        }
        let system = self.setup.system(&[])?;
        let previous = previous.filter(|found| Arc::ptr_eq(&found.system.model.map, &system.model.map));
        let followed = previous.filter(|_| pass != Pass::Last);
        let search = match followed {
            Some(found) => {
                let earlier = found.cycles.iter().take(MOST_FOLLOWED).map(|named| named.cycle.state());
                let glance = glance_at_cycles(&system, self.period, earlier, cancel)?;
                // The full search follows in a moment, and the note under the list should not flicker.
                Search { unfinished: found.unfinished || found.cycles.len() > MOST_FOLLOWED, ..glance }
            }
            None => find_cycles(&system, self.period, cancel)?,
        };
        let answers = followed.is_none().then(|| self.clone());
        let previous = match previous {
            Some(found) => Some((&found.system.values[..], found.cycles.clone())),
            None if self.setup.control.is_some() => {
                Some((&system.values[..], self.before_control(&system, cancel)?))
            }
            None => None,
        };
        let (caveat, continuum, unfinished) = (search.caveat(), search.continuum, search.unfinished);
        let cycles = name_cycles(
            &system,
            search.cycles,
            previous.as_ref().map(|(values, cycles)| (*values, &cycles[..])),
        );
        let period = self.period.max(system.model.map.season);
        Ok(Found { system, period, cycles, caveat, continuum, unfinished, answers })
    }
}

/// The totals that a prepared model is held to, such as "S + I = 1".
pub fn totals(model: &Model) -> Vec<String> {
    model.map.levels.iter().map(|level| level.in_words(model)).collect()
}

impl Found {
    /// The cycles to show: those with a negative population only if `negative` is set.
    pub fn shown(&self, negative: bool) -> impl Iterator<Item = &NamedCycle> {
        self.cycles.iter().filter(move |point| negative || is_biological(&self.system.model, &point.cycle))
    }

    pub fn totals(&self) -> Vec<String> {
        totals(&self.system.model)
    }

    pub fn record(&self) -> CyclesRecord {
        let model = &*self.system.model;
        let point = |NamedCycle { name, cycle, .. }: &NamedCycle| CycleRecord {
            name: name.clone(),
            state: model.visible(cycle.state()).to_vec(),
            point_type: cycle.point_type().key(),
            description: cycle.description(),
            multipliers: json::pairs(&cycle.multipliers),
            period: cycle.period(),
            points: cycle.points.iter().map(|point| model.visible(point).to_vec()).collect(),
            jacobian: json::rows(&cycle.jacobian(model.map.as_written(), &self.system.values)),
            negative: !is_biological(model, cycle),
        };
        CyclesRecord {
            cycles: self.cycles.iter().map(point).collect(),
            continuum: self.continuum,
            note: self.caveat,
            totals: self.totals(),
            unfinished: self.unfinished,
        }
    }
}

/// What a search for fixed points or cycles found, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CyclesRecord {
    /// Each cycle once.
    #[serde(rename = "points")]
    pub cycles: Vec<CycleRecord>,
    /// Some cycles fill a curve or a surface, and only one of those is listed.
    pub continuum: bool,
    /// How far the list can be trusted, in a sentence.
    pub note: &'static str,
    /// The conserved totals, such as `S + I = 1`, on whose level every point lies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub totals: Vec<String>,
    /// The search reached its limit while it was still finding new cycles.
    pub unfinished: bool,
}

/// A fixed point, or a cycle.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CycleRecord {
    /// Its name in the window and the tables, such as `coexistence`.
    pub name: String,
    /// The first of its `points`.
    #[serde(serialize_with = "json::numbers")]
    pub state: Vec<f64>,
    /// `sink`, `saddle`, `source` or `non-hyperbolic`.
    #[serde(rename = "type")]
    pub point_type: &'static str,
    /// The type in more words, such as `stable focus`.
    pub description: &'static str,
    /// The real and imaginary part of each multiplier, by descending modulus.
    #[serde(serialize_with = "json::numbers")]
    pub multipliers: Vec<[f64; 2]>,
    /// Its least period.
    pub period: usize,
    /// Its states, in the order in which the map visits them.
    #[serde(rename = "cycle", serialize_with = "json::numbers")]
    pub points: Vec<Vec<f64>>,
    /// The Jacobian over one period from `state`, row after row.
    #[serde(serialize_with = "json::numbers")]
    pub jacobian: Vec<Vec<f64>>,
    /// Some population is negative on it.
    pub negative: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::ModelRef;

    #[test]
    fn a_preview_follows_the_known_points_and_the_last_pass_searches_in_full() {
        let preview = Pass::Preview { work: crate::query::Work(1), fineness: 0.0 };
        let (mut study, go_on) = (Study::of(ModelRef::built_in("logistic").unwrap()), Cancel::default());
        let query = PointQuery::of(&study, false, 1);
        let first = query.run(preview, None, &go_on).unwrap();
        assert!(!first.unfinished);
        // A second search would be cancelled, and find nothing.
        let again = query.run(Pass::Last, Some(&first), &Cancel::when(|| true)).unwrap();
        assert_eq!(again.cycles.len(), 2);

        study.set_value(&study.model().parameters[0].clone(), 2.5);
        let query = PointQuery::of(&study, false, 1);
        let glance = query.run(preview, Some(&first), &go_on).unwrap();
        let last = query.run(Pass::Last, Some(&glance), &go_on).unwrap();
        assert!(glance.answers.is_none() && last.answers.is_some() && !last.unfinished);
        for found in [glance, last] {
            assert!((found.cycles[1].cycle.state()[0] - 0.6).abs() < 1e-12);
        }
    }
}
