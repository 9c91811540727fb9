//! Newton's method for all the points of a cycle at once (multiple shooting).
//!
//! It converges from much further away than Newton's method on the iterated map. The tests for
//! convergence are relative, so units do not matter. The linear system is condensed onto the first
//! point, which fails once a multiplier of a cycle passes about 1e14.

use std::cell::RefCell;

use super::slopes;
use crate::linalg::{multiply, solve};
use crate::model::Model;

/// Convergence to a multiple root is only linear, so it needs this many iterations.
const MOST_ITERATIONS: usize = 150;
/// A start is given up after this many steps that do not shrink. Leaving the map's domain counts twice.
const MOST_SETBACKS: usize = 12;
/// Coordinates beyond this have escaped.
pub const ESCAPE: f64 = 1e12;

/// The equations to solve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Residual {
    /// F(x) − x = 0.
    Difference,
    /// F(x)/x = 1 wherever x is not zero. Extinction is no root of it, so it finds coexistence among
    /// many species, and at once if they are of Lotka–Volterra type.
    Ratio,
    /// ln(F(x)/x) = 0 wherever that is defined, which does the same for the Ricker type.
    Logarithm,
}

/// A sequence of points that is to become a cycle, and the memory for working on it.
#[derive(Default)]
pub struct Shooting {
    n: usize,
    /// The coordinates of the first point, then those of the second, and so on.
    pub points: Vec<f64>,
    /// The Jacobian at each point.
    pub jacobians: Vec<f64>,
    /// The image of each point, less the next point.
    pub defects: Vec<f64>,
    /// The last correction of each point.
    pub step: Vec<f64>,
    /// How often the map has been evaluated.
    pub evaluations: usize,
    output: Vec<f64>,
    /// What each equation is divided by in a per capita form.
    divisors: Vec<f64>,
    carried: [Vec<f64>; 2],
}

/// The largest defect, by two measures.
struct Misfit {
    /// Relative to the terms that make it up, so that machine epsilon is the least that can be expected.
    rounding: f64,
    /// Relative to the size of the point and of its range.
    coarse: f64,
}

thread_local! {
    static SPARE: RefCell<Shooting> = RefCell::default();
}

