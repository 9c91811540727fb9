//! A block of orbits that advance together, with escapes caught at their exact step.
//!
//! The block runs a stride of steps unchecked. If a lane may have escaped, or a running product
//! has left the range of `f64`, the stride is run again with checks after every step.
#![allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]

use super::LANES;
use super::routines::Kernel;
use super::storage::Storage;
use crate::expr::Stream;
use crate::linalg::vectorised;

/// The most steps between checks. It is prime, so that it is seldom a multiple of an orbit's period.
pub const STRIDE: u64 = 31;

const ESCAPE: f64 = 1e12;
/// A product whose logarithm is larger than this in size may have overflowed or underflowed.
const SAFE_GROWTH: f64 = 600.0;

/// A choice of lanes, in which a chosen lane has all its bits set. It is as wide as a row, so that
/// tests on rows compile to vector instructions.
type Mask = [u64; LANES];
const EVERY_LANE: Mask = [u64::MAX; LANES];

/// A callback that is shown the block after each step.
pub type Watcher<'a> = &'a mut dyn FnMut(&Block);

/// Whether a coordinate is not finite or exceeds 10¹² in size.
pub fn has_escaped(coordinate: f64) -> bool {
    coordinate.is_nan() || coordinate.abs() > ESCAPE
}

/// Whether some chosen lane of `row` is undefined, or at least `limit` in size.
fn reaches(row: &[f64], limit: f64, chosen: &Mask) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut any = 0;
            for (x, &lane) in row.iter().zip(chosen) {
                any |= if x.abs() < limit { 0 } else { lane };
            }
            any != 0
        },
    )
}

/// Subnormal numbers are very slow on some processors, and a dying population sticks there.
fn flush_subnormals(rows: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for x in rows {
                *x = if x.abs() < f64::MIN_POSITIVE { 0.0 } else { *x };
            }
        },
    );
}

pub struct Block<'k> {
    kernel: &'k Kernel,
    storage: Storage,
    step: u64,
    escaped_at: [Option<u64>; LANES],
    /// The slots as they were when the stride began.
    saved: Vec<f64>,
    /// The lanes that have not escaped.
    live: Mask,
    /// For each exponent, the lanes in which it has been finite so far.
    finite: Vec<Mask>,
    /// The random numbers of each lane, or one stream that all share.
    streams: Vec<Stream>,
}

