//! Finds the bifurcations of resonant cycles by sliding one round its invariant curve.
//!
//! With both parameters free, the cycles of a tongue form a surface. Holding a cycle's size and phase
//! picks one, by equations that stay regular however thin the tongue is. As the phase moves on by one
//! q-th of a turn the cycle goes round a ring, and passes once through the fold at each edge.

use std::f64::consts::TAU;

use super::plane::Plane;
use super::seed::Seed;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, moved};

/// The members that are solved for on the way round.
const SAMPLES: usize = 16;
/// The first size of a cycle beside its parent, in the metric. Each next one is larger by [`GROWTH`].
const SMALLEST: f64 = 5e-4;
const GROWTH: f64 = 1.4;
const SIZES: usize = 21;
/// With a multiplier this far from 1, the two folds of a ring are well apart.
const STRONG: f64 = 1e-3;
/// If no multiplier on a ring is further from 1, rounding hides its folds.
const BLURRED: f64 = 1e-11;
/// No round phase, since a symmetric map has its folds at those.
const FIRST_PHASE: f64 = 0.0613;

/// How a member of a ring is held.
pub struct Pin {
    /// Where it lies, to first order and but for a constant.
    pub place: Vec<f64>,
    /// The direction in which the phase grows.
    pub round: Vec<f64>,
    /// The direction that leads off the ring, along the tongue.
    pub along: Vec<f64>,
}

pub struct Ring<'a, P> {
    family: Family<'a>,
    pin: P,
    /// Each with its share of the way round.
    members: Vec<(f64, Node)>,
}

impl<'a, P: Fn(f64) -> Pin> Ring<'a, P> {
    /// As much of the ring through `first` as can be followed. `pin` is given a share of the way round.
    pub fn through(family: Family<'a>, first: Node, pin: P) -> Self {
        let mut ring = Self { family, pin, members: vec![(0.0, first)] };
        for k in 1..=SAMPLES {
            let share = k as f64 / SAMPLES as f64;
            let Some(next) = ring.slid(&ring.members[k - 1], share) else { break };
            ring.members.push(next);
        }
        ring
    }

    fn slid(&self, (from, node): &(f64, Node), to: f64) -> Option<(f64, Node)> {
        let Pin { place, round, along } = (self.pin)(to);
        let guess = moved(&moved(&node.unknowns, 1.0, &place), -1.0, &(self.pin)(*from).place);
        Some((to, self.family.correct_within(guess, &[&round, &along])?))
    }

    /// How far the multiplier gets from 1.
    pub fn strength(&self) -> f64 {
        self.members.iter().map(|(_, node)| node.cycle.distance_from(1.0)).fold(0.0, f64::max)
    }

    /// Where the condition of a bifurcation changes its sign.
    pub fn seeds(&self, kind: BifurcationKind) -> Vec<Seed> {
        if self.strength() < BLURRED {
            let both_edges = (kind == BifurcationKind::Fold).then(|| self.members[0].1.clone());
            return both_edges.map(|node| Seed::at(kind, node)).into_iter().collect();
        }
        let test = |(_, node): &(f64, Node)| Some(self.family.residuals(kind, &node.unknowns)?[0]);
        let zero = |pair: &[(f64, Node)]| {
            let mut values = [test(&pair[0])?, test(&pair[1])?];
            if (values[0] > 0.0) == (values[1] > 0.0) {
                return None;
            }
            let (mut ends, mut newest) = ([pair[0].clone(), pair[1].clone()], 0);
            for _ in 0..3 {
                let share = ends[0].0 + (ends[1].0 - ends[0].0) * values[0] / (values[0] - values[1]);
                let member = self.slid(&ends[newest], share)?;
                let value = test(&member)?;
                newest = usize::from((value > 0.0) != (values[0] > 0.0));
                (ends[newest], values[newest]) = (member, value);
            }
            Some(Seed::at(kind, ends[newest].1.clone()))
        };
        self.members.windows(2).filter_map(zero).collect()
    }
}

/// The cycles that grow out of a shorter one whose multipliers are a q-th root of 1 and its conjugate.
pub struct Resonant<'a> {
    family: Family<'a>,
    /// The shorter cycle, as a member of the family.
    pub origin: Vec<f64>,
    /// The real and imaginary parts of the eigenvector, carried round the cycle.
    basis: [Vec<f64>; 2],
    q: usize,
}

impl<'a> Resonant<'a> {
    /// `points` are those of the shorter cycle, and its multiplier turns by `p`/`q`.
    pub fn new(plane: Plane<'a>, points: &[Vec<f64>], values: [f64; 2], p: usize, q: usize) -> Option<Self> {
        let family = plane.family(q * points.len(), None);
        let origin = family.repeating(points, &values);
        let (sin, cos) = (TAU * p as f64 / q as f64).sin_cos();
        let real = family
            .critical_direction(&origin, points.len(), |m, identity| &m * &m - m * (2.0 * cos) + identity)?;
        let mut later = real.clone();
        later[..family.states()].rotate_left(points.len() * family.dimension());
        let imaginary = real.iter().zip(&later).map(|(now, later)| (cos * now - later) / sin).collect();
        Some(Self { family, origin, basis: [real, imaginary], q })
    }

    fn pin(&self, size: f64, share: f64) -> Pin {
        let (sin, cos) = (TAU * (share + FIRST_PHASE) / self.q as f64).sin_cos();
        let [real, imaginary] = &self.basis;
        let mix = |a: f64, b: f64| real.iter().zip(imaginary).map(|(x, y)| a * x + b * y).collect();
        Pin { place: mix(size * cos, size * sin), round: mix(-sin, cos), along: mix(cos, sin) }
    }

    /// Ever larger cycles of one phase, each with its size, as far as they stay in the plane.
    fn spine(&self) -> Vec<(f64, Node)> {
        let Pin { round, along, .. } = self.pin(1.0, 0.0);
        let (mut spine, mut size) = (Vec::<(f64, Node)>::new(), SMALLEST);
        for _ in 0..SIZES {
            let guess = match spine.last() {
                None => moved(&self.origin, size, &along),
                Some((last, node)) => {
                    let rate = self.family.metric(&node.unknowns).dot(&node.tangent, &along);
                    moved(&node.unknowns, (size - last) / rate, &node.tangent)
                }
            };
            let node = self.family.correct_within(guess, &[&round, &along]);
            match node.filter(|node| self.family.is_within_bounds(node)) {
                Some(node) => spine.push((size, node)),
                None if spine.is_empty() => {}
                None => break,
            }
            size *= GROWTH;
        }
        spine
    }

    /// The rings in the order in which to try them: outwards from the first whose folds are well apart, and
    /// then inwards from there.
    pub fn rings(&self) -> impl Iterator<Item = Ring<'a, impl Fn(f64) -> Pin>> {
        let mut weak = self.spine();
        let first = weak.iter().position(|(_, node)| node.cycle.distance_from(1.0) > STRONG);
        let strong = weak.split_off(first.unwrap_or(weak.len()));
        let ring = move |(size, node)| Ring::through(self.family, node, move |share| self.pin(size, share));
        strong.into_iter().chain(weak.into_iter().rev()).map(ring)
    }
}
