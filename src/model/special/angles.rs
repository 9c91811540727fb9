//! The coordinates that live on a circle.
//!
//! The equations suggest a turn for a coordinate: the modulus that its next value is reduced by, or the
//! period of the sines that it enters. It is an angle if moving it by whole turns moves the next state by
//! whole turns only, which is tried at scattered states. So 2x mod 1 is a map of the circle, and
//! 2.5x mod 1 is a map of an interval with a jump.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::{PI, TAU};

use super::VariableRole;
use crate::expr::{Binary, Expr, Function, Input, Node, Unary};
use crate::model::{Map, Model};
use crate::number::Interval;
use crate::scatter::evenly;

/// Sines of different periods must repeat together within this many of the longest.
const MOST_MULTIPLES: f64 = 12.0;
/// A share of a turn this small is rounding in the test for an angle. It admits no shortened π.
const WHOLE: f64 = 1e-9;
/// An angle within this share of a turn of zero, or of the cut, is there but for rounding.
const DUST: f64 = 1e-13;
/// The turns by which a coordinate is moved, each from another state.
const SHIFTS: [f64; 8] = [1.0, -1.0, 2.0, -3.0, 1.0, 101.0, 1.0, -1.0];
/// This many of those states lie all round the circles. The rest lie ever nearer to zero, where a term that
/// fades, such as exp(−x²), shows.
const SCATTERED: usize = 6;

/// The circle on which a coordinate lives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angle {
    /// Where the circle is cut: values are given from here up to one turn further.
    pub low: f64,
    pub turn: f64,
    /// The equations do not reduce it, so its orbits count their turns.
    pub is_lift: bool,
}

impl Angle {
    pub fn interval(self) -> Interval {
        Interval::new(self.low, self.low + self.turn)
    }

    /// A `difference` less the nearest whole number of turns.
    pub fn shortest(self, difference: f64) -> f64 {
        difference - self.turn * (difference / self.turn).round()
    }

    /// The same angle within its interval.
    pub fn reduced(self, x: f64) -> f64 {
        let x = x - self.turn * ((x - self.low) / self.turn).floor();
        let is_at = |&mark: &f64| self.shortest(x - mark).abs() < DUST * self.turn;
        let zero = -self.turn * (-self.low / self.turn).floor() + 0.0;
        [self.low, zero].into_iter().find(is_at).unwrap_or(x)
    }
}

/// For each coordinate, its circle if it has the same one at `values` and at the `other` values.
pub fn find(model: &Model, values: &[f64], other: &[f64]) -> Vec<Option<Angle>> {
    let map = &*model.map;
    let (mut angles, periods) = suggested(map, values);
    if angles.iter().all(Option::is_none) && periods.iter().all(Option::is_none) {
        return Vec::new();
    }
    let lift = |i: usize, turn: f64| {
        let variable = model.variables.get(i)?;
        let role = model.definition.variable(&variable.name).role;
        let low = if variable.range.low < -0.25 * turn { -0.5 * turn } else { 0.0 };
        (!role.is_some_and(VariableRole::is_population)).then_some(Angle { low, turn, is_lift: true })
    };
    for (i, period) in periods.into_iter().enumerate() {
        angles[i] = angles[i].or_else(|| lift(i, period?));
    }
    for i in 0..angles.len() {
        angles[i] = angles[i].or_else(|| match map.graph.node(map.next[i]) {
            Node::Input(Input::State(source)) if source != i => angles[source],
            _ => lift(i, driving_turn(map, values, &angles, i)?),
        });
    }
    let first = angles.clone();
    let holds = |angles: &[_], i| [values, other].iter().all(|values| is_periodic(map, values, angles, i));
    while let Some(i) = (0..angles.len()).find(|&i| !holds(&angles, i)) {
        angles[i] = angles[i].zip(first[i]).and_then(|(angle, first)| {
            let turn = angle.turn + first.turn;
            (angle.is_lift && turn < (MOST_MULTIPLES + 0.5) * first.turn).then(|| lift(i, turn))?
        });
    }
    angles
}

