//! The points of a curve at which a complex pair and a further multiplier are critical together.
//!
//! The moduli of the multipliers that the curve does not hold on the unit circle, in descending order, are
//! continuous along it. Each point is a place where one of them passes 1, so a neutral saddle never comes up.

use nalgebra::{Complex, Matrix2, Vector2};

use super::centre::nearest_pairs;
use super::point::Codim2Kind;
use crate::analysis::continuation::bifurcation::other_multipliers;
use crate::analysis::continuation::tolerances as tol;
use crate::analysis::continuation::trace::Step;
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, moved};
use crate::linalg::reciprocal_pair;

/// The share of a parameter's range over which the slopes of two moduli are measured.
const NUDGE: f64 = 1e-6;
/// After a Newton step of this share of the ranges, the error that is left is rounding.
const CONVERGED: f64 = 1e-10;
const MOST_ITERATIONS: usize = 12;

/// The multipliers beside the critical ones, along a curve of one kind.
pub struct Further<'a> {
    pub family: Family<'a>,
    pub kind: BifurcationKind,
}

impl Further<'_> {
    pub fn points(&self, step: &Step) -> Vec<(Codim2Kind, Node)> {
        let (before, after) = (self.others(step.from), self.others(step.to));
        let mut found: Vec<(Codim2Kind, Node)> = Vec::new();
        for (k, (a, b)) in before.iter().zip(&after).enumerate() {
            let level = |node: &Node| self.others(node).get(k).map_or(f64::NAN, |m| m.norm() - 1.0);
            let [from, to] = [a, b].map(|m| m.norm() - 1.0);
            // A pair that stays on the circle, as in a conservative map, marks no point.
            let crosses = from.min(to) < -tol::NOISE && from.max(to) > tol::NOISE;
            let is_real = a.im == 0.0 && b.im == 0.0;
            let is_conjugate = found.last().is_some_and(|(_, node)| level(node).abs() < tol::ON_CIRCLE);
            let on_pair = self.kind == BifurcationKind::NeimarkSacker;
            if !crosses || is_conjugate || (is_real && !on_pair) {
                continue;
            }
            let solved = (on_pair && !is_real).then(|| self.double_point(step, from / (from - to))).flatten();
            let node = solved.or_else(|| self.family.zero(step.from, step.to, level));
            found.extend(node.and_then(|node| Some((self.kind_with(*self.others(&node).get(k)?)?, node))));
        }
        found
    }

    /// The multipliers that the curve does not hold on the unit circle, by descending modulus.
    fn others(&self, node: &Node) -> Vec<Complex<f64>> {
        let mut others = node.cycle.multipliers.clone();
        if self.kind == BifurcationKind::NeimarkSacker {
            // Just past the end of the curve, its pair is real.
            for own in reciprocal_pair(&node.cycle.multipliers).into_iter().flatten() {
                if let Some(position) = others.iter().position(|&m| m == own) {
                    others.remove(position);
                }
            }
        } else {
            others = other_multipliers(&node.cycle, self.kind.multiplier(&node.cycle));
        }
        others.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
        others
    }

    /// The point that a `further` critical multiplier makes on this curve, if one of the two is complex.
    fn kind_with(&self, further: Complex<f64>) -> Option<Codim2Kind> {
        use BifurcationKind::{BranchPoint, Flip, Fold, NeimarkSacker};
        match (self.kind, further.im.abs() > tol::NEARLY_REAL) {
            (Fold | BranchPoint, true) => Some(Codim2Kind::FoldNeimarkSacker),
            (NeimarkSacker, true) => Some(Codim2Kind::DoubleNeimarkSacker),
            (NeimarkSacker, false) if further.re > 0.0 => Some(Codim2Kind::FoldNeimarkSacker),
            (Flip, true) | (NeimarkSacker, false) => Some(Codim2Kind::FlipNeimarkSacker),
            _ => None,
        }
    }

    /// Where two pairs are on the circle, about `fraction` of the way along a step. The curve's own equation
    /// cannot tell the pairs apart there, so Newton's method runs on both moduli in the two parameters.
    fn double_point(&self, step: &Step, fraction: f64) -> Option<Node> {
        let (family, setting) = (self.family, self.family.setting);
        let chord = moved(&step.to.unknowns, -1.0, &step.from.unknowns);
        let guess = moved(&step.from.unknowns, fraction, &chord);
        let cycle_at = |free: Vector2<f64>| {
            let (values, start) = (setting.values(free.as_slice()), &guess[..family.dimension()]);
            Cycle::near(&setting.system.model, &values, start, family.period)
                .filter(|cycle| cycle.period() == family.period)
        };
        let levels = |free: Vector2<f64>| match nearest_pairs(&cycle_at(free)?, 2)[..] {
            [slow, fast] => Some(Vector2::new(slow.norm() - 1.0, fast.norm() - 1.0)),
            _ => None,
        };
        let widths = Vector2::from_fn(|k, _| setting.axes[k].span.width());
        let mut free = Vector2::from_column_slice(&guess[family.states()..]);
        for _ in 0..MOST_ITERATIONS {
            let here = levels(free)?;
            let slope = |axis: Vector2<f64>| {
                Some((levels(free + axis.component_mul(&widths) * NUDGE)? - here) / NUDGE)
            };
            let slopes = Matrix2::from_columns(&[slope(Vector2::x())?, slope(Vector2::y())?]);
            let change = slopes.try_inverse()? * here;
            free -= change.component_mul(&widths);
            if change.norm() < CONVERGED {
                let unknowns = [cycle_at(free)?.points.concat(), free.as_slice().to_vec()].concat();
                let node = family.node(family.beside(&unknowns, &guess), step.from.tangent.clone())?;
                let metric = family.metric(&guess);
                let [a, b] = [step.from, step.to].map(|end| metric.distance(&end.unknowns, &node.unknowns));
                return (a + b < tol::MOST_DETOUR * metric.length(&chord) + tol::PLACE_ERROR).then_some(node);
            }
        }
        None
    }
}
