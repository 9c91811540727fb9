//! Finds the codimension-2 points within one step along a bifurcation curve.
//!
//! Each is a change of sign of a test function. Tests on the multipliers are symmetric in them, and so
//! stay accurate where two collide. Normal-form coefficients have poles at the points that those tests
//! find, so they are examined only between such points.

use nalgebra::Complex;

use super::further::Further;
use super::genericity::ON_BRANCH_POINT;
use super::point::{Codim2Kind, Codim2Point, CriticalForm};
use super::site::Site;
use crate::analysis::continuation::bifurcation::other_multipliers;
use crate::analysis::continuation::normal_form::{Coefficient, Jet, NormalForm};
use crate::analysis::continuation::trace::{Step, Verdict};
use crate::analysis::cycles::family::{BifurcationKind, Family, Node};
use crate::linalg::reciprocal_pair;

/// A curve whose cycle collapses onto a shorter one ends with a step no longer than this.
const LAST_STEP: f64 = 1e-3;
/// A step onto neutral saddles is shortened down to this, to find the resonance that it has passed.
const SHORTEST_TO_SADDLE: f64 = 1e-5;
/// Coefficients are examined from this share of the way beyond a point at which they may have a pole.
const CLEAR_OF_POLE: f64 = 0.01;
/// A pair whose real part is this close to that of a resonance at both ends of a step stays in it.
const STEADY_ANGLE: f64 = 1e-12;
/// The same for a further real multiplier, which rounding splits more if it is double.
const STEADY_MULTIPLIER: f64 = 1e-7;
/// Points of one kind are the same if their parameters agree to this share of the ranges.
const SAME_VALUES: f64 = 1e-5;
/// Their states must agree to this share too. It is larger, since a state is less exact at a fold.
const SAME_STATE: f64 = 1e-4;
/// A parameter below this share of its range is zero.
const ROUNDING: f64 = 1e-13;

/// A point as it was met on a curve. Others may meet it too.
pub type Sighting = (Codim2Kind, Node);

pub struct Watcher<'a> {
    pub family: Family<'a>,
    pub kind: BifurcationKind,
    pub jet: &'a Jet,
}