/// `map` with the next value of each lift brought into its interval.
pub fn reducing(map: &Map, angles: &[Option<Angle>]) -> Map {
    let g = map.graph.extend();
    let reduced = |(&next, angle): (&Expr, &Option<Angle>)| {
        angle.filter(|angle| angle.is_lift).map_or(next, |Angle { low, turn, .. }| {
            let turns = g.unary(Unary::Floor, g.div(g.sub(next, g.constant(low)), g.constant(turn)));
            g.sub(next, g.mul(g.constant(turn), turns))
        })
    };
    let next = map.drawn.iter().zip(angles).map(reduced).collect();
    let mut new = map.rewritten(g.finish(), next, map.memory.clone());
    new.jumps = true;
    new
}

/// The operations that bring angles into their intervals. On the circle, nothing jumps there.
pub fn cuts(model: &Model) -> Vec<Expr> {
    let outermost = |(i, &next): (usize, &Expr)| {
        model.angle(i).filter(|angle| !angle.is_lift)?;
        let wraps = |(_, node): &(Expr, Node)| {
            matches!(node, Node::Unary(Unary::Floor, _) | Node::Binary(Binary::Mod | Binary::Atan2, ..))
        };
        model.map.graph.needed_by(&[next]).into_iter().rfind(wraps).map(|(expr, _)| expr)
    };
    model.map.next.iter().enumerate().filter_map(outermost).collect()
}

/// A state at no special place.
fn probe(angles: &[Option<Angle>], index: usize) -> Vec<f64> {
    let at = |(i, angle): (usize, &Option<Angle>)| {
        let share = evenly(angles.len(), index, i);
        let shrinking = 0.05f64.powi((index + 1).saturating_sub(SCATTERED) as i32);
        angle.map_or(share, |angle| shrinking * angle.interval().at(share))
    };
    angles.iter().enumerate().map(at).collect()
}

/// The change of coordinate `i` that moves some angle by a turn, as a momentum does.
fn driving_turn(map: &Map, values: &[f64], angles: &[Option<Angle>], i: usize) -> Option<f64> {
    let n = angles.len();
    let linear = map.linearised().values(&probe(angles, 0), values, 0.0);
    let turns =
        angles.iter().zip(&linear[n + n * i..]).filter_map(|(a, slope)| Some((*a)?.turn / slope.abs()));
    turns.filter(|turn| turn.is_normal()).reduce(f64::max)
}

/// Whether whole turns of coordinate `i`, if it is taken for an angle, make no difference.
fn is_periodic(map: &Map, values: &[f64], angles: &[Option<Angle>], i: usize) -> bool {
    let Some(own) = angles[i] else { return true };
    let is_memory = i + map.memory.len() >= angles.len();
    SHIFTS.iter().enumerate().all(|(index, turns)| {
        let mut state = probe(angles, index);
        let before = map.function().values(&state, values, index as f64);
        state[i] += turns * own.turn;
        let after = map.function().values(&state, values, index as f64);
        before.iter().zip(&after).zip(angles).enumerate().all(|(j, ((a, b), angle))| match angle {
            // Unless it is reduced, a variable that does not keep its turns is an ordinary number.
            Some(_) if j == i && own.is_lift && !is_memory => {
                (b - a - turns * own.turn).abs() < WHOLE * own.turn
            }
            Some(angle) => angle.shortest(b - a).abs() < WHOLE * angle.turn,
            None => (b - a).abs() <= WHOLE * a.abs(),
        })
    })
}

/// A constant plus multiples of nodes. A floor among them stands for the fraction that it cuts off.
#[derive(Clone, Default)]
struct Sum {
    constant: f64,
    terms: BTreeMap<Expr, f64>,
}

impl Sum {
    fn of(expr: Expr) -> Self {
        Self { constant: 0.0, terms: [(expr, 1.0)].into() }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        for (&expr, weight) in &other.terms {
            let sum = self.terms.remove(&expr).unwrap_or(0.0) + factor * weight;
            if sum.abs() > 1e-14 * (factor * weight).abs() {
                self.terms.insert(expr, sum);
            }
        }
        self
    }

