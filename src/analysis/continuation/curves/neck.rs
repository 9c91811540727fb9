//! Carries the fold of a cycle through a neck: a stretch where its tongue is too thin to solve for.
//!
//! The width of a tongue p/q falls like a high power of the distance to its tip. There the cycle can slide
//! round its invariant curve with its multiplier staying at 1, and the fold's equations are singular.
//! In a neck the phase of the cycle is held instead, which errs by less than the tongue is wide.

use crate::analysis::cancel::Cancel;
use crate::analysis::continuation::trace::{Ending, Step, Verdict, both_ways};
use crate::analysis::cycles::family::{Family, Node, moved};

/// In a neck the multiplier changes more slowly than this as the cycle slides.
const FLAT: f64 = 1e-3;
/// A neck is left only at this multiple of that slope, so that it is not entered again at once.
const LEAVING: f64 = 3.0;
/// The move over which that slope is measured.
const NUDGE: f64 = 1e-6;
/// No member with a multiplier further from 1 passes for a fold.
const MOST_MISS: f64 = 1e-4;
/// At a cusp the slope vanishes too, but there the curve itself runs along the neutral direction.
const CUSP_COSINE: f64 = 0.9;
const LONGEST: f64 = 0.01;
const SHORTEST: f64 = 2e-4;
const MOST_STEPS: usize = 600;
const MOST_NECKS: usize = 4;

impl Family<'_> {
    /// As [`Self::trace`], for the fold of a cycle.
    pub fn trace_through_necks(
        &self,
        start: Node,
        cancel: &Cancel,
        mut watch: impl FnMut(&Step) -> Verdict,
    ) -> (Vec<Node>, bool) {
        both_ways(start, |mut start| {
            let mut nodes = Vec::new();
            for _ in 0..MOST_NECKS {
                let mut in_neck = self.is_flat(&start, FLAT);
                if in_neck {
                    nodes.push(start);
                } else {
                    let mut until_neck = |step: &Step| match watch(step) {
                        Verdict::Pass(mut between) if self.is_flat(step.to, FLAT) => {
                            in_neck = true;
                            between.push(step.to.clone());
                            Verdict::End(between)
                        }
                        verdict => verdict,
                    };
                    let (more, ending) = self.advance(start, cancel, &mut until_neck, &mut |_| None);
                    nodes.extend(more);
                    if !in_neck {
                        return (nodes, ending);
                    }
                }
                let Some(beyond) = self.cross_neck(&mut nodes) else { return (nodes, Ending::Open) };
                start = beyond;
            }
            (nodes, Ending::OutOfSteps)
        })
    }

    /// The member at `unknowns`, if that is in a neck.
    pub fn start_in_neck(&self, unknowns: &[f64], along: &[f64]) -> Option<Node> {
        let node = self.node(unknowns.to_vec(), self.metric(unknowns).normalised(along))?;
        self.is_flat(&node, FLAT).then(|| self.in_phase_with(&node, unknowns.to_vec(), along))?
    }

    fn is_flat(&self, node: &Node, slope: f64) -> bool {
        let measure = || {
            let neutral = self.neutral_direction(&node.unknowns)?;
            let multiplier = |nudge| {
                let cycle = self.node(moved(&node.unknowns, nudge, &neutral), Vec::new())?.cycle;
                cycle.multipliers.iter().map(|m| m - 1.0).min_by(|a, b| a.norm().total_cmp(&b.norm()))
            };
            let change = (multiplier(NUDGE)? - multiplier(-NUDGE)?).norm();
            let cosine = self.metric(&node.unknowns).dot(&neutral, &node.tangent);
            Some(change < 2.0 * NUDGE * slope && cosine.abs() < CUSP_COSINE)
        };
        measure().unwrap_or(false)
    }

    /// The cycle with the phase of `node`, in the plane through `guess` at right angles to `along`.
    fn in_phase_with(&self, node: &Node, guess: Vec<f64>, along: &[f64]) -> Option<Node> {
        let phase = self.neutral_direction(&node.unknowns)?;
        Family { condition: None, ..*self }.correct_within(guess, &[&phase, along])
    }

    /// Extends `nodes` through the neck in which they end. Gives the first fold beyond it, if there is one.
    fn cross_neck(&self, nodes: &mut Vec<Node>) -> Option<Node> {
        let mut length = LONGEST;
        for _ in 0..MOST_STEPS {
            let from = nodes.last().filter(|from| length > SHORTEST && self.is_within_bounds(from))?;
            let guess = moved(&from.unknowns, length, &from.tangent);
            let is_good = |to: &Node| {
                self.metric(&guess).distance(&guess, &to.unknowns) < 0.05 * length
                    && self.collapse(from, to).is_none()
            };
            let Some(to) = self.in_phase_with(from, guess.clone(), &from.tangent).filter(is_good) else {
                length *= 0.4;
                continue;
            };
            if to.cycle.distance_from(1.0) > MOST_MISS || !self.is_flat(&to, LEAVING * FLAT) {
                return self.correct(to.unknowns, Some(&to.tangent));
            }
            if let Some(crossing) = self.at_border(from, &to) {
                nodes.push(crossing);
                if to.free().iter().zip(&self.setting.axes).any(|(&value, axis)| !axis.range.contains(value))
                {
                    return None;
                }
            }
            nodes.push(to);
            length = LONGEST.min(1.5 * length);
        }
        None
    }

    /// Where a step enters or leaves the ranges. Clipping could not find that, since it solves the fold's
    /// equations.
    fn at_border(&self, from: &Node, to: &Node) -> Option<Node> {
        let axes = &self.setting.axes;
        axes.iter().enumerate().find_map(|(k, axis)| {
            let (before, after) = (from.free()[k], to.free()[k]);
            let bound =
                [axis.range.low, axis.range.high].into_iter().find(|b| (before - b) * (after - b) < 0.0)?;
            let chord = moved(&to.unknowns, -1.0, &from.unknowns);
            let guess = moved(&from.unknowns, (bound - before) / (after - before), &chord);
            let mut node = self.in_phase_with(from, guess, &self.along_axis(k))?;
            node.unknowns[self.states() + k] = bound;
            node.free().iter().zip(axes).all(|(&value, axis)| axis.range.contains(value)).then_some(node)
        })
    }
}
