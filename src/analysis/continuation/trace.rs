//! Pseudo-arclength continuation of a family in both directions.
//!
//! A step is shortened until the tangent turns little and the multipliers move little. The shortest
//! step is taken regardless, which carries a curve over most kinks; it ends at a jump. A caller that
//! knows the kinks refuses steps across them, and shows the way round each corner instead.

use nalgebra::Complex;

use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::family::{Family, Node, moved};

/// A rejected step is tried again at this share of its length.
const SHORTENING: f64 = 0.4;
/// An accepted step makes the next one longer by this factor.
const LENGTHENING: f64 = 1.5;
/// Newton's method may move the prediction by this share of the step; more suggests another branch.
const MOST_CORRECTION: f64 = 0.1;
/// The shortest step may be moved by this many of its lengths, which takes it round a kink but over no jump.
const MOST_CORRECTION_AT_A_KINK: f64 = 100.0;
/// The tangent may turn by this many radians in a step, which keeps the drawn curve smooth.
const MOST_TURN: f64 = 0.15;
/// A step may have this much [`multiplier_move`], so that it seldom holds two bifurcations.
const MOST_MULTIPLIER_MOVE: f64 = 0.1;
/// The longest step, in a metric in which each range has length 1.
const LONGEST: f64 = 0.02;
/// The first step from a start or a corner: short, and no round share of the range.
const FIRST: f64 = 0.137 * LONGEST;
/// The shortest step. Below it, rounding hides the direction of the curve.
const SHORTEST: f64 = 2e-8;
/// The budget of steps in each direction, counting those that are rejected.
const MOST_ATTEMPTS: usize = 6000;
/// After this many tiny steps in a row, the curve has run into a singularity.
const LONGEST_CRAWL: usize = 200;
/// Past this, the condensed equations of a cycle have lost most of their digits.
const WILDEST_MULTIPLIER: f64 = 1e11;

/// A proposed step.
pub struct Step<'a> {
    pub from: &'a Node,
    pub to: &'a Node,
    pub length: f64,
}

impl Step<'_> {
    /// Whether it is too late to ask for a shorter step.
    pub fn is_shortest(&self) -> bool {
        self.length < 4.0 * SHORTEST
    }
}

/// What the watcher of a continuation makes of a step.
pub enum Verdict {
    /// Take it, by way of these nodes.
    Pass(Vec<Node>),
    Shorten,
    /// The curve ends within it, after these nodes.
    End(Vec<Node>),
}

/// A corner at which the steps have come to rest.
pub struct Corner {
    pub at: Node,
    /// The node from which the curve goes on, if it does.
    pub beyond: Option<Node>,
}

/// How the tracing in one direction ended.
#[derive(PartialEq, Eq)]
pub enum Ending {
    Open,
    Closed,
    OutOfSteps,
}

