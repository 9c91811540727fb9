//! The equations of a family of cycles, and Newton's method on them.
//!
//! The unknowns are all the points of the cycle, then the free parameters. The linear system is
//! condensed onto the first point. A bifurcation adds its [condition](super::condition) as further
//! equations, whose gradients are differences: these steer the iteration but do not limit its accuracy.

use super::condition;
use super::kind::BifurcationKind;
use super::linearisation::Linearisation;
use super::setting::Setting;
use crate::analysis::cycles::Cycle;
use crate::linalg::{least_squares, solve};

/// A short Newton step shows convergence only with residuals below this, since steps are short at a pole
/// too.
const SMALL_RESIDUAL: f64 = 1e-4;
/// After a Newton step this short, the error that is left is at the level of rounding.
const CONVERGED: f64 = 1e-10;
/// Steps below this that no longer shrink are rounding noise, as near a singular point.
const STALLED: f64 = 1e-7;
/// With more equations than unknowns, a larger least-squares residual means that there is no solution.
const MOST_MISFIT: f64 = 1e-8;
/// A coordinate below this share of its frame is the rounding of a Newton step.
const DUST_ON_A_CLAMP: f64 = 1e-14;
/// Residuals are of order one, so a change above this across a nudge is a jump and no slope.
const JUMP: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub setting: &'a Setting<'a>,
    pub period: usize,
    /// The bifurcation that every member is at, if any.
    pub condition: Option<BifurcationKind>,
}

/// A member of a family.
#[derive(Clone, Debug)]
pub struct Node {
    pub unknowns: Vec<f64>,
    /// Of unit length, along the family; empty for an isolated point.
    pub tangent: Vec<f64>,
    pub cycle: Cycle,
}

impl Node {
    /// The values of the free parameters.
    pub fn free(&self) -> &[f64] {
        &self.unknowns[self.cycle.period() * self.cycle.state().len()..]
    }
}

/// Linear equations in the condensed unknowns, row after row, each ending with its residual.
struct Rows {
    entries: Vec<f64>,
    unknowns: usize,
}

impl Rows {
    /// The solution with the given right-hand side, and by how much it fails the equations.
    fn solve(&self, mut side: Vec<f64>) -> Option<(Vec<f64>, f64)> {
        let (n, width) = (self.unknowns, self.unknowns + 1);
        let misfit = if side.len() == n {
            let mut matrix = Vec::with_capacity(n * n);
            (0..n).for_each(|j| matrix.extend(self.entries.chunks_exact(width).map(|row| row[j])));
            solve(&mut matrix, &mut side).then_some(0.0)?
        } else {
            let mut rows = self.entries.clone();
            rows.chunks_exact_mut(width).zip(&side).for_each(|(row, &x)| row[n] = x);
            let misfit;
            (side, misfit) = least_squares(n, &mut rows);
            misfit
        };
        side.iter().all(|x| x.is_finite()).then_some((side, misfit))
    }

    fn negated_residuals(&self) -> Vec<f64> {
        self.entries.chunks_exact(self.unknowns + 1).map(|row| -row[self.unknowns]).collect()
    }
}

/// `from` + `factor` × `direction`.
pub fn moved(from: &[f64], factor: f64, direction: &[f64]) -> Vec<f64> {
    from.iter().zip(direction).map(|(x, d)| x + factor * d).collect()
}

/// Central differences, or one-sided ones where the values jump on one side only, as on a clamp.
fn slopes(below: &[f64], centre: &[f64], above: &[f64], nudge: f64) -> Vec<f64> {
    let jumps = |side: &[f64]| side.iter().zip(centre).any(|(a, b)| (a - b).abs() > JUMP);
    let (from, to, run) = match (jumps(below), jumps(above)) {
        (true, false) => (centre, above, nudge),
        (false, true) => (below, centre, nudge),
        _ => (below, above, 2.0 * nudge),
    };
    from.iter().zip(to).map(|(from, to)| (to - from) / run).collect()
}

/// Lengths and angles among the unknowns near some place.
pub struct Metric(Vec<f64>);

impl Metric {
    /// The squared length of a unit change in each unknown.
    pub fn weights(&self) -> &[f64] {
        &self.0
    }

    pub fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).zip(&self.0).map(|((a, b), weight)| a * b * weight).sum()
    }

    pub fn length(&self, a: &[f64]) -> f64 {
        self.dot(a, a).sqrt()
    }

    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).zip(&self.0).map(|((a, b), weight)| (a - b) * (a - b) * weight).sum::<f64>().sqrt()
    }

    pub fn normalised(&self, a: &[f64]) -> Vec<f64> {
        let length = self.length(a);
        a.iter().map(|x| x / length).collect()
    }
}

