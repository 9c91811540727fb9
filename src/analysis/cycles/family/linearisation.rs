//! The equations of a cycle to first order, condensed onto its first point and the free parameters.

use super::setting::Setting;
use crate::analysis::cycles::slopes;
use crate::linalg::multiply;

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
            let defects = (0..n).map(|i| setting.system.model.difference(i, image[i], target[i]));
            for (sum, term) in after[n * n..].iter_mut().zip(rates.iter().copied().chain(defects)) {
                *sum += term;
            }
            jacobians.extend_from_slice(&jacobian);
        }
        let linear = Self { jacobians, stages, n, columns };
        linear.closing().iter().all(|x| x.is_finite()).then_some(linear)
    }

    /// The last of the stages, which begins with the monodromy matrix.
    pub fn closing(&self) -> &[f64] {
        &self.stages[self.stages.len() - self.n * self.columns..]
    }

    /// The change of all unknowns for a unit of condensed unknown `j`, or after the last, for the defects.
    pub(super) fn column(&self, j: usize) -> Vec<f64> {
        let n = self.n;
        let mut change = Vec::with_capacity(self.stages.len() / self.columns + 2);
        for stage in self.stages.chunks_exact(n * self.columns).take(self.jacobians.len() / (n * n)) {
            change.extend_from_slice(&stage[n * j..][..n]);
        }
        change.extend((n..self.columns - 1).map(|k| f64::from(k == j)));
        change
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
