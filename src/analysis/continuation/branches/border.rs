//! Border collisions: a point of a cycle reaches a border between two formulas of the map.
//!
//! No step may cross a border, so a branch comes to rest a rounding's width before one. The rest of the
//! way is along its tangent. The formula beyond gives a new tangent, and the branch goes on in whichever
//! direction that formula holds: onwards, or back as at a fold.

use crate::analysis::continuation::bifurcation::Bifurcation;
use crate::analysis::continuation::trace::Corner;
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, moved};
use crate::analysis::cycles::search::is_singular;
use crate::model::{Kinks, Piece};
use crate::number::pretty;

/// A branch that has come to rest at a border is nearer to it than this, a few of the shortest steps.
const REACH: f64 = 3e-7;
/// Halving [`REACH`] this often leaves less than rounding.
const BISECTIONS: usize = 34;
/// This far past a border the other formula holds, and for all points that cross together.
const JUST_PAST: f64 = 1e-11;
/// The first step beyond a border: too short to hold another event, and long enough for Newton's method.
const FIRST_STEP: f64 = 1e-6;
/// Newton's method may end this many first steps away; further off it has found another branch.
const MOST_FIRST_STEPS: f64 = 30.0;
/// Multipliers and tangents on the two sides that differ by less than this are the same.
const SAME: f64 = 1e-5;
/// A value below this share of the range is zero but for rounding.
const DUST: f64 = 1e-14;

/// The borders of a map, as the cycles of one family meet them.
#[derive(Clone, Copy)]
pub struct Borders<'a> {
    pub family: Family<'a>,
    pub kinks: &'a Kinks,
}

