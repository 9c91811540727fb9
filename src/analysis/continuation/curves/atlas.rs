//! The curves that have been traced in a plane so far, and how a seed adds one to them.

use rayon::prelude::*;

use super::codim2::{Codim2Kind, Codim2Point, Sighting, Watcher};
use super::curve::{Curve, CurvePoint, Curves};
use super::plane::{Plane, values_of};
use super::seed::Seed;
use crate::analysis::continuation::bifurcation::{Bifurcation, Criticality, Passage, other_multipliers};
use crate::analysis::continuation::normal_form::NormalForm;
use crate::analysis::continuation::tolerances::NEARLY_REAL;
use crate::analysis::continuation::trace::{Step, Verdict};
use crate::analysis::cycles::family::{BifurcationKind, Family, Node};
use crate::analysis::summary::is_biological;

pub const MOST_CURVES: usize = 200;
/// The operations that may go into branch points that have a negative population all along their curve: about a
/// second's worth. A ring of patches has thousands of them.
const MOST_NEGATIVE_WORK: usize = 50_000_000;
/// The budget of steps for both directions of a tongue's edge.
const MOST_EDGE_STEPS: usize = 1500;
/// A tongue's edge ends where another multiplier is this large, long after it has ceased to bound anything.
const WILDEST_ON_AN_EDGE: f64 = 30.0;
/// A step that holds the end of a curve is shortened to this, unless the end has been located.
const LAST_STEP: f64 = 1e-3;
/// A curve that ends this near to a point, in the metric, ends at it.
const JOINED: f64 = 0.02;
/// Parameters that differ by less than this share of their ranges are those of the same point.
const SAME_PLACE: f64 = 1e-7;

/// How far a curve is followed, and what is noted on the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// All of it, with its codimension-2 points.
    Plain,
    /// The same, and on through the [necks](super::neck) of a fold.
    Thin,
    /// As the edge of a tongue: through necks, and without points.
    Edge,
    /// As long as it bounds the region in which a cycle of this period is stable.
    Outline(usize),
}

impl Manner {
    fn has_necks(self, family: Family) -> bool {
        self != Self::Plain && family.condition == Some(BifurcationKind::Fold) && family.laps() > 1
    }
}

pub struct Traced {
    pub kind: BifurcationKind,
    pub period: usize,
    pub nodes: Vec<Node>,
    pub source: Option<Codim2Kind>,
}

impl Traced {
    /// Whether it is of the kind and period of `seed`, and passes through `unknowns`.
    pub fn holds(&self, plane: Plane, seed: &Seed, unknowns: &[f64]) -> bool {
        (self.period, self.kind) == (seed.period, seed.kind)
            && plane.family(self.period, Some(self.kind)).lies_on(&self.nodes, unknowns)
    }

    /// Makes the curve begin at `origin`, where its cycle is a shorter one, if it ends beside that.
    pub fn join(&mut self, plane: Plane, origin: &[f64]) -> bool {
        let family = plane.family(self.period, Some(self.kind));
        let gap = |end: &Node| family.metric(origin).distance(&family.beside(&end.unknowns, origin), origin);
        let [first, last] = [self.nodes.first(), self.nodes.last()].map(|end| end.map_or(f64::MAX, gap));
        if first.min(last) > JOINED {
            return false;
        }
        if last < first {
            self.nodes.reverse();
        }
        let Node { unknowns, tangent, .. } = &self.nodes[0];
        let start = family.node(family.beside(origin, unknowns), tangent.clone());
        self.nodes.splice(0..0, start);
        true
    }
}

/// A curve with what was met on it. It does not depend on the other curves.
pub struct Tracing {
    pub curve: Traced,
    sightings: Vec<Sighting>,
    finished: bool,
    omits_negative: bool,
    /// What it takes of [`MOST_NEGATIVE_WORK`].
    pub negative_work: usize,
}

pub struct Atlas<'a> {
    pub plane: Plane<'a>,
    pub traced: Vec<Traced>,
    /// Everything but the curves.
    pub found: Curves,
    negative_work: usize,
}

impl<'a> Atlas<'a> {
    pub fn new(plane: Plane<'a>) -> Self {
        Self { plane, traced: Vec::new(), found: Curves::default(), negative_work: 0 }
    }

    /// How many more curves it takes.
    pub fn room(&self) -> usize {
        self.room_after(0, 0)
    }

