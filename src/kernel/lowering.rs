//! Turns graph nodes into the machine's operations, with fused multiply-adds and shared reciprocals.
//!
//! Every choice looks at earlier nodes alone, never at later users. So an orbit is the same to the
//! last bit whether or not its Jacobian is computed beside it.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::f64::consts::LOG2_E;

use super::elementary::{EXP_EVEN, EXP_ODD, EXP_RANGE, LN_2_PARTS, ROUND_BIASED, Reduced};
use super::op::Op;
use crate::expr::{Binary, Expr, Graph, Input, Node, Unary};

/// How far the kernel may depart from the arithmetic as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// Fused multiply-adds, reciprocals and vector functions: a few units in the last place.
    Fast,
    /// For a map with a jump, where one rounding can matter. Sums, products, quotients and powers can be exact,
    /// so they round as in plain evaluation, and so does all that goes into a condition, a sign or a floor.
    /// Other functions have no exact values to keep, and are fast.
    WithJumps,
    /// Each operation rounds as in plain evaluation.
    AsWritten,
}

/// The shortcuts that one node may take.
#[derive(Clone, Copy)]
struct Liberty {
    arithmetic: bool,
    function: bool,
}

/// The nodes of `map` that decide which side of a jump it takes.
fn deciding(graph: &Graph, map: &[Expr]) -> HashSet<Expr> {
    let test = |(expr, node): (Expr, Node)| match node {
        Node::Unary(Unary::Sign | Unary::Floor, _)
        | Node::Binary(Binary::Less | Binary::LessOrEqual | Binary::Equal, ..) => Some(expr),
        Node::Select(condition, ..) => Some(condition),
        _ => None,
    };
    let tests: Vec<Expr> = graph.needed_by(map).into_iter().filter_map(test).collect();
    graph.needed_by(&tests).into_iter().map(|(expr, _)| expr).collect()
}

/// An operation on earlier values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub op: Op,
    pub operands: Vec<usize>,
    /// It depends on parameters alone, so it is computed once for an orbit.
    pub invariant: bool,
}

/// Values in an order fit for evaluation.
#[derive(Default)]
pub struct Lowered {
    pub values: Vec<Value>,
    of_expr: HashMap<Expr, usize>,
    known: HashMap<Value, usize>,
    /// They are to become machine code, in which an exponential is best spelt out.
    pub is_native: bool,
}

impl Lowered {
    /// The `map` is among the `outputs`; the others only measure it.
    pub fn new(
        graph: &Graph,
        map: &[Expr],
        outputs: &[Expr],
        arithmetic: Arithmetic,
        is_native: bool,
    ) -> Self {
        let mut lowered = Self { is_native, ..Self::default() };
        let (deciding, g) = (LazyCell::new(|| deciding(graph, map)), LazyCell::new(|| graph.extend()));
        // For each aᵇ so far, its value under the operands of aᵇ⁻¹, which its derivative will ask for.
        let mut higher_powers = HashMap::new();
        for (expr, node) in graph.needed_by(outputs) {
            // A value that is computed once for an orbit costs little, so it takes no shortcut that rounds.
            let varies = node.operands().any(|operand| !lowered.values[lowered.value_of(operand)].invariant);
            let fast = varies && arithmetic == Arithmetic::Fast;
            let function =
                fast || (varies && arithmetic == Arithmetic::WithJumps && !deciding.contains(&expr));
            let value = match (graph.exp_less_one(node), node) {
                (Some((u, sign)), _) => lowered.exp_less_one(lowered.value_of(u), sign, function),
                (_, Node::Binary(Binary::Pow, a, b)) if fast => {
                    let value = lowered.power(a, b, higher_powers.get(&(a, b)).copied());
                    higher_powers.insert((a, g.sub(b, g.constant(1.0))), value);
                    value
                }
                _ => lowered.lower(node, Liberty { arithmetic: fast, function }),
            };
            lowered.of_expr.insert(expr, value);
        }
        lowered
    }

    pub fn value_of(&self, expr: Expr) -> usize {
        self.of_expr[&expr]
    }

