//! What all work along one line of parameter values shares, and the tracing of one branch on it.

use std::sync::Arc;

use super::border::Borders;
use super::branch::BranchPoint;
use super::detect::{Detector, Event};
use super::envelope::{Centroid, Envelope};
use crate::analysis::cancel::Cancel;
use crate::analysis::continuation::bifurcation::Bifurcation;
use crate::analysis::continuation::normal_form::Jet;
use crate::analysis::continuation::trace::{Step, Verdict};
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{Family, FreeParameter, Node};
use crate::analysis::cycles::search::is_singular;
use crate::analysis::summary::is_biological;
use crate::analysis::system::System;
use crate::model::Kinks;

/// Which cycles to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    /// The least period of the cycles that are followed beside the fixed points.
    pub period: usize,
    /// How many flips in a row are followed to the cycles that they give.
    pub doublings: usize,
    /// Whether cycles with a negative population are followed too.
    pub negative: bool,
}

/// One branch as it was traced.
pub struct Tracing {
    pub period: usize,
    pub nodes: Vec<Node>,
    envelope: Envelope,
    /// Other branches may leave it at these.
    pub events: Vec<Event>,
    pub collisions: Vec<Bifurcation>,
    pub finished: bool,
    pub omits_negative: bool,
}

/// The branches along one line of parameter values.
pub struct Survey<'a> {
    pub system: &'a System,
    pub axis: FreeParameter,
    pub scope: Scope,
    /// At how many values to look for seeds.
    pub searches: usize,
    pub jet: &'a Jet,
    pub kinks: Option<&'a Kinks>,
    pub cancel: &'a Cancel,
}

impl Survey<'_> {
    pub fn wants(&self, cycle: &Cycle) -> bool {
        self.scope.negative || is_biological(&self.system.model, cycle)
    }

    pub fn follow(&self, family: Family, start: Node) -> Tracing {
        let detector = Detector { family, jet: self.jet };
        let borders = self.kinks.map(|kinks| Borders { family, kinks });
        let (mut events, mut collisions, mut omits_negative) = (Vec::new(), Vec::new(), false);
        let watch = |step: &Step| {
            if borders.is_some_and(|borders| borders.separate(step.from, &step.to.unknowns)) {
                return Verdict::Shorten;
            }
            let verdict = detector.inspect(step, &mut events);
            if self.wants(&step.to.cycle) {
                return verdict;
            }
            omits_negative = true;
            family.end_at_zero(step, verdict)
        };
        let corner = |last: &Node| borders?.corner(last, &mut collisions);
        let (nodes, finished) = family.trace(start, self.cancel, watch, corner);
        let envelope = Envelope::round(family, &nodes);
        Tracing { period: family.period, nodes, envelope, events, collisions, finished, omits_negative }
    }

    /// The node from which to trace the branch through `point`, unless that is done or cannot be.
    pub fn fresh_start(&self, family: Family, point: &BranchPoint, traced: &[Arc<Tracing>]) -> Option<Node> {
        let is_traced = |unknowns: &[f64]| {
            let centroid = Centroid::of(family, unknowns);
            traced.iter().filter(|tracing| tracing.period == family.period).any(|tracing| {
                let Tracing { nodes, envelope, .. } = &**tracing;
                envelope
                    .steps_near(&centroid)
                    .any(|k| family.meet(&nodes[k], &nodes[k + 1], unknowns).is_some())
            })
        };
        let unknowns = [point.cycle.points.concat(), vec![point.value]].concat();
        // Along a corner, the slope of one side would give bifurcations that do not happen.
        let is_on_corner =
            || point.cycle.is_on_corner(&self.system.model, &family.setting.values(&[point.value]));
        if is_singular(&point.cycle) || is_traced(&unknowns) || is_on_corner() {
            return None;
        }
        let mut start = family.correct(unknowns, Some(&family.rising()))?;
        if !self.wants(&start.cycle) {
            // The branch may be non-negative between this search and the next only.
            let reach = self.axis.span.width() / self.searches as f64 / start.tangent[family.states()];
            start = family.non_negative_near(&start, reach).filter(|node| !is_traced(&node.unknowns))?;
        }
        family.is_within_bounds(&start).then_some(start)
    }
}