/// What becomes of a cycle at a border.
enum Sequel<'a> {
    /// It goes on as this cycle.
    Persists(&'a Cycle),
    /// It meets this cycle, which exists on the same side.
    Folds(&'a Cycle),
    Jumps,
    /// The map is continuous, but no isolated cycle of this period was found beyond.
    Ends,
}

impl Borders<'_> {
    /// Whether some point of the cycle at `unknowns` is in another piece of the map than at `node`.
    pub fn separate(&self, node: &Node, unknowns: &[f64]) -> bool {
        self.leaves(&self.itinerary(node), unknowns)
    }

    fn itinerary(&self, node: &Node) -> Vec<Piece> {
        let setting = self.family.setting;
        let (values, map) = (setting.values(node.free()), &setting.system.model.map);
        let points = node.unknowns[..self.family.states()].chunks_exact(self.family.dimension());
        points.enumerate().map(|(k, point)| self.kinks.piece(point, &values, map.late(k))).collect()
    }

    fn leaves(&self, itinerary: &[Piece], unknowns: &[f64]) -> bool {
        let (setting, (points, free)) = (self.family.setting, unknowns.split_at(self.family.states()));
        let (values, map) = (setting.values(free), &setting.system.model.map);
        let mut all = itinerary.iter().zip(points.chunks_exact(self.family.dimension())).enumerate();
        all.any(|(k, (piece, point))| self.kinks.is_outside(piece, point, &values, map.late(k)))
    }

    /// The way on from `last`, if a border has stopped the branch there. A collision joins `found`.
    pub fn corner(&self, last: &Node, found: &mut Vec<Bifurcation>) -> Option<Corner> {
        let at = self.reach(last)?;
        // A branch that runs into a clamp with a multiplier of 1 meets the branch that lies on the clamp, at
        // a branch point. A cycle that shrinks to a shorter one ends at the collision of that one.
        if at.cycle.distance_from(1.0) < SAME || self.repeats(&at) {
            return Some(Corner { at, beyond: None });
        }
        let past = moved(&at.unknowns, JUST_PAST, &at.tangent);
        let jumps = self.jumps(&at.unknowns, &past);
        let beyond = if jumps { None } else { self.beyond(last, &at, &past) };
        let rises = |node: &Node| node.tangent[self.family.states()] > 0.0;
        let sequel = match &beyond {
            Some(next) if self.is_smooth(&at, next, &past) => return Some(Corner { at, beyond }),
            Some(next) if rises(next) == rises(&at) => Sequel::Persists(&next.cycle),
            Some(next) => Sequel::Folds(&next.cycle),
            None if jumps => Sequel::Jumps,
            None => Sequel::Ends,
        };
        // The multipliers jump, and those of the more stable side are reported.
        let other = beyond.as_ref().and_then(|_| self.family.node(past, Vec::new())).map(|node| node.cycle);
        let steadier = other.filter(|other| other.exponents[0] < at.cycle.exponents[0]);
        let cycle = Cycle { points: at.cycle.points.clone(), ..steadier.unwrap_or_else(|| at.cycle.clone()) };
        let is_zero = at.free()[0].abs() < DUST * self.family.setting.axes[0].span.width();
        let value = if is_zero { 0.0 } else { at.free()[0] };
        found.push(Bifurcation {
            kind: BifurcationKind::BorderCollision,
            crossing: None,
            value,
            cycle: cycle.in_standard_phase(),
            speed: None,
            angle: 0.0,
            resonance: None,
            coefficient: None,
            criticality: None,
            meaning: self.explain(&last.cycle, value, rises(&at), &sequel),
        });
        Some(Corner { at, beyond })
    }

    /// The last member before the border that lies just ahead of `last`.
    fn reach(&self, last: &Node) -> Option<Node> {
        let (itinerary, ahead) =
            (self.itinerary(last), |length| moved(&last.unknowns, length, &last.tangent));
        let (mut inside, mut outside) = (0.0, REACH);
        if !self.leaves(&itinerary, &ahead(outside)) {
            return None;
        }
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (inside + outside);
            *if self.leaves(&itinerary, &ahead(middle)) { &mut outside } else { &mut inside } = middle;
        }
        self.family.node(ahead(inside), last.tangent.clone())
    }

    /// Whether the cycle goes round a shorter one more than once.
    fn repeats(&self, node: &Node) -> bool {
        let (points, metric) = (&node.unknowns[..self.family.states()], self.family.metric(&node.unknowns));
        (1..self.family.laps()).filter(|&laps| self.family.laps().is_multiple_of(laps)).any(|laps| {
            metric.distance(points, &points[laps * self.family.season() * self.family.dimension()..]) < REACH
        })
    }

    fn jumps(&self, before: &[f64], after: &[f64]) -> bool {
        let (setting, n) = (self.family.setting, self.family.dimension());
        let map = &setting.system.model.map;
        let images = |unknowns: &[f64]| -> Vec<f64> {
            let (points, free) = unknowns.split_at(self.family.states());
            let values = setting.values(free);
            let image = |(k, point)| map.function().values(point, &values, map.late(k));
            points.chunks_exact(n).enumerate().flat_map(image).collect()
        };
        self.family.metric(before).distance(&images(before), &images(after)) > REACH
    }

    /// The first member on the other side, with its tangent pointing away from the border.
    fn beyond(&self, last: &Node, at: &Node, past: &[f64]) -> Option<Node> {
        let (way, metric) = (self.family.rising_tangent(past)?, self.family.metric(past));
        [1.0, -1.0].into_iter().find_map(|sign| {
            let way: Vec<f64> = way.iter().map(|x| sign * x).collect();
            let next = self.family.correct(moved(&at.unknowns, FIRST_STEP, &way), Some(&way))?;
            let is_near = metric.distance(&next.unknowns, &at.unknowns) < MOST_FIRST_STEPS * FIRST_STEP;
            (is_near && !is_singular(&next.cycle) && self.separate(last, &next.unknowns)).then_some(next)
        })
    }

    /// Whether the border changes nothing, as when its formula is not in use.
    fn is_smooth(&self, at: &Node, next: &Node, past: &[f64]) -> bool {
        let metric = self.family.metric(past);
        let goes_straight = metric.dot(&at.tangent, &next.tangent) > 0.0
            && self.family.rising_tangent(past).is_some_and(|way| {
                metric.length(&moved(&way, -metric.dot(&way, &at.tangent), &at.tangent)) < SAME
            });
        goes_straight
            && self.family.node(past.to_vec(), Vec::new()).is_some_and(|other| {
                let mut pairs = at.cycle.multipliers.iter().zip(&other.cycle.multipliers);
                pairs.all(|(a, b)| (a - b).norm() < SAME * (1.0 + a.norm()))
            })
    }

    /// `from_below` tells on which side of the value `cycle` exists.
    fn explain(&self, cycle: &Cycle, value: f64, from_below: bool, sequel: &Sequel) -> String {
        let setting = self.family.setting;
        let symbol = &setting.system.model.parameters[setting.axes[0].parameter].symbol;
        let (value, period) = (pretty(value, 6), self.family.period);
        let subject = if period == 1 { "fixed point".into() } else { format!("{period}-cycle") };
        let passing = format!("as {symbol} {} past {value}", if from_below { "rises" } else { "falls" });
        let this = cycle.description();
        match *sequel {
            Sequel::Persists(next) => {
                let crosses = format!("The {subject} crosses a threshold at {symbol} = {value} and persists");
                let other = next.description();
                let [below, above] = if from_below { [this, other] } else { [other, this] };
                if below == above {
                    format!("{crosses}: {below} on both sides.")
                } else {
                    format!("{crosses}: {below} below that value, {above} above it.")
                }
            }
            Sequel::Folds(next) => {
                let mut both = [this, next.description()];
                both.sort_unstable();
                let both = both.join(" and ");
                format!("Two {subject}s ({both}) meet at a threshold, and both vanish {passing}.")
            }
            Sequel::Jumps => format!("The {subject} ({this}) ends at a jump of the map {passing}."),
            Sequel::Ends => format!(
                "The {subject} ({this}) reaches a threshold {passing}, and no isolated {subject} was found \
                 to continue it."
            ),
        }
    }
}
