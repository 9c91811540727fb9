//! The bifurcations along lines across a plane of two parameters, from which its curves are traced.

use rayon::prelude::*;

use super::plane::Plane;
use super::seed::Seed;
use crate::analysis::continuation::branches::Detector;
use crate::analysis::continuation::trace::{Step, Verdict};
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{BifurcationKind, Family, FreeParameter, Node, Setting, moved};
use crate::number::Interval;

/// Where the lines cross each range: near its ends, and at no round fraction.
const LINES: [f64; 7] = [0.0031, 0.1713, 0.3389, 0.5077, 0.6691, 0.8353, 0.9973];
/// The places on each line at which an orbit is followed.
const SAMPLES: usize = 96;
/// The seasons in which an orbit is left to approach a stable cycle. Newton's method does the rest.
const TRANSIENT: usize = 200;
/// With an exponent below this, a cycle is clear of its bifurcations.
const CLEARLY_STABLE: f64 = -1e-7;

/// A line across the plane, on which one parameter is held.
#[derive(Clone, Copy)]
pub struct Line {
    pub held: usize,
    pub fraction: f64,
}

impl Line {
    pub fn all() -> Vec<Self> {
        [0, 1].into_iter().flat_map(|held| LINES.map(|fraction| Self { held, fraction })).collect()
    }

    /// Both parameters, where the one that is not held has `value`.
    pub fn at(self, axes: &[FreeParameter], value: f64) -> [f64; 2] {
        let mut values = [value; 2];
        values[self.held] = axes[self.held].range.at(self.fraction);
        values
    }

    pub fn samples(self, axes: &[FreeParameter]) -> impl Iterator<Item = [f64; 2]> {
        let range = axes[1 - self.held].range;
        (0..SAMPLES).map(move |k| self.at(axes, range.at((k as f64 + 0.382) / SAMPLES as f64)))
    }
}

/// A bifurcation on a line.
pub struct Crossing {
    pub kind: BifurcationKind,
    pub cycle: Cycle,
    pub values: [f64; 2],
    /// The axis that was held fixed.
    pub held: usize,
}

impl Crossing {
    pub fn shares_line_with(&self, other: &Self) -> bool {
        self.held == other.held && self.values[self.held] == other.values[other.held]
    }
}

impl From<&Crossing> for Seed {
    fn from(Crossing { kind, cycle, values, held }: &Crossing) -> Self {
        let unknowns = [cycle.points.concat(), values.to_vec()].concat();
        let along = (0..unknowns.len()).map(|k| f64::from(k + 2 == unknowns.len() + held)).collect();
        Self { kind: *kind, period: cycle.period(), unknowns, along }
    }
}

/// The ends of each stretch of a line on which the model's start is drawn to a cycle of this period.
pub fn scan(plane: Plane, period: usize) -> Vec<Crossing> {
    let (setting, model) = (plane.setting, &plane.setting.system.model);
    let along = |line: Line| {
        let mut stretches: Vec<Stretch> = Vec::new();
        for values in line.samples(&setting.axes).take_while(|_| plane.cancel.check().is_ok()) {
            if stretches.iter().any(|stretch| stretch.covered.contains(values[1 - line.held])) {
                continue;
            }
            let state = settled(setting, values, TRANSIENT, 1);
            let cycle = Cycle::near(model, &setting.values(&values), &state, period);
            let cycle = cycle.filter(|cycle| cycle.period() == period && cycle.is_stable());
            stretches.extend(cycle.and_then(|cycle| Stretch::through(plane, &cycle, values, line.held)));
        }
        stretches.into_iter().flat_map(|stretch| stretch.ends).collect::<Vec<_>>()
    };
    let mut ends: Vec<Crossing> =
        plane.cancel.in_parallel(|| Line::all().into_par_iter().flat_map_iter(along).collect());
    ends.retain(|end| end.cycle.period() == period);
    ends.sort_by_key(|end| end.kind);
    ends
}

