//! Finds the tongues of a map of an angle, from orbits that nearly close after q laps.
//!
//! Newton's method then moves a parameter until the orbit closes, so a tongue is found even where it is
//! far thinner than the spacing of the samples.

use super::lines::{self, Line};
use super::plane::Plane;
use super::ring::{Pin, Ring};
use super::seed::{Root, Seed};
use crate::analysis::cycles::family::{BifurcationKind, Family, Node};
use crate::model::Angle;

/// The seasons in which an orbit is left to reach its invariant curve.
const TRANSIENT: usize = 60;
/// An orbit that misses its start by more than this share of a turn is not tried.
const MOST_MISS: f64 = 0.15;
/// All misses below this count as equal, so that a wide tongue is tried once.
const CLOSED: f64 = 1e-3;
/// Points of a cycle that are nearer than this share of a turn are the same.
const SAME: f64 = 1e-6;

/// The tongues with this `q`, each several times over. Those whose edges are furthest apart come first.
pub fn roots(plane: Plane, q: usize) -> Vec<Root> {
    let model = &plane.setting.system.model;
    let Some((coordinate, angle)) = (0..model.dimension()).find_map(|i| Some((i, model.angle(i)?))) else {
        return Vec::new();
    };
    let winding = Winding { family: plane.family(q * model.map.season, None), coordinate, angle };
    let lines = Line::all().into_iter().take_while(|_| plane.cancel.check().is_ok());
    let mut roots: Vec<(f64, Root)> = lines.flat_map(|line| winding.along(line)).collect();
    roots.sort_by(|a, b| b.0.total_cmp(&a.0));
    roots.into_iter().map(|(_, root)| root).collect()
}

struct Winding<'a> {
    family: Family<'a>,
    coordinate: usize,
    angle: Angle,
}

impl Winding<'_> {
    /// The tongues that cross a line, each with the strength of its ring.
    fn along(&self, line: Line) -> Vec<(f64, Root)> {
        let (family, states) = (self.family, self.family.states());
        let orbit = |values: [f64; 2]| {
            let mut points = lines::settled(family.setting, values, TRANSIENT, family.period + 1);
            let miss = self.angle.shortest(points[states + self.coordinate] - points[self.coordinate]);
            points.truncate(states);
            points.extend(values);
            let miss = (miss / self.angle.turn).abs();
            (if miss.is_nan() { 1.0 } else { miss.max(CLOSED) }, points)
        };
        let orbits: Vec<(f64, Vec<f64>)> = line.samples(&family.setting.axes).map(orbit).collect();
        let miss = |k: usize| orbits.get(k).map_or(1.0, |(miss, _)| *miss);
        let is_closest =
            |&k: &usize| miss(k) < MOST_MISS.min(miss(k.wrapping_sub(1))) && miss(k) <= miss(k + 1);
        (0..orbits.len())
            .filter(is_closest)
            .filter_map(|k| self.root(orbits[k].1.clone(), line.held))
            .collect()
    }

    fn root(&self, guess: Vec<f64>, held: usize) -> Option<(f64, Root)> {
        let family = self.family;
        let is_angle = |k: usize| k < family.states() && k % family.dimension() == self.coordinate;
        let round: Vec<f64> = (0..guess.len()).map(|k| f64::from(is_angle(k))).collect();
        let along = family.along_axis(held);
        let first = family.correct_within(guess, &[&round, &along])?;
        let p = self.turns(&first).filter(|_| family.is_within_bounds(&first))?;
        let lap = self.angle.turn / family.laps() as f64;
        let ring = Ring::through(family, first, |share| Pin {
            place: round.iter().map(|x| x * share * lap).collect(),
            round: round.clone(),
            along: along.clone(),
        });
        // Where the map is not invertible a ring has further folds, between the two edges.
        let mut seeds: Vec<Seed> = ring.seeds(BifurcationKind::Fold);
        seeds.sort_by(|a, b| a.values()[1 - held].total_cmp(&b.values()[1 - held]));
        if seeds.len() > 2 {
            seeds.drain(1..seeds.len() - 1);
        }
        Some((ring.strength(), Root { p, origin: None, seeds }))
    }

    /// The p for which the cycle's points follow each other round the circle as in a rotation by p/q.
    fn turns(&self, node: &Node) -> Option<usize> {
        let points = node.cycle.points.iter().step_by(self.family.season());
        let angles: Vec<f64> = points.map(|point| self.angle.reduced(point[self.coordinate])).collect();
        let q = angles.len();
        let rank = |k: usize| angles.iter().filter(|&&x| x < angles[k % q] - SAME * self.angle.turn).count();
        let p = (rank(1) + q - rank(0)) % q;
        let is_rotation = (0..q).all(|k| rank(k + 1) == (rank(k) + p) % q);
        (is_rotation && self.family.has_least_period(node)).then_some(p)
    }
}