impl<'a> Family<'a> {
    /// The cycles of one period, at no bifurcation in particular.
    pub fn of_cycles(setting: &'a Setting<'a>, period: usize) -> Self {
        Self { setting, period, condition: None }
    }

    pub fn dimension(&self) -> usize {
        self.setting.frame.len()
    }

    pub fn season(&self) -> usize {
        self.setting.system.model.map.season
    }

    /// The period in seasons.
    pub fn laps(&self) -> usize {
        self.period / self.season()
    }

    /// The number of unknowns that belong to the points.
    pub fn states(&self) -> usize {
        self.dimension() * self.period
    }

    /// The operations that a node takes, roughly: its eigenvalues, and Newton's method at each point.
    pub fn node_cost(&self) -> usize {
        (self.period + 6) * (self.dimension().pow(3) + 300)
    }

    /// The metric at `unknowns`. It averages over the points, so that a doubled cycle is measured like its parent.
    pub fn metric(&self, unknowns: &[f64]) -> Metric {
        let mut weights = Vec::with_capacity(self.states() + self.setting.axes.len());
        for point in unknowns[..self.states()].chunks_exact(self.dimension()) {
            let weight = |(i, &x): (usize, &f64)| self.setting.unit(i, x).powi(-2) / self.period as f64;
            weights.extend(point.iter().enumerate().map(weight));
        }
        weights.extend(self.setting.axes.iter().map(|axis| axis.span.width().powi(-2)));
        Metric(weights)
    }

    /// `unknowns`, or the first of them, with each angle turned to lie nearest to that in `reference`.
    pub fn beside(&self, unknowns: &[f64], reference: &[f64]) -> Vec<f64> {
        let (n, mut turned) = (self.dimension(), unknowns[..unknowns.len().min(reference.len())].to_vec());
        for (i, angle) in (0..n).filter_map(|i| Some((i, self.setting.system.model.angle(i)?))) {
            for (x, near) in turned.iter_mut().zip(reference).take(self.states()).skip(i).step_by(n) {
                *x = near + angle.shortest(*x - near);
            }
        }
        turned
    }

    /// The node at `unknowns`, taken as they are.
    pub fn node(&self, unknowns: Vec<f64>, tangent: Vec<f64>) -> Option<Node> {
        let (points, free) = unknowns.split_at(self.states());
        let cycle = Cycle::visiting(&self.setting.system.model, &self.setting.values(free), points)?;
        Some(Node { unknowns, tangent, cycle })
    }

    /// The member in the plane through `guess` at right angles to `direction`, its tangent pointing
    /// the same way. With no direction, the equations must determine a point by themselves.
    ///
    /// Newton's method gets 10 iterations with a direction and 20 without. It gives `None` if it diverges,
    /// meets a singular system, or leaves the region where the map is defined.
    pub fn correct(&self, guess: Vec<f64>, direction: Option<&[f64]>) -> Option<Node> {
        self.correct_within(guess, direction.as_slice())
    }

    /// As [`Self::correct`], at right angles to several directions. The tangent points along the last, and
    /// stays at right angles to the others.
    pub fn correct_within(&self, guess: Vec<f64>, directions: &[&[f64]]) -> Option<Node> {
        let (unknowns, tangent) = self.converge(guess, directions)?;
        self.node(unknowns, tangent)
    }

    /// The unknowns and the tangent of [`Self::correct_within`], without the cost of the multipliers.
    pub fn converge(&self, guess: Vec<f64>, directions: &[&[f64]]) -> Option<(Vec<f64>, Vec<f64>)> {
        let metric = self.metric(&guess);
        let (mut unknowns, mut last_size) = (guess, f64::INFINITY);
        self.keep_on_clamps(&mut unknowns);
        for _ in 0..if directions.is_empty() { 20 } else { 10 } {
            let linear = self.linearise(&unknowns)?;
            let rows = self.rows(&unknowns, &linear, &metric, directions)?;
            let residuals = rows.negated_residuals();
            let (count, small) = (residuals.len(), residuals.iter().all(|r| r.abs() < SMALL_RESIDUAL));
            let (condensed, misfit) = rows.solve(residuals)?;
            let step = linear.lift(&condensed, 1.0);
            unknowns = moved(&unknowns, 1.0, &step);
            self.keep_on_clamps(&mut unknowns);
            let size = metric.length(&step);
            if small && (size < CONVERGED || (size < STALLED && size > 0.7 * last_size)) {
                if misfit > MOST_MISFIT {
                    return None;
                }
                self.clear_dust(&mut unknowns, if count > rows.unknowns { 1e-11 } else { 1e-17 });
                let mut tangent = Vec::new();
                if !directions.is_empty() {
                    let side = (1..=count).map(|row| f64::from(row == count)).collect();
                    tangent = metric.normalised(&linear.lift(&rows.solve(side)?.0, 0.0));
                }
                return Some((unknowns, tangent));
            }
            if size > 1.0 || size > 4.0 * last_size {
                return None;
            }
            last_size = size;
        }
        None
    }