/// The next `count` states, one after another, once the model's start has been iterated for some seasons.
pub fn settled(setting: &Setting, free: [f64; 2], seasons: usize, count: usize) -> Vec<f64> {
    let (model, values) = (&setting.system.model, setting.values(&free));
    let mut state = model.map.initial_state(&model.default_start(), &values);
    let (mut next, mut kept, transient) = (state.clone(), Vec::new(), seasons * model.map.season);
    for k in 0..transient + count {
        if k >= transient {
            kept.extend(&state);
        }
        model.map.function().evaluate(&state, &values, model.map.late(k), &mut next);
        std::mem::swap(&mut state, &mut next);
    }
    kept
}

/// The part of a line on which one cycle is stable.
pub struct Stretch {
    covered: Interval,
    /// The bifurcations at its ends. Where a doubled cycle is born, that is the flip of its parent.
    pub ends: Vec<Crossing>,
    /// It also ends inside the plane with no smooth bifurcation.
    pub breaks_off: bool,
}

impl Stretch {
    /// `cycle` is stable at `values`, or on the verge of it.
    pub fn through(plane: Plane, cycle: &Cycle, values: [f64; 2], held: usize) -> Option<Self> {
        let axes = &plane.setting.axes;
        let system = plane.setting.system.with(&[(axes[held].parameter, values[held])]);
        let setting = Setting::new(&system, vec![axes[1 - held]], &[cycle]);
        let family = Family { setting: &setting, period: cycle.period(), condition: None };
        let start = stable_member(family, cycle, values[1 - held])?;
        let (detector, mut ends) = (Detector { family, jet: plane.jet }, Vec::new());
        let mut end_at = |kind, cycle, value| {
            let mut values = values;
            values[1 - held] = value;
            ends.push(Crossing { kind, cycle, values, held });
        };
        let watch = |step: &Step| {
            let mut events = Vec::new();
            let verdict = detector.inspect(step, &mut events);
            if let Some(event) = events.into_iter().next() {
                end_at(event.bifurcation.kind, event.bifurcation.cycle, event.bifurcation.value);
                return Verdict::End(vec![event.node]);
            }
            if let Verdict::End(last) = &verdict
                && let Some((end, steps)) = last.last().zip(family.collapse(step.from, step.to))
                && let Some(parent) =
                    Cycle::through(&system.model, &setting.values(end.free()), end.cycle.state(), steps)
            {
                end_at(BifurcationKind::Flip, parent, end.free()[0]);
            }
            match verdict {
                Verdict::Pass(_) if step.to.cycle.exponents[0] > -CLEARLY_STABLE => Verdict::End(vec![]),
                verdict => verdict,
            }
        };
        let (nodes, _) = family.trace(start, plane.cancel, watch, |_| None);
        let inside = [nodes.first()?, nodes.last()?].into_iter().filter(|end| family.is_within_bounds(end));
        let breaks_off = inside.count() > ends.len();
        Some(Self { covered: Interval::around(nodes.iter().map(|node| node.free()[0]))?, ends, breaks_off })
    }
}

/// `cycle` as a member of the family, or else a member close beside it that is clearly stable.
fn stable_member(family: Family, cycle: &Cycle, value: f64) -> Option<Node> {
    let unknowns = family.repeating(&cycle.points, &[value]);
    let is_at_fold = cycle.distance_from(1.0) < 1e-4;
    let way = if is_at_fold { family.neutral_direction(&unknowns)? } else { family.rising() };
    let on = family.correct(unknowns, Some(&way))?;
    [0.0, 1e-3, -1e-3, 1e-5, -1e-5].into_iter().find_map(|length| {
        let beside = family.correct(moved(&on.unknowns, length, &on.tangent), Some(&on.tangent))?;
        (beside.cycle.exponents[0] < CLEARLY_STABLE).then_some(beside)
    })
}
