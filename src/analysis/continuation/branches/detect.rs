//! Finds the bifurcations within one step along a branch.
//!
//! The moduli of the multipliers, in descending order, are continuous along a branch, and every
//! bifurcation is a place where one of them passes 1. So a neutral saddle never comes up. A step is
//! shortened while it may hold more than one such place, and a modulus that jumps past 1, at a kink
//! or a pole, is no bifurcation.

use crate::analysis::continuation::bifurcation::{Bifurcation, Passage, is_repeated};
use crate::analysis::continuation::normal_form::{Jet, NormalForm};
use crate::analysis::continuation::segment::BLURRED;
use crate::analysis::continuation::tolerances as tol;
use crate::analysis::continuation::trace::{Step, Verdict};
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, moved};

/// A bifurcation with what is needed to leave the branch there.
pub struct Event {
    pub bifurcation: Bifurcation,
    pub node: Node,
    /// The critical eigenvector at the bifurcation's first point, if it is real.
    pub direction: Option<Vec<f64>>,
}

pub struct Detector<'a> {
    pub family: Family<'a>,
    pub jet: &'a Jet,
}

/// How far multiplier `k` is outside the unit circle, as (|μ| − 1)/(|μ| + 1), which stays within ±1.
fn level(cycle: &Cycle, k: usize) -> f64 {
    (0.5 * cycle.exponents[k] * cycle.period() as f64).tanh()
}

/// How many multipliers are outside the unit circle.
struct Census {
    /// Those that are real and positive.
    positive: usize,
    /// Those that are real and negative.
    negative: usize,
    all: usize,
}

fn census(cycle: &Cycle) -> Census {
    let all = (0..cycle.multipliers.len()).take_while(|&k| level(cycle, k) > tol::NOISE).count();
    let real = || cycle.multipliers[..all].iter().filter(|m| m.im == 0.0);
    Census {
        positive: real().filter(|m| m.re > 0.0).count(),
        negative: real().filter(|m| m.re < 0.0).count(),
        all,
    }
}

