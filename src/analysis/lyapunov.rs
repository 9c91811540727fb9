//! Lyapunov exponents of a block of orbits, with the statistics that tell attractors apart.
//!
//! Beside the plain time average, the run and each half of it give a weighted Birkhoff average (Das,
//! Saiki, Sander and Yorke, Nonlinearity 30, 2017). On a regular orbit that converges faster than
//! any power of the run's length, so it separates an exponent of zero from a slow spiral's.

use super::cancel::{Cancel, Cancelled};
use super::orbit::{heed, strides};
use crate::kernel::{Block, LANES, STRIDE};
use crate::linalg::vectorised;
use crate::model::Model;

/// The run is cut into this many parts, whose scatter gives the standard error.
const BATCHES: u64 = 16;

/// A quantity in the early and in the late half of a run.
#[derive(Clone, Copy, Debug)]
pub struct Halves<T = f64> {
    pub early: T,
    pub late: T,
}

impl<T: Copy> Halves<T> {
    fn both(value: T) -> Self {
        Self { early: value, late: value }
    }

    fn half_mut(&mut self, is_late: bool) -> &mut T {
        if is_late { &mut self.late } else { &mut self.early }
    }
}

impl Halves<Row> {
    /// The averages of one lane, from its weighted sums and the total `weights`.
    fn averages(&self, lane: usize, weights: Halves) -> Halves {
        Halves { early: self.early[lane] / weights.early, late: self.late[lane] / weights.late }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Exponent {
    pub mean: f64,
    pub standard_error: f64,
    /// The weighted average over the whole run.
    pub weighted: f64,
    /// The weighted averages over the early and the late half.
    pub halves: Halves,
}

#[derive(Clone, Debug)]
pub struct Measurement {
    /// In descending order.
    pub exponents: Vec<Exponent>,
    /// The weighted mean squared step length in each half.
    pub motion: Halves,
    /// The distance from the first state to the last.
    pub displacement: f64,
    /// The largest size of each coordinate at the ends of the strides of each half.
    pub peaks: Vec<Halves>,
    pub steps: u64,
}

type Row = [f64; LANES];

#[derive(Clone)]
struct Sums {
    batch: Row,
    total: Row,
    /// The sum over the batches of each one's squared sum divided by its length.
    squares: Row,
    weighted: Row,
    halves: Halves<Row>,
}

/// Takes `steps` steps and measures every lane. The values of escaped lanes mean nothing.
pub fn measure(
    block: &mut Block,
    model: &Model,
    steps: u64,
    watch: &mut Option<&mut dyn FnMut(&Block)>,
    cancel: &Cancel,
) -> Result<Vec<Measurement>, Cancelled> {
    const ZERO: Row = [0.0; LANES];
    let (dimension, mut peaks) = (model.map.degrees(), vec![Halves::both(ZERO); model.dimension()]);
    let origin: Vec<Vec<f64>> = (0..model.dimension()).map(|i| block.coordinate(i).to_vec()).collect();
    let mut sums =
        vec![
            Sums { batch: ZERO, total: ZERO, squares: ZERO, weighted: ZERO, halves: Halves::both(ZERO) };
            dimension
        ];
    let (mut motion, mut weights, mut overall_weight) = (Halves::both(ZERO), Halves::both(0.0), 0.0);
    let (mut batches, mut batch_steps) = (0.0, 0.0);
    let count = steps.div_ceil(STRIDE);
    for (k, stride) in (0..).zip(strides(steps)) {
        heed(k, steps, cancel)?;
        if block.all_escaped() {
            break;
        }
        block.measure(stride, watch.as_mut().map(|watch| &mut **watch as _));
        let early = count / 2;
        let is_late = k >= early;
        let weight = if is_late { bump(k - early, count - early) } else { bump(k, early) };
        let overall = bump(k, count);
        *weights.half_mut(is_late) += weight * stride as f64;
        overall_weight += overall * stride as f64;
        accumulate(block, Weights { is_late, half: weight, overall }, &mut motion, &mut peaks, &mut sums);
        batch_steps += stride as f64;
        if (k + 1) * BATCHES / count > k * BATCHES / count {
            for sums in &mut sums {
                sums.close_batch(batch_steps);
            }
            (batches, batch_steps) = (batches + 1.0, 0.0);
        }
    }
    let of_lane = |lane: usize| {
        let exponent = |sums: &Sums| {
            let mean = sums.total[lane] / steps as f64;
            let variance = (sums.squares[lane] / steps as f64 - mean * mean).max(0.0);
            let halves = sums.halves.averages(lane, weights);
            Exponent {
                mean,
                standard_error: (variance / (batches - 1.0)).sqrt(),
                weighted: sums.weighted[lane] / overall_weight,
                halves,
            }
        };
        let mut exponents: Vec<Exponent> = sums.iter().map(exponent).collect();
        exponents.sort_by(|a, b| b.mean.total_cmp(&a.mean));
        let moves =
            origin.iter().enumerate().map(|(i, from)| (block.coordinate(i)[lane] - from[lane]).powi(2));
        let motion = motion.averages(lane, weights);
        let peaks =
            peaks.iter().map(|peak| Halves { early: peak.early[lane], late: peak.late[lane] }).collect();
        Measurement { exponents, motion, peaks, displacement: moves.sum::<f64>().sqrt(), steps }
    };
    Ok((0..block.lanes()).map(of_lane).collect())
}

/// How much a stride counts in its half of the run, and in the whole.
#[derive(Clone, Copy)]
struct Weights {
    is_late: bool,
    half: f64,
    overall: f64,
}

/// Adds the stride that `block` has just taken.
#[allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]
fn accumulate(
    block: &Block,
    weights: Weights,
    motion: &mut Halves<Row>,
    peaks: &mut [Halves<Row>],
    sums: &mut [Sums],
) {
    vectorised(
        #[inline(always)]
        || {
            let Weights { is_late, half, overall } = weights;
            for (sum, square) in motion.half_mut(is_late).iter_mut().zip(block.motion()) {
                *sum += half * square;
            }
            for (i, peaks) in peaks.iter_mut().enumerate() {
                for (peak, x) in peaks.half_mut(is_late).iter_mut().zip(block.coordinate(i)) {
                    *peak = if x.abs() > *peak { x.abs() } else { *peak };
                }
            }
            for (i, sums) in sums.iter_mut().enumerate() {
                let mut growths = [0.0; LANES];
                for (kept, growth) in growths.iter_mut().zip(block.growth(i)) {
                    *kept = growth;
                }
                let rows = [
                    (&mut sums.batch, 1.0),
                    (sums.halves.half_mut(is_late), half),
                    (&mut sums.weighted, overall),
                ];
                for (row, weight) in rows {
                    for (sum, growth) in row.iter_mut().zip(&growths) {
                        *sum += weight * growth;
                    }
                }
            }
        },
    );
}

impl Sums {
    fn close_batch(&mut self, steps: f64) {
        for ((batch, total), square) in self.batch.iter_mut().zip(&mut self.total).zip(&mut self.squares) {
            *total += *batch;
            *square += *batch * *batch / steps;
            *batch = 0.0;
        }
    }
}

/// The weight of stride `k` of `count`: a smooth bump that vanishes at both ends.
pub fn bump(k: u64, count: u64) -> f64 {
    let t = (k as f64 + 0.5) / count as f64;
    // The floor keeps −∞ from meeting a weight of zero.
    (-1.0 / (t * (1.0 - t))).exp().max(1e-100)
}
