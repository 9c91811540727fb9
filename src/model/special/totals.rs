//! Sums of the variables, with constant weights, that no step changes.
//!
//! A false total would change the dynamics, so the test is one of algebra and not of a sample orbit.
//! The equations are evaluated at scattered values with every function but the four operations
//! replaced by an unrelated smooth one, and with both branches of each condition mixed in. Terms then
//! cancel only if they do so whatever those functions are. Weights that depend on parameters are missed.

use std::collections::HashMap;
use std::fmt::Debug;

use nalgebra::{DMatrix, DVector};

use crate::expr::{Binary, Builder, Expr, Input, Node, Unary};
use crate::model::Model;
use crate::number::pretty;
use crate::scatter::keyed;

/// The changes in a total must cancel to this share of the terms that make them up.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Debug, PartialEq)]
pub struct Total {
    /// The variable that follows from the others. Its weight is 1 here, and 0 in any other total.
    pub dependent: usize,
    weights: Vec<f64>,
}

/// A total, with its value along an orbit.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    total: Total,
    value: f64,
}

impl Total {
    pub fn through(&self, start: &[f64]) -> Level {
        Level {
            total: self.clone(),
            value: self.weights.iter().zip(start).map(|(weight, x)| weight * x).sum(),
        }
    }
}

impl Level {
    pub fn value(&self) -> f64 {
        self.value
    }

    /// `next`, with each dependent variable worked out from its level both before the step and after it.
    pub fn impose(levels: &[Self], g: &Builder, next: &[Expr]) -> Vec<Expr> {
        let of = |index: usize| levels.iter().find(|level| level.total.dependent == index);
        let free = g.substitute(next, |input| match input {
            Input::State(index) => Some(of(index)?.remainder(g, |i| g.state(i))),
            _ => None,
        });
        (0..free.len())
            .map(|index| of(index).map_or(free[index], |level| level.remainder(g, |i| free[i])))
            .collect()
    }

    fn remainder(&self, g: &Builder, variable: impl Fn(usize) -> Expr) -> Expr {
        let others = self.total.weights.iter().enumerate().filter(|&(i, _)| i != self.total.dependent);
        g.sub(
            g.constant(self.value),
            g.sum(others.map(|(i, &weight)| g.mul(g.constant(weight), variable(i)))),
        )
    }

    /// Such as "S + I = 1".
    pub fn in_words(&self, model: &Model) -> String {
        let terms = self.total.weights.iter().zip(&model.variables).filter(|(weight, _)| **weight != 0.0);
        let terms = terms.map(|(&weight, variable)| {
            let size = if weight.abs() == 1.0 { String::new() } else { pretty(weight.abs(), 6) + " " };
            format!("{} {size}{}", if weight < 0.0 { "−" } else { "+" }, variable.symbol)
        });
        format!(
            "{} = {}",
            terms.collect::<Vec<_>>().join(" ").trim_start_matches("+ "),
            pretty(self.value, 9)
        )
    }
}

/// A variable with an invariant axis is never made dependent if another can be, since its exact zero
/// would be lost in rounding.
pub fn find(model: &Model, has_axis: &[bool]) -> Vec<Total> {
    let n = model.dimension();
    if n < 2 || n > model.variables.len() {
        return Vec::new();
    }
    let samples: Vec<Vec<f64>> = (0..n + 6).map(|sample| generic_step(model, sample)).collect();
    let image = DMatrix::from_fn(samples.len(), n, |sample, i| samples[sample][i]);
    let changes = DMatrix::from_fn(samples.len(), n, |sample, i| {
        image[(sample, i)] - scattered(sample, Input::State(i))
    });
    if changes.iter().any(|change| !change.is_finite()) {
        return Vec::new();
    }
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&i| !has_axis[i]);
    let (mut free, mut totals): (Vec<usize>, Vec<Total>) = (Vec::new(), Vec::new());
    for dependent in order {
        let weights = cancelling_weights(&changes, &free, dependent);
        let terms = image.abs().add_scalar(1.0) * weights.abs();
        if (&changes * &weights).iter().zip(&terms).all(|(rest, size)| rest.abs() < ROUNDING * size) {
            totals.push(Total { dependent, weights: weights.iter().copied().map(tidy).collect() });
        } else {
            free.push(dependent);
        }
    }
    if free.is_empty() { Vec::new() } else { totals }
}

/// The weights, with 1 for `dependent`, with which the changes in the `free` variables best cancel its own.
fn cancelling_weights(changes: &DMatrix<f64>, free: &[usize], dependent: usize) -> DVector<f64> {
    let mut weights = DVector::from_fn(changes.ncols(), |i, _| f64::from(i == dependent));
    if !free.is_empty() {
        let factors = changes.select_columns(free).qr();
        let best = factors.r().solve_upper_triangular(&(factors.q().transpose() * changes.column(dependent)));
        free.iter().zip(best.iter().flatten()).for_each(|(&i, share)| weights[i] = -share);
    }
    weights
}

/// A weight that is a short decimal but for rounding becomes that decimal.
fn tidy(weight: f64) -> f64 {
    let short = (weight * 1e4).round() / 1e4;
    if (weight - short).abs() < 1e-9 { short } else { weight }
}

/// The value of `input` in a sample, from ½ to 1½.
fn scattered(sample: usize, input: Input) -> f64 {
    let [kind, index] = match input {
        Input::State(index) => [0, index],
        Input::Parameter(index) => [1, index],
        Input::Step => [2, 0],
        Input::Draw(draw) => [3, draw.number as usize],
    };
    0.5 + keyed(&[sample, kind, index])
}

/// What makes the stand-in for `operation` unlike any other's. It follows from its name.
fn phase(operation: impl Debug) -> f64 {
    keyed(&format!("{operation:?}").bytes().map(usize::from).collect::<Vec<_>>())
}

fn generic_step(model: &Model, sample: usize) -> Vec<f64> {
    let stand_in = |phase: f64, x: f64| 1.0 + 0.5 * (3.0 * x.asinh() + 7.0 * phase).sin();
    let mut values: HashMap<Expr, f64> = HashMap::new();
    for (expr, node) in model.map.graph.needed_by(&model.map.drawn) {
        let value = match node {
            Node::Constant(bits) => f64::from_bits(bits),
            Node::Input(input) => scattered(sample, input),
            Node::Unary(Unary::Neg, a) => -values[&a],
            Node::Unary(op, a) => stand_in(phase(op), values[&a]),
            Node::Binary(op @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div), a, b) => {
                op.apply(values[&a], values[&b])
            }
            Node::Binary(op, a, b) => stand_in(phase(op) + stand_in(0.0, values[&b]), values[&a]),
            Node::Count(_, a, b, uniform) => stand_in(values[&uniform], values[&a] * values[&b]),
            Node::Select(condition, a, b) => {
                let share = stand_in(0.0, values[&condition]) / 2.0;
                share * values[&a] + (1.0 - share) * values[&b]
            }
        };
        values.insert(expr, value);
    }
    model.map.drawn.iter().map(|next| values[next]).collect()
}
