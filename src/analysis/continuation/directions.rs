//! Directions among the unknowns of a family, along which it is pinned or left.

use nalgebra::{DMatrix, DVector};

use crate::analysis::cycles::family::{Family, Node, moved};
use crate::linalg::multiply;

/// Inverse iteration needs a matrix that is not quite singular.
const SHIFT: f64 = 1e-9;
/// A cycle whose points return this closely, in the metric, has a shorter period.
const RETURNED: f64 = 1e-6;

impl Family<'_> {
    /// The direction in which only the free parameter `axis` rises.
    pub fn along_axis(&self, axis: usize) -> Vec<f64> {
        (0..self.states() + self.setting.axes.len()).map(|k| f64::from(k == self.states() + axis)).collect()
    }

    /// The unknowns of this family for a shorter cycle that is gone round several times.
    pub fn repeating(&self, points: &[Vec<f64>], free: &[f64]) -> Vec<f64> {
        [&points.concat().repeat(self.period / points.len()), free].concat()
    }

    /// The vector `q` at the first point and its images at the others, with no change of parameter.
    pub fn carried(&self, unknowns: &[f64], q: &[f64]) -> Option<Vec<f64>> {
        let n = self.dimension();
        let jacobians = self.linearise(unknowns)?.jacobians;
        let mut change = vec![0.0; unknowns.len()];
        change[..n].copy_from_slice(q);
        for (k, jacobian) in jacobians.chunks_exact(n * n).take(self.period - 1).enumerate() {
            let (before, after) = change[k * n..][..2 * n].split_at_mut(n);
            multiply(n, jacobian, before, after);
        }
        Some(change)
    }

    /// A unit direction in which the points at `unknowns` move along a vector that `polynomial` takes to
    /// zero. That is given the Jacobian of the first `steps` steps, and the identity.
    pub fn critical_direction(
        &self,
        unknowns: &[f64],
        steps: usize,
        polynomial: impl Fn(DMatrix<f64>, &DMatrix<f64>) -> DMatrix<f64>,
    ) -> Option<Vec<f64>> {
        let n = self.dimension();
        let (identity, jacobians) = (DMatrix::identity(n, n), self.linearise(unknowns)?.jacobians);
        let factors = jacobians.chunks_exact(n * n).take(steps);
        let product =
            factors.fold(identity.clone(), |m, factor| DMatrix::from_column_slice(n, n, factor) * m);
        let factors = (polynomial(product, &identity) + &identity * SHIFT).lu();
        let mut vector = DVector::from_fn(n, |i, _| (1.0 + i as f64).sin() * self.setting.frame[i].width());
        for _ in 0..3 {
            vector = factors.solve(&vector)?.normalize();
        }
        let direction = self.metric(unknowns).normalised(&self.carried(unknowns, vector.as_slice())?);
        direction.iter().all(|x| x.is_finite()).then_some(direction)
    }

    /// The direction of the multiplier 1.
    pub fn neutral_direction(&self, unknowns: &[f64]) -> Option<Vec<f64>> {
        self.critical_direction(unknowns, self.period, |monodromy, identity| monodromy - identity)
    }

    pub fn has_least_period(&self, node: &Node) -> bool {
        let (states, metric) = (self.states(), self.metric(&node.unknowns));
        let mut divisors = (1..self.laps()).filter(|&laps| self.laps().is_multiple_of(laps));
        divisors.all(|laps| {
            let later = &node.unknowns[laps * self.season() * self.dimension()..states];
            metric.length(&self.beside(&moved(later, -1.0, &node.unknowns), &vec![0.0; states])) > RETURNED
        })
    }
}