    /// The direction among the unknowns in which only the first free parameter rises.
    pub fn rising(&self) -> Vec<f64> {
        (0..self.states() + self.setting.axes.len()).map(|k| f64::from(k == self.states())).collect()
    }

    /// The tangent at `unknowns`, taken as they are, along which the first free parameter rises.
    pub fn rising_tangent(&self, unknowns: &[f64]) -> Option<Vec<f64>> {
        let (metric, linear) = (self.metric(unknowns), self.linearise(unknowns)?);
        let rows = self.rows(unknowns, &linear, &metric, &[&self.rising()])?;
        let side = (1..=rows.unknowns).map(|row| f64::from(row == rows.unknowns)).collect();
        Some(metric.normalised(&linear.lift(&rows.solve(side)?.0, 0.0)))
    }

    /// Whether `node` is clear of points where the map is undefined, such as an origin with a ratio 0/0.
    pub fn is_regular(&self, node: &Node) -> bool {
        let mut unknowns = node.unknowns.clone();
        self.clear_dust(&mut unknowns, 1e-6);
        self.laps() > 1 || self.linearise(&unknowns).is_some()
    }

    /// Rounding must not push an absent population over a clamp, where the multipliers jump.
    fn keep_on_clamps(&self, unknowns: &mut [f64]) {
        if self.condition.is_some() {
            self.clear_dust(unknowns, DUST_ON_A_CLAMP);
        }
    }

    /// Makes coordinates exactly zero that are below `share` of their frame, and parameters likewise.
    fn clear_dust(&self, unknowns: &mut [f64], share: f64) {
        for (x, frame) in unknowns[..self.states()].iter_mut().zip(self.setting.frame.iter().cycle()) {
            if x.abs() < share * frame.width() {
                *x = 0.0;
            }
        }
        for (value, axis) in unknowns[self.states()..].iter_mut().zip(&self.setting.axes) {
            if value.abs() < 1e-14 * axis.span.width() {
                *value = 0.0;
            }
        }
    }

    pub fn linearise(&self, unknowns: &[f64]) -> Option<Linearisation> {
        Linearisation::new(self.setting, self.period, unknowns)
    }

    /// Numbers that all vanish where `unknowns` are at a bifurcation of the given kind.
    pub fn residuals(&self, kind: BifurcationKind, unknowns: &[f64]) -> Option<Vec<f64>> {
        condition::residuals(self.setting, kind, &self.linearise(unknowns)?)
    }

    fn rows(&self, at: &[f64], linear: &Linearisation, metric: &Metric, ways: &[&[f64]]) -> Option<Rows> {
        let (n, unknowns, closing) = (linear.n, linear.columns - 1, linear.closing());
        let mut entries = Vec::with_capacity(linear.columns * linear.columns);
        for (i, &x) in at[..n].iter().enumerate() {
            let unit = self.setting.unit(i, x);
            let row = closing.chunks_exact(n).enumerate();
            entries.extend(row.map(|(j, column)| (column[i] - f64::from(i == j)) / unit));
        }
        let changes = linear.changes();
        let (basis, offset) = changes.split_at(unknowns * at.len());
        if let Some(kind) = self.condition {
            let centre = moved(at, 1.0, offset);
            let test = |unknowns: &[f64]| self.residuals(kind, unknowns);
            let (mut columns, residuals) = (Vec::new(), test(&centre)?);
            for direction in basis.chunks_exact(at.len()) {
                let nudge = 1e-6 / metric.length(direction);
                let (above, below) = (moved(&centre, nudge, direction), moved(&centre, -nudge, direction));
                columns.push(slopes(&test(&below)?, &residuals, &test(&above)?, nudge));
            }
            let count = residuals.len();
            columns.push(residuals);
            (0..count).for_each(|row| entries.extend(columns.iter().map(|column| column[row])));
        }
        for direction in ways {
            let normal = metric.normalised(direction);
            entries.extend(changes.chunks_exact(at.len()).map(|column| metric.dot(&normal, column)));
        }
        Some(Rows { entries, unknowns })
    }
}
