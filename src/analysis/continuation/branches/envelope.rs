//! Boxes round the steps of a branch, which tell at little cost that a cycle is not on it.
//!
//! A box bounds the mean of a cycle's points, which is the same in every phase, and the parameter. It holds
//! all that [`Family::meet`] would examine, so it changes no answer.

use crate::analysis::continuation::segment::{END_SLACK, MOST_BULGE, SAME_MEMBER};
use crate::analysis::cycles::family::{Family, Node};
use crate::number::Interval;

/// Neighbouring steps share one more box, so that most are passed over together.
const STEPS_IN_A_GROUP: usize = 16;
/// A side is moved out by this share of its distance from zero, for the rounding of the means.
const ROUNDING: f64 = 1e-12;

/// What the boxes bound of one cycle: the parameter, and the mean of each coordinate that is no angle.
pub struct Centroid(Vec<f64>);

impl Centroid {
    pub fn of(family: Family, unknowns: &[f64]) -> Self {
        let (n, (points, free)) = (family.dimension(), unknowns.split_at(family.states()));
        let mean = |i: usize| points[i..].iter().step_by(n).sum::<f64>() / family.period as f64;
        let plain = (0..n).filter(|&i| family.setting.system.model.angle(i).is_none());
        Self(free.iter().copied().chain(plain.map(mean)).collect())
    }

    fn is_within(&self, sides: &[Interval]) -> bool {
        self.0.iter().zip(sides).all(|(&x, side)| side.low <= x && x <= side.high)
    }
}

/// The sides of each box, one box after another.
pub struct Envelope {
    steps: Vec<Interval>,
    groups: Vec<Interval>,
}

impl Envelope {
    pub fn round(family: Family, nodes: &[Node]) -> Self {
        let centroids: Vec<Centroid> =
            nodes.iter().map(|node| Centroid::of(family, &node.unknowns)).collect();
        let mut steps = Vec::new();
        for (pair, ends) in nodes.windows(2).zip(centroids.windows(2)) {
            let metric = family.metric(&pair[0].unknowns);
            let bulge = MOST_BULGE * metric.distance(&pair[0].unknowns, &pair[1].unknowns) + SAME_MEMBER;
            // By Cauchy and Schwarz, a move of length 1 changes a mean by at most the root of these.
            let squares: Vec<f64> = metric.weights().iter().map(|weight| weight.recip()).collect();
            let squares = Centroid::of(family, &squares).0;
            steps.extend(squares.iter().enumerate().map(|(k, square)| {
                let (a, b, points) = (ends[0].0[k], ends[1].0[k], if k == 0 { 1 } else { family.period });
                let aside = bulge * (square / points as f64).sqrt();
                let margin = aside + END_SLACK * (b - a).abs() + ROUNDING * a.abs();
                Interval::new(a.min(b) - margin, a.max(b) + margin)
            }));
        }
        let count = centroids[0].0.len();
        let hull = |group: &[Interval], k: usize| {
            let widen = |a: Interval, b: &Interval| Interval::new(a.low.min(b.low), a.high.max(b.high));
            group[k..].iter().step_by(count).fold(group[k], widen)
        };
        let groups = steps.chunks(STEPS_IN_A_GROUP * count);
        Self { groups: groups.flat_map(|group| (0..count).map(move |k| hull(group, k))).collect(), steps }
    }

    /// The steps on which a cycle with this `centroid` may lie, each by the position of its first node.
    pub fn steps_near(&self, centroid: &Centroid) -> impl Iterator<Item = usize> {
        let count = centroid.0.len();
        let groups =
            self.groups.chunks_exact(count).enumerate().filter(|(_, sides)| centroid.is_within(sides));
        groups.flat_map(move |(group, _)| {
            let steps = self.steps.chunks_exact(count).enumerate().skip(group * STEPS_IN_A_GROUP);
            steps.take(STEPS_IN_A_GROUP).filter(|(_, sides)| centroid.is_within(sides)).map(|(step, _)| step)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::cancel::Cancel;
    use crate::analysis::continuation::trace::Verdict;
    use crate::analysis::cycles::family::{FreeParameter, Setting};
    use crate::analysis::fixtures::{find, henon};

    #[test]
    fn each_member_is_near_its_own_step_in_every_phase_and_near_few_others() {
        let system = henon();
        let axis = FreeParameter::new(&system, 0, Interval::new(1.0, 1.5)).unwrap();
        let setting = Setting::new(&system, vec![axis], &[]);
        let family = Family::of_cycles(&setting, 4);
        let guess = [find(&system, 4).cycles[0].points.concat(), vec![1.4]].concat();
        let start = family.correct(guess, Some(&family.rising())).unwrap();
        let (nodes, _) = family.trace(start, &Cancel::default(), |_| Verdict::Pass(vec![]), |_| None);
        assert!(nodes.len() > 2 * STEPS_IN_A_GROUP);
        let envelope = Envelope::round(family, &nodes);
        let near =
            |unknowns: &[f64]| envelope.steps_near(&Centroid::of(family, unknowns)).collect::<Vec<_>>();
        for (step, pair) in nodes.windows(2).enumerate() {
            for fraction in [0.0, 0.3, 0.5, 1.0] {
                let mut member = family.between(&pair[0], &pair[1], fraction).unwrap().unknowns;
                member[..8].rotate_left(2 * (step % 4));
                assert!(near(&member).contains(&step) && near(&member).len() <= 3);
                member[0] += 0.5;
                assert!(near(&member).is_empty());
            }
        }
    }
}
