//! Expression graphs with shared subexpressions.
//!
//! A node always comes after its operands, so every walk is a loop and no depth of nesting can
//! overflow the stack.

use std::cell::RefCell;
use std::collections::HashMap;

use super::{Binary, Count, Draw, Unary, Variate};

/// A node's place in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

impl Expr {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// Changes from step to step. Indices past a model's variables are free for an algorithm's
    /// own quantities, such as tangent vectors.
    State(usize),
    /// Stays fixed along an orbit.
    Parameter(usize),
    /// The step index n.
    Step,
    /// A random number. Plain evaluation takes its mean, which is zero.
    Draw(Draw),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of an `f64`, so that nodes can be hashed.
    Constant(u64),
    Input(Input),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    /// The second operand where the first is not zero, else the third.
    Select(Expr, Expr, Expr),
    /// A random count from its two arguments and a uniform draw.
    Count(Count, Expr, Expr, Expr),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Expr> {
        let slots = match self {
            Self::Constant(_) | Self::Input(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) | Self::Count(_, a, b, c) => [Some(a), Some(b), Some(c)],
        };
        slots.into_iter().flatten()
    }

    fn draw(self) -> Option<Draw> {
        match self {
            Self::Input(Input::Draw(draw)) => Some(draw),
            _ => None,
        }
    }

    /// The same operation on other operands.
    pub fn map(self, mut operand: impl FnMut(Expr) -> Expr) -> Self {
        match self {
            Self::Constant(_) | Self::Input(_) => self,
            Self::Unary(op, a) => Self::Unary(op, operand(a)),
            Self::Binary(op, a, b) => Self::Binary(op, operand(a), operand(b)),
            Self::Select(a, b, c) => Self::Select(operand(a), operand(b), operand(c)),
            Self::Count(law, a, b, c) => Self::Count(law, operand(a), operand(b), operand(c)),
        }
    }
}

/// A finished graph: immutable, and shared between threads.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
}

impl Graph {
    pub fn node(&self, expr: Expr) -> Node {
        self.nodes[expr.index()]
    }

    /// The u and the sign for which `node` is ±(eᵘ − 1), as the chance of meeting a parasitoid is. Worked out
    /// as it is written, that is zero for a small u, and a rare population would be lost.
    pub fn exp_less_one(&self, node: Node) -> Option<(Expr, f64)> {
        let Node::Binary(Binary::Sub, a, b) = node else { return None };
        match [a, b].map(|operand| self.node(operand)) {
            [Node::Unary(Unary::Exp, u), Node::Constant(one)] if one == 1f64.to_bits() => Some((u, 1.0)),
            [Node::Constant(one), Node::Unary(Unary::Exp, u)] if one == 1f64.to_bits() => Some((u, -1.0)),
            _ => None,
        }
    }

    /// The nodes that `outputs` need, operands first.
    pub fn needed_by(&self, outputs: &[Expr]) -> Vec<(Expr, Node)> {
        let end = outputs.iter().map(|e| e.index() + 1).max().unwrap_or(0);
        let mut needed = vec![false; end];
        for output in outputs {
            needed[output.index()] = true;
        }
        let mut found = Vec::new();
        for (index, &node) in self.nodes[..end].iter().enumerate().rev() {
            if needed[index] {
                node.operands().for_each(|operand| needed[operand.index()] = true);
                found.push((Expr(index as u32), node));
            }
        }
        found.reverse();
        found
    }

    pub fn depends_on(&self, outputs: &[Expr], input: Input) -> bool {
        self.needed_by(outputs).iter().any(|&(_, node)| node == Node::Input(input))
    }

    /// The draws that `outputs` use.
    pub fn draws(&self, outputs: &[Expr]) -> Vec<Draw> {
        self.needed_by(outputs).into_iter().filter_map(|(_, node)| node.draw()).collect()
    }

    /// A builder in which this graph's expressions stay valid.
    pub fn extend(&self) -> Builder {
        let known = self.nodes.iter().copied().zip((0..).map(Expr)).collect();
        Builder { graph: RefCell::new(self.clone()), known: RefCell::new(known) }
    }
}

/// Builds a graph, sharing equal nodes and simplifying as it goes.
///
/// Methods take `&self`, so that calls nest the way formulas do.
#[derive(Debug, Default)]
pub struct Builder {
    graph: RefCell<Graph>,
    known: RefCell<HashMap<Node, Expr>>,
}

impl Builder {
    pub fn finish(self) -> Graph {
        self.graph.into_inner()
    }

    /// The number of nodes so far.
    pub fn size(&self) -> usize {
        self.graph.borrow().nodes.len()
    }

    pub fn node(&self, expr: Expr) -> Node {
        self.graph.borrow().node(expr)
    }

    pub fn needed_by(&self, outputs: &[Expr]) -> Vec<(Expr, Node)> {
        self.graph.borrow().needed_by(outputs)
    }