impl Shooting {
    /// Lends this thread's own instance.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        SPARE.with_borrow_mut(work)
    }

    /// Makes room for `period` points.
    pub fn resize(&mut self, n: usize, period: usize) {
        self.n = n;
        for list in [&mut self.points, &mut self.defects, &mut self.step, &mut self.divisors] {
            list.resize(n * period, 0.0);
        }
        self.jacobians.resize(n * n * period, 0.0);
        let [first, second] = &mut self.carried;
        for list in [&mut self.output, first, second] {
            list.resize(n + n * n, 0.0);
        }
    }

    pub fn period(&self) -> usize {
        self.points.len() / self.n
    }

    /// Takes the orbit of `state` as the points, with all Jacobians but the last. `None` if it is undefined.
    pub fn shoot(&mut self, model: &Model, values: &[f64], state: &[f64], period: usize) -> Option<()> {
        let n = model.dimension();
        if period == 0 || state.len() != n {
            return None;
        }
        self.resize(n, period);
        self.points[..n].copy_from_slice(state);
        for k in 1..period {
            self.evaluate(model, values, k - 1)?;
            self.points[k * n..][..n].copy_from_slice(&self.output[..n]);
        }
        Some(())
    }

    /// Moves the points onto a cycle, and leaves its Jacobians.
    pub fn converge(&mut self, model: &Model, values: &[f64], form: Residual) -> Option<()> {
        let (mut last_size, mut setbacks) = (f64::INFINITY, 0);
        let mut size = f64::INFINITY;
        for iteration in 0..MOST_ITERATIONS {
            let Some(misfit) = self.measure(model, values) else {
                setbacks += 2;
                if iteration == 0 || setbacks > MOST_SETBACKS {
                    return None;
                }
                // Half of the last step is taken back, towards where the map is defined.
                for (x, step) in self.points.iter_mut().zip(&mut self.step) {
                    *step *= 0.5;
                    *x -= *step;
                }
                continue;
            };
            let stalled = iteration > 1 && size > 0.95 * last_size;
            // Cancellation inside the equations can keep the defect above the estimate of rounding.
            let at_noise =
                stalled && (misfit.rounding < 1e-12 || misfit.coarse < 1e-15) && self.is_at_rest(model);
            if at_noise && misfit.rounding > 1e-12 && self.clear_dust(model) {
                setbacks += 1;
                continue;
            }
            if misfit.coarse < 1e-6 && (misfit.rounding < 2.0 * f64::EPSILON || at_noise) {
                return Some(());
            }
            setbacks += usize::from(stalled);
            if setbacks > MOST_SETBACKS {
                return None;
            }
            if form != Residual::Difference && misfit.rounding > 1e-3 {
                self.take_per_capita(model, form);
            }
            self.find_step();
            (last_size, size) = (size, self.take_step(model));
        }
        None
    }

    /// Sets the Jacobians and defects for the present points. `None` if the map is undefined.
    pub fn linearise(&mut self, model: &Model, values: &[f64]) -> Option<()> {
        self.measure(model, values).map(|_| ())
    }

    /// Sets `step` to the correction that cancels `defects` to first order.
    pub fn find_step(&mut self) {
        let n = self.n;
        // `carried` holds the derivative of the latest point by the first, and then the defect so far.
        let [carried, next] = &mut self.carried;
        let jacobians = slopes::finite(&self.jacobians);
        carried[..n * n].copy_from_slice(&jacobians[..n * n]);
        carried[n * n..].copy_from_slice(&self.defects[..n]);
        let stages = || jacobians.chunks_exact(n * n).zip(self.defects.chunks_exact(n));
        for (jacobian, defect) in stages().skip(1) {
            multiply(n, jacobian, carried, next);
            next[n * n..].iter_mut().zip(defect).for_each(|(sum, d)| *sum += d);
            std::mem::swap(carried, next);
        }
        let (matrix, defect) = carried.split_at_mut(n * n);
        for i in 0..n {
            matrix[i + n * i] -= 1.0;
            self.step[i] = -defect[i];
        }
        solve(matrix, &mut self.step[..n]);
        for (k, (jacobian, defect)) in (1..self.points.len() / n).zip(stages()) {
            let (before, after) = self.step[(k - 1) * n..][..2 * n].split_at_mut(n);
            multiply(n, jacobian, before, after);
            after.iter_mut().zip(defect).for_each(|(step, d)| *step += d);
        }
    }

    /// Sets to zero what is next to nothing, where the map may be undefined. Tells whether there was any.
    fn clear_dust(&mut self, model: &Model) -> bool {
        let mut changed = false;
        for (k, x) in self.points.iter_mut().enumerate() {
            if *x != 0.0 && x.abs() < 1e-13 * model.scale(k % self.n) {
                (*x, changed) = (0.0, true);
            }
        }
        changed
    }

    fn is_at_rest(&self, model: &Model) -> bool {
        let size = |k: usize| self.points[k].abs() + model.scale(k % self.n);
        self.step.iter().enumerate().all(|(k, step)| step.abs() < 1e-5 * size(k))
    }

    /// Applies `step`, and returns its size.
    fn take_step(&mut self, model: &Model) -> f64 {
        let mut size = 0.0;
        for (point, step) in self.points.chunks_exact_mut(self.n).zip(self.step.chunks_exact_mut(self.n)) {
            for (i, (x, step)) in point.iter_mut().zip(step).enumerate() {
                *step = model.difference(i, *step, 0.0);
                *x += *step;
                // A coordinate that collapses is on its way to zero. If not, the next step restores it.
                if x.abs() < 1e-9 * step.abs() || x.abs() < 1e-200 {
                    *x = 0.0;
                }
                size += step.abs() / model.scale(i);
            }
        }
        size
    }

    /// Sets the Jacobian at point `k`. `None` if the map is undefined there.
    pub fn evaluate(&mut self, model: &Model, values: &[f64], k: usize) -> Option<()> {
        let n = self.n;
        let point = &self.points[k * n..][..n];
        self.evaluations += 1;
        model.map.linearised().evaluate(point, values, model.map.late(k), &mut self.output);
        self.jacobians[k * n * n..][..n * n].copy_from_slice(&self.output[n..]);
        let bounded = point.iter().all(|x| x.abs() <= ESCAPE);
        (bounded && self.output[..n].iter().all(|x| x.is_finite())).then_some(())
    }

    fn measure(&mut self, model: &Model, values: &[f64]) -> Option<Misfit> {
        let (n, period) = (self.n, self.period());
        let mut misfit = Misfit { rounding: 0.0, coarse: 0.0 };
        for k in 0..period {
            self.evaluate(model, values, k)?;
            let next = if k + 1 == period { 0 } else { k + 1 };
            for i in 0..n {
                let target = self.points[next * n + i];
                let defect = model.difference(i, self.output[i], target);
                self.defects[k * n + i] = defect;
                if defect != 0.0 {
                    let term = |j: usize| (self.output[n + i + n * j] * self.points[k * n + j]).abs();
                    let turn = model.angle(i).map_or(0.0, |angle| angle.turn);
                    let terms = target.abs() + turn + (0..n).map(term).filter(|t| t.is_finite()).sum::<f64>();
                    misfit.rounding = misfit.rounding.max(defect.abs() / terms);
                    misfit.coarse = misfit.coarse.max(defect.abs() / (target.abs() + model.scale(i)));
                }
            }
        }
        Some(misfit)
    }

    /// Turns the linearised equations into those of another form.
    fn take_per_capita(&mut self, model: &Model, form: Residual) {
        let (n, length) = (self.n, self.points.len());
        for (index, defect) in self.defects.iter_mut().enumerate() {
            let target = self.points[(index + n) % length];
            let growth = 1.0 + *defect / target;
            let is_per_capita = growth.is_normal() && model.angle(index % n).is_none();
            self.divisors[index] = if is_per_capita { growth } else { 1.0 };
            if is_per_capita {
                *defect = if form == Residual::Logarithm && growth > 0.0 {
                    target * growth.ln()
                } else {
                    *defect / growth
                };
            }
        }
        for (jacobian, divisors) in self.jacobians.chunks_exact_mut(n * n).zip(self.divisors.chunks_exact(n))
        {
            for column in jacobian.chunks_exact_mut(n) {
                column.iter_mut().zip(divisors).for_each(|(entry, divisor)| *entry /= divisor);
            }
        }
    }
}
