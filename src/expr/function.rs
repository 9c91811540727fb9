//! Plain evaluation at one point, operation by operation as written but for 1 − eᵘ, which keeps its digits.
//!
//! Root finding uses it, and the vector kernel is tested against it.

use std::cell::RefCell;
use std::collections::HashMap;

use super::{Binary, Count, Expr, Graph, Input, Node, Unary};

/// Some outputs of a graph, ready to evaluate.
///
/// Its values are kept in one list: the constants, the inputs, and then the results of each batch.
#[derive(Clone, Debug)]
pub struct Function {
    constants: Vec<f64>,
    inputs: Vec<Input>,
    batches: Vec<Batch>,
    outputs: Vec<u32>,
    length: usize,
}

/// Uses of one operation that do not depend on one another, so that they need one dispatch between them.
#[derive(Clone, Debug)]
struct Batch {
    operation: Operation,
    /// Positions among the earlier values.
    operands: Vec<[u32; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operation {
    Unary(Unary),
    Binary(Binary),
    Select,
    Count(Count),
    ExpLessOne,
    OneLessExp,
}

/// The nodes of a batch.
type Members = Vec<(Expr, Node)>;

thread_local! {
    static SCRATCH: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

impl Function {
    pub fn new(graph: &Graph, outputs: &[Expr]) -> Self {
        let needed = graph.needed_by(outputs);
        let (mut constants, mut inputs) = (Vec::new(), Vec::new());
        // The nodes of each depth, by operation.
        let mut levels: Vec<Vec<(Operation, Members)>> = Vec::new();
        let mut depths: HashMap<Expr, usize> = HashMap::new();
        for &(expr, node) in &needed {
            let operation = match node {
                _ if let Some((_, sign)) = graph.exp_less_one(node) => {
                    if sign > 0.0 {
                        Operation::ExpLessOne
                    } else {
                        Operation::OneLessExp
                    }
                }
                Node::Constant(bits) => {
                    constants.push((expr, f64::from_bits(bits)));
                    continue;
                }
                Node::Input(input) => {
                    inputs.push((expr, input));
                    continue;
                }
                Node::Unary(op, _) => Operation::Unary(op),
                Node::Binary(op, ..) => Operation::Binary(op),
                Node::Select(..) => Operation::Select,
                Node::Count(law, ..) => Operation::Count(law),
            };
            let depth =
                node.operands().filter_map(|operand| Some(depths.get(&operand)? + 1)).max().unwrap_or(0);
            depths.insert(expr, depth);
            levels.resize(levels.len().max(depth + 1), Vec::new());
            match levels[depth].iter_mut().find(|(own, _)| *own == operation) {
                Some((_, members)) => members.push((expr, node)),
                None => levels[depth].push((operation, vec![(expr, node)])),
            }
        }

        let given = constants.iter().map(|&(expr, _)| expr).chain(inputs.iter().map(|&(expr, _)| expr));
        let results = levels.iter().flatten().flat_map(|(_, members)| members).map(|&(expr, _)| expr);
        let at: HashMap<Expr, u32> = given.chain(results).zip(0..).collect();
        let positions = |&(_, node): &(Expr, Node)| {
            let mut operands = graph.exp_less_one(node).map(|(u, _)| u).into_iter().chain(node.operands());
            [(); 3].map(|()| operands.next().map_or(0, |operand| at[&operand]))
        };
        let batch = |(operation, members): &(Operation, Members)| Batch {
            operation: *operation,
            operands: members.iter().map(positions).collect(),
        };
        Self {
            constants: constants.iter().map(|&(_, value)| value).collect(),
            inputs: inputs.iter().map(|&(_, input)| input).collect(),
            batches: levels.iter().flatten().map(batch).collect(),
            outputs: outputs.iter().map(|output| at[output]).collect(),
            length: needed.len(),
        }
    }

    /// The number of operations in one evaluation, for sizing budgets.
    pub fn cost(&self) -> usize {
        self.length
    }

    /// Writes the outputs to `out`, without allocating.
    pub fn evaluate(&self, state: &[f64], parameters: &[f64], step: f64, out: &mut [f64]) {
        SCRATCH.with_borrow_mut(|values| {
            if values.len() < self.length {
                values.resize(self.length, 0.0);
            }
            let (constants, rest) = values.split_at_mut(self.constants.len());
            constants.copy_from_slice(&self.constants);
            for (value, input) in rest.iter_mut().zip(&self.inputs) {
                *value = match *input {
                    Input::State(i) => state[i],
                    Input::Parameter(i) => parameters[i],
                    Input::Step => step,
                    Input::Draw(_) => 0.0,
                };
            }
            let mut done = self.constants.len() + self.inputs.len();
            for batch in &self.batches {
                let (known, results) = values.split_at_mut(done);
                batch.run(known, results);
                done += batch.operands.len();
            }
            for (slot, &output) in out.iter_mut().zip(&self.outputs) {
                *slot = values[output as usize];
            }
        });
    }

    pub fn values(&self, state: &[f64], parameters: &[f64], step: f64) -> Vec<f64> {
        let mut out = vec![0.0; self.outputs.len()];
        self.evaluate(state, parameters, step, &mut out);
        out
    }
}

impl Batch {
    #[inline]
    fn run(&self, known: &[f64], results: &mut [f64]) {
        let of = |position: u32| known[position as usize];
        // The commonest operations get a loop of their own.
        match self.operation {
            Operation::Binary(Binary::Mul) => self.each(results, |[a, b, _]| of(a) * of(b)),
            Operation::Binary(Binary::Add) => self.each(results, |[a, b, _]| of(a) + of(b)),
            Operation::Binary(Binary::Sub) => self.each(results, |[a, b, _]| of(a) - of(b)),
            Operation::Binary(Binary::Div) => self.each(results, |[a, b, _]| of(a) / of(b)),
            Operation::Unary(Unary::Neg) => self.each(results, |[a, ..]| -of(a)),
            _ => self.run_rare(known, results),
        }
    }

    /// Apart from [`Self::run`], whose values would otherwise be kept out of registers by these calls.
    #[inline(never)]
    fn run_rare(&self, known: &[f64], results: &mut [f64]) {
        let of = |position: u32| known[position as usize];
        match self.operation {
            Operation::Unary(op) => self.each(results, |[a, ..]| op.apply(of(a))),
            Operation::Binary(op) => self.each(results, |[a, b, _]| op.apply(of(a), of(b))),
            Operation::ExpLessOne => self.each(results, |[u, ..]| of(u).exp_m1()),
            Operation::OneLessExp => self.each(results, |[u, ..]| 0.0 - of(u).exp_m1()),
            Operation::Count(law) => self.each(results, |[a, b, c]| law.apply(of(a), of(b), of(c))),
            Operation::Select => self.each(results, |[a, b, c]| of(if of(a) == 0.0 { c } else { b })),
        }
    }

    #[inline]
    fn each(&self, results: &mut [f64], formula: impl Fn([u32; 3]) -> f64) {
        for (result, &operands) in results.iter_mut().zip(&self.operands) {
            *result = formula(operands);
        }
    }
}