    fn lower(&mut self, node: Node, Liberty { arithmetic: fast, function }: Liberty) -> usize {
        let mut operands: Vec<usize> = node.operands().map(|e| self.of_expr[&e]).collect();
        let op = match node {
            Node::Constant(bits) => Op::Constant(bits),
            Node::Input(input) => Op::Input(input),
            Node::Select(..) => Op::Select,
            Node::Count(law, ..) => Op::Count(law),
            Node::Unary(Unary::Neg, _) => {
                operands.insert(0, self.constant(-1.0));
                Op::Mul
            }
            Node::Unary(Unary::Sqrt, _) => Op::Sqrt,
            // The first three are exact in vectors, and the others have no vector form.
            Node::Unary(
                op @ (Unary::Abs | Unary::Sign | Unary::Floor | Unary::Gamma | Unary::Polygamma(_)),
                _,
            ) => Op::Unary(op),
            Node::Unary(Unary::Exp, _) if function && self.is_native => return self.exponential(operands[0]),
            Node::Unary(op, _) if function => Op::FastUnary(op),
            Node::Unary(op, _) => Op::Unary(op),
            Node::Binary(Binary::Add, ..) if fast => return self.fuse(operands, Op::Add),
            Node::Binary(Binary::Sub, ..) if fast => return self.fuse(operands, Op::Sub),
            Node::Binary(Binary::Div, ..) if fast => {
                let one = self.constant(1.0);
                operands[1] = self.push(Op::Div, vec![one, operands[1]]);
                if operands[0] == one {
                    return operands[1];
                }
                return self.product(operands[0], operands[1]);
            }
            Node::Binary(Binary::Mul, ..) if fast => return self.product(operands[0], operands[1]),
            Node::Binary(Binary::Atan2, ..) if function => Op::FastAtan2,
            Node::Binary(Binary::Add, ..) => Op::Add,
            Node::Binary(Binary::Sub, ..) => Op::Sub,
            Node::Binary(Binary::Mul, ..) => Op::Mul,
            Node::Binary(Binary::Div, ..) => Op::Div,
            Node::Binary(op, ..) => Op::Binary(op),
        };
        self.push(op, operands)
    }

    /// aᵇ, from aᵇ⁺¹ if that is at hand. All powers of one base share its logarithm.
    fn power(&mut self, a: Expr, b: Expr, higher: Option<usize>) -> usize {
        let (a, b) = (self.value_of(a), self.value_of(b));
        if let Some(higher) = higher {
            return self.push(Op::FastLowerPower, vec![a, b, higher]);
        }
        let ln = if self.values[a].invariant { Op::Unary(Unary::Ln) } else { Op::FastUnary(Unary::Ln) };
        let ln = self.push(ln, vec![a]);
        self.push(Op::FastPower, vec![a, b, ln])
    }

    /// The steps of [`super::elementary::exp`], so that eˣ needs no break in a run of machine code.
    fn exponential(&mut self, x: usize) -> usize {
        let Reduced { r, even, odd, power } = self.reduced(x);
        let sides = [Op::MulAdd, Op::NegMulAdd].map(|op| self.push(op, vec![r, odd, even]));
        let quotient = self.push(Op::Div, sides.to_vec());
        self.push(Op::Scale, vec![quotient, power])
    }

    /// ±(eˣ − 1), for machine code by the steps of [`super::elementary::exp_less_one`].
    fn exp_less_one(&mut self, x: usize, sign: f64, fast: bool) -> usize {
        let value = if fast && self.is_native {
            let Reduced { r, even, odd, power } = self.reduced(x);
            let [one, most] = [1.0, f64::MAX].map(|c| self.constant(c));
            let (twice, below) =
                (self.push(Op::Add, vec![r, r]), self.push(Op::NegMulAdd, vec![r, odd, even]));
            let above = self.push(Op::Mul, vec![twice, odd]);
            let terms = [(Op::Lesser, [most, power]), (Op::Div, [above, below]), (Op::Sub, [power, one])];
            let terms = terms.map(|(op, operands)| self.push(op, operands.to_vec()));
            self.push(Op::MulAdd, terms.to_vec())
        } else {
            self.push(if fast { Op::FastExpLessOne } else { Op::ExpLessOne }, vec![x])
        };
        let zero = self.constant(0.0);
        if sign > 0.0 { value } else { self.push(Op::Sub, vec![zero, value]) }
    }

