//! What counts as extinction, and when each run of a block first meets it.

use crate::kernel::{Block, LANES};
use crate::model::Model;
use crate::number::pretty;

/// Some sum of variables is at or below a threshold.
#[derive(Clone, Debug, PartialEq)]
pub struct Extinction {
    sums: Vec<Vec<usize>>,
    pub threshold: f64,
}

impl Extinction {
    pub fn of_variable(variable: usize, threshold: f64) -> Self {
        Self { sums: vec![vec![variable]], threshold }
    }

    /// Of any species, with its stages added up, since one empty stage is no extinction. In a model
    /// without populations it is of any variable.
    pub fn of_any(model: &Model, threshold: f64) -> Self {
        let mut sums = model.species();
        if sums.is_empty() {
            sums = (0..model.variables.len()).map(|i| vec![i]).collect();
        }
        Self { sums, threshold }
    }

    /// Whether `state` is extinct already.
    pub fn holds(&self, state: &[f64]) -> bool {
        self.sums.iter().any(|sum| sum.iter().map(|&i| state[i]).sum::<f64>() <= self.threshold)
    }

    /// Such as `x ≤ 0` or `J + A or P ≤ 10`.
    pub fn in_words(&self, model: &Model) -> String {
        let named = |sum: &Vec<usize>| {
            sum.iter().map(|&i| &*model.variables[i].symbol).collect::<Vec<_>>().join(" + ")
        };
        let sums: Vec<String> = self.sums.iter().map(named).collect();
        format!("{} ≤ {}", sums.join(" or "), pretty(self.threshold, 6))
    }
}

/// The first step at which each lane of a block is extinct.
pub(super) struct Falls<'e> {
    extinction: &'e Extinction,
    level: f64,
    /// Infinite until then. Steps are held as doubles so that the update runs in vector lanes.
    first: [f64; LANES],
}

impl<'e> Falls<'e> {
    pub fn new(extinction: &'e Extinction) -> Self {
        // The kernel rounds subnormal numbers to zero now and then, so they always count as zero here.
        let level =
            if extinction.threshold == 0.0 { f64::MIN_POSITIVE.next_down() } else { extinction.threshold };
        Self { extinction, level, first: [f64::INFINITY; LANES] }
    }

    pub fn observe(&mut self, block: &Block) {
        let (step, level) = (block.index() as f64, self.level);
        let mut mark = |values: &[f64]| {
            for (first, &x) in self.first.iter_mut().zip(values) {
                let now = if x <= level { step } else { f64::INFINITY };
                *first = if now < *first { now } else { *first };
            }
        };
        for sum in &self.extinction.sums {
            if let [one] = sum[..] {
                mark(block.coordinate(one));
                continue;
            }
            let mut total = [0.0; LANES];
            for &i in sum {
                total.iter_mut().zip(block.coordinate(i)).for_each(|(total, x)| *total += x);
            }
            mark(&total);
        }
    }

    /// A block learns of an escape only at the end of a stride, so what was seen after one is void.
    pub fn step(&self, block: &Block, lane: usize) -> Option<u64> {
        let first = self.first[lane];
        let step = first.is_finite().then_some(first as u64)?;
        block.escaped_at(lane).is_none_or(|escape| step <= escape).then_some(step)
    }
}
