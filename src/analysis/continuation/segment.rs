//! Work between two neighbouring nodes of a curve: locating, recognising and cutting.

use crate::analysis::cycles::family::{Family, Node, moved};

/// Next to its parent, a cycle with a multiplier this near to 1 can hardly be told from it.
pub const BLURRED: f64 = 1e-6;
/// A test value this small, against those at the ends, is zero but for rounding.
const NEGLIGIBLE: f64 = 1e-14;
/// A bracket this narrow, as a share of the step, cannot be halved to any purpose.
const NARROWEST: f64 = 1e-13;
/// Enough rounds for the bisections alone, every fourth, to pin down a jump.
const MOST_ROUNDS: usize = 150;
/// A located test value must be below this share of those at the ends, or else it is a pole or a jump.
const TRUE_ZERO: f64 = 1e-5;
/// Over this share of a step, the chord is as good as the curve.
const STRAIGHT: f64 = 1e-3;
/// Near a fold, a parameter may overshoot the ends of a step by this share of its range.
const OVERSHOOT: f64 = 2e-3;
/// A member at the very end of a step may seem to lie this share of it outside.
pub const END_SLACK: f64 = 0.01;
/// A curve strays from the chord of a step by less than this share of its length.
pub const MOST_BULGE: f64 = 0.1;
/// Two members that are nearer than this, in the metric, are the same.
pub const SAME_MEMBER: f64 = 1e-7;
/// A miss along the curve may bring this share of itself as a miss across it.
const SIDEWAYS: f64 = 0.05;
/// Points of a [`BLURRED`] cycle that are nearer than this, in the metric, have met.
const MERGED: f64 = 1e-3;
/// Gaps between points that shrink to this share within one step are closing.
const CLOSING: f64 = 5e-3;
/// A cut located to this share of the range is put exactly on its end.
const ON_BOUND: f64 = 1e-6;
/// A curve gets at least this many nodes across a range, to be drawn smoothly.
const NODES_ACROSS: f64 = 40.0;