impl Detector<'_> {
    /// Judges a step, and adds what it holds to `events` if it is taken.
    pub fn inspect(&self, step: &Step, events: &mut Vec<Event>) -> Verdict {
        if let Some(divisor) = self.family.collapse(step.from, step.to) {
            return self.end_at_parent(step, divisor);
        }
        let Some(mut found) = self.crossings(step) else {
            return Verdict::Shorten;
        };
        let metric = self.family.metric(&step.from.unknowns);
        let distance = |node: &Node| metric.distance(&node.unknowns, &step.from.unknowns);
        found.sort_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
        let genuine = found.iter().filter(|(_, node)| self.family.is_regular(node) && !self.is_at_pole(node));
        events.extend(genuine.map(|(kind, node)| self.describe(*kind, node, step)));
        Verdict::Pass(found.into_iter().map(|(_, node)| node).collect())
    }

    /// The bifurcations within a step, or `None` if the step is too long to tell them apart.
    fn crossings(&self, step: &Step) -> Option<Vec<(BifurcationKind, Node)>> {
        let (before, after) = (census(&step.from.cycle), census(&step.to.cycle));
        let plus = before.positive.abs_diff(after.positive);
        let minus = before.negative.abs_diff(after.negative);
        let all = before.all.abs_diff(after.all);
        let (passes_one, turns) = (plus % 2 == 1, self.turns(step));
        let single = match all {
            0 => !passes_one && minus % 2 == 0,
            1 => passes_one != (minus % 2 == 1),
            _ => all == 2 && plus + minus == 0,
        };
        // At a fold a multiplier passes +1 and the branch turns back. Either without the other means a
        // branch point, or that the step has jumped over a narrow gap to another branch.
        let branching = passes_one != turns;
        if single && branching && all == usize::from(passes_one) {
            let point = self
                .pinpoint(BifurcationKind::BranchPoint, step)
                .filter(|node| !turns || self.is_pitchfork(node));
            if let Some(node) =
                point.filter(|_| step.length < tol::NEAR_BRANCH_POINT || !self.may_graze(step, turns))
            {
                return Some(vec![(BifurcationKind::BranchPoint, node)]);
            }
        }
        if branching && minus % 2 == 1 && step.length < tol::CROWDED {
            // Round parameter values often put a flip exactly on a branch point.
            let point = self.pinpoint(BifurcationKind::BranchPoint, step);
            if let Some(node) = point.filter(|node| node.cycle.distance_from(-1.0) < tol::COINCIDENT) {
                return Some(vec![
                    (BifurcationKind::BranchPoint, node.clone()),
                    (BifurcationKind::Flip, node),
                ]);
            }
        }
        if !step.is_shortest() && (!single || branching || self.may_graze(step, false)) {
            return None;
        }
        let mut found: Vec<(BifurcationKind, Node)> = Vec::new();
        for k in before.all.min(after.all)..before.all.max(after.all) {
            if found.last().is_some_and(|(_, node)| level(&node.cycle, k).abs() < 2.0 * tol::NOISE) {
                continue;
            }
            match self.crossing(step, k, turns) {
                Some(crossing) => found.push(crossing),
                None if step.is_shortest() => {}
                None => return None,
            }
        }
        Some(found)
    }

    fn turns(&self, step: &Step) -> bool {
        let k = self.family.states();
        (step.from.tangent[k] > 0.0) != (step.to.tangent[k] > 0.0)
    }

    /// Where multiplier `k` is on the unit circle.
    fn crossing(&self, step: &Step, k: usize, turns: bool) -> Option<(BifurcationKind, Node)> {
        let inner = level(&step.from.cycle, k).min(level(&step.to.cycle, k));
        let target = if inner < -tol::NOISE { 0.0 } else { tol::NOISE };
        let node = self.family.locate(step.from, step.to, |node| level(&node.cycle, k) - target);
        let multiplier = node.cycle.multipliers[k];
        let kind = match multiplier.re > 0.0 {
            _ if multiplier.im.abs() > tol::NEARLY_REAL => BifurcationKind::NeimarkSacker,
            true if turns => BifurcationKind::Fold,
            true => BifurcationKind::BranchPoint,
            false => BifurcationKind::Flip,
        };
        let is_genuine = level(&node.cycle, k).abs() < tol::ON_CIRCLE
            && (kind != BifurcationKind::NeimarkSacker || self.comes_from_inside(step, &node, k));
        is_genuine.then_some((kind, node))
    }

    /// Whether multiplier `k` is one of a pair inside the unit circle on some side of `node`. Where a map
    /// preserves area a pair stays on the circle, and leaves it only by meeting another multiplier.
    fn comes_from_inside(&self, step: &Step, node: &Node, k: usize) -> bool {
        let is_inside =
            |node: &Node| level(&node.cycle, k) < -tol::NOISE && node.cycle.multipliers[k].im != 0.0;
        let way = &step.from.tangent;
        let beside = |length| self.family.correct(moved(&node.unknowns, length, way), Some(way));
        is_inside(step.from)
            || is_inside(step.to)
            || tol::LOOKS.into_iter().filter_map(beside).any(|n| is_inside(&n))
    }

    /// Whether the cycle lies on a pole of the map, where one multiplier is infinite and others may be 1.
    fn is_at_pole(&self, node: &Node) -> bool {
        let largest = |node: &Node| node.cycle.multipliers[0].norm();
        if largest(node) < tol::HUGE {
            return false;
        }
        // Each coordinate moves by its own share, so that the move does not run along the pole.
        let (mut unknowns, n) = (node.unknowns.clone(), self.family.dimension());
        for (k, x) in unknowns[..self.family.states()].iter_mut().enumerate() {
            *x *= 1.0 + tol::OFF_THE_POLE * ((2 + k % n) as f64).sqrt();
        }
        self.family.node(unknowns, Vec::new()).is_none_or(|beside| largest(&beside) < 0.5 * largest(node))
    }

    /// Whether a modulus heads for 1 at one end and away at the other, fast enough to get there and
    /// back. Along a pitchfork's side branch, the multiplier near +1 is `expected` to.
    fn may_graze(&self, step: &Step, expected: bool) -> bool {
        let ends = [step.from, step.to];
        let is_close = |&k: &usize| {
            let [a, b] = ends.map(|node| level(&node.cycle, k));
            let excused = expected && (step.from.cycle.multipliers[k] - 1.0).norm() < tol::OF_THE_PITCHFORK;
            !excused && a * b > 0.0 && (tol::NOISE..tol::OUT_OF_REACH).contains(&a.abs().min(b.abs()))
        };
        // Each modulus that may yet graze, with its runs to 1 from the ends that have been probed.
        let mut close: Vec<(usize, f64)> =
            (0..step.from.cycle.multipliers.len()).filter(is_close).map(|k| (k, 0.0)).collect();
        // A probe costs all the multipliers, and the first mostly settles the matter.
        for (end, nudge) in [(step.from, tol::NUDGE), (step.to, -tol::NUDGE)] {
            let probe = || self.family.node(moved(&end.unknowns, nudge, &end.tangent), vec![]);
            let Some(inside) = (!close.is_empty()).then(probe).flatten() else { return false };
            close.retain_mut(|(k, runs)| {
                let run =
                    tol::NUDGE * level(&end.cycle, *k) / (level(&end.cycle, *k) - level(&inside.cycle, *k));
                *runs += run;
                run > 0.0 && *runs < tol::GRAZE_MARGIN * step.length
            });
        }
        !close.is_empty()
    }

    /// Solves the equations of a bifurcation that lies within the step.
    fn pinpoint(&self, kind: BifurcationKind, step: &Step) -> Option<Node> {
        let node = Family { condition: Some(kind), ..self.family }.correct(middle(step), None)?;
        let metric = self.family.metric(&node.unknowns);
        let [a, b] = [step.from, step.to].map(|end| metric.distance(&end.unknowns, &node.unknowns));
        let inside = a + b
            < tol::MOST_DETOUR * metric.distance(&step.from.unknowns, &step.to.unknowns) + tol::PLACE_ERROR;
        inside.then(|| Node { tangent: step.from.tangent.clone(), ..node })
    }

    /// A doubled cycle ends at the flip of its parent: beyond, it would repeat itself.
    fn end_at_parent(&self, step: &Step, divisor: usize) -> Verdict {
        let parent = Family { period: divisor, condition: Some(BifurcationKind::Flip), ..self.family };
        let mut guess = middle(step);
        guess.drain(parent.states()..self.family.states());
        let end = parent.correct(guess, None).and_then(|flip| {
            let points = flip.cycle.points.concat().repeat(self.family.period / divisor);
            let unknowns = self.family.beside(&[&points, flip.free()].concat(), &step.from.unknowns);
            let end = self.family.node(unknowns, step.from.tangent.clone())?;
            let distance = self.family.metric(&end.unknowns).distance(&end.unknowns, &step.from.unknowns);
            (distance < tol::STEPS_TO_PARENT * step.length + tol::GAP_TO_PARENT).then_some(end)
        });
        // Something else may happen between here and the end, such as a fold.
        let quiet = |end: &Node| {
            let gain = (end.free()[0] - step.from.free()[0]) * step.from.tangent[self.family.states()];
            let [before, after] = [step.from, step.to].map(|node| census(&node.cycle));
            before.negative == after.negative
                && gain >= 0.0
                && step.from.cycle.distance_from(1.0) < tol::NEAR_PARENT
                && before.all - before.positive == after.all - after.positive
        };
        let is_last = step.length < tol::LAST_STEP || step.from.cycle.distance_from(1.0) < 10.0 * BLURRED;
        if is_last || end.as_ref().is_some_and(quiet) {
            Verdict::End(end.into_iter().collect())
        } else {
            Verdict::Shorten
        }
    }

    fn is_pitchfork(&self, node: &Node) -> bool {
        let form = NormalForm::new(self.family.setting, self.jet, &node.cycle, node.free(), 1.0.into());
        form.and_then(|form| form.quadratic()).is_some_and(|quadratic| quadratic.vanishes)
    }

    fn describe(&self, kind: BifurcationKind, node: &Node, step: &Step) -> Event {
        let setting = self.family.setting;
        let cycle = node.cycle.clone().in_standard_phase();
        let form = NormalForm::new(setting, self.jet, &cycle, node.free(), kind.multiplier(&cycle));
        let symbol = &setting.system.model.parameters[setting.axes[0].parameter].symbol;
        let mut node = node.clone();
        let passage = self.passage(kind, &mut node, step);
        let bifurcation = Bifurcation::new(kind, (symbol, node.free()[0]), &cycle, form.as_ref(), passage);
        // The node takes the phase in which the eigenvector is given.
        let phase = (0..cycle.period())
            .step_by(cycle.season)
            .find(|&k| node.cycle.points[k] == cycle.state())
            .unwrap_or(0);
        for list in [&mut node.unknowns, &mut node.tangent] {
            list[..self.family.states()].rotate_left(phase * self.family.dimension());
        }
        let direction = form.filter(|_| kind != BifurcationKind::NeimarkSacker).map(|form| form.direction());
        Event { bifurcation, node: Node { cycle, ..node }, direction }
    }

    /// How the branch passes the bifurcation, judged from members just before and after it. Their chord
    /// becomes the tangent of `node`, which has none of its own at a branch point.
    fn passage(&self, kind: BifurcationKind, node: &mut Node, step: &Step) -> Passage {
        if self.turns(step) && matches!(kind, BifurcationKind::Fold | BifurcationKind::BranchPoint) {
            return Passage::Turning { above: step.to.tangent[self.family.states()] > 0.0 };
        }
        let nudge = f64::max(
            step.length
                * if node.cycle.distance_from(1.0) < tol::SINGULAR {
                    tol::SINGULAR_SPEED_SHARE
                } else {
                    tol::SPEED_SHARE
                },
            tol::NUDGE,
        );
        let beside =
            |nudge| self.family.correct(moved(&node.unknowns, nudge, &node.tangent), Some(&node.tangent));
        let Some((before, after)) = beside(-nudge).zip(beside(nudge)) else {
            return Passage::Unknown;
        };
        let critical = kind.multiplier(&node.cycle);
        let modulus = |node: &Node| {
            let multipliers = node.cycle.multipliers.iter();
            let nearest =
                multipliers.min_by(|a, b| (*a - critical).norm().total_cmp(&(*b - critical).norm()));
            nearest.map_or(f64::NAN, |m| m.norm())
        };
        let rate = |before: &Node, after: &Node| {
            (modulus(after) - modulus(before)) / (after.free()[0] - before.free()[0])
        };
        let mut speed = rate(&before, &after);
        // A double multiplier may split like a square root, and then the rate depends on the nudge.
        if is_repeated(&node.cycle, critical) {
            let wider =
                beside(-4.0 * nudge).zip(beside(4.0 * nudge)).map(|(before, after)| rate(&before, &after));
            speed = wider
                .filter(|wider| (wider / speed - 1.0).abs() < tol::SAME_SPEED)
                .map_or(f64::NAN, |_| speed);
        }
        let chord = moved(&after.unknowns, -1.0, &before.unknowns);
        node.tangent = self.family.metric(&node.unknowns).normalised(&chord);
        if speed.is_finite() { Passage::Onwards(speed) } else { Passage::Unknown }
    }
}

fn middle(step: &Step) -> Vec<f64> {
    step.from.unknowns.iter().zip(&step.to.unknowns).map(|(a, b)| 0.5 * (a + b)).collect()
}
