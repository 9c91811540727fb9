//! The Taylor series of a planar map about a fixed point that moves with a parameter.

use std::collections::HashMap;

use nalgebra::Matrix2;

use super::series::{Pair, Powers, Series, composed, jacobian, multiplied, terms};
use crate::analysis::rounding::Estimate;
use crate::expr::{Expr, Input, Node};
use crate::model::Map;

/// The share to which the place of a bifurcation is taken to be known.
const PLACED: f64 = 1e-13;

/// Both coordinates' exact partial derivatives, for each of the [`terms`] in turn.
pub struct Derivatives {
    nodes: Vec<(Expr, Node)>,
    outputs: Vec<Expr>,
}

impl Derivatives {
    pub fn new(map: &Map, parameter: usize) -> Self {
        let (g, inputs) =
            (map.graph.extend(), [Input::State(0), Input::State(1), Input::Parameter(parameter)]);
        let mut known: HashMap<Powers, Vec<Expr>> = HashMap::new();
        for powers in terms() {
            let derivative = powers.iter().position(|&power| power > 0).map_or(map.next.clone(), |k| {
                let mut lower = powers;
                lower[k] -= 1;
                g.partial(&known[&lower], inputs[k])
            });
            known.insert(powers, derivative);
        }
        let outputs: Vec<Expr> = terms().flat_map(|powers| known[&powers].clone()).collect();
        Self { nodes: g.needed_by(&outputs), outputs }
    }

    /// A derivative is zero if rounding, or the error in the point, could account for all of it.
    fn values(&self, state: &[f64], values: &[f64], step: f64) -> Vec<f64> {
        let placed = |value: f64| Estimate::within(value, PLACED * value.abs());
        let mut known =
            vec![Estimate::UNKNOWN; self.nodes.iter().map(|(expr, _)| expr.index() + 1).max().unwrap_or(0)];
        for &(expr, node) in &self.nodes {
            let of = |operand: Expr| known[operand.index()];
            known[expr.index()] = match node {
                Node::Constant(bits) => Estimate::of(f64::from_bits(bits)),
                Node::Input(Input::State(i)) => placed(state[i]),
                Node::Input(Input::Parameter(i)) => placed(values[i]),
                Node::Input(Input::Step) => Estimate::of(step),
                Node::Unary(op, a) => Estimate::unary(op, of(a)),
                Node::Binary(op, a, b) => Estimate::binary(op, of(a), of(b)),
                Node::Select(condition, a, b) => of(if of(condition).value == 0.0 { b } else { a }),
                // The mean map has no draws.
                Node::Input(Input::Draw(_)) | Node::Count(..) => Estimate::UNKNOWN,
            };
        }
        self.outputs.iter().map(|output| known[output.index()].settled().value).collect()
    }

    /// The series about a fixed point, without its constant terms, if every derivative exists.
    pub fn series(&self, state: &[f64], values: &[f64], step: f64) -> Option<Pair> {
        let derivatives = self.values(state, values, step);
        let factorials = |powers: Powers| powers.iter().flat_map(|&n| 1..=n).product::<usize>() as f64;
        let series = |i: usize| {
            let all = terms().zip(derivatives.chunks(2)).skip(1);
            all.map(|(powers, both)| (powers, both[i] / factorials(powers))).collect()
        };
        derivatives.iter().all(|x| x.is_finite()).then(|| [0, 1].map(series))
    }
}

/// The same map in displacements from the moving fixed point, so that the origin is fixed at every value
/// of the parameter. There is none at a multiplier 1.
pub fn following(map: &Pair) -> Option<Pair> {
    let resolvent = (Matrix2::identity() - jacobian(map, 0)).try_inverse()?;
    let rest = map.each_ref().map(|series| series.only(|[i, j, k]| i + j > 1 || k > 0));
    // Each round gains an order of the point's path, and only two orders reach the terms that are kept.
    let path = (0..2).fold(Pair::default(), |path, _| multiplied(&resolvent, &composed(&rest, &path)));
    let displaced = [0, 1].map(|i| Series::identity()[i].plus(&path[i]));
    Some(composed(map, &displaced).map(|series| series.only(|[i, j, _]| i + j > 0)))
}
