//! A system with some of its parameters set free, and the metric in which continuation steps.

use crate::analysis::cycles::{Cycle, scale};
use crate::analysis::system::System;
use crate::error::{Result, refuse};
use crate::expr::{Function, Input};
use crate::number::{Interval, exact};

/// A free parameter.
#[derive(Clone, Copy)]
pub struct FreeParameter {
    pub parameter: usize,
    /// The range asked for.
    pub range: Interval,
    /// The range to work in: a little wider, so that points at the very ends are seen, and never so
    /// narrow that rounding blurs the steps.
    pub span: Interval,
}

impl FreeParameter {
    pub fn new(system: &System, parameter: usize, range: Interval) -> Result<Self> {
        let Some(quantity) = system.model.parameters.get(parameter) else {
            refuse!("the model has no parameter number {}", parameter + 1);
        };
        if !range.is_proper() {
            let (name, low, high) = (&quantity.name, exact(range.low), exact(range.high));
            refuse!("the range of {name} must run from a lower to a higher finite value, not {low}:{high}");
        }
        let least = 1e-4 * range.at(0.5).abs().max(1e-4 * quantity.range.width());
        let margin = f64::max(0.01 * range.width(), 0.5 * (least - range.width()));
        Ok(Self { parameter, range, span: Interval::new(range.low - margin, range.high + margin) })
    }

    /// Whether a located value belongs to the range, its own error allowed for.
    pub fn admits(self, value: f64) -> bool {
        self.range.padded(1e-11 * self.span.width() / self.range.width()).contains(value)
    }
}

pub struct Setting<'a> {
    pub system: &'a System,
    pub axes: Vec<FreeParameter>,
    /// Where each coordinate mostly lies.
    pub frame: Vec<Interval>,
    /// The size of each coordinate at which a curve has run off to infinity.
    pub limits: Vec<f64>,
    /// The parameters that change along the axes.
    movers: Vec<usize>,
    /// The map, its Jacobian, and its derivative by each mover.
    function: Function,
}

/// All parameter values at a place, and the rate of each mover along each axis.
pub struct Place {
    pub values: Vec<f64>,
    rates: Vec<f64>,
}

impl<'a> Setting<'a> {
    /// `known` cycles correct the variables' ranges where those are far off.
    pub fn new(system: &'a System, axes: Vec<FreeParameter>, known: &[&Cycle]) -> Self {
        let fitted = |(i, range): (usize, Interval)| {
            let points = known.iter().flat_map(|cycle| &cycle.points);
            let sizes = points.map(|point| point[i].abs()).filter(|_| system.model.angle(i).is_none());
            fit(range, sizes.collect())
        };
        let (frame, limits) = scale::ranges(system).into_iter().enumerate().map(fitted).unzip();
        let probes: Vec<Vec<f64>> = (axes.iter())
            .flat_map(|axis| {
                [0.0, 0.4, 1.0].map(|t| system.values_with(&[(axis.parameter, axis.span.at(t))]))
            })
            .collect();
        let moves = |&j: &usize| probes.iter().any(|values| values[j] != system.values[j]);
        let movers: Vec<usize> = (0..system.values.len()).filter(moves).collect();
        let map = &system.model.map;
        let g = map.graph.extend();
        let mut outputs = [map.next.clone(), g.jacobian(&map.next)].concat();
        outputs.extend(movers.iter().flat_map(|&j| g.partial(&map.next, Input::Parameter(j))));
        Self { system, axes, frame, limits, movers, function: Function::new(&g.finish(), &outputs) }
    }

    /// All parameter values, given the `free` ones.
    pub fn values(&self, free: &[f64]) -> Vec<f64> {
        let changes: Vec<_> = self.axes.iter().zip(free).map(|(axis, &v)| (axis.parameter, v)).collect();
        self.system.values_with(&changes)
    }

    pub fn place(&self, free: &[f64]) -> Place {
        let mut rates = Vec::new();
        for (k, axis) in self.axes.iter().enumerate() {
            if self.system.dependents.is_none() {
                rates.extend(self.movers.iter().map(|&j| f64::from(j == axis.parameter)));
                continue;
            }
            let nudge = 3e-6 * free[k].abs().max(1e-2 * axis.span.width());
            let [below, above] = [-nudge, nudge].map(|nudge| {
                let mut moved = free.to_vec();
                moved[k] += nudge;
                self.values(&moved)
            });
            let run = above[axis.parameter] - below[axis.parameter];
            // A controller's limit may be infinite on both sides.
            let rate = |&j: &usize| if above[j] == below[j] { 0.0 } else { (above[j] - below[j]) / run };
            rates.extend(self.movers.iter().map(rate));
        }
        Place { values: self.values(free), rates }
    }

    /// Sets `out` to the image of `state` as that `point` of a cycle, the Jacobian, and the total derivative along each axis.
    pub fn evaluate(&self, point: usize, state: &[f64], place: &Place, out: &mut Vec<f64>) {
        let n = state.len();
        let (head, movers) = (n + n * n, self.movers.len());
        out.resize(head + n * movers, 0.0);
        self.function.evaluate(state, &place.values, self.system.model.map.late(point), out);
        for (k, i) in (0..self.axes.len()).flat_map(|k| (0..n).map(move |i| (k, i))) {
            let rates = place.rates[k * movers..][..movers].iter().enumerate();
            let total = rates.filter(|&(_, &rate)| rate != 0.0).map(|(j, rate)| rate * out[head + n * j + i]);
            out.push(total.sum());
        }
        out.drain(head..head + n * movers);
    }

    /// The length that counts as 1 for a coordinate at `x`. It grows far out, so that a curve that
    /// runs off to infinity takes few steps.
    pub fn unit(&self, coordinate: usize, x: f64) -> f64 {
        if let Some(angle) = self.system.model.angle(coordinate) {
            return angle.turn;
        }
        let near = self.frame[coordinate].padded(0.5);
        self.frame[coordinate].width() + 6.0 * (near.low - x).max(x - near.high).max(0.0)
    }
}

/// A coordinate's frame and limit, from its range and the `sizes` it is known to take.
fn fit(range: Interval, mut sizes: Vec<f64>) -> (Interval, f64) {
    sizes.retain(|&size| size > 1e-14 * range.width());
    sizes.sort_by(f64::total_cmp);
    let extent = range.low.abs().max(range.high.abs());
    let largest = sizes.last().copied().unwrap_or(extent);
    let frame = match sizes.get(sizes.len() / 2) {
        Some(_) if largest < 0.02 * range.width() => Interval::new(-2.0 * largest, 2.0 * largest),
        Some(&median) if median > 20.0 * extent => Interval::new(-median, median),
        _ => range,
    };
    (frame, f64::max(1e4 * extent, 10.0 * largest))
}
