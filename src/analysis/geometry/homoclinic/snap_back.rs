//! Snap-back orbits of a repeller, by Marotto's corrected definition.
//!
//! Such an orbit starts at another point of a ball in which the map expands, and lands on the repeller
//! with no singular Jacobian on the way. The search runs backwards: it finds preimages of the repeller,
//! rank by rank, and pulls each back by the branch of the inverse that leads towards the repeller.

use nalgebra::DMatrix;

use super::expansion::Ball;
use super::lap::Lap;
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::Cycle;
use crate::analysis::system::System;
use crate::linalg::solve;
use crate::scatter::evenly;

/// How many points have their preimages sought.
const MOST_POINTS: usize = 150;
/// The starts of Newton's method for each of them and for each coordinate, up to four.
const STARTS: usize = 12;
/// The starts lie in the ranges, widened by each of these shares in turn.
const MARGINS: [f64; 3] = [0.0, 0.25, 1.5];
/// The repeller itself gets this many times more, since every orbit lands through one of its preimages.
const FIRST_EFFORT: usize = 8;
const MOST_CORRECTIONS: usize = 40;
/// In widths of the ranges: the longest correction, one that ends the iteration, and the distance
/// within which two preimages are the same.
const LONGEST_CORRECTION: f64 = 0.5;
const CONVERGED: f64 = 1e-11;
const SAME: f64 = 1e-8;
/// A point is regular if its Jacobian changes by less than `STEADY` of itself within `NEARBY`.
const NEARBY: f64 = 1e-7;
const STEADY: f64 = 0.1;
/// Pulling back is given up after this many laps, or after `PATIENCE` that bring it no nearer.
const LONGEST: usize = 5000;
const PATIENCE: usize = 12;

#[derive(Clone, Debug)]
pub struct SnapBack {
    /// Every step, from the point in the ball to the repeller.
    pub states: Vec<Vec<f64>>,
    /// Of the Jacobian of all the steps together.
    pub determinant: f64,
    /// How far from the repeller the first state lands when it is iterated forwards.
    pub residual: f64,
    /// The matrix Q, row after row. The map expands in its norm where vᵀQv ≤ 1, v being the offset
    /// from the repeller.
    pub ball: Vec<Vec<f64>>,
    /// Some population is negative on it.
    pub negative: bool,
}

impl SnapBack {
    /// Marotto's m.
    pub fn steps(&self) -> usize {
        self.states.len() - 1
    }
}

/// A snap-back orbit of a source, if the search finds one. Orbits through negative populations count
/// only if `negative` is set.
pub fn snap_back(system: &System, source: &Cycle, negative: bool, cancel: &Cancel) -> Option<SnapBack> {
    let (lap, repeller) = (Lap::new(system, source.period()), source.state());
    let search = Search { ball: Ball::around(&lap, repeller)?, lap, repeller, negative };
    let n = repeller.len();
    // Each is a backward orbit from the repeller, and they are in order of length.
    let mut chains = vec![vec![repeller.to_vec()]];
    let mut start = 0;
    for k in (0..MOST_POINTS).take_while(|_| cancel.check().is_ok()) {
        let (chain, known) = (chains.get(k)?.clone(), chains.len());
        for _ in 0..STARTS * n.min(4) * if k == 0 { FIRST_EFFORT } else { 1 } {
            start += 1;
            let margin = MARGINS[start % MARGINS.len()];
            let guess = (0..n).map(|i| search.lap.ranges[i].padded(margin).at(evenly(n, start, i)));
            let Some(point) = search.preimage(&chain[chain.len() - 1], guess.collect()) else { continue };
            let is_new =
                chains.iter().all(|other| search.lap.distance(&other[other.len() - 1], &point) > SAME);
            if is_new && search.admits(&point) {
                chains.push([chain.clone(), vec![point]].concat());
            }
        }
        let complete = chains[known..].iter().filter_map(|chain| search.pulled_back(chain.clone()));
        if let Some(chain) = complete.min_by_key(Vec::len) {
            return Some(search.orbit(chain));
        }
    }
    None
}

struct Search<'a> {
    lap: Lap,
    ball: Ball,
    repeller: &'a [f64],
    negative: bool,
}

impl Search<'_> {
    /// The preimage of `target` that Newton's method reaches from `point`.
    fn preimage(&self, target: &[f64], mut point: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..MOST_CORRECTIONS {
            let mut local = self.lap.linearised(&point);
            let mut step: Vec<f64> =
                (0..point.len()).map(|i| self.lap.difference(i, target, &local.image)).collect();
            let is_solved = solve(&mut local.jacobian, &mut step);
            let size = step.iter().map(|x| x * x).sum::<f64>().sqrt();
            if !is_solved || !size.is_finite() {
                return None;
            }
            for ((x, step), range) in point.iter_mut().zip(step).zip(&self.lap.ranges) {
                *x += step * range.width() * (LONGEST_CORRECTION / size).min(1.0);
            }
            if size < CONVERGED {
                return Some(self.lap.tidied(&point));
            }
        }
        None
    }

    fn admits(&self, point: &[f64]) -> bool {
        self.is_regular(point)
            && (self.negative || !self.lap.has_negative(&self.lap.every_step(&[point, self.repeller])))
    }

    /// Whether the map is a local diffeomorphism beyond doubt. Rounding would let a critical point, a
    /// kink or a jump pass a test of the determinant alone.
    fn is_regular(&self, point: &[f64]) -> bool {
        let (n, here) = (point.len(), self.lap.linearised(point));
        let jacobian = DMatrix::from_vec(n, n, here.jacobian.clone());
        let reach = 2.0 * NEARBY * jacobian.norm() + CONVERGED;
        let Some(inverse) = jacobian.try_inverse() else { return false };
        (0..2 * n).all(|k| {
            let mut other = point.to_vec();
            other[k / 2] += if k % 2 == 0 { NEARBY } else { -NEARBY } * self.lap.ranges[k / 2].width();
            let there = self.lap.linearised(&other);
            let change = DMatrix::from_vec(n, n, there.jacobian) * &inverse - DMatrix::<f64>::identity(n, n);
            change.norm() < STEADY && self.lap.distance(&here.image, &there.image) < reach
        })
    }

    /// The backward orbit, lengthened until it is in the ball.
    fn pulled_back(&self, mut chain: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
        let (mut nearest, mut idle) = (f64::INFINITY, 0);
        while chain.len() < LONGEST && idle < PATIENCE {
            let last = chain.last()?;
            let distance = self.ball.distance(&self.lap, last);
            if distance < self.ball.radius {
                return Some(chain);
            }
            idle = if distance < nearest { 0 } else { idle + 1 };
            nearest = nearest.min(distance);
            let point = self.preimage(last, self.repeller.to_vec()).filter(|point| self.admits(point))?;
            chain.push(point);
        }
        None
    }

    fn orbit(&self, mut chain: Vec<Vec<f64>>) -> SnapBack {
        chain.reverse();
        let (n, before) = (self.repeller.len(), &chain[..chain.len() - 1]);
        let determinant =
            |point: &Vec<f64>| DMatrix::from_vec(n, n, self.lap.linearised(point).jacobian).determinant();
        let landing = before.iter().fold(chain[0].clone(), |point, _| self.lap.image(&point));
        let states = self.lap.every_step(&chain);
        SnapBack {
            determinant: before.iter().map(determinant).product(),
            residual: self.lap.miss(&landing, self.repeller),
            ball: self.ball.form(&self.lap),
            negative: self.lap.has_negative(&states),
            states,
        }
    }
}
