//! The equations of a cycle to first order, condensed onto its first point and the free parameters.

use super::setting::Setting;
use crate::analysis::cycles::slopes;
use crate::linalg::{all_finite, multiply};

/// The cycle equations to first order.
pub struct Linearisation {
    pub jacobians: Vec<f64>,
    /// For each point, and last for the return to the first: a matrix whose columns are its
    /// derivatives by the first point and by the parameters, and then the defect carried so far.
    stages: Vec<f64>,
    pub(super) n: usize,
    pub(super) columns: usize,
}

impl Linearisation {
    /// Linearises at `unknowns`, the points and then the free parameters. `None` if the map is undefined.
    pub(super) fn new(setting: &Setting, period: usize, unknowns: &[f64]) -> Option<Self> {
        let n = setting.frame.len();
        let (points, free) = unknowns.split_at(n * period);
        let place = setting.place(free);
        let columns = n + free.len() + 1;
        let size = n * columns;
        let mut stages = vec![0.0; size * (period + 1)];
        (0..n).for_each(|i| stages[i + n * i] = 1.0);
        let mut jacobians = Vec::with_capacity(n * points.len());
        let mut out = Vec::with_capacity(2 * size);
        for (k, point) in points.chunks_exact(n).enumerate() {
            setting.evaluate(k, point, &place, &mut out);
            let (image, jacobian, rates) = (&out[..n], slopes::finite(&out[n..][..n * n]), &out[n + n * n..]);
            let (before, after) = stages[k * size..][..2 * size].split_at_mut(size);
            if k == 0 {
                after[..n * n].copy_from_slice(&jacobian);
            } else {
                multiply(n, &jacobian, before, after);
            }
            let target = &points[(k + 1) % period * n..];
            let (by_parameters, defects) = after[n * n..].split_at_mut(rates.len());
            by_parameters.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += rate);
            for (i, sum) in defects.iter_mut().enumerate() {
                *sum += setting.system.model.difference(i, image[i], target[i]);
            }
            jacobians.extend_from_slice(&jacobian);
        }
        let linear = Self { jacobians, stages, n, columns };
        all_finite(linear.closing()).then_some(linear)
    }

    /// The last of the stages, which begins with the monodromy matrix.
    pub fn closing(&self) -> &[f64] {
        &self.stages[self.stages.len() - self.n * self.columns..]
    }

    /// The change of all unknowns for a unit of each condensed unknown in turn, and last for the defects.
    pub(super) fn changes(&self) -> Vec<f64> {
        let (n, free) = (self.n, self.n..self.columns - 1);
        let points = &self.stages[..self.stages.len() - n * self.columns];
        let mut changes = Vec::with_capacity(points.len() + free.len() * self.columns);
        for j in 0..self.columns {
            for stage in points.chunks_exact(n * self.columns) {
                changes.extend_from_slice(&stage[n * j..][..n]);
            }
            changes.extend(free.clone().map(|k| f64::from(k == j)));
        }
        changes
    }

    /// The change of all unknowns for a change of the condensed ones, with `defect` times the defects.
    pub(super) fn lift(&self, condensed: &[f64], defect: f64) -> Vec<f64> {
        let n = self.n;
        let mut change = Vec::with_capacity(self.stages.len() / self.columns + 2);
        for stage in self.stages.chunks_exact(n * self.columns).take(self.jacobians.len() / (n * n)) {
            let first = change.len();
            change.resize(first + n, -0.0);
            for (column, x) in stage.chunks_exact(n).zip(condensed.iter().chain([&defect])) {
                change[first..].iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * x);
            }
        }
        change.extend(&condensed[n..]);
        change
    }
}
