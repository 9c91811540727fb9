//! What is special about a model: its populations and their scales, a season, totals, angles.
//!
//! Each is worked out here once. [`Model::prepared`] then rewrites the map for given values and a
//! start, so that a season's phase stays exact and an orbit stays on the level of its totals.

mod angles;
mod kinks;
mod noise;
mod remarks;
mod roles;
mod scales;
mod season;
#[cfg(test)]
mod tests;
mod totals;

use std::sync::Arc;

pub use angles::Angle;
pub use kinks::{Kinks, Piece};
pub use roles::VariableRole;
use scales::Scale;
pub use season::{LONGEST_SEASON, phase};
pub use totals::{Level, Total};

use super::{Map, Model};
use crate::expr::Input;
use crate::memo::Memo;
use crate::number::Interval;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Special {
    roles: Vec<VariableRole>,
    /// For each variable, the first variable of its species.
    species: Vec<usize>,
    totals: Vec<Total>,
    scales: Vec<Scale>,
    /// For each coordinate, or empty if there is no angle.
    angles: Vec<Option<Angle>>,
    /// The length of the season changes with a parameter that is varied.
    is_season_open: bool,
}

impl Special {
    /// Of a model at its default values and start.
    pub(super) fn of(model: &Model) -> Self {
        let scales = scales::measure(model, &model.map, &model.default_values(), &model.default_start());
        let (roles, species) = roles::infer(model, &scales);
        let values = model.default_values();
        Self {
            angles: angles::find(model, &values, &season::disturbed(&values, |_| true)),
            totals: totals::find(model, &roles::invariant_axes(model, &scales)),
            roles,
            species,
            scales,
            is_season_open: false,
        }
    }
}

impl Model {
    /// Whether the variable is a number of individuals or a density, and so cannot be negative.
    pub fn is_population(&self, variable: usize) -> bool {
        self.angle(variable).is_none()
            && self.special.roles.get(variable).is_some_and(|role| role.is_population())
    }

    /// The circle on which a coordinate lives, if it is an angle.
    pub fn angle(&self, coordinate: usize) -> Option<Angle> {
        *self.special.angles.get(coordinate)?
    }

    /// `a` − `b` for two values of a coordinate, the shorter way round if it is an angle.
    pub fn difference(&self, coordinate: usize, a: f64, b: f64) -> f64 {
        self.angle(coordinate).map_or(a - b, |angle| angle.shortest(a - b))
    }

    /// Brings the angles of `points`, one state after another, into their intervals.
    pub fn reduce_angles(&self, points: &mut [f64]) {
        for (k, x) in points.iter_mut().enumerate() {
            *x = self.angle(k % self.dimension()).map_or(*x, |angle| angle.reduced(*x));
        }
    }

    /// The populations of each species: its stages, classes or patches.
    pub fn species(&self) -> Vec<Vec<usize>> {
        let variables = || 0..self.variables.len();
        let of = |first| {
            variables().filter(|&i| self.is_population(i) && self.special.species[i] == first).collect()
        };
        variables().map(of).filter(|members: &Vec<usize>| !members.is_empty()).collect()
    }

    /// Whether the populations are all stages, classes or patches of one species.
    pub fn is_one_species(&self) -> bool {
        self.special.species.iter().all(|&first| first == 0)
    }

    /// The size against which a coordinate is judged. Memory takes the least of the variables'.
    pub fn scale(&self, coordinate: usize) -> f64 {
        let scales = &self.special.scales;
        let least = || scales.iter().map(|scale| scale.size).fold(f64::INFINITY, f64::min);
        let measured = || scales.get(coordinate).map_or_else(least, |scale| scale.size);
        self.angle(coordinate).map_or_else(measured, |angle| angle.turn)
    }

    /// Where a variable mostly lies: its declared range, unless the dynamics are on quite another scale.
    pub fn region(&self, variable: usize) -> Interval {
        let measured = || self.special.scales[variable].region(self.variables[variable].range);
        self.angle(variable).map_or_else(measured, Angle::interval)
    }

    /// As much of the `extent` of an observable as a plot of `range` should grow to hold. A population that
    /// has turned negative may pass through a pole, and would flatten all the rest.
    pub fn worth_showing(&self, observable: usize, extent: Interval, range: Interval) -> Interval {
        if observable >= self.variables.len()
            || !self.is_population(observable)
            || extent.low >= -range.width()
        {
            return extent;
        }
        let near = range.padded(0.5);
        Interval::new(near.low, extent.high.clamp(near.low, near.high))
    }