    fn value(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }
}

/// Every node of the map as a sum.
fn sums(map: &Map, values: &[f64], nodes: &[(Expr, Node)]) -> HashMap<Expr, Sum> {
    let exprs: Vec<Expr> = nodes.iter().map(|&(expr, _)| expr).collect();
    let numbers = Function::new(&map.graph, &exprs).values(&vec![0.0; map.dimension()], values, 0.0);
    let mut sums: HashMap<Expr, Sum> = HashMap::new();
    for (&(expr, node), constant) in nodes.iter().zip(numbers) {
        let value = |operand: Expr| sums[&operand].value();
        let times = |factor: f64, operand: Expr| Sum::default().plus(factor, &sums[&operand]);
        let sum = match node {
            Node::Input(Input::State(_) | Input::Step) => None,
            _ if node.operands().all(|a| value(a).is_some()) => Some(Sum { constant, ..Sum::default() }),
            Node::Unary(Unary::Neg, a) => Some(times(-1.0, a)),
            Node::Unary(Unary::Floor, a) => Some(times(1.0, a).plus(-1.0, &Sum::of(expr))),
            Node::Binary(Binary::Add, a, b) => Some(times(1.0, a).plus(1.0, &sums[&b])),
            Node::Binary(Binary::Sub, a, b) => Some(times(1.0, a).plus(-1.0, &sums[&b])),
            Node::Binary(Binary::Mul, a, b) => {
                value(a).map(|a| times(a, b)).or_else(|| value(b).map(|b| times(b, a)))
            }
            Node::Binary(Binary::Div, a, b) => value(b).map(|b| times(1.0 / b, a)),
            _ => None,
        };
        sums.insert(expr, sum.unwrap_or_else(|| Sum::of(expr)));
    }
    sums
}

/// For each coordinate, the circle to which its next value is reduced, and the longest period of the
/// functions that it enters.
fn suggested(map: &Map, values: &[f64]) -> (Vec<Option<Angle>>, Vec<Option<f64>>) {
    use Unary::{Cos, Floor, Sin, Tan};
    let nodes = map.graph.needed_by(&map.next);
    let repeats = |(_, node): &(Expr, Node)| {
        matches!(node, Node::Unary(Sin | Cos | Tan | Floor, _) | Node::Binary(Binary::Mod, ..))
    };
    if !nodes.iter().any(repeats) {
        return Default::default();
    }
    let sums = sums(map, values, &nodes);
    let mut periods = vec![None; map.dimension()];
    for &(_, node) in &nodes {
        let (argument, period) = match node {
            Node::Unary(Sin | Cos, a) => (a, TAU),
            Node::Unary(Tan, a) => (a, PI),
            Node::Binary(Binary::Mod, a, b) => (a, sums[&b].value().unwrap_or(f64::NAN)),
            _ => continue,
        };
        for (&term, weight) in &sums[&argument].terms {
            if let Node::Input(Input::State(i)) = map.graph.node(term) {
                let period = Some((period / weight).abs()).filter(|period| period.is_normal());
                periods[i] = periods[i].into_iter().chain(period).reduce(f64::max);
            }
        }
    }
    let reduced = |next: &Expr| {
        let Sum { constant, terms } = &sums[next];
        let (&term, weight) = terms.first_key_value().filter(|_| terms.len() == 1)?;
        let (from, length) = match map.graph.node(term) {
            Node::Unary(Floor, _) => (0.0, 1.0),
            Node::Binary(Binary::Mod, _, modulus) => (0.0, sums[&modulus].value()?),
            Node::Binary(Binary::Atan2, ..) => (-PI, TAU),
            _ => return None,
        };
        let (end, turn) = (constant + weight * from, weight * length);
        turn.is_normal().then_some(Angle { low: end.min(end + turn), turn: turn.abs(), is_lift: false })
    };
    (map.next.iter().map(reduced).collect(), periods)
}
