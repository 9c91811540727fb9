//! Turns graph nodes into the machine's operations, with fused multiply-adds and shared reciprocals.
//!
//! Every choice looks at earlier nodes alone, never at later users. So an orbit is the same to the
//! last bit whether or not its Jacobian is computed beside it.

use std::collections::HashMap;
use std::f64::consts::LOG2_E;

use super::elementary::{EXP_EVEN, EXP_ODD, LN_2_PARTS, ROUND_BIASED};
use crate::expr::{Binary, Count, Expr, Graph, Input, Node, Unary};

/// How far the kernel may depart from the arithmetic as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// Fused multiply-adds, reciprocals and vector functions: a few units in the last place.
    Fast,
    /// Each operation rounds as in plain evaluation.
    AsWritten,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A constant, as the bits of an `f64`. Constants appear only on the set-up tape.
    Constant(u64),
    Input(Input),
    Copy,
    Add,
    Sub,
    Mul,
    Div,
    Sqrt,
    /// a·b + c
    MulAdd,
    /// a·b − c
    MulSub,
    /// c − a·b
    NegMulAdd,
    /// The greater and the lesser of a and b; b if either is undefined.
    Greater,
    Lesser,
    /// 2ᵏ, where the low bits of the operand hold k plus the exponent bias.
    PowerOfTwo,
    Select,
    Count(Count),
    ExpLessOne,
    Ln,
    Sin,
    Cos,
    Pow,
    Unary(Unary),
    Binary(Binary),
}

impl Op {
    /// Whether it is a single vector instruction on every processor.
    pub fn is_arithmetic(self) -> bool {
        use Op::{Add, Copy, Div, Greater, Lesser, Mul, MulAdd, MulSub, NegMulAdd, PowerOfTwo, Sqrt, Sub};
        matches!(
            self,
            Copy | Add | Sub | Mul | Div | Sqrt | MulAdd | MulSub | NegMulAdd | Greater | Lesser | PowerOfTwo
        )
    }
}

/// An operation on earlier values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub op: Op,
    pub operands: Vec<usize>,
    /// It depends on parameters alone, so it is computed once for an orbit.
    pub invariant: bool,
}

/// The values from which eˣ = 2ᵏ (E + rO)/(E − rO) is made.
struct Reduced {
    r: usize,
    even: usize,
    odd: usize,
    power: usize,
}

/// Values in an order fit for evaluation.
#[derive(Default)]
pub struct Lowered {
    pub values: Vec<Value>,
    of_expr: HashMap<Expr, usize>,
    known: HashMap<Value, usize>,
}

impl Lowered {
    pub fn new(graph: &Graph, outputs: &[Expr], arithmetic: Arithmetic) -> Self {
        let mut lowered = Self::default();
        for (expr, node) in graph.needed_by(outputs) {
            let fast = arithmetic == Arithmetic::Fast;
            let value = match graph.exp_less_one(node) {
                Some((u, sign)) => lowered.exp_less_one(lowered.value_of(u), sign, fast),
                None => lowered.lower(node, fast),
            };
            lowered.of_expr.insert(expr, value);
        }
        lowered
    }

    pub fn value_of(&self, expr: Expr) -> usize {
        self.of_expr[&expr]
    }

    fn lower(&mut self, node: Node, fast: bool) -> usize {
        let mut operands: Vec<usize> = node.operands().map(|e| self.of_expr[&e]).collect();
        // A value that is computed once for an orbit costs little, so it takes no shortcut that rounds.
        let fast = fast && !operands.iter().all(|&v| self.values[v].invariant);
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
            Node::Unary(Unary::Exp, _) if fast => return self.exponential(operands[0]),
            Node::Unary(Unary::Ln, _) if fast => Op::Ln,
            Node::Unary(Unary::Sin, _) if fast => Op::Sin,
            Node::Unary(Unary::Cos, _) if fast => Op::Cos,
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
            Node::Binary(Binary::Pow, ..) if fast => Op::Pow,
            Node::Binary(Binary::Add, ..) => Op::Add,
            Node::Binary(Binary::Sub, ..) => Op::Sub,
            Node::Binary(Binary::Mul, ..) => Op::Mul,
            Node::Binary(Binary::Div, ..) => Op::Div,
            Node::Binary(op, ..) => Op::Binary(op),
        };
        self.push(op, operands)
    }

    /// eˣ in plain arithmetic, so that it needs no break in a run of machine code. Results that would be
    /// subnormal are zero.
    fn exponential(&mut self, x: usize) -> usize {
        let Reduced { r, even, odd, power } = self.reduced(x);
        let sides = [Op::MulAdd, Op::NegMulAdd].map(|op| self.push(op, vec![r, odd, even]));
        let quotient = self.push(Op::Div, sides.to_vec());
        self.push(Op::Mul, vec![quotient, power])
    }

    /// ±(eˣ − 1), from eˣ − 1 = 2ᵏ · 2rO/(E − rO) + (2ᵏ − 1), in which nothing cancels.
    fn exp_less_one(&mut self, x: usize, sign: f64, fast: bool) -> usize {
        let value = if fast && !self.values[x].invariant {
            let Reduced { r, even, odd, power } = self.reduced(x);
            let [one, most] = [1.0, f64::MAX].map(|c| self.constant(c));
            let (twice, below) =
                (self.push(Op::Add, vec![r, r]), self.push(Op::NegMulAdd, vec![r, odd, even]));
            let above = self.push(Op::Mul, vec![twice, odd]);
            // An overflow must give ∞, and not ∞ − ∞.
            let terms = [(Op::Lesser, [most, power]), (Op::Div, [above, below]), (Op::Sub, [power, one])];
            let terms = terms.map(|(op, operands)| self.push(op, operands.to_vec()));
            self.push(Op::MulAdd, terms.to_vec())
        } else {
            self.push(Op::ExpLessOne, vec![x])
        };
        let zero = self.constant(0.0);
        if sign > 0.0 { value } else { self.push(Op::Sub, vec![zero, value]) }
    }

    fn reduced(&mut self, x: usize) -> Reduced {
        let [low, high, log2_e, round] = [-709.4, 709.9, LOG2_E, ROUND_BIASED].map(|c| self.constant(c));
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
