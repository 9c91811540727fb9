//! A ball around a repeller in which the map expands, in a norm that is fitted to it.
//!
//! Multipliers outside the unit circle do not make a map expand in the Euclidean norm, which was the
//! gap in Marotto's first definition. With J the Jacobian at the repeller, the norm of
//! P = Σ (J⁻ᵏ)ᵀ J⁻ᵏ is one in which J stretches every vector by some σ > 1. If the symmetric part of
//! Df J⁻¹ exceeds 1/σ throughout a ball, so does that of its mean along any chord, and the map moves
//! every two points of the ball apart. This is checked at a sample of points.

use nalgebra::{DMatrix, DVector};

use super::lap::Lap;
use crate::scatter::evenly;

/// In widths of the ranges: the first radius that is tried, and the least.
const LARGEST: f64 = 0.5;
const SMALLEST: f64 = 1e-8;
const SHRINKING: f64 = 0.8;
const SAMPLES: usize = 256;
/// The power of σ that the samples may use up. The rest is a margin for the points between them.
const USABLE: f64 = 0.9;
/// Each doubles the number of terms in P.
const DOUBLINGS: usize = 40;

pub struct Ball {
    centre: Vec<f64>,
    /// The norm of a vector, given in widths of the ranges, is the length of this matrix times it.
    root: DMatrix<f64>,
    pub radius: f64,
}

impl Ball {
    /// The largest that is found. There is none if the map is not smooth on all sides of `centre`.
    pub fn around(lap: &Lap, centre: &[f64]) -> Option<Self> {
        let n = centre.len();
        let jacobian = |point: &[f64]| DMatrix::from_vec(n, n, lap.linearised(point).jacobian);
        let inverse = jacobian(centre).try_inverse()?;
        let (mut form, mut power) = (DMatrix::<f64>::identity(n, n), inverse.clone());
        for _ in 0..DOUBLINGS {
            form = &form + power.transpose() * &form * &power;
            power = &power * &power;
        }
        // J⁻¹ takes |v|² off the square of the norm of v, and |v|² is at least that square over ‖P‖.
        let size = form.norm();
        let floor = DMatrix::<f64>::identity(n, n) * (1.0 - 1.0 / size).max(0.0).powf(0.5 * USABLE);
        let root = (form / size).cholesky()?.l().transpose();
        let unroot = root.clone().try_inverse()?;
        let back = inverse * &unroot;
        let expands = |radius: f64, k: usize| {
            let offset = &unroot * in_unit_ball(n, k) * radius;
            let point: Vec<f64> = (0..n).map(|i| centre[i] + offset[i] * lap.ranges[i].width()).collect();
            let ratio = &root * jacobian(&point) * &back;
            ratio.iter().all(|x| x.is_finite())
                && ((ratio.transpose() + ratio) * 0.5 - &floor).cholesky().is_some()
        };
        let radius = std::iter::successors(Some(LARGEST), |radius| Some(radius * SHRINKING))
            .take_while(|&radius| radius > SMALLEST)
            .find(|&radius| (0..SAMPLES).all(|k| expands(radius, k)))?;
        Some(Self { centre: centre.to_vec(), root, radius })
    }

    /// The distance of a point from the centre, in the ball's norm.
    pub fn distance(&self, lap: &Lap, point: &[f64]) -> f64 {
        let n = point.len();
        let row = |i: usize| {
            (i..n).map(|j| self.root[(i, j)] * lap.difference(j, point, &self.centre)).sum::<f64>()
        };
        (0..n).map(|i| row(i).powi(2)).sum::<f64>().sqrt()
    }

    /// The matrix Q, row after row, for which the ball is vᵀQv ≤ 1 in the variables' own units.
    pub fn form(&self, lap: &Lap) -> Vec<Vec<f64>> {
        let (form, n) = (self.root.transpose() * &self.root, self.centre.len());
        let unit = |i: usize| self.radius * lap.ranges[i].width();
        (0..n).map(|i| (0..n).map(|j| form[(i, j)] / (unit(i) * unit(j))).collect()).collect()
    }
}

/// Every other point is on the boundary, where the map differs most from its linear part.
fn in_unit_ball(n: usize, k: usize) -> DVector<f64> {
    let direction = DVector::from_fn(n, |i, _| evenly(n, k, i) - 0.5).normalize();
    direction * if k.is_multiple_of(2) { 1.0 } else { k as f64 / SAMPLES as f64 }
}
