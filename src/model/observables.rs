//! The *observables* of a model, which can be plotted and averaged: its variables, and then its outputs.

use super::{Model, Quantity};
use crate::error::Result;
use crate::expr::{Expr, Function, name};
use crate::number::Interval;
use crate::scatter::evenly;

/// The states at which outputs are tried, to give their axes a range.
const TRIALS: usize = 100;

impl Model {
    pub fn observable_names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|v| &*v.name).chain(self.outputs.iter().map(|(name, _)| &**name))
    }

    /// The position of a variable or an output, in any spelling of its name.
    pub fn observable_index(&self, name: &str) -> Result<usize> {
        let kind = if self.outputs.is_empty() { "variable" } else { "variable or output" };
        self.find(kind, name, &self.observables())
    }

    pub fn output_expressions(&self) -> Vec<Expr> {
        self.outputs.iter().map(|&(_, expr)| expr).collect()
    }

    /// An output's range holds zero and most of its values over the ranges of the variables.
    pub fn observables(&self) -> Vec<Quantity> {
        let (outputs, values) =
            (Function::new(&self.map.graph, &self.output_expressions()), self.default_values());
        let trial = |k: usize| {
            let place = |i: usize| evenly(self.variables.len(), k, i);
            let start: Vec<f64> =
                self.variables.iter().enumerate().map(|(i, v)| v.range.at(place(i))).collect();
            outputs.values(&self.map.initial_state(&start, &values), &values, k as f64)
        };
        let trials: Vec<Vec<f64>> = (1..=TRIALS).filter(|_| !self.outputs.is_empty()).map(trial).collect();
        let output = |(k, (name, _)): (usize, &(String, Expr))| {
            let mut seen: Vec<f64> = trials.iter().map(|trial| trial[k]).filter(|x| x.is_finite()).collect();
            seen.sort_by(f64::total_cmp);
            let usual = &seen[seen.len() / 20..seen.len() - seen.len() / 20];
            let range =
                Interval::around(usual.iter().copied().chain([0.0])).filter(|range| range.is_proper());
            let range = range.map_or(Interval::new(0.0, 1.0), Interval::rounded_out);
            Quantity {
                name: name.clone(),
                symbol: name::symbol(name),
                label: String::new(),
                value: 0.0,
                range,
            }
        };
        self.variables.iter().cloned().chain(self.outputs.iter().enumerate().map(output)).collect()
    }
}