    /// The sums of variables that never change.
    pub fn totals(&self) -> &[Total] {
        &self.special.totals
    }

    /// The coordinates that do not follow from a total.
    pub fn free_coordinates(&self) -> Vec<usize> {
        (0..self.dimension()).filter(|&i| self.totals().iter().all(|total| total.dependent != i)).collect()
    }

    /// After how many steps the forcing repeats at these values, if the model is forced and it does.
    pub fn season(&self, values: &[f64]) -> Option<usize> {
        self.map.forced.then(|| self.definition.season.or_else(|| season::find(&self.map, values)))?
    }

    /// Whether the length of the season changes with a parameter.
    pub fn season_depends_on(&self, parameter: usize, values: &[f64]) -> bool {
        self.map.forced
            && self.definition.season.is_none()
            && season::depends_on(&self.map, values, parameter)
    }

    /// This model as analyses take it. `varied` are the parameters that will not keep their `values`.
    pub fn prepared(self: &Arc<Self>, values: &[f64], start: &[f64], varied: &[usize]) -> Arc<Self> {
        let varied = || varied.iter().copied().filter(|&index| index < self.parameters.len());
        let is_season_open = varied().any(|index| self.season_depends_on(index, values));
        let season = self.season(values).filter(|_| !is_season_open);
        let levels = self.totals().iter().map(|total| total.through(start)).collect();
        let mut prepared = self.with_season_and_levels(season, levels);
        prepared.special.is_season_open = is_season_open;
        // The scales of a sweep must not depend on where its own slider happens to be.
        let mut usual = values.to_vec();
        varied().for_each(|index| usual[index] = self.parameters[index].value);
        prepared.special.scales = scales::measure(self, &prepared.map, &usual, start);
        let elsewhere = season::disturbed(&usual, |index| varied().any(|varied| varied == index));
        prepared.special.angles = angles::find(self, &usual, &elsewhere);
        Arc::new(prepared)
    }

    /// This model with every angle kept on its circle, so that an orbit that rotates stays bounded.
    pub fn on_circles(self: Arc<Self>) -> Arc<Self> {
        static RECENT: Memo<(SharedMap, Vec<Option<Angle>>), Arc<Map>> = Memo::new();
        let angles = &self.special.angles;
        if !angles.iter().flatten().any(|angle| angle.is_lift) {
            return self;
        }
        let mut model = Self::clone(&self);
        let key = (SharedMap(self.map.clone()), angles.clone());
        model.map = RECENT.get(key, || Arc::new(angles::reducing(&self.map, angles)));
        model.special.angles.iter_mut().flatten().for_each(|angle| angle.is_lift = false);
        Arc::new(model)
    }

    /// Whether each orbit has a season of its own length, or none.
    pub fn is_season_open(&self) -> bool {
        self.special.is_season_open
    }

    /// A prepared model whose season was left open, with a season of this length.
    pub fn in_season(&self, season: usize) -> Self {
        self.with_season_and_levels(Some(season), self.map.levels.clone())
    }

    fn with_season_and_levels(&self, season: Option<usize>, levels: Vec<Level>) -> Self {
        /// A drag asks for the same map many times a second, and each new one is compiled.
        static RECENT: Memo<(SharedMap, Option<usize>, Vec<Level>), Arc<Map>> = Memo::new();
        let mut model = self.clone();
        if season.is_some() || !levels.is_empty() {
            let key = (SharedMap(self.map.clone()), season, levels.clone());
            model.map = RECENT.get(key, || Arc::new(rewritten(&self.map, season, levels)));
        }
        model
    }
}

/// A map, which is equal only to itself.
struct SharedMap(Arc<Map>);

impl PartialEq for SharedMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn rewritten(map: &Map, season: Option<usize>, levels: Vec<Level>) -> Map {
    let g = map.graph.extend();
    let mut next = map.drawn.clone();
    if let Some(season) = season {
        let phase = phase(&g, season);
        next = g.substitute(&next, |input| (input == Input::Step).then_some(phase));
    }
    let next = Level::impose(&levels, &g, &next);
    let mut new = map.rewritten(g.finish(), next, map.memory.clone());
    new.forced &= season.is_none();
    new.season = season.unwrap_or(1);
    new.unheld = (!levels.is_empty()).then(|| Arc::new(rewritten(map, season, Vec::new())));
    new.redundant = levels.len();
    new.levels = levels;
    new
}