    /// The same, once `count` further curves with this `negative_work` have been added.
    pub fn room_after(&self, count: usize, negative_work: usize) -> usize {
        let is_spent = self.negative_work + negative_work > MOST_NEGATIVE_WORK;
        if is_spent { 0 } else { MOST_CURVES.saturating_sub(self.traced.len() + count) }
    }

    /// Whether it is full, and curves with a negative population have helped to fill it.
    pub fn is_crowded_by_negatives(&self) -> bool {
        self.room() == 0 && self.negative_work > 0
    }

    /// Traces the curve through `seed`, unless that is done or cannot be.
    pub fn follow(&mut self, seed: &Seed, manner: Manner) -> Option<&mut Traced> {
        let start = self.takes(seed).then(|| self.plane.start(seed, manner))??;
        // Only the seeds of the lines are known to be bifurcations of their kind.
        let is_fresh = manner == Manner::Plain
            || (self.plane.admits(seed.kind, &start, manner) && !self.holds(seed, &start.unknowns));
        is_fresh.then(|| self.add(self.plane.trace(seed.kind, start, manner)))
    }

    /// Whether the curve through `seed` is new and may still be added. Notes if it may not.
    pub fn takes(&mut self, seed: &Seed) -> bool {
        let is_closed = self.room() == 0 || self.plane.cancel.check().is_err();
        self.found.unfinished |= is_closed;
        !is_closed && !self.holds(seed, &seed.unknowns)
    }

    /// Whether `unknowns` are on a known curve of the kind and period of `seed`.
    pub fn holds(&self, seed: &Seed, unknowns: &[f64]) -> bool {
        self.traced.iter().any(|curve| curve.holds(self.plane, seed, unknowns))
    }

    pub fn add(&mut self, tracing: Tracing) -> &mut Traced {
        let Tracing { curve, sightings, finished, omits_negative, negative_work } = tracing;
        self.negative_work += negative_work;
        let watcher = self.plane.watcher(curve.period, curve.kind);
        watcher.record(&sightings, &mut self.found.points);
        self.found.unfinished |= !finished;
        self.found.omits_negative |= omits_negative;
        self.traced.push_mut(curve)
    }

    pub fn finish(self) -> Curves {
        let Self { plane, traced, mut found, .. } = self;
        let drawn = traced.into_par_iter().flat_map_iter(|curve| plane.curves(curve, &found.points));
        found.curves = plane.cancel.in_parallel(|| drawn.collect());
        let model = &plane.setting.system.model;
        found.points.retain(|point| plane.negative || is_biological(model, &point.cycle));
        found
    }
}

fn along_an_edge(family: Family, step: &Step) -> Verdict {
    if family.collapse(step.from, step.to).is_some() {
        return if step.length < LAST_STEP { Verdict::End(vec![]) } else { Verdict::Shorten };
    }
    let [before, after] = [step.from, step.to].map(|node| node.cycle.multipliers[0].norm());
    if after > before.max(WILDEST_ON_AN_EDGE) { Verdict::End(vec![]) } else { Verdict::Pass(vec![]) }
}

/// The verdict on a step, for a curve that ends with the last node that `suits`.
fn within(step: &Step, verdict: Verdict, suits: impl Fn(&Node) -> bool) -> Verdict {
    match verdict {
        Verdict::Pass(mut nodes) if !suits(step.to) => {
            nodes.retain(suits);
            if nodes.is_empty() && step.length > 0.1 * LAST_STEP {
                Verdict::Shorten
            } else {
                Verdict::End(nodes)
            }
        }
        verdict => verdict,
    }
}

fn bounds_stability(kind: BifurcationKind, node: &Node) -> bool {
    other_multipliers(&node.cycle, kind.multiplier(&node.cycle)).iter().all(|m| m.norm() < 1.0 + 1e-6)
}