    fn reduced(&mut self, x: usize) -> Reduced<usize> {
        let [low, high, log2_e, round] =
            [EXP_RANGE[0], EXP_RANGE[1], LOG2_E, ROUND_BIASED].map(|c| self.constant(c));
        let x = self.push(Op::Greater, vec![low, x]);
        let x = self.push(Op::Lesser, vec![high, x]);
        let biased = self.push(Op::MulAdd, vec![x, log2_e, round]);
        let k = self.push(Op::Sub, vec![biased, round]);
        let r = LN_2_PARTS.into_iter().fold(x, |r, part| {
            let part = self.constant(part);
            self.push(Op::NegMulAdd, vec![k, part, r])
        });
        let ([e0, e1, e2], [o0, o1]) =
            (EXP_EVEN.map(|c| self.constant(c)), EXP_ODD.map(|c| self.constant(c)));
        let square = self.push(Op::Mul, vec![r, r]);
        let upper =
            [(self.push(Op::MulAdd, vec![e2, square, e1]), e0), (self.push(Op::Add, vec![square, o1]), o0)];
        let [even, odd] = upper.map(|(upper, lowest)| self.push(Op::MulAdd, vec![upper, square, lowest]));
        Reduced { r, even, odd, power: self.push(Op::PowerOfTwo, vec![biased]) }
    }

    /// A product, with its invariant factors gathered so that they are multiplied outside the loop.
    fn product(&mut self, a: usize, b: usize) -> usize {
        let (fixed, other) = if self.values[a].invariant { (a, b) } else { (b, a) };
        let inner = &self.values[other];
        match inner.operands[..] {
            [factor, rest]
                if inner.op == Op::Mul && self.values[fixed].invariant && self.values[factor].invariant =>
            {
                let both = self.push(Op::Mul, vec![fixed, factor]);
                self.push(Op::Mul, vec![both, rest])
            }
            _ => {
                let factors = self.regrouped(a, b).or_else(|| self.regrouped(b, a));
                self.push(Op::Mul, factors.unwrap_or(vec![fixed, other]))
            }
        }
    }

    /// Regroups (p q) r as p (q r) if q r has already been computed. This lets the derivative of
    /// x eᵘ reuse the value of x eᵘ.
    fn regrouped(&self, product: usize, r: usize) -> Option<Vec<usize>> {
        let Value { op: Op::Mul, operands, invariant: false } = &self.values[product] else { return None };
        let times_r = |q: usize| {
            let known = |operands| self.known.get(&Value { op: Op::Mul, operands, invariant: false });
            known(vec![q, r]).or_else(|| known(vec![r, q])).copied().filter(|&v| v < product)
        };
        (0..2).find_map(|k| Some(vec![operands[k], times_r(operands[1 - k])?]))
    }

    /// A sum or difference, as one fused operation if a side is a product.
    fn fuse(&mut self, operands: Vec<usize>, op: Op) -> usize {
        let factors = |v: usize| {
            let value = &self.values[v];
            (value.op == Op::Mul && !value.invariant).then(|| (value.operands[0], value.operands[1]))
        };
        let (left, right) = (operands[0], operands[1]);
        match (op, factors(left), factors(right)) {
            (Op::Add, _, Some((a, b))) => self.push(Op::MulAdd, vec![a, b, left]),
            (Op::Add, Some((a, b)), _) => self.push(Op::MulAdd, vec![a, b, right]),
            (_, _, Some((a, b))) => self.push(Op::NegMulAdd, vec![a, b, left]),
            // In x′ − x the product is needed anyway, and a plain subtraction spares the busy multipliers.
            _ if matches!(self.values[right].op, Op::Input(Input::State(_))) => self.push(op, operands),
            (_, Some((a, b)), _) => self.push(Op::MulSub, vec![a, b, right]),
            _ => self.push(op, operands),
        }
    }

    fn constant(&mut self, value: f64) -> usize {
        self.push(Op::Constant(value.to_bits()), Vec::new())
    }

    fn push(&mut self, op: Op, operands: Vec<usize>) -> usize {
        let invariant = !matches!(op, Op::Input(Input::State(_) | Input::Step))
            && operands.iter().all(|&v| self.values[v].invariant);
        let value = Value { op, operands, invariant };
        *self.known.entry(value.clone()).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}
