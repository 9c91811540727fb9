//! Starting guesses for the search, from a fixed pseudo-random sequence.
//!
//! They take turns: inside the ranges, around them, at any order of magnitude, along orbits, and
//! beside the cycles found so far. Some have coordinates set to zero, to search the invariant axes.

use super::newton::ESCAPE;
use super::{Cycle, scale};
use crate::analysis::system::System;
use crate::number::Interval;
use crate::scatter::SplitMix64;

pub struct Starts<'a> {
    system: &'a System,
    pub ranges: Vec<Interval>,
    /// The present point of a long orbit, whose stretches shadow the cycles in its attractor.
    wanderer: Vec<f64>,
    random: SplitMix64,
}

impl<'a> Starts<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        let wanderer = system.model.map.initial_state(&system.model.default_start(), &system.values);
        Self { system, ranges: scale::ranges(system), wanderer, random: SplitMix64(seed) }
    }

    /// Writes guess number `index` into `points`, point after point.
    pub fn fill(&mut self, index: usize, found: &[Cycle], points: &mut [f64]) {
        self.guess(index, found, points);
        // Unrelated points are a hopeless guess for the many steps of a season.
        if self.system.model.map.season > 1 {
            self.complete(points);
        }
    }

    fn guess(&mut self, index: usize, found: &[Cycle], points: &mut [f64]) {
        let n = self.ranges.len();
        match index % 7 {
            _ if index == 0 => return points.fill(0.0),
            1 => return self.wander(points),
            2 => self.scatter(points, 0.0),
            3 => self.scatter(points, [0.5, 1.5, 8.0][index % 3]),
            4 | 5 if !found.is_empty() && self.chance(0.6) => self.recombine(found, points),
            4 | 5 => {
                self.at_any_size(&mut points[..n]);
                self.complete(points);
            }
            _ => {
                self.scatter(&mut points[..n], 0.1);
                self.complete(points);
            }
        }
        if self.chance(0.5) {
            let (share, kept) = (self.random.uniform(), (self.random.uniform() * n as f64) as usize);
            for i in (0..n).filter(|&i| i != kept && self.chance(share)) {
                points.iter_mut().skip(i).step_by(n).for_each(|x| *x = 0.0);
            }
        }
    }

    fn scatter(&mut self, points: &mut [f64], margin: f64) {
        for (k, x) in points.iter_mut().enumerate() {
            *x = self.ranges[k % self.ranges.len()].padded(margin).at(self.random.uniform());
        }
    }

    /// The ranges may be wrong by one factor for all coordinates, or by one for each.
    fn at_any_size(&mut self, point: &mut [f64]) {
        let (together, mut factor) = (self.chance(0.4), self.any_factor());
        for (i, x) in point.iter_mut().enumerate() {
            if !together {
                factor = self.any_factor();
            }
            *x = self.any_sign() * factor * self.ranges[i].at(self.random.uniform());
        }
    }

    fn any_sign(&mut self) -> f64 {
        if self.chance(0.3) { -1.0 } else { 1.0 }
    }

    fn any_factor(&mut self) -> f64 {
        let decades = if self.chance(0.5) { 3.0 } else { 12.0 };
        10f64.powf(decades * (2.0 * self.random.uniform() - 1.0))
    }

    /// Each coordinate from some known cycle, disturbed by much or by little.
    fn recombine(&mut self, found: &[Cycle], points: &mut [f64]) {
        let n = self.ranges.len();
        let spread = 3.0 * self.random.uniform().powi(3);
        let (mut cycle, mut phase) = (&found[0], 0);
        for (k, x) in points.iter_mut().enumerate() {
            if k == 0 || self.chance(0.2) {
                cycle = &found[(self.random.uniform() * found.len() as f64) as usize];
                phase = (self.random.uniform() * cycle.laps() as f64) as usize * cycle.season;
            }
            let known = cycle.points[(k / n + phase) % cycle.period()][k % n];
            *x = known * (1.0 + spread * (2.0 * self.random.uniform() - 1.0));
            if known == 0.0 && self.chance(0.5) {
                *x = self.any_sign() * self.any_factor() * self.ranges[k % n].width();
            }
        }
    }

    /// The next stretch of the long orbit, which starts afresh now and then.
    fn wander(&mut self, points: &mut [f64]) {
        let n = self.ranges.len();
        points[..n].copy_from_slice(&self.wanderer);
        self.complete(points);
        let mut next = points[points.len() - n..].to_vec();
        if !self.advance(points.len() / n - 1, &points[points.len() - n..], &mut next) || self.chance(0.03) {
            self.scatter(&mut next, 0.0);
        }
        self.wanderer = next;
    }

    /// Continues the first point by its orbit, for as long as that is bounded.
    fn complete(&self, points: &mut [f64]) {
        let n = self.ranges.len();
        for k in 1..points.len() / n {
            let (before, after) = points[(k - 1) * n..][..2 * n].split_at_mut(n);
            if !self.advance(k - 1, before, after) {
                after.copy_from_slice(before);
            }
        }
    }

    fn advance(&self, k: usize, state: &[f64], next: &mut [f64]) -> bool {
        let map = &self.system.model.map;
        map.function().evaluate(state, &self.system.values, map.late(k), next);
        next.iter().all(|x| x.abs() <= ESCAPE)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.uniform() < probability
    }
}