impl<'a> Plane<'a> {
    fn watcher(self, period: usize, kind: BifurcationKind) -> Watcher<'a> {
        Watcher { family: self.family(period, Some(kind)), kind, jet: self.jet }
    }

    /// The node from which to trace the curve through `seed`.
    pub fn start(self, seed: &Seed, manner: Manner) -> Option<Node> {
        let family = self.family(seed.period, Some(seed.kind));
        let in_neck = manner.has_necks(family).then(|| family.start_in_neck(&seed.unknowns, &seed.along));
        in_neck.flatten().or_else(|| family.correct(seed.unknowns.clone(), Some(&seed.along)))
    }

    pub fn trace(self, kind: BifurcationKind, start: Node, manner: Manner) -> Tracing {
        let watcher = self.watcher(start.cycle.period(), kind);
        let (family, mut sightings) = (watcher.family, Vec::new());
        let (mut steps, mut omits_negative) = (0, false);
        let watch = |step: &Step| {
            steps += 1;
            let verdict = match manner {
                Manner::Edge if steps > MOST_EDGE_STEPS => Verdict::End(vec![]),
                Manner::Edge => along_an_edge(family, step),
                Manner::Outline(_) => {
                    within(step, watcher.inspect(step, &mut sightings), |node| self.suits(kind, node, manner))
                }
                Manner::Plain | Manner::Thin => watcher.inspect(step, &mut sightings),
            };
            if self.negative || !family.is_negative(step.to) {
                return verdict;
            }
            omits_negative = true;
            family.end_at_zero(step, verdict)
        };
        let (nodes, finished) = if manner.has_necks(family) {
            family.trace_through_necks(start, self.cancel, watch)
        } else {
            family.trace(start, self.cancel, watch, |_| None)
        };
        let finished = finished && (manner != Manner::Edge || steps <= MOST_EDGE_STEPS);
        let is_rationed = self.negative
            && (kind, family.laps()) == (BifurcationKind::BranchPoint, 1)
            && nodes.iter().all(|node| family.is_negative(node));
        let negative_work = if is_rationed { nodes.len() * family.node_cost() } else { 0 };
        let curve = Traced { kind, period: family.period, nodes, source: None };
        Tracing { curve, sightings, finished, omits_negative, negative_work }
    }

    /// Whether a curve may start at this solution of its equations, which neutral saddles, branch points and
    /// shorter cycles satisfy too.
    fn admits(self, kind: BifurcationKind, node: &Node, manner: Manner) -> bool {
        let family = self.family(node.cycle.period(), Some(kind));
        let is_genuine = match kind {
            BifurcationKind::NeimarkSacker => kind.multiplier(&node.cycle).im.abs() > NEARLY_REAL,
            BifurcationKind::Fold => family
                .residuals(BifurcationKind::BranchPoint, &node.unknowns)
                .is_some_and(|residuals| residuals.iter().any(|r| r.abs() > 1e-6)),
            _ => true,
        };
        is_genuine
            && family.has_least_period(node)
            && family.is_within_bounds(node)
            && (self.negative || !family.is_negative(node))
            && self.suits(kind, node, manner)
    }

    fn suits(self, kind: BifurcationKind, node: &Node, manner: Manner) -> bool {
        let Manner::Outline(period) = manner else { return true };
        // The flip of the parent bounds a doubled cycle's window only where that is born stable.
        bounds_stability(kind, node)
            && (node.cycle.period() == period
                || self.criticality(kind, node) != Some(Criticality::Subcritical))
    }

    fn criticality(self, kind: BifurcationKind, node: &Node) -> Option<Criticality> {
        if !matches!(kind, BifurcationKind::Flip | BifurcationKind::NeimarkSacker) {
            return None;
        }
        let cycle = &node.cycle;
        let form = NormalForm::new(self.setting, self.jet, cycle, node.free(), kind.multiplier(cycle));
        Bifurcation::new(kind, ("", 0.0), cycle, form.as_ref(), Passage::Unknown).criticality
    }

    /// The parts of a curve that lie within the ranges. It is degenerate at the codimension-2 `points`.
    pub fn curves(self, traced: Traced, points: &[Codim2Point]) -> Vec<Curve> {
        let Traced { kind, period, nodes, source } = traced;
        let point = |node: &Node| {
            let values = values_of(&node.unknowns);
            let is_special = points.iter().any(|point| {
                period.is_multiple_of(point.cycle.period())
                    && self.distance(point.values, values) < SAME_PLACE
            });
            CurvePoint {
                values,
                state: node.cycle.state().to_vec(),
                bounds_stability: bounds_stability(kind, node),
                criticality: (self.criticality(kind, node))
                    .map(|criticality| if is_special { Criticality::Degenerate } else { criticality }),
            }
        };
        let parts = self.family(period, Some(kind)).clip(nodes);
        parts
            .iter()
            .map(|part| Curve { kind, period, points: part.iter().map(point).collect(), source })
            .collect()
    }
}