impl<'k> Block<'k> {
    /// Starts between 1 and [`LANES`] orbits at step index `step`. Each is given by its parameter
    /// values and its state.
    pub fn new<'a>(
        kernel: &'k Kernel,
        orbits: impl IntoIterator<Item = (&'a [f64], &'a [f64])>,
        step: u64,
    ) -> Self {
        let storage = Storage::new(kernel.rows);
        let (slots, escaped_at) = (kernel.slots, [None; LANES]);
        let (saved, live, finite) = (Vec::new(), EVERY_LANE, vec![EVERY_LANE; slots.dimension]);
        let streams = vec![Stream::new(kernel.seed, 0)];
        let mut block = Self { kernel, storage, step, escaped_at, saved, live, finite, streams };
        for (lane, (values, state)) in orbits.into_iter().enumerate() {
            let parameters = (slots.count()..).zip(&values[..kernel.parameters]);
            for (row, &value) in state.iter().enumerate().chain(parameters) {
                // Spare lanes repeat the first, so that they never hold numbers that are slow to work on.
                if lane == 0 {
                    block.storage.row_mut(row).fill(value);
                } else {
                    block.storage.row_mut(row)[lane] = value;
                }
            }
            block.storage.lanes += 1;
        }
        block.storage.row_mut(slots.step()).fill(step as f64);
        kernel.setup.run(&mut block.storage);
        block.reset_tangents(&EVERY_LANE);
        block.catch_escapes();
        block
    }

    /// With the draws of the given runs: one for each lane, or one for all. Otherwise all have run 0.
    pub fn in_runs(self, runs: impl IntoIterator<Item = u64>) -> Self {
        Self { streams: runs.into_iter().map(|run| Stream::new(self.kernel.seed, run)).collect(), ..self }
    }

    pub fn lanes(&self) -> usize {
        self.storage.lanes
    }

    /// The index of the present step.
    pub fn index(&self) -> u64 {
        self.step
    }

    /// One coordinate of every orbit. Escaped orbits have NaN.
    #[inline]
    pub fn coordinate(&self, index: usize) -> &[f64] {
        self.storage.row(index)
    }

    pub fn state(&self, lane: usize) -> Vec<f64> {
        (0..self.kernel.slots.dimension).map(|i| self.storage.row(i)[lane]).collect()
    }

    pub fn escaped_at(&self, lane: usize) -> Option<u64> {
        self.escaped_at[lane]
    }

    pub fn all_escaped(&self) -> bool {
        self.escaped_at[..self.lanes()].iter().all(Option::is_some)
    }

    /// Each orbit's sum of squared step lengths over the last stride.
    pub fn motion(&self) -> &[f64] {
        self.storage.row(self.kernel.slots.motion())
    }

    /// The logarithmic growth of tangent direction `k` over the last measured stride.
    #[inline]
    pub fn growth(&self, k: usize) -> impl Iterator<Item = f64> {
        let slots = self.kernel.slots;
        let own = self.storage.row(slots.growth().start + k);
        let below = if k > 0 && slots.cumulative() {
            self.storage.row(slots.growth().start + k - 1)
        } else {
            &[0.0; LANES]
        };
        own.iter().zip(below).map(|(&own, &below)| if own == f64::NEG_INFINITY { own } else { own - below })
    }

    /// Takes up to [`STRIDE`] steps.
    pub fn advance(&mut self, steps: u64, watcher: Option<Watcher>) {
        self.stride(steps, false, watcher);
    }

    /// Takes up to [`STRIDE`] steps with the tangent vectors, for [`Self::growth`].
    pub fn measure(&mut self, steps: u64, watcher: Option<Watcher>) {
        self.stride(steps, true, watcher);
    }

    /// Starts afresh the tangent vectors that have been crushed to zero or have become undefined.
    pub fn revive_tangents(&mut self) {
        let finite = std::mem::replace(&mut self.finite, vec![self.live; self.kernel.slots.dimension]);
        // The determinant is carried as a number alone, so it has no tangent vector to restart.
        let vectors = self.kernel.slots.vectors().len() / finite.len();
        let is_lost = |lane: usize| finite[..vectors].iter().any(|exponent| exponent[lane] == 0);
        self.reset_tangents(&std::array::from_fn(|lane| if is_lost(lane) { u64::MAX } else { 0 }));
    }

    fn stride(&mut self, steps: u64, tangents: bool, mut watcher: Option<Watcher>) {
        let kernel = self.kernel;
        let slots = kernel.slots;
        let routine = if tangents { &kernel.tangent_step } else { &kernel.step };
        self.storage.row_mut(slots.motion()).fill(0.0);
        let in_use = if tangents { slots.count() } else { slots.growth().start };
        self.saved.clear();
        self.saved.extend_from_slice(self.storage.span(0..in_use));
        for _ in 0..steps {
            if !kernel.draws.is_empty() {
                self.draw();
            }
            routine.run(&mut self.storage);
            self.step += 1;
            if let Some(watch) = &mut watcher {
                watch(self);
            }
        }
        if tangents {
            kernel.rescale.run(&mut self.storage);
        }
        if self.may_have_escaped() || (tangents && self.may_have_overflowed()) {
            self.replay(steps, tangents);
        }
        flush_subnormals(self.storage.span_mut(0..slots.dimension));
        if tangents {
            flush_subnormals(self.storage.span_mut(slots.vectors()));
        }
    }

    /// Lanes that share a stream share the cost of its draws.
    fn draw(&mut self) {
        for (row, &draw) in self.kernel.slots.draws().zip(&self.kernel.draws) {
            let row = self.storage.row_mut(row);
            match self.streams[..] {
                [shared] => row.fill(shared.value(draw, self.step)),
                _ => row.iter_mut().zip(&self.streams).for_each(|(x, own)| *x = own.value(draw, self.step)),
            }
        }
    }

    fn replay(&mut self, steps: u64, tangents: bool) {
        let kernel = self.kernel;
        let growth = kernel.slots.growth();
        self.storage.span_mut(0..self.saved.len() / LANES).copy_from_slice(&self.saved);
        self.step -= steps;
        let mut total = vec![0.0; growth.len() * LANES];
        for _ in 0..steps {
            self.draw();
            if tangents {
                kernel.tangent_step.run(&mut self.storage);
                kernel.rescale.run(&mut self.storage);
                total.iter_mut().zip(self.storage.span(growth.clone())).for_each(|(sum, g)| *sum += g);
            } else {
                kernel.step.run(&mut self.storage);
            }
            self.step += 1;
            self.catch_escapes();
        }
        self.storage.span_mut(growth).copy_from_slice(&total);
        for (lane, _) in self.finite.iter_mut().flatten().zip(&total).filter(|(_, sum)| !sum.is_finite()) {
            *lane = 0;
        }
    }

    /// An orbit that passed 10¹² during a stride and came back below half of that has a sum of
    /// squared step lengths of at least this much, so the sum reveals the escape.
    fn may_have_escaped(&self) -> bool {
        const FAR: f64 = ESCAPE / 2.0;
        reaches(self.motion(), FAR * FAR / STRIDE as f64, &self.live)
            || (0..self.kernel.slots.dimension).any(|i| reaches(self.storage.row(i), FAR, &self.live))
    }

    fn may_have_overflowed(&self) -> bool {
        let mut growths = self.kernel.slots.growth().zip(&self.finite);
        growths.any(|(row, finite)| reaches(self.storage.row(row), SAFE_GROWTH, finite))
    }

    fn catch_escapes(&mut self) {
        let dimension = self.kernel.slots.dimension;
        for lane in 0..self.lanes() {
            if self.escaped_at[lane].is_none()
                && (0..dimension).any(|i| has_escaped(self.storage.row(i)[lane]))
            {
                self.escaped_at[lane] = Some(self.step);
                (0..dimension).for_each(|i| self.storage.row_mut(i)[lane] = f64::NAN);
                self.finite.iter_mut().chain([&mut self.live]).for_each(|mask| mask[lane] = 0);
            }
        }
    }

    /// Tangent vectors start in general position, because population models have invariant axes.
    fn reset_tangents(&mut self, chosen: &Mask) {
        let slots = self.kernel.slots;
        let n = slots.dimension;
        // The columns of a reflection are orthonormal, and no entry of this one is near zero.
        let normal = |i: usize| (1.0 + 0.37 * i as f64).sqrt();
        let length: f64 = (0..n).map(|i| normal(i) * normal(i)).sum();
        let entry = |k: usize| f64::from(k / n == k % n) - 2.0 * normal(k / n) * normal(k % n) / length;
        let vectors = slots.vectors().enumerate().map(|(k, row)| (row, entry(k)));
        for (row, value) in vectors.chain(slots.products().map(|row| (row, 1.0))) {
            for (x, &lane) in self.storage.row_mut(row).iter_mut().zip(chosen) {
                *x = if lane == 0 { *x } else { value };
            }
        }
    }
}