    /// The number that `expr` is, if it is a constant.
    pub fn value(&self, expr: Expr) -> Option<f64> {
        match self.node(expr) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn constant(&self, value: f64) -> Expr {
        // Adding zero turns −0 into 0, so that there is one zero.
        self.intern(Node::Constant((value + 0.0).to_bits()))
    }

    pub fn input(&self, input: Input) -> Expr {
        self.intern(Node::Input(input))
    }

    pub fn state(&self, index: usize) -> Expr {
        self.input(Input::State(index))
    }

    pub fn parameter(&self, index: usize) -> Expr {
        self.input(Input::Parameter(index))
    }

    /// How many draws the graph has.
    pub fn draw_count(&self) -> u32 {
        self.graph.borrow().nodes.iter().rev().find_map(|node| node.draw()).map_or(0, |last| last.number + 1)
    }

    /// A draw that is independent of all others.
    pub fn draw(&self, variate: Variate) -> Expr {
        self.input(Input::Draw(Draw { number: self.draw_count(), variate }))
    }

    pub fn count(&self, law: Count, a: Expr, b: Expr, uniform: Expr) -> Expr {
        let mean = self.mul(a, b);
        let is_certain = [uniform, mean].iter().any(|&part| self.value(part) == Some(0.0));
        if is_certain { mean } else { self.intern(Node::Count(law, a, b, uniform)) }
    }

    /// `outputs` with each draw at its mean.
    pub fn at_means(&self, outputs: &[Expr]) -> Vec<Expr> {
        self.substitute(outputs, |input| matches!(input, Input::Draw(_)).then(|| self.constant(0.0)))
    }

    /// `outputs` with the `draws` read from the state, from index `first` on.
    pub fn reading_draws(&self, outputs: &[Expr], draws: &[Draw], first: usize) -> Vec<Expr> {
        self.substitute(outputs, |input| {
            Some(self.state(first + draws.iter().position(|&draw| input == Input::Draw(draw))?))
        })
    }

    pub fn neg(&self, a: Expr) -> Expr {
        self.unary(Unary::Neg, a)
    }

    pub fn add(&self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Div, a, b)
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = Expr>) -> Expr {
        terms.into_iter().fold(self.constant(0.0), |sum, term| self.add(sum, term))
    }

    pub fn dot(&self, a: &[Expr], b: &[Expr]) -> Expr {
        self.sum(a.iter().zip(b).map(|(&a, &b)| self.mul(a, b)))
    }

    pub fn unary(&self, op: Unary, a: Expr) -> Expr {
        match (op, self.node(a)) {
            (_, Node::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (Unary::Abs, Node::Unary(Unary::Neg, inner)) => self.unary(op, inner),
            _ => self.intern(Node::Unary(op, a)),
        }
    }

    pub fn binary(&self, op: Binary, a: Expr, b: Expr) -> Expr {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (op, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => b,
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) | (Mul | Div, Some(0.0), _) => a,
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.neg(b),
            (Mul | Div, _, Some(-1.0)) => self.neg(a),
            (Sub, ..) if a == b => self.constant(0.0),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Pow, _, Some(power)) if power.fract() == 0.0 && power.abs() <= 64.0 => {
                self.whole_power(a, power as i32)
            }
            _ => self.with_signs_outside(op, a, b),
        }
    }

    pub fn select(&self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match self.value(condition) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self.intern(Node::Select(condition, then, otherwise)),
        }
    }

    /// `outputs` with each input replaced by what `replacement` gives for it, if anything.
    pub fn substitute(&self, outputs: &[Expr], replacement: impl Fn(Input) -> Option<Expr>) -> Vec<Expr> {
        let mut new: HashMap<Expr, Expr> = HashMap::new();
        for (expr, node) in self.needed_by(outputs) {
            let rebuilt = match node.map(|operand| new[&operand]) {
                Node::Constant(_) => expr,
                Node::Input(input) => replacement(input).unwrap_or(expr),
                Node::Unary(op, a) => self.unary(op, a),
                Node::Binary(op, a, b) => self.binary(op, a, b),
                Node::Select(a, b, c) => self.select(a, b, c),
                Node::Count(law, a, b, uniform) => self.count(law, a, b, uniform),
            };
            new.insert(expr, rebuilt);
        }
        outputs.iter().map(|output| new[output]).collect()
    }

    /// Moves negations outwards, where they cancel or merge into a subtraction. This is exact.
    fn with_signs_outside(&self, op: Binary, a: Expr, b: Expr) -> Expr {
        use Binary::{Add, Div, Mul, Sub};
        let negated = |expr| match self.node(expr) {
            Node::Unary(Unary::Neg, inner) => Some(inner),
            _ => None,
        };
        match (op, negated(a), negated(b)) {
            (Add, _, Some(b)) => self.sub(a, b),
            (Sub, _, Some(b)) => self.add(a, b),
            (Add, Some(a), _) => self.sub(b, a),
            (Sub, Some(a), _) => self.neg(self.add(a, b)),
            (Mul | Div, Some(a), _) => self.neg(self.binary(op, a, b)),
            (Mul | Div, _, Some(b)) => self.neg(self.binary(op, a, b)),
            (Add | Mul, ..) => self.intern(Node::Binary(op, a.min(b), a.max(b))),
            _ => self.intern(Node::Binary(op, a, b)),
        }
    }

    fn whole_power(&self, base: Expr, power: i32) -> Expr {
        match power {
            ..0 => self.div(self.constant(1.0), self.whole_power(base, -power)),
            0 => self.constant(1.0),
            _ if power % 2 == 1 => self.mul(base, self.whole_power(base, power - 1)),
            _ => {
                let root = self.whole_power(base, power / 2);
                self.mul(root, root)
            }
        }
    }

    fn intern(&self, node: Node) -> Expr {
        *self.known.borrow_mut().entry(node).or_insert_with(|| {
            let nodes = &mut self.graph.borrow_mut().nodes;
            nodes.push(node);
            Expr(nodes.len() as u32 - 1)
        })
    }
}
