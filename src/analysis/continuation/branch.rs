//! Every branch of fixed points and cycles over the range of one parameter, with its bifurcations.
//!
//! Searches at values across the range give the seeds, and each branch point and flip gives another.
//! A closed branch that fits between two of those values, and meets no other, is missed.

use std::sync::Arc;

use rayon::prelude::*;

use super::ahead::Foresight;
use super::bifurcation::Bifurcation;
use super::border::Borders;
use super::detect::{Detector, Event};
use super::normal_form::Jet;
use super::seeds::Seed;
use super::switch::offshoot;
use super::trace::{Step, Verdict};
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::family::{BifurcationKind, Family, FreeParameter, Node, Setting};
use crate::analysis::cycles::search::{admit, is_singular};
use crate::analysis::cycles::{Cycle, MAX_PERIOD};
use crate::analysis::summary::is_biological;
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::Kinks;
use crate::number::Interval;

/// The most numbers that the points of all branches may hold.
const CAPACITY: usize = 2_000_000;
const MOST_BRANCHES: usize = 500;
/// The work after which a preview starts no further branch: a few tenths of a second.
const PREVIEW_WORK: usize = 60_000_000;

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

#[derive(Clone, Debug, Default, PartialEq)]
#[expect(clippy::struct_field_names, reason = "the plainest name")]
pub struct Branches {
    pub branches: Vec<Branch>,
    /// By ascending value.
    pub bifurcations: Vec<Bifurcation>,
    /// There are cycles that are not isolated, which cannot be followed.
    pub continuum: bool,
    /// A budget ran out.
    pub unfinished: bool,
    /// Cycles with a negative population were met, and not followed.
    pub omits_negative: bool,
}

impl Branches {
    /// How far the result can be trusted, in a sentence.
    pub fn caveat(&self) -> &'static str {
        caveat(self.continuum, self.unfinished)
    }
}

pub(super) fn caveat(continuum: bool, unfinished: bool) -> &'static str {
    if continuum {
        "Some points are not isolated but fill a curve or a surface, and those were not followed."
    } else if unfinished {
        "The continuation reached its limit, so there are probably more branches and bifurcations."
    } else {
        "Found by numerical continuation, which can miss a small branch that meets no other."
    }
}

/// One curve of cycles. Its bifurcations are among its points.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// In order along the curve. Point k of each cycle continues point k of the one before.
    pub points: Vec<BranchPoint>,
}

/// A point on a branch.
#[derive(Clone, Debug, PartialEq)]
pub struct BranchPoint {
    pub value: f64,
    pub cycle: Cycle,
}

impl Branch {
    pub fn period(&self) -> usize {
        self.points[0].cycle.period()
    }

    /// The stretches that are stable (`true`) or not. Each begins at the point where the last ended.
    pub fn stretches(&self) -> Vec<(bool, &[BranchPoint])> {
        let solid: Vec<bool> =
            self.points.windows(2).map(|pair| pair.iter().any(|point| point.cycle.is_stable())).collect();
        let mut start = 0;
        let stretch = |run: &[bool]| {
            start += run.len();
            (run[0], &self.points[start - run.len()..=start])
        };
        solid.chunk_by(|a, b| a == b).map(stretch).collect()
    }
}

/// Follows every fixed point and every cycle within `scope` across `range`.
///
/// # Errors
/// If the map depends on time, or the parameter, the range or the period is not a possible one.
pub fn branches(
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    branches_within(usize::MAX, system, parameter, range, scope, cancel)
}

/// The first of the [`branches`], which are the fixed points and the attracting cycles. Unless they are
/// `unfinished`, they are all.
///
/// # Errors
/// As for [`branches`].
pub fn first_branches(
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    branches_within(PREVIEW_WORK, system, parameter, range, scope, cancel)
}

fn branches_within(
    most_work: usize,
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    let scope = Scope { period: admit(system, scope.period)?, ..scope };
    let axis = FreeParameter::new(system, parameter, range)?;
    let (jet, kinks) = (Jet::new(&system.model.map), Kinks::of(&system.model));
    Ok(Survey { system, axis, scope, searches: 32, jet: &jet, kinks: kinks.as_ref(), cancel }
        .run_within(most_work))
}

/// What further branches may still take.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    branches: usize,
    numbers: usize,
    operations: usize,
}

impl Budget {
    pub fn spend(&mut self, family: Family, tracing: &Tracing) {
        // A node costs its eigenvalues, and Newton's method at each point.
        let per_node = (family.period + 6) * (family.dimension().pow(3) + 300);
        self.branches = self.branches.saturating_sub(1);
        self.numbers = self.numbers.saturating_sub(tracing.nodes.len() * family.states());
        self.operations = self.operations.saturating_sub(tracing.nodes.len() * per_node);
    }

    pub fn is_spent(self) -> bool {
        self.branches.min(self.numbers).min(self.operations) == 0
    }
}

/// One branch as it was traced.
pub(super) struct Tracing {
    nodes: Vec<Node>,
    /// Other branches may leave it at these.
    events: Vec<Event>,
    collisions: Vec<Bifurcation>,
    finished: bool,
    omits_negative: bool,
}