impl Watcher<'_> {
    /// Judges a step, and adds what it holds to `sightings` if it is taken.
    pub fn inspect(&self, step: &Step, sightings: &mut Vec<Sighting>) -> Verdict {
        if self.family.collapse(step.from, step.to).is_some() {
            return if step.length < LAST_STEP { Verdict::End(vec![]) } else { Verdict::Shorten };
        }
        let mut strong: Vec<_> =
            self.tests().iter().filter_map(|&test| self.strong_point(step, test)).collect();
        strong.extend(Further { family: self.family, kind: self.kind }.points(step));
        let metric = self.family.metric(&step.from.unknowns);
        let distance = |node: &Node| metric.distance(&node.unknowns, &step.from.unknowns);
        strong.sort_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
        // Past these, a Neimark–Sacker curve goes on as one of neutral saddles.
        let is_end = |kind| {
            self.kind == BifurcationKind::NeimarkSacker && matches!(kind, Codim2Kind::Resonance(1 | 2))
        };
        let (mut found, mut from, mut ends) = (Vec::new(), Some(step.from.clone()), false);
        for (kind, node) in strong {
            let before =
                from.and_then(|from| Some((self.family.between(&from, &node, 1.0 - CLEAR_OF_POLE)?, from)));
            found.extend(before.and_then(|(to, from)| self.degenerate_point(&from, &to)));
            ends = is_end(kind);
            from = if ends { None } else { self.family.between(&node, step.to, CLEAR_OF_POLE) };
            found.push((kind, node));
            if ends {
                break;
            }
        }
        found.extend(from.and_then(|from| self.degenerate_point(&from, step.to)));
        let saddle =
            self.kind == BifurcationKind::NeimarkSacker && self.kind.multiplier(&step.to.cycle).im == 0.0;
        if saddle && !ends && step.length > SHORTEST_TO_SADDLE {
            return Verdict::Shorten;
        }
        sightings.extend_from_slice(&found);
        let nodes = found.into_iter().map(|(_, node)| node).collect();
        if ends || saddle { Verdict::End(nodes) } else { Verdict::Pass(nodes) }
    }

    /// Each resonance or fold–flip on this curve, with the real part of the multiplier that makes it.
    fn tests(&self) -> &'static [(Codim2Kind, f64)] {
        use Codim2Kind::{FoldFlip, Resonance};
        match self.kind {
            BifurcationKind::BorderCollision => &[],
            BifurcationKind::Fold | BifurcationKind::BranchPoint => &[(Resonance(1), 1.0), (FoldFlip, -1.0)],
            BifurcationKind::Flip => &[(Resonance(2), -1.0), (FoldFlip, 1.0)],
            BifurcationKind::NeimarkSacker => {
                &[(Resonance(1), 1.0), (Resonance(2), -1.0), (Resonance(3), -0.5), (Resonance(4), 0.0)]
            }
        }
    }

    fn strong_point(&self, step: &Step, (kind, real): (Codim2Kind, f64)) -> Option<Sighting> {
        let test = |node: &Node| {
            let multipliers = &node.cycle.multipliers;
            if self.kind == BifurcationKind::NeimarkSacker {
                return reciprocal_pair(multipliers).map_or(f64::NAN, |[a, b]| 0.5 * (a + b).re - real);
            }
            // The characteristic polynomial at `real`, or its derivative if that is a root already.
            let start = (Complex::from(1.0), Complex::from(0.0));
            let (value, slope) =
                multipliers.iter().fold(start, |(v, s), m| (v * (real - m), s * (real - m) + v));
            if kind == Codim2Kind::FoldFlip { value.re } else { slope.re }
        };
        // A resonance that holds all along the curve marks no point.
        let persists = |node: &Node| match self.kind {
            BifurcationKind::NeimarkSacker => test(node).abs() < STEADY_ANGLE,
            _ => other_multipliers(&node.cycle, self.kind.multiplier(&node.cycle))
                .iter()
                .any(|m| (m - real).norm() < STEADY_MULTIPLIER),
        };
        let crosses = (test(step.from) > 0.0) != (test(step.to) > 0.0);
        if !crosses || (persists(step.from) && persists(step.to)) {
            return None;
        }
        self.family.zero(step.from, step.to, test).map(|node| (kind, node))
    }

    /// Where the normal-form coefficient vanishes.
    fn degenerate_point(&self, from: &Node, to: &Node) -> Option<Sighting> {
        let kind = match self.kind {
            BifurcationKind::BranchPoint | BifurcationKind::BorderCollision => return None,
            BifurcationKind::Fold => Codim2Kind::Cusp,
            BifurcationKind::Flip => Codim2Kind::GeneralisedFlip,
            BifurcationKind::NeimarkSacker => Codim2Kind::Chenciner,
        };
        let (first, reference) = self.coefficient(from)?;
        let oriented = |(coefficient, q): (Coefficient, Vec<f64>)| {
            // The sign of a fold's coefficient goes with that of its eigenvector.
            let reversed = self.kind == BifurcationKind::Fold
                && self.family.metric(&from.unknowns).dot(&q, &reference) < 0.0;
            if reversed { -coefficient.value } else { coefficient.value }
        };
        let last = self.coefficient(to)?;
        if (first.vanishes && last.0.vanishes) || (first.value > 0.0) == (oriented(last) > 0.0) {
            return None;
        }
        let node = self.family.zero(from, to, |node| self.coefficient(node).map_or(f64::NAN, oriented))?;
        // The coefficient also vanishes where a fold passes through a transcritical point.
        let on_branch_point = self.kind == BifurcationKind::Fold
            && self
                .family
                .residuals(BifurcationKind::BranchPoint, &node.unknowns)?
                .iter()
                .all(|r| r.abs() < ON_BRANCH_POINT);
        (!on_branch_point).then_some((kind, node))
    }

    fn coefficient(&self, node: &Node) -> Option<(Coefficient, Vec<f64>)> {
        let multiplier = self.kind.multiplier(&node.cycle);
        let form = NormalForm::new(self.family.setting, self.jet, &node.cycle, node.free(), multiplier)?;
        let coefficient = match self.kind {
            BifurcationKind::Fold | BifurcationKind::BranchPoint => form.quadratic(),
            BifurcationKind::BorderCollision => None,
            BifurcationKind::Flip => form.cubic(),
            BifurcationKind::NeimarkSacker => form.lyapunov(),
        };
        Some((coefficient?, form.direction()))
    }

    /// Adds each point once, though several curves meet there.
    pub fn record(&self, sightings: &[Sighting], points: &mut Vec<Codim2Point>) {
        for (kind, node) in sightings {
            self.record_one(points, *kind, node);
        }
    }

    fn record_one(&self, points: &mut Vec<Codim2Point>, kind: Codim2Kind, node: &Node) {
        let setting = self.family.setting;
        let is_zero = |k: usize| node.free()[k].abs() < ROUNDING * setting.axes[k].span.width();
        let values = [0, 1].map(|k| if is_zero(k) { 0.0 } else { node.free()[k] });
        let is_same = |old: &Codim2Point| {
            old.kind == kind
                && (0..2)
                    .all(|k| (old.values[k] - values[k]).abs() < SAME_VALUES * setting.axes[k].span.width())
                && old.cycle.matches(&setting.system.model, &node.cycle, SAME_STATE, SAME_STATE)
        };
        let in_range = (0..2).all(|k| setting.axes[k].admits(values[k]));
        if in_range && self.family.is_regular(node) && !points.iter().any(is_same) {
            let cycle = node.cycle.clone().in_standard_phase();
            let form = CriticalForm::at(&Site::new(kind, setting, self.jet, &cycle, values));
            points.push(Codim2Point { kind, values, cycle, form });
        }
    }
}