impl Family<'_> {
    /// The member `fraction` of the way from `a` to `b`.
    pub fn between(&self, a: &Node, b: &Node, fraction: f64) -> Option<Node> {
        let chord = moved(&b.unknowns, -1.0, &a.unknowns);
        self.correct(moved(&a.unknowns, fraction, &chord), Some(&chord))
    }

    /// Where `test`, which has opposite signs at `a` and `b`, changes sign: by the Illinois method,
    /// with a bisection now and then. That place may be a pole or a jump, and no zero.
    pub fn locate(&self, a: &Node, b: &Node, test: impl Fn(&Node) -> f64) -> Node {
        let chord = moved(&b.unknowns, -1.0, &a.unknowns);
        let mut ends = [a, b].map(|node| (node.clone(), test(node)));
        let mut pull = [ends[0].1, ends[1].1];
        let negligible = NEGLIGIBLE * pull[0].abs().min(pull[1].abs());
        let (mut width, mut last_side) = (1.0, 2);
        for round in 1..MOST_ROUNDS {
            if width < NARROWEST || ends.iter().any(|(_, value)| value.abs() <= negligible) {
                break;
            }
            let secant = pull[0] / (pull[0] - pull[1]);
            let fraction = if round % 4 == 0 || !secant.is_finite() { 0.5 } else { secant };
            let gap = moved(&ends[1].0.unknowns, -1.0, &ends[0].0.unknowns);
            let guess = moved(&ends[0].0.unknowns, fraction, &gap);
            // Newton's method fails at a singular point, but a point on a short chord is then close enough.
            let node = self.correct(guess.clone(), Some(&chord));
            let Some(node) =
                node.or_else(|| self.node(guess, a.tangent.clone()).filter(|_| width < STRAIGHT))
            else {
                break;
            };
            let value = test(&node);
            if value.is_nan() {
                break;
            }
            let side = usize::from((value > 0.0) != (ends[0].1 > 0.0));
            width *= if side == 0 { 1.0 - fraction } else { fraction };
            if side == last_side {
                pull[1 - side] *= 0.5;
            }
            (ends[side], pull[side], last_side) = ((node, value), value, side);
        }
        let [first, second] = ends;
        if first.1.abs() <= second.1.abs() { first.0 } else { second.0 }
    }

    /// Where `test` passes through zero, and not through a pole or a jump.
    pub fn zero(&self, from: &Node, to: &Node, test: impl Fn(&Node) -> f64) -> Option<Node> {
        let size = test(from).abs().max(test(to).abs());
        let node = self.locate(from, to, &test);
        (test(&node).abs() < TRUE_ZERO * size).then_some(node)
    }

    /// The member between `a` and `b` that is the same as `unknowns`, in whichever phase.
    pub fn meet(&self, a: &Node, b: &Node, unknowns: &[f64]) -> Option<Node> {
        let (n, states) = (self.dimension(), self.states());
        for (k, axis) in (states..).zip(&self.setting.axes) {
            let (from, to) = (a.unknowns[k], b.unknowns[k]);
            if (unknowns[k] - from).abs() > (to - from).abs() + OVERSHOOT * axis.span.width() {
                return None;
            }
        }
        let metric = self.metric(&a.unknowns);
        let chord = moved(&b.unknowns, -1.0, &a.unknowns);
        let length = metric.length(&chord);
        let mut target = unknowns.to_vec();
        (0..self.laps()).find_map(|_| {
            target[..states].rotate_left(n * self.season());
            target = self.beside(&target, &a.unknowns);
            let offset = moved(&target, -1.0, &a.unknowns);
            let fraction = metric.dot(&offset, &chord) / (length * length);
            let aside = metric.length(&moved(&offset, -fraction, &chord));
            let near = (-END_SLACK..=1.0 + END_SLACK).contains(&fraction)
                && aside < MOST_BULGE * length + SAME_MEMBER;
            let node = near.then(|| self.between(a, b, fraction))??;
            // The metric varies, so the node may lie a little further along the curve.
            let (miss, way) = (moved(&target, -1.0, &node.unknowns), metric.normalised(&node.tangent));
            let along = metric.dot(&miss, &way);
            (metric.length(&moved(&miss, -along, &way)) < SAME_MEMBER + SIDEWAYS * along.abs())
                .then_some(node)
        })
    }

    pub fn lies_on(&self, nodes: &[Node], unknowns: &[f64]) -> bool {
        nodes.windows(2).any(|pair| self.meet(&pair[0], &pair[1], unknowns).is_some())
    }

    /// The shorter period that the cycle reaches between `a` and `b`, if it does. Its points then meet
    /// and change places, or come so close that the rest is lost in rounding.
    pub fn collapse(&self, a: &Node, b: &Node) -> Option<usize> {
        let (n, states) = (self.dimension(), self.states());
        (1..=self.laps() / 2)
            .rev()
            .map(|laps| laps * self.season())
            .filter(|&d| self.period.is_multiple_of(d))
            .find(|divisor| {
                let gaps =
                    |node: &Node| moved(&node.unknowns[..states], -1.0, &node.unknowns[divisor * n..states]);
                let before = self.beside(&gaps(a), &vec![0.0; states]);
                let (metric, after) = (self.metric(&a.unknowns), self.beside(&gaps(b), &before));
                let blurred = b.cycle.distance_from(1.0) < BLURRED && metric.length(&after) < MERGED;
                metric.dot(&before, &after)
                    <= metric.dot(&before, &before) * if blurred { 1.0 } else { CLOSING }
            })
    }

    /// A curve in pieces that do not jump across the picture where an angle passes the end of its interval.
    /// Each piece runs on for one node beyond that end, so that no gap is left.
    pub fn cut_at_turns(&self, nodes: Vec<Node>) -> Vec<Vec<Node>> {
        let mut pieces: Vec<Vec<Node>> = vec![Vec::new()];
        for node in nodes {
            let piece = pieces.last_mut().expect("there is a first piece");
            let points = node.cycle.points.concat();
            let onward = piece.last().map(|last| self.beside(&points, &last.cycle.points.concat()));
            let has_turned = |onward: &Vec<f64>| self.metric(&node.unknowns).distance(onward, &points) > 1e-6;
            if let Some(onward) = onward.filter(has_turned) {
                let mut beyond = node.clone();
                beyond.cycle.points = onward.chunks_exact(self.dimension()).map(<[f64]>::to_vec).collect();
                piece.push(beyond);
                pieces.push(vec![node]);
            } else {
                piece.push(node);
            }
        }
        pieces.retain(|piece| piece.len() > 1);
        pieces
    }

    /// The parts of a curve that lie in the ranges asked for, with enough nodes to draw them.
    pub fn clip(&self, nodes: Vec<Node>) -> Vec<Vec<Node>> {
        let cut = |parts: Vec<Vec<Node>>, k| parts.iter().flat_map(|part| self.clip_axis(part, k)).collect();
        (0..self.setting.axes.len()).fold(vec![nodes], cut)
    }

    fn clip_axis(&self, nodes: &[Node], k: usize) -> Vec<Vec<Node>> {
        let range = self.setting.axes[k].range;
        let value = |node: &Node| node.free()[k];
        let (mut parts, mut part) = (Vec::new(), Vec::new());
        for pair in nodes.windows(2) {
            let (a, b) = (&pair[0], &pair[1]);
            if value(a).max(value(b)) <= range.low || value(a).min(value(b)) >= range.high {
                continue;
            }
            let [entry, exit] = [a, b].map(|end| {
                let bound = value(end).clamp(range.low, range.high);
                if bound == value(end) {
                    return end.clone();
                }
                let mut node = self.locate(a, b, |node| value(node) - bound);
                if (value(&node) - bound).abs() < ON_BOUND * range.width() || !range.contains(value(&node)) {
                    node.unknowns[self.states() + k] = bound;
                }
                node
            });
            let count = (NODES_ACROSS * (value(&exit) - value(&entry)).abs() / range.width()).ceil() as usize;
            let inner = (1..count).filter_map(|j| self.between(&entry, &exit, j as f64 / count as f64));
            let inner: Vec<Node> = inner.filter(|node| range.contains(value(node))).collect();
            if part.is_empty() {
                part.push(entry);
            }
            part.extend(inner.into_iter().chain([exit]));
            if value(b) <= range.low || value(b) >= range.high {
                parts.push(std::mem::take(&mut part));
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
        parts
    }
}