/// The branches along one line of parameter values.
pub(super) struct Survey<'a> {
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
    pub fn run(&self) -> Branches {
        self.run_within(usize::MAX)
    }

    fn run_within(&self, most_work: usize) -> Branches {
        let mut result = Branches::default();
        let mut seeds = self.seeds(&mut result);
        let known: Vec<&Cycle> = seeds.iter().map(|seed| &seed.point.cycle).collect();
        let setting = Setting::new(self.system, vec![self.axis], &known);
        let mut budget = Budget { branches: MOST_BRANCHES, numbers: CAPACITY, operations: most_work };
        let mut traced: Vec<Arc<Tracing>> = Vec::new();
        'generations: while !seeds.is_empty() {
            let (foreseen, older) = (self.foresee(&setting, &seeds, &traced, budget), traced.len());
            for (Seed { point, doublings }, foresight) in std::mem::take(&mut seeds).into_iter().zip(foreseen)
            {
                if budget.is_spent() || self.cancel.check().is_err() {
                    result.unfinished = true;
                    break 'generations;
                }
                let family = setting.cycles(point.cycle.period());
                result.omits_negative |= !self.wants(&point.cycle);
                let tracing = match foresight {
                    Foresight::Barren => None,
                    Foresight::Traced(tracing) => {
                        self.fresh_start(family, &point, &traced[older..]).map(|_| tracing)
                    }
                    Foresight::Untried => self
                        .fresh_start(family, &point, &traced)
                        .map(|start| Arc::new(self.follow(family, start))),
                };
                let Some(tracing) = tracing else { continue };
                budget.spend(family, &tracing);
                result.unfinished |= !tracing.finished;
                result.omits_negative |= tracing.omits_negative;
                for found in
                    tracing.collisions.iter().chain(tracing.events.iter().map(|event| &event.bifurcation))
                {
                    self.record(&mut result.bifurcations, found);
                }
                let offspring =
                    tracing.events.par_iter().filter_map(|event| self.next_seed(family, event, doublings));
                seeds.extend(self.cancel.in_parallel(|| offspring.collect::<Vec<_>>()));
                traced.push(tracing);
            }
        }
        let pieces = |tracing: Arc<Tracing>| -> Vec<Branch> {
            let nodes = Arc::try_unwrap(tracing).map_or_else(|shared| shared.nodes.clone(), |own| own.nodes);
            if self.cancel.check().is_err() {
                return Vec::new();
            }
            let family = setting.cycles(nodes[0].cycle.period());
            let point = |node: Node| BranchPoint { value: node.free()[0], cycle: node.cycle };
            let parts = family.clip(nodes).into_iter().flat_map(|part| family.cut_at_turns(part));
            parts.map(|part| Branch { points: part.into_iter().map(point).collect() }).collect()
        };
        result.branches =
            self.cancel.in_parallel(|| traced.into_par_iter().flat_map_iter(pieces).collect::<Vec<_>>());
        result.branches.sort_by_key(Branch::period);
        result.bifurcations.sort_by(|a, b| a.value.total_cmp(&b.value));
        result
    }

    fn wants(&self, cycle: &Cycle) -> bool {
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
        Tracing { nodes, events, collisions, finished, omits_negative }
    }

    /// Adds a bifurcation once, though a branch point is met along both its branches.
    fn record(&self, known: &mut Vec<Bifurcation>, new: &Bifurcation) {
        if !self.axis.admits(new.value) || !self.wants(&new.cycle) {
            return;
        }
        let is_same = |old: &&mut Bifurcation| {
            old.kind == new.kind
                && (old.value - new.value).abs() < 1e-8 * self.axis.span.width()
                && old.cycle.matches(&self.system.model, &new.cycle, 1e-6, 1e-7)
        };
        match known.iter_mut().find(is_same) {
            Some(old) if old.speed.is_none() => *old = new.clone(),
            Some(_) => {}
            None => known.push(new.clone()),
        }
    }

    /// The node from which to trace the branch through `point`, unless that is done or cannot be.
    pub fn fresh_start(&self, family: Family, point: &BranchPoint, traced: &[Arc<Tracing>]) -> Option<Node> {
        let is_traced = |unknowns: &[f64]| {
            let mut peers = traced
                .iter()
                .map(|tracing| &tracing.nodes)
                .filter(|nodes| nodes[0].cycle.period() == family.period);
            peers.any(|nodes| family.lies_on(nodes, unknowns))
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

    fn next_seed(&self, family: Family, event: &Event, doublings: usize) -> Option<Seed> {
        let doublings = match event.bifurcation.kind {
            BifurcationKind::BranchPoint => doublings,
            BifurcationKind::Flip if 2 * family.laps() <= MAX_PERIOD => doublings.checked_sub(1)?,
            _ => return None,
        };
        let node = offshoot(family, event, |node| self.wants(&node.cycle))?;
        Some(Seed { point: BranchPoint { value: node.free()[0], cycle: node.cycle }, doublings })
    }
}