impl Family<'_> {
    /// The whole curve through `start`, and whether the budget of steps sufficed.
    pub fn trace(
        &self,
        start: Node,
        cancel: &Cancel,
        mut watch: impl FnMut(&Step) -> Verdict,
        mut corner: impl FnMut(&Node) -> Option<Corner>,
    ) -> (Vec<Node>, bool) {
        both_ways(start, |start| self.advance(start, cancel, &mut watch, &mut corner))
    }

    /// The curve from `start` onwards, in the direction of its tangent.
    pub fn advance(
        &self,
        start: Node,
        cancel: &Cancel,
        watch: &mut dyn FnMut(&Step) -> Verdict,
        corner: &mut dyn FnMut(&Node) -> Option<Corner>,
    ) -> (Vec<Node>, Ending) {
        let mut nodes = vec![start];
        let (mut length, mut crawl) = (FIRST, 0);
        for _ in 0..MOST_ATTEMPTS {
            let from = &nodes[nodes.len() - 1];
            crawl = if length < 1e-5 { crawl + 1 } else { 0 };
            let stuck = length < SHORTEST || crawl > LONGEST_CRAWL;
            if stuck {
                let Some(Corner { at, beyond }) = corner(from) else { return (nodes, Ending::Open) };
                nodes.push(at);
                let Some(beyond) = beyond else { return (nodes, Ending::Open) };
                nodes.push(beyond);
                (length, crawl) = (FIRST, 0);
                continue;
            }
            if !self.is_within_bounds(from) || cancel.check().is_err() {
                return (nodes, Ending::Open);
            }
            let Some(mut to) = self.step(from, length) else {
                length *= SHORTENING;
                continue;
            };
            let home = if nodes.len() > 4 { self.meet(from, &to, &nodes[0].unknowns) } else { None };
            let closed = home.is_some();
            to = home.unwrap_or(to);
            match watch(&Step { from, to: &to, length }) {
                Verdict::Shorten => length *= SHORTENING,
                Verdict::End(last) => {
                    nodes.extend(last);
                    return (nodes, Ending::Open);
                }
                Verdict::Pass(between) => {
                    nodes.extend(between.into_iter().chain([to]));
                    if closed {
                        return (nodes, Ending::Closed);
                    }
                    length = LONGEST.min(LENGTHENING * length);
                }
            }
        }
        (nodes, Ending::OutOfSteps)
    }

    /// The node that lies `length` further on, unless the curve or its multipliers change too much on the way.
    fn step(&self, from: &Node, length: f64) -> Option<Node> {
        let guess = moved(&from.unknowns, length, &from.tangent);
        let (unknowns, tangent) = self.converge(guess.clone(), &[&from.tangent])?;
        let metric = self.metric(&from.unknowns);
        let correction = metric.distance(&guess, &unknowns) / length;
        let turn = metric.distance(&metric.normalised(&tangent), &from.tangent);
        if length < 4.0 * SHORTEST && correction < MOST_CORRECTION_AT_A_KINK {
            return self.node(unknowns, tangent);
        }
        let to =
            (correction < MOST_CORRECTION && turn < MOST_TURN).then(|| self.node(unknowns, tangent))??;
        (multiplier_move(from, &to) < MOST_MULTIPLIER_MOVE).then_some(to)
    }

    pub fn is_within_bounds(&self, node: &Node) -> bool {
        let setting = self.setting;
        let tame = self.laps() == 1 || node.cycle.multipliers[0].norm() < WILDEST_MULTIPLIER;
        tame && node.free().iter().zip(&setting.axes).all(|(&value, axis)| axis.span.contains(value))
            && node.cycle.state().iter().zip(&setting.limits).all(|(x, &limit)| x.abs() < limit)
    }
}

/// The whole curve through `start`, from what `advance` gives in each direction, and whether the budget of
/// steps sufficed.
pub fn both_ways(start: Node, mut advance: impl FnMut(Node) -> (Vec<Node>, Ending)) -> (Vec<Node>, bool) {
    let reversed = Node { tangent: start.tangent.iter().map(|x| -x).collect(), ..start.clone() };
    let (forwards, ending) = advance(start);
    if ending == Ending::Closed {
        return (forwards, true);
    }
    let (backwards, other_ending) = advance(reversed);
    let nodes = backwards.into_iter().skip(1).rev().chain(forwards).collect();
    (nodes, ending != Ending::OutOfSteps && other_ending != Ending::OutOfSteps)
}

/// How far any multiplier moves, with the plane squeezed into the unit disc.
fn multiplier_move(from: &Node, to: &Node) -> f64 {
    let squeezed = |node: &Node| -> Vec<Complex<f64>> {
        let squeeze = |m: &Complex<f64>| {
            if m.re.is_infinite() { m.re.signum().into() } else { m / (1.0 + m.norm_sqr().sqrt()) }
        };
        node.cycle.multipliers.iter().map(squeeze).collect()
    };
    let reach = |these: &[Complex<f64>], those: &[Complex<f64>]| {
        let gap = |a| those.iter().map(|b| Complex::norm_sqr(&(a - b))).fold(1.0, f64::min);
        these.iter().map(gap).fold(0.0, f64::max)
    };
    let (before, after) = (squeezed(from), squeezed(to));
    reach(&before, &after).max(reach(&after, &before)).sqrt()
}
